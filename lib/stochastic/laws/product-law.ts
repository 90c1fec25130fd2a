import { bisect } from "../../numerics/bisect.ts";
import { gammaKernel, incompleteGamma, logGammaRatio } from "../../numerics/special.ts";
import type { LawParts } from "./law.ts";

/** (X / its mean)^power, for X with a gamma law of this shape. */
export interface GammaPower {
  readonly shape: number;
  readonly power: number;
}

/** Weights below this share of the peak are left out of a quadrature. */
const NEGLIGIBLE = 1e-18;
/** A quantile stays within this power of e from the scale. */
const MOST_LOGARITHM = 600;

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
export function productLaw(scale: number, given: readonly GammaPower[]): Omit<LawParts, "unit"> {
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

  const cumulative = (value: number): number =>
    value > 0
      ? Math.min(
          1,
          average(value, (x) => incompleteGamma(shape, x)[power > 0 ? 0 : 1]),
        )
      : 0;
  return {
    name: narrower ? "Product of powers of gamma laws" : power === 1 ? "Gamma law" : "Power of a gamma law",
    interpolation: "logarithmic",
    mean,
    deviation: mean === Infinity ? Infinity : mean * Math.sqrt(Math.expm1(logMoment(2) - 2 * logMoment(1))),
    moment: (order) => scale ** order * Math.exp(logMoment(order)),
    density: (value) => (value > 0 ? average(value, (x) => gammaKernel(shape, x) || 0) / (Math.abs(power) * value) : 0),
    cumulative,
    quantile(probability) {
      const excess = (logarithm: number): number => cumulative(scale * Math.exp(logarithm)) - probability;
      let reach = 4 * widthOf({ shape, power });
      while (reach < MOST_LOGARITHM && !(excess(-reach) < 0 && excess(reach) > 0))
        reach = Math.min(MOST_LOGARITHM, 2 * reach);
      return scale * Math.exp(excess(-reach) < 0 ? bisect(excess, -reach, reach) : -reach);
    },
  };
}
