// Elastic constants and the law of a sheet, from runs that are done elsewhere.
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { determinant3, scaling3 } from "../../numerics/matrix3.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { analyze, type ElasticConstants } from "../elastic/analysis.ts";
import { elasticRecipe, fixedAtomWarnings, PLAN_OPTIONS, type ElasticPlanOptions } from "../elastic/elastic-plan.ts";
import { elasticSymmetry, type ElasticSymmetryOptions } from "../elastic/elastic-symmetry.ts";
import type { ElasticMethod } from "../elastic/strain-sets.ts";
import { vacuumWarnings } from "../eos/volumes.ts";
import { FIT_OPTIONS, type SheetFitOptions } from "../sheet/fit-sheet.ts";
import {
  alignedSheet,
  analyzeSheet,
  SHEET_PLAN_OPTIONS,
  sheetPlan,
  type SheetElasticity,
  type SheetPlanOptions,
} from "../sheet/sheet-plan.ts";
import { bodyOf, COMPONENTS, deformationOf, secondPiolaStress, type Body, type Dimension } from "../strain/body.ts";
import { checkPlateauOptions, type PlateauOptions } from "../strain/plateau.ts";
import { strainAt, type SampledPath, type StrainPath, type StrainPlan } from "../strain/strain-path.ts";
import { readManifest, READERS, type Manifest, type Run } from "./manifest.ts";
import { PROGRAM_OPTIONS, type ProgramOptions } from "./program-inputs.ts";
import { READ_OPTIONS, readRuns, type Outcome, type ReadRunsOptions, type WithSkipped } from "./read-runs.ts";
import { writeRuns, type WrittenRuns } from "./write-runs.ts";

/** What the manifest holds for these two kinds. Each path lists the names of its runs, one for each amount. */
interface Settings {
  readonly dimension: Dimension;
  readonly method: ElasticMethod;
  readonly measure: StrainPlan["measure"];
  readonly amounts: readonly number[];
  readonly paths: readonly (StrainPath & { readonly runs: readonly string[] })[];
  readonly symmetry?: ElasticSymmetryOptions;
}

interface MethodOption {
  /** By default the one that the runs were written for. The strains for energies also serve for stresses, but not the reverse. */
  method?: Choice<ElasticMethod>;
}

const UNSTRAINED = "unstrained";

/** Every program gives energies, and their strains serve for stresses too. */
const withUsualMethod = <T extends MethodOption & ProgramOptions>(options: T): T =>
  options.program === "other" ? { ...options, method: options.method ?? "energy" } : options;

function jobOf(
  body: Body,
  { paths, amounts, measure }: StrainPlan,
  method: ElasticMethod,
): { structure: Structure; settings: Settings; runs: Run[]; relaxShape: false } {
  const runs: Run[] = [{ name: UNSTRAINED, deformation: [...scaling3(1)] }];
  const named = paths.map((path) => ({
    ...path,
    runs: amounts.map((amount) => {
      if (amount === 0) return UNSTRAINED;
      const name = `${path.name}_${amount > 0 ? "+" : ""}${Number(amount.toPrecision(4))}`;
      runs.push({ name, deformation: [...deformationOf(body, strainAt(path, amount), measure)] });
      return name;
    }),
  }));
  return {
    structure: body.structure,
    relaxShape: false,
    settings: { dimension: body.dimension, method, measure, amounts, paths: named },
    runs,
  };
}

const isValid = ({ settings: { dimension, method, amounts, paths }, runs }: Manifest<Settings>): boolean =>
  ["stress", "energy"].includes(method) &&
  amounts.every(Number.isFinite) &&
  paths.every(
    (path) =>
      path.direction.length === COMPONENTS[dimension].length &&
      path.direction.every(Number.isFinite) &&
      path.runs.length === amounts.length &&
      path.runs.every((name) => runs.some((run) => run.name === name)),
  );

function readPaths(
  folder: string,
  kind: "elastic" | "sheet",
  options: ReadRunsOptions & MethodOption,
): WithSkipped & {
  subject: string;
  body: Body;
  method: ElasticMethod;
  paths: SampledPath[];
  warnings: string[];
  settings: Settings;
} {
  const manifest = readManifest(folder, kind, isValid);
  const { structure, settings, runs } = manifest;
  const body = bodyOf(READERS[kind], structure, settings.dimension);
  // The stress across a sheet that lies in the xy plane may be left out.
  const needed = body.frame[8] === 1 ? COMPONENTS[body.dimension] : COMPONENTS[3];
  const hasStress = ({ stress }: Outcome): boolean => needed.every((k) => Number.isFinite(stress?.[k]));
  const method = checkChoice(READERS[kind], "method", options.method ?? settings.method, ["stress", "energy"]);
  const lackOf = (outcome: Outcome): string | undefined =>
    (method === "stress" ? hasStress(outcome) : outcome.energy !== undefined)
      ? undefined
      : `it has no ${method}${method === "stress" && outcome.energy !== undefined ? ' (for energies alone, write the runs with method: "energy")' : ""}`;
  const { outcomes, skipped, warnings } = readRuns(folder, manifest, options, lackOf, maxAbs(settings.amounts));
  warnings.push(...fixedAtomWarnings(body, manifest.relaxAtoms));
  const paths = settings.paths.map(({ name, direction, runs: names }) => ({
    name,
    direction,
    samples: names.flatMap((run, k) => {
      const outcome = outcomes.get(run);
      if (!outcome) return [];
      const deformation = Float64Array.from(runs.find((each) => each.name === run)!.deformation);
      const virial = outcome.stress?.map(
        (value) => ((value || 0) * structure.volume * determinant3(deformation)) / GPA_PER_EV_PER_A3,
      );
      return [
        {
          amount: settings.amounts[k],
          energy: outcome.energy,
          stress: hasStress(outcome) ? secondPiolaStress(body, virial!, deformation) : undefined,
        },
      ];
    }),
  }));
  return { subject: `${structure.formula} from ${folder}`, body, method, paths, warnings, skipped, settings };
}

/**
 * Writes a folder for each strained cell that `elasticConstants` would compute, to run with VASP, pw.x or any program.
 * Give it the relaxed structure. Nothing is overwritten.
 *
 * @example
 * writeElasticRuns(readStructure("relax/CONTCAR"), "elastic", { program: "vasp", template: "settings" });
 */
export function writeElasticRuns(
  structure: Structure,
  folder: string,
  options: ElasticPlanOptions & ProgramOptions = {},
): WrittenRuns {
  const caller = "writeElasticRuns";
  checkStructure(caller, structure);
  checkOptions(caller, options, [...PROGRAM_OPTIONS, ...PLAN_OPTIONS]);
  const { method, relaxAtoms, planFor } = elasticRecipe(caller, withUsualMethod(options), true);
  const body = bodyOf(caller, structure, options.dimension);
  const held = fixedAtomWarnings(body, relaxAtoms);
  const symmetry = {
    symmetry: options.symmetry ?? held.length === 0,
    tolerance: options.tolerance,
    distinguish: options.distinguish,
  };
  const found = elasticSymmetry(caller, body, symmetry);
  const job = jobOf(body, planFor(found), method);
  return writeRuns(
    caller,
    folder,
    { kind: "elastic", ...job, relaxAtoms, settings: { ...job.settings, symmetry } },
    options,
    [...held, ...(body.dimension === 3 ? vacuumWarnings(structure) : []), ...found.warnings],
  );
}

/**
 * The elastic constants from the folder of `writeElasticRuns`. Runs that are missing, cut off or not converged are named
 * in `warnings` and `skipped`, and the rest serve.
 *
 * @example
 * readElasticRuns("elastic").constants;
 */
export function readElasticRuns(
  folder: string,
  options: ReadRunsOptions & MethodOption & PlateauOptions = {},
): ElasticConstants & WithSkipped {
  const caller = "readElasticRuns";
  checkOptions(caller, options, [...READ_OPTIONS, "method", "order", "window"]);
  const { skipped, settings, ...read } = readPaths(folder, "elastic", options);
  checkPlateauOptions(caller, options, read.method === "stress" ? 1 : 2);
  return Object.assign(
    analyze(caller, { ...read, symmetry: elasticSymmetry(caller, read.body, settings.symmetry ?? {}) }, options),
    { skipped },
  );
}

/**
 * Writes a folder for each strained cell that `sheetElasticity` would compute, with zigzag turned along x. Give it the
 * sheet at its relaxed lattice constant. Nothing is overwritten.
 *
 * @example
 * writeSheetRuns(monolayer("graphene", { a: 2.467 }), "graphene", { program: "espresso", template: "scf.in" });
 */
export function writeSheetRuns(
  structure: Structure,
  folder: string,
  options: SheetPlanOptions & ProgramOptions = {},
): WrittenRuns {
  const caller = "writeSheetRuns";
  checkStructure(caller, structure);
  checkOptions(caller, options, [...PROGRAM_OPTIONS, ...SHEET_PLAN_OPTIONS]);
  const { plan, method, relaxAtoms } = sheetPlan(caller, withUsualMethod(options), true);
  const { sheet, warnings } = alignedSheet(caller, structure, options);
  const body = bodyOf(caller, sheet, 2);
  return writeRuns(caller, folder, { kind: "sheet", ...jobOf(body, plan, method), relaxAtoms }, options, [
    ...fixedAtomWarnings(body, relaxAtoms),
    ...warnings,
  ]);
}

/**
 * The law of a sheet from the folder of `writeSheetRuns`. Runs that cannot serve are named in `warnings` and `skipped`.
 *
 * @example
 * readSheetRuns("graphene", { fit: "two-step" }).constants;
 */
export function readSheetRuns(
  folder: string,
  options: ReadRunsOptions & MethodOption & SheetFitOptions = {},
): SheetElasticity & WithSkipped {
  checkOptions("readSheetRuns", options, [...READ_OPTIONS, "method", ...FIT_OPTIONS]);
  const read = readPaths(folder, "sheet", options);
  return Object.assign(analyzeSheet("readSheetRuns", read, options), { skipped: read.skipped });
}
