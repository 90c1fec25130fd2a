import { checkFinite, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Table } from "../../present/table.ts";
import { sampleFor } from "../sampling/sample-parameters.ts";
import { SAMPLING_OPTIONS, type SamplingOptions } from "../sampling/unit-points.ts";
import { checkUnit, createLaw, type Law } from "./law.ts";
import { productLaw } from "./product-law.ts";

export interface LennardJonesLawOptions {
  /** `epsilon` is the mean of ε, in eV, and `1 / sigma` is the mean of 1/σ, with `sigma` in Å. */
  around: { epsilon: number; sigma: number };
  /** The standard deviation of ε over its mean, 1/√(1 − τ). It must be below √2. Give this or `tau`. */
  spread?: number;
  /** The parameter τ of the laws, below 1/2. The more negative, the narrower they are. */
  tau?: number;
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
   * laws.scaled(bulkModulusAtMean, { epsilon: 1, sigma: -3 }, { unit: "GPa" });
   */
  scaled(value: number, powers: { epsilon?: number; sigma?: number }, options?: { unit?: string }): Law;
}

const LEAST_SPREAD = 1e-6;
export const LEAST_TAU = -1e12;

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
  if (tau !== undefined && !(checkFinite(caller, "tau", tau) < 0.5 && tau >= LEAST_TAU)) {
    throw new RangeError(`${caller}: tau must be below 1/2 and at least -1e12, but got ${tau}.`);
  }
  return { epsilon, sigma, tau: tau ?? 1 - 1 / spread! ** 2 };
}

function lawsFor(caller: string, options: LennardJonesLawOptions): LennardJonesLaws {
  const { epsilon, sigma, tau } = checkLaws(caller, options);
  const recipe = { make: "lennardJonesLaws", args: [{ around: { epsilon, sigma }, tau }] };
  const scaled: LennardJonesLaws["scaled"] = (value, powers, own = {}) => {
    checkPositive("scaled", "value", value);
    checkOptions("scaled", powers, ["epsilon", "sigma"]);
    checkOptions("scaled", own, ["unit"]);
    const [p, q] = (["epsilon", "sigma"] as const).map((name) => checkFinite("scaled", name, powers[name] ?? 0));
    if (p === 0 && q === 0) throw new RangeError("scaled: give a power of epsilon or of sigma that is not zero.");
    const factors = [
      { shape: 1 - tau, power: p },
      { shape: 1 - 2 * tau, power: -q },
    ];
    return createLaw({
      ...productLaw(value, factors),
      unit: checkUnit("scaled", own.unit),
      recipe: { ...recipe, scaled: [value, { ...powers }, { ...own }] },
    });
  };
  const laws = {
    tau,
    epsilon: scaled(epsilon, { epsilon: 1 }, { unit: "eV" }),
    inverseSigma: scaled(1 / sigma, { sigma: -1 }, { unit: "1/Å" }),
    sigma: scaled(sigma, { sigma: 1 }, { unit: "Å" }),
    scaled,
  };
  return Object.defineProperty(laws, "recipe", { value: recipe });
}

/**
 * The maximum-entropy laws of the Lennard-Jones parameters: ε and 1/σ are independent and gamma distributed
 * (Buze, Woolley and Mihai, 2022, SIAM J. Appl. Math., proposition 4.1). `sampleLennardJones` draws from them.
 *
 * @example
 * lennardJonesLaws({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05 }).sigma.quantile(0.95);
 */
export function lennardJonesLaws(options: LennardJonesLawOptions): LennardJonesLaws {
  checkOptions("lennardJonesLaws", options, ["around", "spread", "tau"]);
  return lawsFor("lennardJonesLaws", options);
}

/**
 * Random Lennard-Jones parameters from the laws of `lennardJonesLaws`, as a table of `epsilon` (eV) and `sigma` (Å). The
 * options of the sampling are those of `sampleParameters`.
 *
 * @example
 * sampleLennardJones({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05, count: 1000, seed: 1 });
 */
export function sampleLennardJones(options: LennardJonesLawOptions & SamplingOptions): Table {
  const caller = "sampleLennardJones";
  checkOptions(caller, options, ["around", "spread", "tau", ...SAMPLING_OPTIONS]);
  const { epsilon, sigma } = lawsFor(caller, options);
  return sampleFor(caller, { epsilon, sigma }, options);
}
