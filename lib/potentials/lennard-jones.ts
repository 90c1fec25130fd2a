import { checkPositive } from "../core/checks.ts";
import { checkChoice, checkOptions } from "../core/options.ts";
import type { PairFunction, PairModel } from "../model/pair-model.ts";
import { pairPotential, TRUNCATIONS, type Truncation } from "./pair-potential.ts";

export interface LennardJonesParameters {
  /** The depth of the well, in eV. */
  epsilon: number;
  /** The distance at which the energy crosses zero, in Å. */
  sigma: number;
  /** In Å. Default: 4 σ. */
  cutoff?: number;
  /** How the potential ends. Default: `"shifted"` if you give a cutoff, else `"smooth"`. */
  truncation?: Truncation;
}

/**
 * The Lennard-Jones potential, φ(r) = 4ε [(σ/r)¹² − (σ/r)⁶], with each bond counted once
 * (Jones, 1924, Proc. R. Soc. A 106, 463).
 *
 * @example
 * const argon = lennardJones({ epsilon: 0.0104, sigma: 3.4 });
 */
export function lennardJones(parameters: LennardJonesParameters): PairModel {
  checkOptions("lennardJones", parameters, ["epsilon", "sigma", "cutoff", "truncation"]);
  const epsilon = checkPositive("lennardJones", "epsilon", parameters.epsilon);
  const sigma = checkPositive("lennardJones", "sigma", parameters.sigma);
  const cutoff = checkPositive("lennardJones", "cutoff", parameters.cutoff ?? 4 * sigma);
  const usual = parameters.cutoff === undefined ? "smooth" : "shifted";
  const truncation = checkChoice("lennardJones", "truncation", parameters.truncation ?? usual, TRUNCATIONS);

  /** 4ε (a x¹² − b x⁶), with x = σ/r. */
  const powers = (r: number, a: number, b: number): number => {
    const second = (sigma * sigma) / (r * r);
    const sixth = second * second * second;
    return 4 * epsilon * sixth * (a * sixth - b);
  };
  const pair: PairFunction = Object.freeze({
    energy: (r: number) => powers(r, 1, 1),
    slope: (r: number) => -powers(r, 12, 6) / r,
    curvature: (r: number) => powers(r, 156, 42) / (r * r),
  });
  const name = `Lennard-Jones (ε = ${Number(epsilon.toPrecision(5))} eV, σ = ${Number(sigma.toPrecision(5))} Å)`;
  return pairPotential(
    name,
    { make: "lennardJones", args: [{ epsilon, sigma, cutoff, truncation }] },
    pair,
    cutoff,
    truncation,
  );
}
