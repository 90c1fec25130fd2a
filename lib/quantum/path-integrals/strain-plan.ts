// The fewest strained runs that give a crystal's elastic constants, and the fit to them.
import { checkPositive } from "../../core/checks.ts";
import { applied, linearSolver, type LinearSolver, type Rows } from "../../numerics/linear-fit.ts";
import { deformationOfEngineeringStrain, VOIGT_NAMES } from "../../numerics/matrix3.ts";
import { elasticSymmetry, type ElasticSymmetry } from "../../properties/elastic/elastic-symmetry.ts";
import { combination } from "../../properties/elastic/voigt.ts";
import { bodyOf } from "../../properties/strain/body.ts";
import type { Structure } from "../../structure/structure.ts";
import type { Job, Outcome } from "./many-runs.ts";

export interface StrainOptions {
  /** Each stretch is ± this, and each engineering shear twice as much. Default 0.02. */
  strain?: number;
  /** With `false`, all 21 constants are found, from 12 runs. */
  symmetry?: boolean;
}

export interface StrainPlan {
  readonly symmetry: ElasticSymmetry;
  readonly strain: number;
  /** In units of `strain`. */
  readonly directions: readonly (readonly number[])[];
  /** The largest error of a stretch's constants, over that of the runs' stresses and times the strain. */
  readonly amplification: number;
}

/** A stretch with a shear first, since symmetry mostly keeps their answers apart; then each shear alone. */
// prettier-ignore
const CANDIDATES = [
  [1, 0, 0, 2, 0, 0], [0, 0, 1, 0, 0, 2], [0, 1, 0, 0, 2, 0], [0, 0, 0, 2, 0, 0], [0, 0, 0, 0, 0, 2], [0, 0, 0, 0, 2, 0],
];
/** A plan is complete once no constant is less certain than this many direct measurements of it. */
const WELL_DETERMINED = 1.5;

export const nameOf = (direction: readonly number[]): string =>
  VOIGT_NAMES.filter((_, k) => direction[k] !== 0).join(" + ");

const designOf = (basis: readonly Rows[], directions: StrainPlan["directions"]): number[][] =>
  directions.flatMap((direction) => VOIGT_NAMES.map((_, k) => basis.map((matrix) => applied(matrix, direction)[k])));

/** What an error of one in each row of a fit does to the stiffness. */
const deviationsOf = (basis: readonly Rows[], { inverse }: LinearSolver): Rows[] =>
  inverse[0].map((_, row) =>
    combination(
      basis,
      inverse.map((weights) => weights[row]),
    ),
  );

export function strainPlan(caller: string, structure: Structure, options: StrainOptions): StrainPlan {
  const strain = checkPositive(caller, "strain", options.strain ?? 0.02);
  if (strain > 0.1) throw new RangeError(`${caller}: strain is a fraction of at most 0.1, but got ${strain}.`);
  const symmetry = elasticSymmetry(caller, bodyOf(caller, structure, 3), { symmetry: options.symmetry });
  for (let count = 1; ; count++) {
    const directions = CANDIDATES.slice(0, count);
    const solver = linearSolver(designOf(symmetry.basis, directions));
    if (!solver) continue;
    const deviations = deviationsOf(symmetry.basis, solver);
    const errors = VOIGT_NAMES.flatMap((_, i) =>
      VOIGT_NAMES.map((_, j) => Math.hypot(...deviations.map((one) => one[i][j]))),
    );
    const worst = Math.max(...errors);
    if (worst <= WELL_DETERMINED || count === CANDIDATES.length)
      return { symmetry, strain, directions, amplification: worst / Math.SQRT2 };
  }
}

/**
 * The runs at plus and minus each direction.
 * @param targetError Of the constants, in GPa.
 */
export function strainJobs(structure: Structure, plan: StrainPlan, targetError: number | undefined): Job[] {
  return plan.directions.flatMap((direction) =>
    [1, -1].map((sign) => ({
      name: `${nameOf(direction)} at ${sign * plan.strain}`,
      structure: structure.deform(deformationOfEngineeringStrain(direction.map((part) => sign * plan.strain * part))),
      targetError: targetError && (targetError * plan.strain) / plan.amplification,
    })),
  );
}

export interface StrainFit {
  /** For each direction, the six derivatives of the stress along it, and their errors. */
  readonly slopes: Rows;
  readonly slopeErrors: Rows;
  readonly stiffness: Rows;
  readonly deviations: Rows[];
  /** The largest distance of a slope from the symmetric tensor, in its own errors. */
  readonly worstResidual: number;
}

/** Central differences, and the tensor of the crystal's symmetry that fits them best. */
export function fitStrains(
  { symmetry: { basis }, strain, directions }: StrainPlan,
  outcomes: readonly Outcome[],
): StrainFit {
  const pairs = directions.map((_, k) => [outcomes[2 * k], outcomes[2 * k + 1]]);
  const slopes = pairs.map(([plus, minus]) => plus.stress.map((value, k) => (value - minus.stress[k]) / (2 * strain)));
  const slopeErrors = pairs.map(([plus, minus]) =>
    plus.errors.stress.map((error, k) => Math.hypot(error, minus.errors.stress[k]) / (2 * strain)),
  );
  const errors = slopeErrors.flat().map((error) => error || Number.EPSILON);
  const solver = linearSolver(designOf(basis, directions).map((row, k) => row.map((entry) => entry / errors[k])))!;
  const { coefficients, residuals } = solver.fit(slopes.flat().map((slope, k) => slope / errors[k]));
  return {
    ...{ slopes, slopeErrors, stiffness: combination(basis, coefficients), deviations: deviationsOf(basis, solver) },
    worstResidual: Math.max(...residuals.map(Math.abs)),
  };
}
