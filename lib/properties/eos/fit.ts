import { checkPositive } from "../../core/checks.ts";
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import { leastSquares, type LeastSquaresFit } from "../../numerics/least-squares.ts";
import type { Chart } from "../../present/index.ts";
import { createTable, type Table } from "../../present/table.ts";
import { eosChart, residualChart } from "./eos-view.ts";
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

/** An equation of state, fitted to energies by unweighted least squares. */
export interface EosFit extends EosParameters {
  readonly form: EosForm;
  /** Where the number of atoms is known. */
  readonly v0PerAtom: number | undefined;
  readonly e0PerAtom: number | undefined;
  /** The standard error of each parameter, from the scatter about the curve. They are NaN with only four points. */
  readonly errors: EosParameters;
  /** The root mean square of the residuals, in eV. */
  readonly rmsResidual: number;
  /** A row a point, by rising volume: `volume`, `energy`, `fit`, `residual` (energy − fit) and `pressure`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The fitted energy in eV, at a volume in Å³. */
  energyAt(volume: number): number;
  /** −dE/dV in GPa, at a volume in Å³. */
  pressureAt(volume: number): number;
  /** The points and the curve. */
  plot(): Chart;
  plotResiduals(): Chart;
}

export interface Point {
  readonly volume: number;
  readonly energy: number;
}

/** The least-squares parabola E ≈ mean + slope u + curvature u²/2, with u = V − center. */
function parabolaThrough(points: readonly Point[]): { center: number; slope: number; curvature: number } {
  const mean = (value: (point: Point) => number): number =>
    points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const [center, level] = [mean((point) => point.volume), mean((point) => point.energy)];
  const [m2, m3] = [2, 3].map((power) => mean((point) => (point.volume - center) ** power));
  const bend = ({ volume }: Point): number => (volume - center) ** 2 - (m3 / m2) * (volume - center) - m2;
  const quadratic = mean((point) => bend(point) * (point.energy - level)) / mean((point) => bend(point) ** 2);
  const linear = mean((point) => (point.volume - center) * (point.energy - level)) / m2;
  return { center, slope: linear - (quadratic * m3) / m2, curvature: 2 * quadratic };
}

/** The best of the fits from several values of B′. Its parameters are V0, E0 − `offset`, B in eV/Å³, and B′. */
function bestFit(caller: string, points: readonly Point[], form: EosForm, offset: number): LeastSquaresFit {
  const { center, slope, curvature } = parabolaThrough(points);
  const [smallest, largest] = [points[0].volume, points.at(-1)!.volume];
  const rise = points.reduce((most, point) => Math.max(most, point.energy - offset), 0);
  if (!(curvature * (largest - smallest) ** 2 > 1e-6 * rise + 1e-13 * Math.abs(offset))) {
    throw new RangeError(
      `${caller}: the energy has no upward curvature in the volume, so it has no minimum to fit. Give volumes on both sides of the lowest energy.`,
    );
  }
  const v0 = Math.min(2 * largest, Math.max(smallest / 2, center - slope / curvature));
  const residualsOf = ([volume, energy, modulus, derivative]: readonly number[]): Float64Array =>
    Float64Array.from(
      points,
      (point) =>
        point.energy - offset - energy - modulus * volume * FORMS[form].energy(point.volume / volume, derivative),
    );
  const fits = [4.5, 2, 9]
    .map((derivative) => leastSquares(residualsOf, [v0, 0, curvature * v0, derivative], [0, rise, 0, 1]))
    .filter(({ converged, parameters }) => converged && parameters[0] > 0 && parameters[2] > 0);
  if (fits.length === 0) {
    throw new RangeError(
      `${caller}: the ${FORMS[form].title} form finds no minimum in these points. Give volumes on both sides of the lowest energy, or try another form.`,
    );
  }
  return fits.reduce((best, fit) => (fit.sumOfSquares < best.sumOfSquares ? fit : best));
}

function doubtsAbout({ v0, bulkModulus, errors }: EosFit, points: readonly Point[]): string[] {
  const [smallest, largest] = [points[0].volume, points.at(-1)!.volume];
  const warnings = [];
  if (v0 < smallest || v0 > largest) {
    const [found, from, to] = [v0, smallest, largest].map((volume) => Number(volume.toPrecision(5)));
    warnings.push(
      `The minimum, at ${found} Å³, lies outside the data (${from} to ${to} Å³), so it is extrapolated. Add volumes around it.`,
    );
  }
  if (points.length === 4)
    warnings.push("Four points fix the four parameters exactly, so there are no errors. Add more volumes.");
  else if (!(errors.bulkModulus < 0.1 * bulkModulus)) {
    warnings.push(
      "The points fix the bulk modulus only to worse than 10%. Look at plotResiduals() for noise or a jump.",
    );
  }
  return warnings;
}

export function fitPoints(
  caller: string,
  given: readonly Point[],
  form: EosForm,
  atomCount: number | undefined,
): EosFit {
  const points = given.toSorted((a, b) => a.volume - b.volume);
  const distinct = new Set(points.map((point) => point.volume)).size;
  if (distinct < 4) {
    throw new RangeError(
      `${caller}: too few points. Four parameters need at least 4 different volumes, but there are ${distinct}.`,
    );
  }
  const offset = points.reduce((least, point) => Math.min(least, point.energy), Infinity);
  const { parameters, residuals, sumOfSquares, inverseNormal } = bestFit(caller, points, form, offset);
  const named = ([v0, e0, modulus, bulkModulusDerivative]: number[]): EosParameters => ({
    v0,
    e0,
    bulkModulus: modulus * GPA_PER_EV_PER_A3,
    bulkModulusDerivative,
  });
  const variance = points.length > 4 ? sumOfSquares / (points.length - 4) : NaN;
  const found = named(parameters.with(1, parameters[1] + offset));
  const { v0, e0, bulkModulus, bulkModulusDerivative } = found;
  const fit: EosFit = {
    form,
    ...found,
    v0PerAtom: atomCount && v0 / atomCount,
    e0PerAtom: atomCount && e0 / atomCount,
    errors: named(parameters.map((_, k) => Math.sqrt(variance * (inverseNormal?.[k][k] ?? Infinity)))),
    rmsResidual: Math.sqrt(sumOfSquares / points.length),
    get table() {
      const rows = points.map(({ volume, energy }, i) => ({
        volume,
        energy,
        fit: fit.energyAt(volume),
        residual: residuals[i],
        pressure: fit.pressureAt(volume),
      }));
      return createTable(rows, { units: { volume: "Å^3", energy: "eV", fit: "eV", residual: "eV", pressure: "GPa" } });
    },
    warnings: [],
    energyAt: (volume) =>
      e0 +
      parameters[2] * v0 * FORMS[form].energy(checkPositive("energyAt", "volume", volume) / v0, bulkModulusDerivative),
    pressureAt: (volume) =>
      bulkModulus * FORMS[form].pressure(checkPositive("pressureAt", "volume", volume) / v0, bulkModulusDerivative),
    plot: () => eosChart(fit),
    plotResiduals: () => residualChart(fit),
  };
  fit.warnings.push(...doubtsAbout(fit, points));
  return fit;
}
