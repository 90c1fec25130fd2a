import { checkFinite, checkInteger, checkText, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Recipe } from "../../core/recipe.ts";
import { CubicSpline } from "../../numerics/cubic-spline.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { describeLaw, lawChart, type LawPlotOptions } from "./law-view.ts";

/** The probability law of a quantity. */
export interface Law {
  readonly name: string;
  readonly unit: string | undefined;
  /** Infinity where the tail is too heavy for one. */
  readonly mean: number;
  /** The standard deviation. */
  readonly deviation: number;
  readonly warnings: string[];
  /** The mean of the quantity raised to `order`. */
  moment(order: number): number;
  density(value: number): number;
  /** The probability of being at most `value`. */
  cumulative(value: number): number;
  /** The value that is exceeded with the probability 1 − `probability`. */
  quantile(probability: number): number;
  /** A table of `value`, `density` and `cumulative`, over all but the outer 0.01% on each side. */
  curve(options?: { points?: number }): Table;
  /** The density, over a histogram of `samples` if they are given. */
  plot(options?: LawPlotOptions): Chart;
}

/** What defines a law. Its functions get checked arguments. */
export interface LawParts extends Omit<Law, "warnings" | "curve" | "plot"> {
  /** How a slow `quantile` is interpolated for sampling: in the value, or in its logarithm. */
  readonly interpolation?: "linear" | "logarithmic";
  readonly recipe?: Recipe;
}

/** In the logit of the probability. The interpolation is then good to about 1e-8 of the law's width. */
const [KNOT_SPACING, LAST_KNOT] = [1 / 16, 16];

const quickQuantiles = new WeakMap<object, (probability: number) => number>();

/** Hermite interpolation in ln [p / (1 − p)]. Each piece is made when it is first needed. */
function interpolatedQuantile({ quantile, density, interpolation }: LawParts): (probability: number) => number {
  const isLog = interpolation === "logarithmic";
  const [knots, pieces]: [number[][], CubicSpline[]] = [[], []];
  const logitAt = (knot: number): number => knot * KNOT_SPACING - LAST_KNOT;
  const valueAndSlope = (knot: number): number[] => {
    const probability = 1 / (1 + Math.exp(-logitAt(knot)));
    const value = quantile(probability);
    const slope = (probability * (1 - probability)) / density(value);
    return isLog ? [Math.log(value), slope / value] : [value, slope];
  };
  const pieceFrom = (knot: number): CubicSpline => {
    const [left, right] = [knot, knot + 1].map((own) => (knots[own] ??= valueAndSlope(own)));
    return new CubicSpline(logitAt(knot), KNOT_SPACING, [left[0], right[0]], [left[1], right[1]]);
  };
  return (probability) => {
    const logit = Math.log(probability / (1 - probability));
    if (!(Math.abs(logit) < LAST_KNOT)) return quantile(probability);
    const knot = Math.floor((logit + LAST_KNOT) / KNOT_SPACING);
    const value = (pieces[knot] ??= pieceFrom(knot)).value(logit);
    return isLog ? Math.exp(value) : value;
  };
}

/** The function that turns a uniform random number into a sample. */
export const drawFrom = (law: Pick<Law, "quantile">): ((probability: number) => number) =>
  quickQuantiles.get(law) ?? ((probability) => law.quantile(probability));

/** Returns `law` if it has these functions, and throws otherwise. */
export function checkLaw(caller: string, name: string, law: unknown, ...needs: (keyof Law)[]): Law {
  if (needs.every((need) => typeof (law as Law | undefined)?.[need] === "function")) return law as Law;
  throw new TypeError(
    `${caller}: ${name} must be a law such as normalLaw({ mean, deviation }), but got ${describeValue(law)}.`,
  );
}

export const checkUnit = (caller: string, unit: unknown): string | undefined =>
  unit === undefined ? undefined : checkText(caller, "unit", unit);

export function createLaw(parts: LawParts): Law {
  const { name, unit, mean, deviation, recipe } = parts;
  const law: Law = {
    ...{ name, unit, mean, deviation, warnings: [] },
    moment: (order) => parts.moment(checkFinite("moment", "order", order)),
    density: (value) => parts.density(checkFinite("density", "value", value)),
    cumulative: (value) => parts.cumulative(checkFinite("cumulative", "value", value)),
    quantile(probability) {
      if (typeof probability === "number" && probability > 0 && probability < 1) return parts.quantile(probability);
      throw new RangeError(`quantile: probability must lie between 0 and 1, but got ${describeValue(probability)}.`);
    },
    curve(options = {}) {
      checkOptions("curve", options, ["points"]);
      const points = checkInteger("curve", "points", options.points ?? 200, 2, 1e6);
      const value = linspace(parts.quantile(1e-4), parts.quantile(1 - 1e-4), points);
      return createTable(
        { value, density: value.map(law.density), cumulative: value.map(law.cumulative) },
        { units: { value: unit, density: unit && `1/${/[/ ]/.test(unit) ? `(${unit})` : unit}` } },
      );
    },
    plot: (options = {}) => lawChart(law, options),
  };
  if (parts.interpolation) quickQuantiles.set(law, interpolatedQuantile(parts));
  return asResult(recipe ? Object.defineProperty(law, "recipe", { value: recipe }) : law, () => describeLaw(law));
}
