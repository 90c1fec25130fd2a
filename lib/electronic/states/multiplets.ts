import type { BandsData } from "../bands.ts";

/** The ranges of bands that are one level, within `tolerance` eV. */
export function multipletsOf(levels: readonly number[], tolerance: number): number[][] {
  const groups: number[][] = [];
  levels.forEach((energy, band) =>
    Math.abs(energy - levels[band - 1]) < tolerance ? groups.at(-1)!.push(band) : groups.push([band]),
  );
  return groups;
}

/** A model's degenerate levels agree to rounding, and VASP's only as far as it has converged. */
export const degeneracyTolerance = ({ model }: BandsData): number => (model ? 1e-7 : 1e-3);
