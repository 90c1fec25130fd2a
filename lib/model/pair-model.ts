import type { Model } from "./model.ts";

/** The energy of one bond as a function of its length r, in eV and Å. */
export interface PairFunction {
  /** φ(r). */
  energy(r: number): number;
  /** φ′(r). */
  slope(r: number): number;
  /** φ″(r). */
  curvature(r: number): number;
}

/** A model whose energy is Σ φ(r) over bonds, each counted once. */
export interface PairModel extends Model {
  /** In Å. */
  readonly cutoff: number;
  /** φ with no cutoff, for methods that choose their own bonds. Name the elements if there are several pairs. */
  pairFunction(first?: string, second?: string): PairFunction;
}
