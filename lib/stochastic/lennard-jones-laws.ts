import { checkFinite, checkInteger, checkPositive } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { Random } from "../numerics/random.ts";
import { createTable, type Table } from "../present/table.ts";
import { productLaw, type Law } from "./law.ts";

export interface LennardJonesLawOptions {
  /** `epsilon` is the mean of ε, in eV, and `1 / sigma` is the mean of 1/σ, with `sigma` in Å. */
  around: { epsilon: number; sigma: number };
  /** The standard deviation of ε over its mean, 1/√(1 − τ). It must be below √2. Give this or `tau`. */
  spread?: number;
  /** The parameter τ of the laws, below 1/2. The more negative, the narrower they are. */
  tau?: number;
}

export interface SampleLennardJonesOptions extends LennardJonesLawOptions {
  /** The number of rows. */
  count: number;
  /** A whole number; the same one gives the same rows. Default 1. */
  seed?: number;
}

export interface LennardJonesLaws {
  readonly tau: number;
  /** Gamma, with the shape 1 − τ. */
  readonly epsilon: Law;
  /** Gamma, with the shape 1 − 2τ. */
  readonly inverseSigma: Law;
  readonly sigma: Law;
  /**
   * The exact law of a quantity that is proportional to ε^`epsilon` σ^`sigma`, as every static property of a
   * Lennard-Jones crystal is. `value` is the quantity at the parameters `around`.
   *
   * @example
   * laws.scaled(bulkModulusAtMean, { epsilon: 1, sigma: -3 });
   */
  scaled(value: number, powers: { epsilon?: number; sigma?: number }): Law;
}

const MOST_SAMPLES = 1e8;
const LEAST_SPREAD = 1e-6;

function checkLaws(
  caller: string,
  { around, spread, tau }: LennardJonesLawOptions,
): { epsilon: number; sigma: number; tau: number } {
  if (around === undefined)
    throw new TypeError(`${caller}: around is missing. Give the means, as around: { epsilon, sigma }.`);
  checkOptions(`${caller}: around`, around, ["epsilon", "sigma"]);
  const epsilon = checkPositive(caller, "around.epsilon", around.epsilon);
  const sigma = checkPositive(caller, "around.sigma", around.sigma);
  if ((spread === undefined) === (tau === undefined)) throw new TypeError(`${caller}: give either spread or tau.`);
  if (spread !== undefined && !(checkPositive(caller, "spread", spread) < Math.SQRT2 && spread >= LEAST_SPREAD)) {
    throw new RangeError(
      `${caller}: spread is a fraction from ${LEAST_SPREAD} to √2, such as 0.05, but got ${spread}.`,
    );
  }
  if (tau !== undefined && !(checkFinite(caller, "tau", tau) < 0.5 && tau >= -1 / LEAST_SPREAD ** 2)) {
    throw new RangeError(`${caller}: tau must be below 1/2 and at least -1e12, but got ${tau}.`);
  }
  return { epsilon, sigma, tau: tau ?? 1 - 1 / spread! ** 2 };
}

/**
 * The maximum-entropy laws of the Lennard-Jones parameters: ε and 1/σ are independent and gamma distributed
 * (Buze, Woolley and Mihai, 2022, SIAM J. Appl. Math. 82, 526, proposition 4.1). `sampleLennardJones` draws from them.
 *
 * @example
 * lennardJonesLaws({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05 }).sigma.quantile(0.95);
 */
export function lennardJonesLaws(options: LennardJonesLawOptions): LennardJonesLaws {
  checkOptions("lennardJonesLaws", options, ["around", "spread", "tau"]);
  const { epsilon, sigma, tau } = checkLaws("lennardJonesLaws", options);
  const scaled: LennardJonesLaws["scaled"] = (value, powers) => {
    checkPositive("scaled", "value", value);
    checkOptions("scaled", powers, ["epsilon", "sigma"]);
    const [p, q] = (["epsilon", "sigma"] as const).map((name) => checkFinite("scaled", name, powers[name] ?? 0));
    if (p === 0 && q === 0) throw new RangeError("scaled: give a power of epsilon or of sigma that is not zero.");
    return productLaw(value, [
      { shape: 1 - tau, power: p },
      { shape: 1 - 2 * tau, power: -q },
    ]);
  };
  return {
    tau,
    epsilon: scaled(epsilon, { epsilon: 1 }),
    inverseSigma: scaled(1 / sigma, { sigma: -1 }),
    sigma: scaled(sigma, { sigma: 1 }),
    scaled,
  };
}

/**
 * Random Lennard-Jones parameters from the laws of `lennardJonesLaws`, as a table of `epsilon` (eV) and `sigma` (Å).
 * A larger `count` with the same seed keeps the earlier rows.
 *
 * @example
 * sampleLennardJones({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05, count: 1000, seed: 1 });
 */
export function sampleLennardJones(options: SampleLennardJonesOptions): Table {
  const caller = "sampleLennardJones";
  checkOptions(caller, options, ["around", "spread", "tau", "count", "seed"]);
  const means = checkLaws(caller, options);
  const count = checkInteger(caller, "count", options.count, 1, MOST_SAMPLES);
  const random = new Random(checkInteger(caller, "seed", options.seed ?? 1, 0));
  const unitMean = (shape: number): number => random.gamma(shape) / shape;
  const [epsilon, sigma] = [new Float64Array(count), new Float64Array(count)];
  for (let row = 0; row < count; row++) {
    epsilon[row] = means.epsilon * unitMean(1 - means.tau);
    sigma[row] = means.sigma / unitMean(1 - 2 * means.tau);
  }
  return createTable({ epsilon, sigma }, { units: { epsilon: "eV", sigma: "Å" } });
}
