// How the corrector decays: the poles of 1/(λk⁴ + 2γk² + k² K(k) + 16πα²), and its Green's functions.
import { checkPositive } from "../../core/checks.ts";
import { BOHR, HARTREE } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { difference, exponential, product, quotient, squareRoot, sum, type Complex } from "../../numerics/complex.ts";
import { generalEigen } from "../../numerics/dense.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { constantsOf, ROOT_UNIT, type Constants, type Medium } from "./medium.ts";
import { describeScreening, FIELD_UNITS, fieldsChart } from "./view.ts";

export interface DecayOptions {
  /** `"printed"` has 4α²λ for 16πα²λ, as in the paper's equation 72, which loses the 4π of Poisson's. Default `"correct"`. */
  decay?: Choice<"correct" | "printed">;
}

export interface Screening {
  /** Of the slowest decay. `"none"` means that no solution decays. */
  readonly regime: "monotone" | "critical" | "oscillating" | "none";
  /** The k of each e^(−kr), as `[real, imaginary]` in 1/Å, slowest first: k₊, k₋, and more with a kernel. */
  readonly decayConstants: readonly Complex[];
  /** 1/Re k₊, in Å. */
  readonly decayLength: number;
  /** l0 = (λ/16πα²)^(1/4) and |l1| = √(λ/|γ|), in Å. */
  readonly l0: number;
  readonly l1: number;
  /** `distance`, and the fields of `green`. */
  readonly table: Table | undefined;
  readonly warnings: string[];
  /** The correctors of √ρ, in Å^(−3/2), and of the potential, in eV, at a distance in Å from a unit point charge. */
  green(distance: number): { root: number; potential: number };
  plot(): Chart;
}

const NO_DECAY = "these constants give no decaying solution: the uniform medium is unstable to a wave of density";
/** Poles that are this near, relative to their size, count as one. */
const SAME_POLE = 1e-5;

/** The printed constants are those of a medium with a smaller α. */
export function withDecay(caller: string, constants: Constants, { decay = "correct" }: DecayOptions): Constants {
  const isCorrect = checkChoice(caller, "decay", decay, ["correct", "printed"]) === "correct";
  return isCorrect ? constants : { ...constants, alpha: constants.alpha / Math.sqrt(4 * Math.PI) };
}

/** Polynomials in k², by rising powers. */
const times = (a: readonly number[], b: readonly number[]): number[] =>
  Array.from({ length: a.length + b.length - 1 }, (_, n) =>
    a.reduce((total, own, i) => total + own * (b[n - i] ?? 0), 0),
  );
const plus = (a: readonly number[], b: readonly number[]): number[] =>
  Array.from({ length: Math.max(a.length, b.length) }, (_, n) => (a[n] ?? 0) + (b[n] ?? 0));
const valueOf = (polynomial: readonly number[], z: Complex): Complex =>
  polynomial.reduceRight<Complex>((value, own) => sum(product(value, z), own), [0, 0]);

/** λk² + 2γ + K(k) as a fraction, and the polynomial whose zeros are the poles. */
function symbolOf({ alpha, gamma, lambda, pairs }: Constants): Record<"numerator" | "denominator" | "poles", number[]> {
  let [numerator, denominator] = [[2 * gamma, lambda], [1]];
  for (const { P, Q } of pairs) {
    const own = [Q[0] ** 2 + Q[1] ** 2, 2 * Q[0], 1];
    numerator = plus(times(numerator, own), times(denominator, [0, 2 * (P[0] * Q[0] + P[1] * Q[1]), 2 * P[0]]));
    denominator = times(denominator, own);
  }
  return { numerator, denominator, poles: plus([0, ...numerator], times(denominator, [16 * Math.PI * alpha ** 2])) };
}

/** In 1/bohr, slowest first. Without a kernel, k±² = (γ ∓ √(γ² − 16πα²λ))/λ. */
export function decayConstantsOf(constants: Constants): Complex[] {
  const { alpha, gamma, lambda, pairs } = constants;
  if (pairs.length === 0) {
    const fast = quotient(sum(gamma, squareRoot(gamma ** 2 - 16 * Math.PI * alpha ** 2 * lambda)), lambda);
    return [quotient((16 * Math.PI * alpha ** 2) / lambda, fast), fast].map(squareRoot);
  }
  const { poles } = symbolOf(constants);
  const last = poles.length - 2;
  const companion = poles
    .slice(1)
    .map((_, i, row) => row.map((_, j) => (j === last ? -poles[i] / poles[last + 1] : Number(i === j + 1))));
  const { real, imaginary } = generalEigen(companion);
  return real.map((own, k) => squareRoot([-own, -imaginary[k]])).sort((a, b) => a[0] - b[0]);
}

export function regimeOf([slow, next]: readonly Complex[]): Screening["regime"] {
  if (slow[0] <= SAME_POLE * Math.hypot(...slow)) return "none";
  if (Math.hypot(...difference(slow, next)) <= SAME_POLE * slow[0]) return "critical";
  return slow[1] === 0 ? "monotone" : "oscillating";
}

export function checkDecay(caller: string, constants: Constants): Complex[] {
  const found = decayConstantsOf(constants);
  if (regimeOf(found) === "none") throw new RangeError(`${caller}: ${NO_DECAY}.`);
  return found;
}

/** By partial fractions of û = −8πα/(k² D + 16πα²) and φ̂ = 4πD/(the same), with D = λk² + 2γ + K. */
function greenOf(constants: Constants, decays: readonly Complex[], r: number): [root: number, potential: number] {
  const { alpha, lambda, pairs } = constants;
  if (pairs.length === 0 && regimeOf(decays) === "critical") {
    const l0 = 2 / (decays[0][0] + decays[1][0]);
    return [(-alpha * l0 * Math.exp(-r / l0)) / lambda, ((1 / l0 + 2 / r) * Math.exp(-r / l0)) / 2];
  }
  const { numerator, denominator, poles } = symbolOf(constants);
  const slope = poles.slice(1).map((own, n) => (n + 1) * own);
  const field = (polynomial: readonly number[]): number =>
    decays.reduce((total, k) => {
      const pole = product(-1, k, k);
      return total + product(quotient(valueOf(polynomial, pole), valueOf(slope, pole)), exponential(product(-r, k)))[0];
    }, 0) / r;
  return [-2 * alpha * field(denominator), field(numerator)];
}

/**
 * How a medium screens a charge: the regime, the decay constants, and the Green's functions of Δφ + 4π(2αu + b) = 0 and
 * −λΔu + 2γu + 2αφ = 0 in closed form. Constants that give no decaying solution have the regime `"none"`, and a warning.
 *
 * @example
 * homogenization.screening(homogenization.unitCell(bulk("Al"), ofdft())).decayLength;
 */
export function screening(medium: Medium, options: DecayOptions = {}): Screening {
  const caller = "homogenization.screening";
  checkOptions(caller, options, ["decay"]);
  const constants = withDecay(caller, constantsOf(caller, medium), options);
  const [{ alpha, gamma, lambda }, decays] = [constants, decayConstantsOf(constants)];
  const regime = regimeOf(decays);
  const decayLength = regime === "none" ? Infinity : BOHR / decays[0][0];
  const green: Screening["green"] = (distance) => {
    checkDecay(caller, constants);
    const [root, potential] = greenOf(constants, decays, checkPositive("green", "distance", distance) / BOHR);
    return { root: root * ROOT_UNIT, potential: potential * HARTREE };
  };
  const sampled = (): Table =>
    createTable(
      linspace(0.1 * decayLength, 8 * decayLength, 160).map((distance) => ({ distance, ...green(distance) })),
      { units: FIELD_UNITS },
    );
  const result: Screening = {
    regime,
    decayConstants: decays.map((k) => product(k, 1 / BOHR)),
    decayLength,
    l0: BOHR * (lambda / (16 * Math.PI * alpha ** 2)) ** 0.25,
    l1: BOHR * Math.sqrt(lambda / Math.abs(gamma)),
    table: regime === "none" ? undefined : sampled(),
    warnings: regime === "none" ? [`${NO_DECAY[0].toUpperCase()}${NO_DECAY.slice(1)}.`] : [],
    green,
    plot: () => (checkDecay(caller, constants), fieldsChart(result.table!, "Around a unit point charge")),
  };
  return asResult(result, () => describeScreening(result));
}
