// Which states are filled, and the gap that follows.
import type { Vector3 } from "../numerics/matrix3.ts";

/** By spin, k-point and band. */
export type ByState = readonly (readonly (readonly number[])[])[];

/** A state at an edge of the gap. Indices count from 0. */
export interface BandEdge {
  /** In eV. */
  readonly energy: number;
  readonly spin: number;
  readonly band: number;
  /** The index of its k-point, and that point in units of the reciprocal vectors. */
  readonly index: number;
  readonly kpoint: Vector3;
}

export interface Gap {
  /** In eV: the lowest state that is less than half full, minus the highest that is more. 0 for a metal; NaN without empty bands. */
  readonly gap: number;
  /** Whether the number of filled bands changes with k, or a band is partly filled. */
  readonly metal: boolean;
  /** Whether both edges are at one k-point. */
  readonly direct: boolean;
  /** The least gap at one k-point and spin, in eV. */
  readonly directGap: number;
  /** The valence-band maximum and the conduction-band minimum. A metal has neither. */
  readonly vbm: BandEdge | undefined;
  readonly cbm: BandEdge | undefined;
}

/** Energies this near, in eV, are one level. */
const SAME_LEVEL = 1e-7;
/** A metal's Fermi level is the mean over this share of a band, on either side of its filling. */
const FILLING_RANGE = 0.03;

export const filledCount = (occupations: readonly number[]): number =>
  occupations.reduce((count, share) => count + Number(share > 0.5), 0);

export function gapOf(kpoints: readonly Vector3[], energies: ByState, occupations: ByState): Gap {
  let [vbm, cbm] = [] as (BandEdge | undefined)[];
  let [metal, directGap] = [false, Infinity];
  const sides = kpoints.map(() => [-Infinity, Infinity]);
  energies.forEach((points, spin) =>
    points.forEach((levels, index) => {
      const shares = occupations[spin][index];
      metal ||= filledCount(shares) !== filledCount(occupations[spin][0]);
      let [top, bottom] = [-Infinity, Infinity];
      levels.forEach((energy, band) => {
        if (shares[band] > 0.5) {
          top = Math.max(top, energy);
          if (!vbm || energy >= vbm.energy + (index === vbm.index && spin === vbm.spin ? 0 : 1e-10))
            vbm = { energy, spin, band, index, kpoint: kpoints[index] };
        } else {
          bottom = Math.min(bottom, energy);
          if (!cbm || energy < cbm.energy - 1e-10) cbm = { energy, spin, band, index, kpoint: kpoints[index] };
        }
      });
      directGap = Math.min(directGap, bottom - top);
      sides[index] = [Math.max(sides[index][0], top), Math.min(sides[index][1], bottom)];
    }),
  );
  const gap = vbm && cbm ? cbm.energy - vbm.energy : NaN;
  if (metal || !vbm || gap < -SAME_LEVEL)
    return { gap: 0, metal: true, direct: false, directGap: 0, vbm: undefined, cbm: undefined };
  // Equivalent points may each hold one edge.
  const direct = sides.some(([top, bottom]) => bottom - top < gap + SAME_LEVEL);
  return { gap: Math.max(0, gap), metal, direct, directGap: cbm ? Math.max(0, directGap) : NaN, vbm, cbm };
}

const eachState = (energies: ByState, share: (energy: number, band: number) => number): number[][][] =>
  energies.map((points) => points.map((levels) => levels.map(share)));

/** The lowest `filled` bands full, if that is a whole number and leaves no empty state below a full one. */
export function fillBands(energies: ByState, filled: number): number[][][] | undefined {
  if (!Number.isInteger(filled) || energies.length > 1) return undefined;
  const top = energies[0].reduce((most, levels) => Math.max(most, levels[filled - 1]), -Infinity);
  return energies[0].some((levels) => levels[filled] < top - SAME_LEVEL)
    ? undefined
    : eachState(energies, (_, band) => Number(band < filled));
}

export const fillUpTo = (energies: ByState, fermiEnergy: number, atLevel: number = 1): number[][][] =>
  eachState(energies, (energy) =>
    Math.abs(energy - fermiEnergy) < SAME_LEVEL ? atLevel : Number(energy < fermiEnergy),
  );

/** Fills the lowest states, at zero temperature, until their weights sum to `filled`. A degenerate level is shared evenly. */
export function fillStates(
  energies: ByState,
  weights: readonly number[],
  filled: number,
): { fermiEnergy: number; occupations: number[][][] } {
  const states = energies
    .flatMap((points) =>
      points.flatMap((levels, k) => (weights[k] > 0 ? levels.map((energy) => [energy, weights[k]]) : [])),
    )
    .sort((a, b) => a[0] - b[0]);
  let sum = 0;
  const [level] = states.find(([, weight]) => (sum += weight) > filled - 1e-6) ?? states.at(-1)!;
  const below = (limit: number): number =>
    states.reduce((total, [energy, weight]) => total + (energy < limit ? weight : 0), 0);
  const [lower, upper] = [below(level - SAME_LEVEL), below(level + SAME_LEVEL)];
  // A mesh has its levels in shells. The mean level over a range of fillings is free of their noise.
  const reach = Math.min(FILLING_RANGE, Math.abs(filled - Math.round(filled)));
  const within = (filling: number): number => Math.max(filled - reach, Math.min(filled + reach, filling));
  sum = 0;
  const moment = states.reduce(
    (total, [energy, weight]) => total + energy * (-within(sum) + within((sum += weight))),
    0,
  );
  return {
    fermiEnergy: reach > 1e-6 ? moment / (2 * reach) : level,
    occupations: fillUpTo(energies, level, Math.min(1, (filled - lower) / (upper - lower))),
  };
}
