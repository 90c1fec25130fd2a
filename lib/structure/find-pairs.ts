// The neighbor search of site-list.ts as plain arrays, for code in TypeScript.
import { multiplyRows } from "../numerics/matrix3.ts";
import { scratchArena } from "../numerics/wasm.ts";
import { Team } from "../parallel/team.ts";
import { SiteList, type Geometry } from "./site-list.ts";
import * as slots from "./site-slots.ts";
import type { Periodicity } from "./structure-data.ts";

export type { Geometry };

/** Each atom at one place in the cell (sites 0 to atomCount − 1), then those periodic images that can be in reach. */
export interface Sites {
  readonly owner: Int32Array;
  /** Three whole numbers a site: it lies at its owner's position plus shift · cell. */
  readonly shift: Int32Array;
}

/** Every pair once. The partners of atom i are the sites `partner[first[i]]` up to `partner[first[i + 1] − 1]`. */
export interface Pairs extends Sites {
  readonly first: Int32Array;
  readonly partner: Int32Array;
}

const scratch = scratchArena();

/** The Cartesian position of every site. */
export function placeSites({ owner, shift }: Sites, { positions, cell }: Geometry): Float64Array {
  const places = cell ? multiplyRows(shift, cell) : new Float64Array(shift.length);
  for (let site = 0; site < owner.length; site++) {
    for (let k = 0; k < 3; k++) places[3 * site + k] += positions[3 * owner[site] + k];
  }
  return places;
}

/** Copies the present state of a list, with its homes put back in the order of the atoms. */
export function pairsOf(list: SiteList, integers: Int32Array): Pairs {
  const [atomCount, siteCount] = [list.get(slots.ATOM_COUNT), list.get(slots.SITE_COUNT)];
  const [sources, ranges, ranks] = [slots.SOURCES, slots.PARTNER_RANGES, slots.RANKS].map((slot) => list.get(slot) / 4);
  const sites = list.get(slots.SITES);
  const indexOf = (rank: number): number => (rank < atomCount ? integers[sources + 4 * rank] : rank);
  const [owner, shift] = [new Int32Array(siteCount), new Int32Array(3 * siteCount)];
  for (let rank = 0; rank < siteCount; rank++) {
    owner[indexOf(rank)] = integers[sources + 4 * rank];
    for (let k = 0; k < 3; k++) shift[3 * indexOf(rank) + k] = integers[sources + 4 * rank + 1 + k];
  }
  const boundOf = (atom: number, side: number): number => integers[ranges + 2 * integers[ranks + atom] + side] >>> 2;
  const first = new Int32Array(atomCount + 1);
  for (let atom = 0; atom < atomCount; atom++) first[atom + 1] = first[atom] + boundOf(atom, 1) - boundOf(atom, 0);
  const partner = new Int32Array(first[atomCount]);
  for (let atom = 0; atom < atomCount; atom++) {
    for (let entry = first[atom], from = boundOf(atom, 0); entry < first[atom + 1]; entry++) {
      partner[entry] = indexOf(((integers[from++] >>> 0) - sites) / 32);
    }
  }
  return { owner, shift, first, partner };
}

/** All pairs nearer than `cutoff`. */
export function findPairs(geometry: Geometry, pbc: Periodicity, cutoff: number): Pairs {
  const atomCount = geometry.positions.length / 3;
  if (atomCount === 0)
    return { owner: new Int32Array(), shift: new Int32Array(), first: new Int32Array(1), partner: new Int32Array() };
  const arena = scratch();
  arena.top = slots.HEADER_BYTES;
  const list = new SiteList(arena, new Team(arena, 1, []), { atomCount, pbc, cutoff, isFull: false, willMove: false });
  list.update(geometry);
  return pairsOf(list, arena.integers);
}

/** Calls `visit` for every pair within the cutoff, once, with the vector from the first atom to the second. */
export function forEachPair(
  geometry: Geometry,
  pbc: Periodicity,
  cutoff: number,
  visit: (first: number, second: number, x: number, y: number, z: number) => void,
): void {
  const pairs = findPairs(geometry, pbc, cutoff);
  const at = placeSites(pairs, geometry);
  for (let atom = 0; atom < pairs.first.length - 1; atom++) {
    for (let entry = pairs.first[atom]; entry < pairs.first[atom + 1]; entry++) {
      const site = pairs.partner[entry];
      visit(
        atom,
        pairs.owner[site],
        at[3 * site] - at[3 * atom],
        at[3 * site + 1] - at[3 * atom + 1],
        at[3 * site + 2] - at[3 * atom + 2],
      );
    }
  }
}
