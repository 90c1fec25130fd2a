import { checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Model } from "../../model/model.ts";
import type { Rows } from "../../numerics/linear-fit.ts";
import { VOIGT_NAMES } from "../../numerics/matrix3.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { CrystalClass } from "../../properties/elastic/elastic-symmetry.ts";
import { densitiesOf, tensorOf, type ElasticTensor } from "../../properties/elastic/tensor.ts";
import { combination, rotatedStiffness } from "../../properties/elastic/voigt.ts";
import { bodyOf } from "../../properties/strain/body.ts";
import type { Structure } from "../../structure/structure.ts";
import type { PathSettings } from "../sampling/path-problem.ts";
import type { PathAverages } from "./averages.ts";
import {
  commonSettings,
  MANY_RUNS_OPTIONS,
  runJobs,
  warningsOf,
  type Job,
  type ManyRunsOptions,
  type Outcome,
} from "./many-runs.ts";
import { describeConstants } from "./scan-view.ts";
import { fitStrains, nameOf, strainJobs, strainPlan, type StrainOptions, type StrainPlan } from "./strain-plan.ts";

export interface QuantumElasticOptions extends ManyRunsOptions, StrainOptions {
  /** In GPa: the runs go on until the error of every constant is below this. */
  targetError?: number;
}

export interface Measured {
  readonly value: number;
  /** The standard error. */
  readonly error: number;
}

export interface QuantumElasticConstants extends ElasticTensor {
  readonly symmetry: CrystalClass;
  /** The independent constants in the standard frame of the class, such as `C11`, in GPa. */
  readonly constants: Readonly<Record<string, number>>;
  /** Their standard errors. */
  readonly constantErrors: Readonly<Record<string, number>>;
  /** The unstrained crystal: its energy, stress and displacement, with their `errors`. */
  readonly unstrained: Omit<PathAverages, "centroidStress"> & { readonly errors: PathAverages };
  /**
   * δ = (C44 − C23 + 2P)/(C23 − P), which is zero for a static lattice of central forces with each atom at a center of inversion.
   * In a hexagonal or cubic crystal, C23 is C13.
   */
  readonly cauchyDeviation: number;
  readonly cauchyDeviationError: number;
  /** In GPa, what the uniform tail beyond the cutoff has added to each of C11 to C33. It adds nothing to the shears. */
  readonly tail: number;
  /** What was measured, before symmetry was imposed: for each `strain` and component of the `stress`, the `slope` and its `error`. */
  readonly slopes: Table;
  readonly temperature: number;
  readonly slices: number;
}

/** The pressure is needed less closely than the slopes. */
const UNSTRAINED_SHARE = 0.3;
/** A slope that is farther than this many errors from the fit casts doubt on it. */
const OUTLIER = 5;

/** The strained runs, and then the unstrained one. */
export function elasticJobs(structure: Structure, plan: StrainPlan, targetError: number | undefined): Job[] {
  const strained = strainJobs(structure, plan, targetError);
  const loose = strained[0].targetError as number | undefined;
  const share = loose ? 1 : UNSTRAINED_SHARE;
  return [
    ...strained,
    { name: "unstrained", structure, share, targetError: loose && loose / Math.sqrt(UNSTRAINED_SHARE) },
  ];
}

/** The tensor has all warnings; `fitWarnings` are those that no single run gave. */
export function constantsOf(
  structure: Structure,
  modelName: string,
  { temperature, slices }: PathSettings,
  plan: StrainPlan,
  outcomes: readonly Outcome[],
): { tensor: QuantumElasticConstants; fitWarnings: string[] } {
  const { symmetry, directions } = plan;
  const { slopes, slopeErrors, stiffness, deviations, worstResidual } = fitStrains(plan, outcomes);
  const { energy, stress, pressure, meanSquareDisplacement, errors, tail } = outcomes.at(-1)!;
  const [standard, ...changes] = [stiffness, ...deviations].map((matrix) =>
    rotatedStiffness(matrix, symmetry.toStandard),
  );
  const measured = (of: (matrix: Rows) => number): Measured => ({
    value: of(standard),
    error: Math.hypot(...changes.map((change) => of(combination([standard, change], [1, 1])) - of(standard))),
  });
  const named = (part: keyof Measured): Record<string, number> =>
    Object.fromEntries(
      symmetry.constants.map((name) => [name, measured((C) => C[Number(name[1]) - 1][Number(name[2]) - 1])[part]]),
    );
  const cauchy = (C: Rows, P: number = pressure): number => (C[3][3] - C[1][2] + 2 * P) / (C[1][2] - P);
  const deviation = measured((C) => cauchy(C));
  const title = `Isothermal elastic constants of ${structure.formula} with ${modelName}`;
  const tensor = tensorOf({
    ...{ title, stiffness, standard, deviations, ...densitiesOf(bodyOf(title, structure, 3)) },
    warnings: [...symmetry.warnings],
  });
  if (worstResidual > OUTLIER)
    tensor.warnings.push(
      `A slope is ${worstResidual.toFixed(0)} errors from the nearest ${symmetry.name} tensor. The strain may be too large, the cell too small, or its stress far from a pressure; see slopes.`,
    );
  const fitWarnings = [...tensor.warnings];
  tensor.warnings.push(...warningsOf(outcomes));
  const result: QuantumElasticConstants = Object.assign(tensor, {
    symmetry: symmetry.name as CrystalClass,
    constants: named("value"),
    constantErrors: named("error"),
    unstrained: { energy, stress, pressure, meanSquareDisplacement, errors },
    cauchyDeviation: deviation.value,
    cauchyDeviationError: Math.hypot(deviation.error, cauchy(standard, pressure + errors.pressure) - deviation.value),
    // The tail's pressure goes as the square of the density.
    tail: 2 * tail.pressure,
    slopes: createTable(
      directions.flatMap((direction, d) =>
        VOIGT_NAMES.map((name, k) => ({
          strain: nameOf(direction),
          stress: name,
          slope: slopes[d][k],
          error: slopeErrors[d][k],
        })),
      ),
      { units: { slope: "GPa", error: "GPa" } },
    ),
    temperature,
    slices,
  });
  return { tensor: asResult(result, () => describeConstants(result, title)), fitWarnings };
}

/**
 * The isothermal elastic constants of a quantum crystal, as slopes of the Cauchy stress against strain (Peña Ardila, Vitiello and
 * de Koning, arXiv:1609.03921). Under a pressure these are the coefficients that set the speeds of sound. Each run
 * has a stretch and a shear at once: a cubic crystal takes two strained runs and a hexagonal one four, on all cores or on a queue.
 *
 * @example
 * const neon = bulk("Ne", { lattice: "fcc", a: 4.46, cubic: true }).repeat(3);
 * await quantum.elasticConstants(neon, lennardJones({ epsilon: 0.00317, sigma: 2.79 }), { temperature: 10, targetError: 0.05 });
 */
export async function elasticConstants(
  structure: Structure,
  model: Model,
  options: QuantumElasticOptions,
): Promise<QuantumElasticConstants> {
  const caller = "quantum.elasticConstants";
  checkOptions(caller, options, [...MANY_RUNS_OPTIONS, "targetError", "strain", "symmetry"]);
  const settings = commonSettings(caller, structure, model, options);
  if (options.targetError !== undefined) checkPositive(caller, "targetError", options.targetError);
  const plan = strainPlan(caller, structure, options);
  const outcomes = await runJobs(caller, elasticJobs(structure, plan, options.targetError), model, settings, options);
  return constantsOf(structure, model.name, settings, plan, outcomes).tensor;
}
