import { checkFinite, checkInteger } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { gammaKernel, incompleteGamma, logGammaRatio } from "../numerics/special.ts";
import { linspace } from "../numerics/vectors.ts";
import { createTable, type Table } from "../present/table.ts";

/** The probability law of a positive quantity. */
export interface Law {
  /** Infinity where the tail is too heavy for one. */
  readonly mean: number;
  /** The standard deviation. */
  readonly deviation: number;
  /** The mean of the quantity raised to `order`. */
  moment(order: number): number;
  density(value: number): number;
  /** The probability of being at most `value`. */
  cumulative(value: number): number;
  /** The value that is exceeded with the probability 1 − `probability`. */
  quantile(probability: number): number;
  /** A table of `value`, `density` and `cumulative`, over all but the outer 0.01% on each side. */
  curve(options?: { points?: number }): Table;
}

/** (X / its mean)^power, for X with a gamma law of this shape. */
export interface GammaPower {
  readonly shape: number;
  readonly power: number;
}

/** Weights below this share of the peak are left out of a quadrature. */
const NEGLIGIBLE = 1e-18;

/** The trapezoid rule in ln X, as the logarithms of the factor's values and their weights. */
function quadratureOf(factor: GammaPower | undefined): { logarithm: number; weight: number }[] {
  if (!factor) return [{ logarithm: 0, weight: 1 }];
  const { shape, power } = factor;
  const step = 0.2 / Math.sqrt(Math.max(1, shape));
  const nodes = [];
  for (const direction of [1, -1]) {
    for (let k = direction > 0 ? 0 : -1; ; k += direction) {
      const weight = step * gammaKernel(shape, shape * Math.exp(k * step));
      if (!(weight > NEGLIGIBLE * step)) break;
      nodes.push({ logarithm: power * k * step, weight });
    }
  }
  return nodes;
}

/** The law of `scale` times the product of one or two independent factors. */
export function productLaw(scale: number, given: readonly GammaPower[]): Law {
  const widthOf = ({ shape, power }: GammaPower): number => Math.abs(power) / Math.min(shape, Math.sqrt(shape));
  // The wider factor is taken in closed form, and is then smooth over the quadrature of the narrower.
  const [{ shape, power }, narrower] = given
    .filter((factor) => factor.power !== 0)
    .sort((a, b) => widthOf(b) - widthOf(a));
  let nodes: ReturnType<typeof quadratureOf> | undefined;
  const average = (value: number, term: (gammaVariate: number) => number): number =>
    (nodes ??= quadratureOf(narrower)).reduce(
      (sum, { logarithm, weight }) =>
        sum + weight * term(shape * Math.exp((Math.log(value / scale) - logarithm) / power)),
      0,
    );
  const logMoment = (order: number): number =>
    given.reduce((sum, factor) => {
      const exponent = order * factor.power;
      return (
        sum +
        (factor.shape + exponent > 0
          ? logGammaRatio(factor.shape, exponent) - exponent * Math.log(factor.shape)
          : Infinity)
      );
    }, 0);
  const mean = scale * Math.exp(logMoment(1));

  const law: Law = {
    mean,
    deviation: mean === Infinity ? Infinity : mean * Math.sqrt(Math.expm1(logMoment(2) - 2 * logMoment(1))),
    moment: (order) => scale ** checkFinite("moment", "order", order) * Math.exp(logMoment(order)),
    density: (value) =>
      checkFinite("density", "value", value) > 0
        ? average(value, (x) => gammaKernel(shape, x) || 0) / (Math.abs(power) * value)
        : 0,
    cumulative: (value) =>
      checkFinite("cumulative", "value", value) > 0
        ? Math.min(
            1,
            average(value, (x) => incompleteGamma(shape, x)[power > 0 ? 0 : 1]),
          )
        : 0,
    quantile(probability) {
      if (!(probability > 0 && probability < 1)) {
        throw new RangeError(`quantile: probability must lie between 0 and 1, but got ${probability}.`);
      }
      let [low, high] = [-600, 600];
      while (high - low > 1e-13) {
        const middle = (low + high) / 2;
        if (middle === low || middle === high) break;
        if (law.cumulative(scale * Math.exp(middle)) < probability) low = middle;
        else high = middle;
      }
      return scale * Math.exp(low);
    },
    curve(options = {}) {
      checkOptions("curve", options, ["points"]);
      const points = checkInteger("curve", "points", options.points ?? 200, 2, 1e6);
      const value = linspace(law.quantile(1e-4), law.quantile(1 - 1e-4), points);
      return createTable({ value, density: value.map(law.density), cumulative: value.map(law.cumulative) });
    },
  };
  return law;
}
