import { checkOptions } from "../../core/options.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import type { Rows } from "../../numerics/linear-fit.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table, type TableData } from "../../present/table.ts";
import { UserTable } from "../user-table.ts";
import { checkPlateauOptions, findKink, findPlateau, FLATNESS, type Plateau, type PlateauOptions } from "./plateau.ts";
import { describeCurve, plateauChart } from "./strain-curve-view.ts";

/** The derivative of one curve at zero strain, and how it was chosen. */
export interface StrainCurve {
  /** The second derivative of an energy, or the first of a stress. */
  readonly derivative: number;
  readonly error: number;
  /** The order and the largest strain of the fit on the plateau. */
  readonly order: number;
  readonly window: number;
  /** A row a fit: `order`, `window`, `derivative`, and `cvError`, the rms error in foretelling a point that is left out. */
  readonly table: Table;
  readonly warnings: string[];
  /** The derivative and the leave-one-out error against the window, for each order. */
  plot(): Chart;
}

/**
 * What is doubtful about a curve. `size` is what its derivative is measured against.
 * @param noise What the values may be off by. No kink is made of that.
 */
export function doubtsAboutCurve(
  name: string,
  points: readonly number[],
  curves: Rows,
  derivative: number,
  plateau: Plateau,
  size: number,
  noise: number = 0,
): string[] {
  const [kink, error] = [
    findKink(points, curves, derivative, size, noise),
    Math.hypot(...plateau.errors) / Math.sqrt(curves.length),
  ];
  const doubts = [];
  if (kink !== undefined) {
    doubts.push(
      `There is a kink in ${name}, near the strain ${Number(kink.toPrecision(2))}: a cutoff is crossed, the atoms jump, or a run is off. ` +
        (Math.abs(kink) > plateau.window ? "The fit stays inside it." : "Use smaller strains."),
    );
  }
  if (Number.isNaN(error)) doubts.push(`There are too few points in ${name} to tell an error. Add more strains.`);
  else if (error > FLATNESS * size) {
    doubts.push(
      `There is no plateau in ${name}: its fits differ by ${Number(((100 * error) / size).toPrecision(2))}%. Noise needs larger strains or tighter convergence, and a bend needs smaller strains.`,
    );
  }
  return doubts;
}

/** @param weights Make one number of the derivatives of several curves. */
export function curveOf(
  name: string,
  plateau: Plateau,
  weights: readonly number[],
  unit: string | undefined,
  warnings: string[],
): StrainCurve {
  const weighted = (values: number[]): number[] => values.map((value, c) => value * weights[c]);
  const sumOf = (values: number[]): number => weighted(values).reduce((sum, value) => sum + value);
  const curve: StrainCurve = {
    derivative: sumOf(plateau.values),
    error: Math.hypot(...weighted(plateau.errors)),
    order: plateau.order,
    window: plateau.window,
    get table() {
      const rows = plateau.fits.map(({ order, window, values, crossValidation }) => ({
        order,
        window,
        derivative: sumOf(values),
        cvError: crossValidation,
      }));
      return createTable(rows, { units: unit ? { derivative: unit, cvError: unit } : {} });
    },
    warnings,
    plot: () => plateauChart(curve, name),
  };
  return asResult(curve, () => describeCurve(curve, name, unit));
}

/**
 * The curvature of one curve of `strain` and `energy` at zero strain, or the slope of one of `strain` and `stress`, by the
 * plateau of polynomial fits. `data` is a table, arrays or a path.
 *
 * @example
 * const strain = linspace(-0.05, 0.05, 21);
 * fitStrainCurve({ strain, energy: strain.map((e) => 3 * e ** 2 - 10 * e ** 3) }).derivative; // 6
 */
export function fitStrainCurve(data: TableData | string, options: PlateauOptions = {}): StrainCurve {
  const caller = "fitStrainCurve";
  checkOptions(caller, options, ["order", "window"]);
  const table = new UserTable(caller, data);
  const stress = table.find(/^(stress|sigma|σ|tau)$/i);
  const isPlain = table.names.length === 2 && table.names.every((name) => /^column\d$/.test(name));
  const [x, y] = isPlain
    ? table.names
    : [table.find(/^(strain|amount|eta|η|eps(ilon)?|ε|delta|δ|x)$/i), table.energyColumn() ?? stress];
  if (!x || !y) return table.refuse("it needs a column strain, and a column energy or stress");
  const derivative = y === stress ? 1 : 2;
  checkPlateauOptions(caller, options, derivative);
  const values = table.numbers(y, derivative === 1 ? "stress" : "energy");
  const rows = table
    .strains(x)
    .map((strain, i) => [strain, values[i]])
    .sort((a, b) => a[0] - b[0]);
  const [points, curves] = [rows.map((row) => row[0]), [rows.map((row) => row[1])]];
  const plateau = findPlateau(points, curves, derivative, options);
  if (!plateau)
    throw new RangeError(
      `${caller}: too few points. A polynomial needs more different strains in the window than its order.`,
    );
  return curveOf(
    "the curve",
    plateau,
    [1],
    table.unitOf(y),
    doubtsAboutCurve("the curve", points, curves, derivative, plateau, maxAbs(plateau.values)),
  );
}
