import type { Box, Lattice } from "./lattice.ts";

export const MODES = ["three-layer", "conventional", "atoms", "elements"] as const;
export type Mode = (typeof MODES)[number];

/** In the order of the sides of a `Box`. */
export const EDGES = ["left", "right", "bottom", "top"] as const;
export type Edge = (typeof EDGES)[number];

export const SUPPORTS = ["clamped", "pinned", "roller", "free"] as const;
export type Support = (typeof SUPPORTS)[number];

/** A problem as plain data, checked and complete. Checkpoints hold it. */
export interface Definition {
  readonly lattice: Lattice;
  readonly isArmchair: boolean;
  /** The lines of the mesh, from 0 to the size of the sheet. */
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  /** Along y; only for the strips of `reflection`. */
  readonly isPeriodic: boolean;
  /** Of indices of those lines. */
  readonly patches: readonly Box[];
  readonly overlap: number;
  readonly pad: number;
  /** The keys of the sites that are empty. */
  readonly removed: readonly string[];
  /** Those of the sheet's law, in N/m, and the greatest strain to which they were fitted. */
  readonly constants: readonly number[];
  readonly fittedStrain?: number;
  readonly thickness: number;
  readonly temperature: number;
  readonly supports: Partial<Record<Edge, Support>>;
}

/** Two atoms count as bonded up to this many bond lengths, which is AIREBO's cutoff of 2 Å in graphene. */
export const BOND_REACH = 1.432;
