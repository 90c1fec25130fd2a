// The call to moyo, with what keeps it quick and makes it answer at any tolerance.
import type { MoyoDataset } from "@spglib/moyo-wasm";
import { checkPositive, describeValue } from "../../core/checks.ts";
import { multiplyRows, rowsOf3 } from "../../numerics/matrix3.ts";
import { forEachPair } from "../find-pairs.ts";
import { nearestNeighbors } from "../nearest-neighbors.ts";
import type { Structure } from "../structure.ts";
import { foldToPrimitive, type Folded } from "./fold.ts";
import { moyo } from "./moyo.ts";

export interface SymmetryOptions {
  /** How far an atom's image may lie from the atom that it stands for, in Å: twice the error of a position. Default 0.001; a relaxed or measured structure may need 0.01. */
  tolerance?: number;
  /** Columns that make atoms of one element differ, such as `["initial_magmoms"]`. `occupancy` always does. */
  distinguish?: readonly string[];
}

export const SYMMETRY_OPTIONS = ["tolerance", "distinguish"] as const;

/** Moyo's time grows with the square of the sites of the primitive cell. */
const MOST_SITES = 20_000;
/** Below this, rounding decides. */
const LEAST_TOLERANCE = 1e-9;
const PERIODIC = [true, true, true] as const;

const numbered = (keys: readonly unknown[]): number[] => {
  const numbers = new Map([...new Set(keys)].map((key, index) => [key, index]));
  return keys.map((key) => numbers.get(key)!);
};

/** For each atom, a number that it shares with the atoms that it may be equivalent to. */
export function kindsOf(caller: string, structure: Structure, { distinguish = [] }: SymmetryOptions): number[] {
  if (!Array.isArray(distinguish))
    throw new TypeError(
      `${caller}: distinguish must be a list of column names, but got ${describeValue(distinguish)}.`,
    );
  const names = [...distinguish, ...structure.columnNames.filter((name) => name === "occupancy")];
  const columns = names.map((name) => structure.column(name));
  return numbered(
    structure.species.map((symbol, atom) => columns.reduce((key, values) => `${key} ${values[atom]}`, symbol)),
  );
}

/** The tolerance that was asked for, or a quarter of the least distance between like atoms if that is less. */
export function usableTolerance(
  caller: string,
  { data }: Structure,
  kinds: number[],
  options: SymmetryOptions,
  isPeriodic: boolean,
): number {
  const asked = Math.max(LEAST_TOLERANCE, checkPositive(caller, "tolerance", options.tolerance ?? 1e-3));
  let least = 4 * Math.min(asked, 1);
  forEachPair(data, isPeriodic ? PERIODIC : [false, false, false], Math.max(least, 0.5), (first, second, x, y, z) => {
    if (kinds[first] !== kinds[second]) return;
    least = Math.min(least, Math.hypot(x, y, z));
    if (Math.hypot(x, y, z) < 1e-6)
      throw new RangeError(`${caller}: atoms ${first} and ${second} are at the same place. Remove one of them.`);
  });
  return least / 4;
}

export const toleranceWarnings = (used: number, { tolerance = 1e-3 }: SymmetryOptions): string[] =>
  used < tolerance
    ? [`A tolerance of ${tolerance} Å gives no consistent group; ${Number(used.toPrecision(3))} Å was used.`]
    : [];

/** Splits the kinds by the distances to the neighbors. Moyo tries each site of the rarest kind, so rare kinds speed it up. */
function refinedKinds({ cell, fractional, kinds }: Folded, tolerance: number): number[] {
  const NEIGHBORS = 12;
  const vectors = nearestNeighbors({ cell, positions: multiplyRows(fractional, cell) }, PERIODIC, NEIGHBORS);
  const farthest = vectors.reduce(
    (most, value, k) => (k % 4 === 3 && value < Infinity ? Math.max(most, value) : most),
    0,
  );
  const keys = kinds.map(String);
  for (let rank = 0; rank < NEIGHBORS; rank++) {
    const distances = kinds.map((_, site) => Math.sqrt(Math.min(farthest, vectors[4 * (NEIGHBORS * site + rank) + 3])));
    let group = 0;
    [...kinds.keys()]
      .sort((a, b) => distances[a] - distances[b])
      .forEach(
        (site, k, order) =>
          (keys[site] += ` ${k > 0 && distances[site] - distances[order[k - 1]] > 4 * tolerance ? ++group : group}`),
      );
  }
  return numbered(keys);
}

/** Moyo's findings on the primitive cell of a structure, and the tolerance at which it found them. */
export function findGroup(
  caller: string,
  structure: Structure,
  options: SymmetryOptions,
): { folded: Folded; dataset: MoyoDataset; tolerance: number } {
  const { cell, positions } = structure.data;
  if (!cell) throw new RangeError(`${caller}: ${structure.formula} has no cell. For a molecule, use pointGroup.`);
  const kinds = kindsOf(caller, structure, options);
  for (let tolerance = usableTolerance(caller, structure, kinds, options, true); ; tolerance /= 2) {
    const folded = foldToPrimitive(positions, cell, kinds, tolerance);
    if (folded.kinds.length > MOST_SITES) {
      throw new RangeError(
        `${caller}: the primitive cell has ${folded.kinds.length} atoms, and the limit is ${MOST_SITES}. For a warm crystal, raise the tolerance.`,
      );
    }
    const numbers = folded.kinds.length > 200 ? refinedKinds(folded, tolerance) : folded.kinds;
    const text = JSON.stringify({
      lattice: { basis: [...folded.cell] },
      positions: rowsOf3(folded.fractional),
      numbers,
    });
    try {
      const dataset = moyo().analyze_cell(text, tolerance, "Spglib");
      // Moyo may have changed the tolerance itself, and so have found translations that the folding did not.
      if (dataset.prim_std_cell.numbers.length === numbers.length && dataset.symprec <= tolerance)
        return { folded, dataset, tolerance: dataset.symprec };
    } catch (error) {
      if (tolerance < LEAST_TOLERANCE)
        throw new Error(`${caller}: the symmetry search failed: ${error}`, { cause: error });
    }
    if (tolerance < LEAST_TOLERANCE / 2) throw new Error(`${caller}: no tolerance gives a consistent group.`);
  }
}
