import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { withProgress } from "../../present/progress.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { relaxedResponse } from "../relaxed-response.ts";
import { bodyOf } from "../strain/body.ts";
import { checkPlateauOptions, type PlateauOptions } from "../strain/plateau.ts";
import { FORCE_TOLERANCE, samplePaths } from "../strain/strain-path.ts";
import { analyze, type ElasticConstants } from "./analysis.ts";
import { elasticRecipe, fixedAtomWarnings, PLAN_OPTIONS, type ElasticPlanOptions } from "./elastic-plan.ts";
import { elasticSymmetry } from "./elastic-symmetry.ts";

export interface ElasticConstantsOptions extends ElasticPlanOptions, PlateauOptions {}

/**
 * The elastic constants of a crystal in GPa, or of a sheet in N/m, with error bars, under any model. It finds the
 * symmetry, strains the cell as its class needs, relaxes the atoms, and takes each derivative on the plateau of polynomial
 * fits (Golesorkhtabar et al., 2013, Comput. Phys. Commun. 184, 1861). The tensor is that of the cell as given, in its
 * frame: relax the cell first to get that at zero stress.
 *
 * @example
 * const model = builtinPotential("stillinger-weber");
 * elasticConstants(relax(bulk("Si"), model, { relaxCell: true }).structure, model).constants.C44;
 */
export function elasticConstants(
  structure: Structure,
  model: Model,
  options: ElasticConstantsOptions = {},
): ElasticConstants {
  const caller = "elasticConstants";
  checkStructure(caller, structure);
  checkModel(caller, model);
  checkOptions(caller, options, [...PLAN_OPTIONS, "order", "window"]);
  const calculator = model.prepare(structure, { shear: true });
  const { method, relaxAtoms, planFor } = elasticRecipe(caller, options, calculator.resolution !== undefined);
  checkPlateauOptions(caller, options, method === "stress" ? 1 : 2);
  const given = bodyOf(caller, structure, options.dimension);

  const held = fixedAtomWarnings(given, relaxAtoms);
  const warnings = new Set(held);
  const start = (): Structure => relaxedResponse(structure, calculator, "energy", warnings, FORCE_TOLERANCE).structure;
  const label = `Elastic constants of ${structure.formula}`;
  const body = { ...given, structure: relaxAtoms ? withProgress(label, start) : structure };
  const symmetry = elasticSymmetry(caller, body, { ...options, symmetry: options.symmetry ?? held.length === 0 });
  const paths = samplePaths(label, body, planFor(symmetry), calculator, { need: method, relaxAtoms, warnings });
  const subject = `${structure.formula} with ${model.name}`;
  // The force that is left on the atoms is in the stress, but in the energy only in second order.
  const gigapascal = (body.density * structure.volume) / GPA_PER_EV_PER_A3;
  const noise = method === "stress" && calculator.resolution ? calculator.resolution.stress * gigapascal : 0;
  return analyze(
    caller,
    { subject, body, symmetry, method, paths, noise, warnings: [...warnings, ...calculator.warnings] },
    options,
  );
}
