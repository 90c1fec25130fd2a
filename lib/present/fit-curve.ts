import { checkFinite, checkPositive, describeValue } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { leastSquares } from "../numerics/least-squares.ts";
import { linspace } from "../numerics/vectors.ts";
import { layer, plot, type Chart } from "./plot.ts";
import { withProgress } from "./progress.ts";
import { asResult } from "./result.ts";
import { checkColumn, createTable, toTable, unitsOf, type Table, type TableData } from "./table.ts";

export interface FitCurveOptions<Name extends string> {
  /** The first guess of each parameter, such as `{ amplitude: 1, rate: 0.1 }`. */
  start: Readonly<Record<Name, number>>;
  /** The column of the argument. Default `"x"`. */
  x?: string;
  /** The column of the measured values. Default `"y"`. */
  y?: string;
  /** The column of the standard errors of `y`. They weight the points, and the parameters' errors follow from them. */
  yError?: string;
}

export interface CurveFit<Name extends string> {
  readonly parameters: Record<Name, number>;
  /** Standard errors: from `yError` if it was given, and else from the scatter about the curve. */
  readonly errors: Record<Name, number>;
  /** In the order of `start`. */
  readonly covariance: number[][];
  /** The sum of the squared residuals, each over its `yError`, per degree of freedom. */
  readonly reducedChiSquare: number;
  /** The points, with the columns `fit` and `residual`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The fitted curve at `x`. */
  at(x: number): number;
  plot(): Chart;
}

/**
 * Fits any function to two columns by least squares. It throws if the fit does not converge.
 *
 * @example
 * const table = { time: [0, 5, 10, 20], signal: [1.02, 0.59, 0.37, 0.14] };
 * fitCurve(table, (t, { amplitude, rate }) => amplitude * Math.exp(-rate * t), {
 *   x: "time",
 *   y: "signal",
 *   start: { amplitude: 1, rate: 0.1 },
 * });
 */
export function fitCurve<Name extends string>(
  data: TableData,
  curve: (x: number, parameters: Record<NoInfer<Name>, number>) => number,
  options: FitCurveOptions<Name>,
): CurveFit<Name> {
  const source = toTable("fitCurve", data);
  if (typeof curve !== "function")
    throw new TypeError(`fitCurve: curve must be a function (x, parameters) => y, but got ${describeValue(curve)}.`);
  checkOptions("fitCurve", options, ["start", "x", "y", "yError"]);
  const { x = "x", y = "y", yError } = options;
  const numbersOf = (role: string, name: string, check = checkFinite): number[] =>
    source
      .array(checkColumn("fitCurve", source, role, name))
      .map((value, row) => check("fitCurve", `${name} in row ${row}`, value));
  const [xs, ys] = [numbersOf("x", x), numbersOf("y", y)];
  const sigmas = yError === undefined ? undefined : numbersOf("yError", yError, checkPositive);
  const names = Object.keys(options.start ?? {}) as Name[];
  if (names.length === 0)
    throw new TypeError("fitCurve: start must give a first guess of each parameter, such as { slope: 1 }.");
  if (xs.length < names.length)
    throw new RangeError(
      `fitCurve: ${names.length} parameters need at least as many points, but there are ${xs.length}.`,
    );
  const start = names.map((name) => checkFinite("fitCurve", `start.${name}`, options.start[name]));
  const named = (values: readonly number[]): Record<Name, number> =>
    Object.fromEntries(names.map((name, k) => [name, values[k]])) as Record<Name, number>;
  for (const value of xs)
    checkFinite("fitCurve", `the curve at ${x} = ${value} with the parameters of start`, curve(value, named(start)));

  const residualsOf = (values: readonly number[]): Float64Array => {
    const trial = named(values);
    const residuals = new Float64Array(xs.length);
    for (let i = 0; i < xs.length; i++) residuals[i] = (ys[i] - curve(xs[i], trial)) / (sigmas?.[i] ?? 1);
    return residuals;
  };
  const sizes = start.map((value) => 0.01 * Math.abs(value) || 1);
  const found = withProgress("Fitting", (progress) => {
    let calls = 0;
    // A usual fit ends within about ten steps.
    const counted = (values: readonly number[]): Float64Array => (
      progress.update(1 - Math.exp(-calls++ / (10 * names.length))),
      residualsOf(values)
    );
    return leastSquares(counted, start, sizes);
  });
  if (!found.converged) throw new Error("fitCurve: the fit did not converge. Give start values nearer to the answer.");
  const reducedChiSquare = xs.length > names.length ? found.sumOfSquares / (xs.length - names.length) : NaN;
  const covariance = names.map((_, i) =>
    names.map((_, j) => (found.inverseNormal?.[i][j] ?? NaN) * (sigmas ? 1 : reducedChiSquare)),
  );
  const parameters = named(found.parameters);
  const at = (value: number): number => curve(value, parameters);
  const { [x]: xUnit, [y]: yUnit } = unitsOf(source);
  const columns = {
    [x]: xs,
    [y]: ys,
    ...(sigmas && { [yError!]: sigmas }),
    fit: xs.map(at),
    residual: xs.map((value, i) => ys[i] - at(value)),
  };
  const table = createTable(columns, { units: { [x]: xUnit, [y]: yUnit, fit: yUnit, residual: yUnit } });
  const fit: CurveFit<Name> = {
    parameters,
    errors: named(covariance.map((row, k) => Math.sqrt(row[k]))),
    covariance,
    reducedChiSquare,
    table,
    warnings: found.inverseNormal
      ? []
      : ["The data do not fix all parameters, so there are no errors. Remove one, or give other start values."],
    at,
    plot() {
      const sorted = Float64Array.from(xs).sort();
      const grid = linspace(sorted[0], sorted.at(-1)!, 200);
      const line = createTable({ [x]: grid, [y]: grid.map(at) }, { units: { [x]: xUnit, [y]: yUnit } });
      return layer(
        plot(line, { x, y, mark: "line", label: "fit", title: "Curve fit" }),
        plot(table, { x, y, yError, mark: "point", label: "data" }),
      );
    },
  };
  return asResult(fit, () => ({
    title: `Fit of ${y} against ${x}`,
    facts: [
      ...names.map((label) => ({ label, value: parameters[label], error: fit.errors[label] })),
      { label: "reduced χ²", value: reducedChiSquare },
    ],
    chart: fit.plot(),
  }));
}
