import { checkFinite, checkPositive } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import type { PairModel } from "../model/pair-model.ts";
import { tabulatedPairModel, type ByPair } from "./pair-model.ts";

export interface BuckinghamParameters {
  /** A, in eV. */
  a: number;
  /** ρ, in Å. */
  rho: number;
  /** C, in eV Å⁶. */
  c: number;
}

/**
 * The Buckingham potential, φ(r) = A e^(−r/ρ) − C/r⁶ (Buckingham, 1938, Proc. R. Soc. A 168, 264), with no Coulomb term.
 * It falls without bound at short range. The cutoff is 12 Å unless you give one.
 *
 * @example
 * buckingham({ a: 10549, rho: 0.273, c: 63.67 });
 */
export function buckingham(parameters: ByPair<BuckinghamParameters>): PairModel {
  return tabulatedPairModel("buckingham", "Buckingham", parameters, (set, caller) => {
    checkOptions(caller, set, ["a", "rho", "c", "cutoff"]);
    const [a, rho, c] = [
      checkFinite(caller, "a", set.a),
      checkPositive(caller, "rho", set.rho),
      checkFinite(caller, "c", set.c),
    ];
    const pair = {
      energy: (r: number) => a * Math.exp(-r / rho) - c / r ** 6,
      slope: (r: number) => (-a / rho) * Math.exp(-r / rho) + (6 * c) / r ** 7,
      curvature: (r: number) => (a / rho ** 2) * Math.exp(-r / rho) - (42 * c) / r ** 8,
    };
    return { pair, cutoff: checkPositive(caller, "cutoff", set.cutoff ?? 12) };
  });
}
