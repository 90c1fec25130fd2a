import { checkFinite, checkInteger, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { normalCumulative, normalQuantile } from "../../numerics/special.ts";
import { checkUnit, createLaw, type Law, type LawParts } from "./law.ts";
import { productLaw } from "./product-law.ts";

export interface LawOptions {
  /** The mean of the quantity itself, also for a log-normal law. */
  mean: number;
  /** Its standard deviation. */
  deviation: number;
  /** For the columns of samples, and for charts. */
  unit?: string;
}

/** The bounds of a gamma law's deviation over its mean. */
const [LEAST_SPREAD, MOST_SPREAD] = [1e-6, 5];

const normalDensity = (z: number): number => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

function checked(
  caller: string,
  options: LawOptions,
  checkMean: typeof checkFinite,
): Pick<LawParts, "mean" | "deviation" | "unit" | "recipe"> {
  checkOptions(caller, options, ["mean", "deviation", "unit"]);
  return {
    mean: checkMean(caller, "mean", options.mean),
    deviation: checkPositive(caller, "deviation", options.deviation),
    unit: checkUnit(caller, options.unit),
    recipe: { make: caller, args: [{ ...options }] },
  };
}

/**
 * The normal law. For a quantity that must stay positive, take `logNormalLaw` or `gammaLaw`.
 *
 * @example
 * normalLaw({ mean: 2.866, deviation: 0.01, unit: "Å" });
 */
export function normalLaw(options: LawOptions): Law {
  const given = checked("normalLaw", options, checkFinite);
  const { mean, deviation } = given;
  return createLaw({
    ...{ name: "Normal law", interpolation: "linear", ...given },
    moment(order) {
      let [moment, before] = [1, 0];
      for (let k = 0; k < checkInteger("moment", "order", order, 0, 1000); k++)
        [moment, before] = [mean * moment + k * deviation ** 2 * before, moment];
      return moment;
    },
    density: (value) => normalDensity((value - mean) / deviation) / deviation,
    cumulative: (value) => normalCumulative((value - mean) / deviation),
    quantile: (probability) => mean + deviation * normalQuantile(probability),
  });
}

/**
 * The law of a positive quantity whose logarithm is normal.
 *
 * @example
 * logNormalLaw({ mean: 0.343, deviation: 0.02, unit: "eV" });
 */
export function logNormalLaw(options: LawOptions): Law {
  const given = checked("logNormalLaw", options, checkPositive);
  const width = Math.sqrt(Math.log1p((given.deviation / given.mean) ** 2));
  const median = given.mean * Math.exp((-width * width) / 2);
  const scoreOf = (value: number): number => Math.log(value / median) / width;
  return createLaw({
    ...{ name: "Log-normal law", interpolation: "logarithmic", ...given },
    moment: (order) => median ** order * Math.exp((order * width) ** 2 / 2),
    density: (value) => (value > 0 ? normalDensity(scoreOf(value)) / (width * value) : 0),
    cumulative: (value) => (value > 0 ? normalCumulative(scoreOf(value)) : 0),
    quantile: (probability) => median * Math.exp(width * normalQuantile(probability)),
  });
}

/**
 * The gamma law with the shape (mean / deviation)². It has the greatest entropy of the laws of a positive quantity with a
 * given mean and mean logarithm.
 *
 * @example
 * gammaLaw({ mean: 0.0104, deviation: 0.0005, unit: "eV" });
 */
export function gammaLaw(options: LawOptions): Law {
  const given = checked("gammaLaw", options, checkPositive);
  const spread = given.deviation / given.mean;
  if (spread < LEAST_SPREAD || spread > MOST_SPREAD)
    throw new RangeError(
      `gammaLaw: deviation must be from ${LEAST_SPREAD} to ${MOST_SPREAD} times the mean, but is ${spread} times it.`,
    );
  return createLaw({ ...productLaw(given.mean, [{ shape: 1 / spread ** 2, power: 1 }]), ...given });
}

/**
 * The law under which all values between two bounds are equally likely.
 *
 * @example
 * uniformLaw({ min: 1.3, max: 1.4, unit: "1/Å" });
 */
export function uniformLaw(options: { min: number; max: number; unit?: string }): Law {
  const caller = "uniformLaw";
  checkOptions(caller, options, ["min", "max", "unit"]);
  const [min, max] = [checkFinite(caller, "min", options.min), checkFinite(caller, "max", options.max)];
  if (max <= min) throw new RangeError(`${caller}: max must be above min, but got ${min} and ${max}.`);
  const width = max - min;
  return createLaw({
    ...{ name: "Uniform law", mean: (min + max) / 2, deviation: width / Math.sqrt(12) },
    ...{ unit: checkUnit(caller, options.unit), recipe: { make: caller, args: [{ ...options }] } },
    moment(order) {
      if (min <= 0) checkInteger("moment", "order", order, 0);
      return (order === -1 ? Math.log(max / min) : (max ** (order + 1) - min ** (order + 1)) / (order + 1)) / width;
    },
    density: (value) => (value >= min && value <= max ? 1 / width : 0),
    cumulative: (value) => Math.max(0, Math.min(1, (value - min) / width)),
    quantile: (probability) => min + probability * width,
  });
}
