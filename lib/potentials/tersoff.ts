import { checkOptions } from "../core/options.ts";
import type { Model } from "../model/model.ts";
import { pass } from "./engine/engine.ts";
import { tripletModel, type TripletForm } from "./triplet-model.ts";

/** The parameters of one triple of elements, in eV and Å, as LAMMPS names them. */
export interface TersoffParameters {
  /** 1 or 3. Default 3. */
  m?: number;
  /** Default 1. */
  gamma?: number;
  /** Default 0. */
  lambda3?: number;
  c: number;
  d: number;
  cosTheta0: number;
  n: number;
  beta: number;
  lambda2: number;
  B: number;
  R: number;
  D: number;
  lambda1: number;
  A: number;
  /** The bond order's exponent δ. Default (or 0): 1/2n. */
  delta?: number;
}

/** The numbers of an entry of a LAMMPS file, in order. */
export const TERSOFF_COLUMNS = [
  "m",
  "gamma",
  "lambda3",
  "c",
  "d",
  "cosTheta0",
  "n",
  "beta",
  "lambda2",
  "B",
  "R",
  "D",
  "lambda1",
  "A",
] as const;

const FORM: TripletForm<TersoffParameters> = {
  caller: "tersoff",
  title: "Tersoff",
  pass: pass("tersoff"),
  defaults: {
    ...(Object.fromEntries(TERSOFF_COLUMNS.map((name) => [name, undefined])) as Record<
      (typeof TERSOFF_COLUMNS)[number],
      undefined
    >),
    m: 3,
    gamma: 1,
    lambda3: 0,
    delta: 0,
  },
  signed: ["cosTheta0", "lambda3"],
  rowOf({ m, gamma, lambda3, c, d, cosTheta0, n, beta, lambda2, B, R, D, lambda1, A, delta }) {
    if ((m !== 1 && m !== 3) || (d === 0 && c !== 0))
      throw new RangeError(`tersoff: m must be 1 or 3, and d above zero, but they are ${m} and ${d}.`);
    const exponent = delta || (n > 0 ? 0.5 / n : 0);
    return [
      Number(m === 3),
      gamma,
      lambda3,
      c * c,
      d * d || 1,
      cosTheta0,
      n,
      beta,
      lambda2,
      B,
      R,
      D,
      lambda1,
      A,
      exponent,
      c && (c / d) ** 2,
    ];
  },
  cutoffOf: ({ R, D }) => R + D,
};

/**
 * A bond-order potential of Tersoff's form (Tersoff, 1988, Phys. Rev. B 37, 6991), by triples of elements as in LAMMPS:
 * E = ½ Σ f(r) [A e^(−λ₁r) − b B e^(−λ₂r)], b = (1 + (βζ)ⁿ)^(−δ), ζ = Σₖ f(r_ik) g(θ) exp(λ₃ᵐ (r − r_ik)ᵐ), and
 * g = γ (1 + c²/d² − c²/(d² + (cos θ − cos θ₀)²)). f falls as a sine from R − D to R + D. For a file, use `readPotential`.
 *
 * @param entries By `"Si-Si-C"`, the central atom first; `"Si"` stands for `"Si-Si-Si"`.
 *
 * @example
 * const shape = { beta: 1.5724e-7, n: 0.72751, c: 38049, d: 4.3484, cosTheta0: -0.57058 };
 * tersoff({ C: { A: 1393.6, B: 346.74, lambda1: 3.4879, lambda2: 2.2119, R: 1.95, D: 0.15, ...shape } });
 */
export function tersoff(entries: Readonly<Record<string, TersoffParameters>>, options: { name?: string } = {}): Model {
  checkOptions("tersoff", options, ["name"]);
  return tripletModel(FORM, entries, options);
}
