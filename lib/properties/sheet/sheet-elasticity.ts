import { relaxWith } from "../../atomistics/relax.ts";
import { checkBoolean } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { withProgress } from "../../present/progress.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { bodyOf, isOnePlane } from "../strain/body.ts";
import { samplePaths } from "../strain/strain-path.ts";
import { checkFitOptions, FIT_OPTIONS, type SheetFitOptions } from "./fit-sheet.ts";
import {
  alignedSheet,
  analyzeSheet,
  SHEET_PLAN_OPTIONS,
  sheetPlan,
  type SheetElasticity,
  type SheetPlanOptions,
} from "./sheet-plan.ts";

export interface SheetElasticityOptions extends SheetPlanOptions, SheetFitOptions {
  /** Finds the lattice constant first. Default true. */
  relaxCell?: boolean;
}

/**
 * The elastic law of a hexagonal sheet to fifth order, under any model. It finds the lattice constant, strains the sheet
 * along zigzag, along armchair and biaxially with the atoms relaxed, and fits the 14 constants. A flat sheet is kept flat.
 *
 * @example
 * sheetElasticity(monolayer("graphene"), builtinPotential("lindsay-broido")).uniaxialStress({ angle: 90 });
 */
export function sheetElasticity(
  structure: Structure,
  model: Model,
  options: SheetElasticityOptions = {},
): SheetElasticity {
  const caller = "sheetElasticity";
  checkStructure(caller, structure);
  checkModel(caller, model);
  checkOptions(caller, options, [...SHEET_PLAN_OPTIONS, ...FIT_OPTIONS, "relaxCell"]);
  checkFitOptions(caller, options);
  const relaxCell = checkBoolean(caller, "relaxCell", options.relaxCell ?? true);
  const aligned = alignedSheet(caller, structure, options);
  const isFlat = isOnePlane(bodyOf(caller, aligned.sheet, 2));
  const fixed = structure.species.map(() => [false, false, isFlat]);
  let sheet = aligned.sheet.with({ columns: { fixed } });
  const calculator = model.prepare(sheet, { shear: true, motion: true });
  const { plan, method, relaxAtoms } = sheetPlan(caller, options, calculator.resolution !== undefined);

  const [warnings, label] = [new Set(aligned.warnings), `Elasticity of the sheet ${structure.formula}`];
  if (relaxCell) {
    const tolerances = calculator.resolution ? {} : { forceTolerance: 1e-6, stressTolerance: 1e-6 };
    const relaxed = withProgress(label, () =>
      relaxWith(sheet, calculator, "free", { hold: ["zz", "yz", "xz"], ...tolerances }),
    );
    sheet = relaxed.structure;
    if (relaxed.maxForce > 0.01) for (const warning of relaxed.warnings) warnings.add(warning);
  }
  const body = bodyOf(caller, sheet, 2);
  const paths = samplePaths(label, body, plan, calculator, { need: method, relaxAtoms, warnings });
  const measurements = {
    subject: `${structure.formula} with ${model.name}`,
    body: { ...body, structure: sheet.with({ columns: { fixed: null } }) },
    method,
    paths,
    warnings: [...warnings, ...calculator.warnings],
  };
  return analyzeSheet(caller, measurements, options);
}
