import { checkNumbers } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import type { Model } from "../model/model.ts";
import { pass } from "./engine/engine.ts";
import { tripletModel, type TripletForm } from "./triplet-model.ts";

/** The parameters of one triple of elements, in eV and Å, as LAMMPS names them. */
export interface StillingerWeberParameters {
  epsilon: number;
  sigma: number;
  a: number;
  lambda: number;
  gamma: number;
  /** Default −1/3. */
  cosTheta0?: number;
  A: number;
  B: number;
  /** Default 4. */
  p?: number;
  /** Default 0. */
  q?: number;
  /** Ends a bond where its exponentials fall below this, as in LAMMPS. Default 0. */
  tol?: number;
}

export interface StillingerWeberOptions {
  name?: string;
  /** For LAMMPS's `sw/mod`: cos θ − cos θ₀ is switched off as its size goes from the first number to the second. */
  angleWindow?: readonly [number, number];
}

/** The numbers of an entry of a LAMMPS file, in order. */
export const STILLINGER_WEBER_COLUMNS = [
  "epsilon",
  "sigma",
  "a",
  "lambda",
  "gamma",
  "cosTheta0",
  "A",
  "B",
  "p",
  "q",
  "tol",
] as const;

const reachOf = ({ sigma, a, gamma, tol }: Required<StillingerWeberParameters>): number =>
  a * sigma + (tol > 0 ? (Math.min(1, gamma) * sigma) / Math.log(Math.min(tol, 0.01)) : 0);

const formWith = (window: readonly number[]): TripletForm<StillingerWeberParameters> => ({
  caller: "stillingerWeber",
  title: "Stillinger-Weber",
  pass: pass("stillingerWeber"),
  defaults: {
    epsilon: undefined,
    sigma: undefined,
    a: undefined,
    lambda: undefined,
    gamma: undefined,
    cosTheta0: -1 / 3,
    A: undefined,
    B: undefined,
    p: 4,
    q: 0,
    tol: 0,
  },
  signed: ["cosTheta0"],
  rowOf(entry, swapped) {
    const { epsilon, sigma, a, gamma, A, B, p, q } = entry;
    // An angle has no first and second bond, so where a file's two entries for it differ, their mean is used.
    const angle = [
      (entry.lambda * epsilon + swapped.lambda * swapped.epsilon) / 2,
      (entry.cosTheta0 + swapped.cosTheta0) / 2,
    ];
    return [
      reachOf(entry) ** 2,
      a * sigma,
      sigma,
      gamma * sigma,
      epsilon * A * B * sigma ** p,
      epsilon * A * sigma ** q,
      p,
      q,
      ...angle,
      ...window,
    ];
  },
  cutoffOf: (entry, isOfBond) => (isOfBond ? reachOf(entry) : 0),
});

/**
 * The Stillinger-Weber potential (Stillinger and Weber, 1985, Phys. Rev. B 31, 5262), by triples of elements as in LAMMPS.
 * A bond has ε A [B (σ/r)ᵖ − (σ/r)^q] e^(σ/(r − aσ)), and an angle has λ ε (cos θ − cos θ₀)² times e^(γσ/(r − aσ)) for each
 * of its bonds. For a file, use `readPotential`.
 *
 * @param entries By `"Ga-N-N"`, the central atom first; `"Si"` stands for `"Si-Si-Si"`.
 *
 * @example
 * stillingerWeber({ Si: { epsilon: 2.1683, sigma: 2.0951, a: 1.8, lambda: 21, gamma: 1.2, A: 7.049556277, B: 0.6022245584 } });
 */
export function stillingerWeber(
  entries: Readonly<Record<string, StillingerWeberParameters>>,
  options: StillingerWeberOptions = {},
): Model {
  checkOptions("stillingerWeber", options, ["name", "angleWindow"]);
  const window = options.angleWindow
    ? Array.from(checkNumbers("stillingerWeber", "angleWindow", options.angleWindow, 2))
    : [Infinity, Infinity];
  if (!(window[0] >= 0 && window[0] <= window[1]))
    throw new RangeError("stillingerWeber: angleWindow must be two rising numbers, such as [0.25, 0.35].");
  return tripletModel(formWith(window), entries, options);
}
