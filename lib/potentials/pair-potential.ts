import type { Recipe } from "../core/recipe.ts";
import { defineModel } from "../model/model.ts";
import type { PairFunction, PairModel } from "../model/pair-model.ts";
import { bondCalculator, type Bonds } from "./bond-calculator.ts";

/**
 * How a pair potential ends at its cutoff r_c. `"plain"`: it drops to zero, as in LAMMPS's `lj/cut`. `"shifted"`:
 * φ(r_c) is subtracted, as in ASE. `"smooth"`: it is multiplied by 1 − 10t³ + 15t⁴ − 6t⁵, where t runs from 0 at
 * 0.8 r_c to 1 at r_c, so that forces and stiffness are continuous too.
 */
export type Truncation = "plain" | "shifted" | "smooth";

export const TRUNCATIONS: readonly Truncation[] = ["plain", "shifted", "smooth"];

const SMOOTHING_START = 0.8;

/** The model Σ φ(r) over all bonds shorter than `cutoff`, whatever their species. */
export function pairPotential(
  name: string,
  recipe: Recipe,
  pair: PairFunction,
  cutoff: number,
  truncation: Truncation,
): PairModel {
  const shift = truncation === "shifted" ? pair.energy(cutoff) : 0;
  const taperStart = truncation === "smooth" ? SMOOTHING_START * cutoff : cutoff;
  const taperWidth = cutoff - taperStart;

  function energyOf({ count, length, slope }: Bonds): number {
    let total = 0;
    for (let bond = 0; bond < count; bond++) {
      const r = length[bond];
      let energy = pair.energy(r) - shift;
      slope[bond] = pair.slope(r);
      if (r > taperStart) {
        const t = (r - taperStart) / taperWidth;
        const taper = 1 - t * t * t * (10 - t * (15 - 6 * t));
        slope[bond] = slope[bond] * taper - (energy * 30 * (t * (1 - t)) ** 2) / taperWidth;
        energy *= taper;
      }
      total += energy;
    }
    return total;
  }

  return defineModel<PairModel>({
    name,
    recipe,
    cutoff,
    pairFunction: () => pair,
    prepare: (structure, plan = {}) => bondCalculator(structure, plan, cutoff, energyOf),
  });
}
