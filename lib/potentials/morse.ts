import { checkPositive } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import type { PairModel } from "../model/pair-model.ts";
import { tabulatedPairModel, type ByPair } from "./pair-model.ts";

export interface MorseParameters {
  /** The depth D of the well, in eV. */
  depth: number;
  /** α, in 1/Å. */
  alpha: number;
  /** The distance of the minimum, in Å. */
  r0: number;
}

/**
 * The Morse potential, φ(r) = D [e^(−2α(r − r₀)) − 2 e^(−α(r − r₀))] (Morse, 1929, Phys. Rev. 34, 57).
 * The cutoff is r₀ + 9/α unless you give one.
 *
 * @example
 * morse({ depth: 0.3429, alpha: 1.3588, r0: 2.866 });
 */
export function morse(parameters: ByPair<MorseParameters>): PairModel {
  return tabulatedPairModel("morse", "Morse", parameters, (set, caller) => {
    checkOptions(caller, set, ["depth", "alpha", "r0", "cutoff"]);
    const [depth, alpha, r0] = (["depth", "alpha", "r0"] as const).map((name) =>
      checkPositive(caller, name, set[name]),
    );
    const derivative =
      (order: number) =>
      (r: number): number => {
        const decay = Math.exp(-alpha * (r - r0));
        return depth * (-alpha) ** order * decay * (2 ** order * decay - 2);
      };
    const pair = { energy: derivative(0), slope: derivative(1), curvature: derivative(2) };
    return { pair, cutoff: checkPositive(caller, "cutoff", set.cutoff ?? r0 + 9 / alpha) };
  });
}
