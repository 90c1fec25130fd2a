// The least-squares parameters of one form.
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import { leastSquares } from "../../numerics/least-squares.ts";
import { linearSolver, powersOf } from "../../numerics/linear-fit.ts";
import { FORMS, type EosForm } from "./forms.ts";

export interface EosParameters {
  /** The volume at zero pressure, in Å³, for the cell that was given. */
  readonly v0: number;
  /** The energy at `v0`, in eV. */
  readonly e0: number;
  /** B at `v0`, in GPa. */
  readonly bulkModulus: number;
  /** B′ = dB/dP at `v0`. */
  readonly bulkModulusDerivative: number;
}

export type Quantity = "energy" | "pressure";

export interface Point {
  readonly volume: number;
  readonly energy?: number;
  readonly pressure?: number;
  /** Multiplies the square of the residual. Default 1. */
  readonly weight?: number;
}

/** The unknowns are V0, B and B′, and for energies E0 less an offset. B is in eV/Å³ for energies. */
interface Problem {
  values: number[];
  curve(unknowns: readonly number[], volume: number): number;
  start: number[];
  sizes: number[];
  named(unknowns: readonly number[], isError?: boolean): EosParameters;
}

/** The least-squares polynomial in V − center. */
function polynomialThrough(
  points: readonly Point[],
  values: number[],
  order: number,
): { center: number; coefficients: number[] } {
  const center = points.reduce((sum, point) => sum + point.volume, 0) / points.length;
  const solver = linearSolver(
    powersOf(
      points.map(({ volume }) => volume / center - 1),
      order,
    ),
  );
  return {
    center,
    coefficients: solver?.fit(values).coefficients.map((value, power) => value / center ** power) ?? [],
  };
}

function energyProblem(caller: string, points: readonly Point[], form: EosForm): Problem {
  const offset = points.reduce((least, point) => Math.min(least, point.energy!), Infinity);
  const values = points.map((point) => point.energy! - offset);
  const { center, coefficients } = polynomialThrough(points, values, 2);
  const [slope, curvature] = [coefficients[1], 2 * coefficients[2]];
  const [smallest, largest] = [points[0].volume, points.at(-1)!.volume];
  const rise = values.reduce((most, value) => Math.max(most, value));
  if (!(curvature * (largest - smallest) ** 2 > 1e-6 * rise + 1e-13 * Math.abs(offset))) {
    throw new RangeError(
      `${caller}: the energy has no upward curvature in the volume, so it has no minimum to fit. Give volumes on both sides of the lowest energy.`,
    );
  }
  const guess = Math.min(2 * largest, Math.max(smallest / 2, center - slope / curvature));
  return {
    values,
    curve: (unknowns, volume) =>
      unknowns[3] + unknowns[1] * unknowns[0] * FORMS[form].energy(volume / unknowns[0], unknowns[2]),
    start: [guess, curvature * guess, NaN, 0],
    sizes: [0, 0, 1, rise],
    named: ([v0, modulus, bulkModulusDerivative, e0], isError) => ({
      v0,
      e0: isError ? e0 : e0 + offset,
      bulkModulus: modulus * GPA_PER_EV_PER_A3,
      bulkModulusDerivative,
    }),
  };
}

function pressureProblem(caller: string, points: readonly Point[], form: EosForm): Problem {
  const values = points.map((point) => point.pressure!);
  const { center, coefficients } = polynomialThrough(points, values, 1);
  if (!(coefficients[1] < 0))
    throw new RangeError(`${caller}: the pressure must fall as the volume grows. Compression is positive.`);
  const guess = Math.min(
    2 * points.at(-1)!.volume,
    Math.max(points[0].volume / 2, center - coefficients[0] / coefficients[1]),
  );
  return {
    values,
    curve: ([v0, modulus, derivative], volume) => modulus * FORMS[form].pressure(volume / v0, derivative),
    start: [guess, -coefficients[1] * guess, NaN],
    sizes: [0, 0, 1],
    named: ([v0, bulkModulus, bulkModulusDerivative]) => ({ v0, e0: NaN, bulkModulus, bulkModulusDerivative }),
  };
}

/** The best of the fits from several values of B′. The points must be in the order of their volumes. */
export function solveForm(
  caller: string,
  points: readonly Point[],
  form: EosForm,
  quantity: Quantity,
): { parameters: EosParameters; errors: EosParameters; residuals: number[] } {
  const [count, word] = quantity === "energy" ? [4, "Four"] : [3, "Three"];
  const distinct = new Set(points.map((point) => point.volume)).size;
  if (distinct < count)
    throw new RangeError(
      `${caller}: too few points. ${word} parameters need at least ${count} different volumes, but there are ${distinct}.`,
    );
  const { values, curve, start, sizes, named } = (quantity === "energy" ? energyProblem : pressureProblem)(
    caller,
    points,
    form,
  );
  const scales = points.map(({ weight = 1 }) => Math.sqrt(weight));
  const weighted = (unknowns: readonly number[]): Float64Array =>
    new Float64Array(points.length).map((_, i) => scales[i] * (values[i] - curve(unknowns, points[i].volume)));
  const fits = [4.5, 2, 9]
    .map((derivative) => leastSquares(weighted, start.with(2, derivative), sizes))
    .filter(({ converged, parameters }) => converged && parameters[0] > 0 && parameters[1] > 0);
  if (fits.length === 0) {
    throw new RangeError(
      `${caller}: the ${FORMS[form].title} form finds no minimum in these points. Give volumes on both sides of the lowest energy, or try another form.`,
    );
  }
  const { parameters, residuals, sumOfSquares, inverseNormal } = fits.reduce((best, fit) =>
    fit.sumOfSquares < best.sumOfSquares ? fit : best,
  );
  const variance = points.length > count ? sumOfSquares / (points.length - count) : NaN;
  return {
    parameters: named(parameters),
    errors: named(
      parameters.map((_, k) => Math.sqrt(variance * (inverseNormal?.[k][k] ?? Infinity))),
      true,
    ),
    residuals: Array.from(residuals, (residual, i) => residual / scales[i]),
  };
}
