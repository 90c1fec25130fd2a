import type { Differentiable } from "../numerics/expression.ts";

/** The energy of one atom among given neighbors. */
export interface Site {
  /**
   * In eV. It depends on the bond vectors only through their scalar products rᵢ·rⱼ in Å², which are its variables, in the order
   * of `bondPairs`. Every bond counts in full: the switch that ends a bond at the cutoff is left out.
   */
  readonly energy: Differentiable;
  /** The length in Å up to which the model itself counts a bond in full. */
  readonly reach: number;
}

/** A model that gives an atom's energy from its own bonds, for methods that choose those, as a Cauchy-Born rule does. */
export interface SiteModel {
  readonly elements: readonly string[];
  site(center: string, neighbors: readonly string[]): Site;
}

/** The pairs i ≤ j of some bonds, by rows: 00, 01, 02, 11, 12, 22. */
export const bondPairs = (count: number): [number, number][] =>
  Array.from({ length: count }, (_, i) =>
    Array.from({ length: count - i }, (_, k): [number, number] => [i, i + k]),
  ).flat();
