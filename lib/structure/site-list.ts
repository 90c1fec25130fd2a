// The one neighbor search. It takes linear time in any cell, and keeps its list while the atoms move within a skin.
import { determinant3, invert3, multiplyRows, scaling3 } from "../numerics/matrix3.ts";
import type { Arena } from "../numerics/wasm.ts";
import type { Task, Team } from "../parallel/team.ts";
import { reducingMatrix } from "./reduce-cell.ts";
import * as slots from "./site-slots.ts";
import type { Periodicity } from "./structure-data.ts";

/** Where atoms are. */
export interface Geometry {
  readonly positions: Float64Array;
  readonly cell: Float64Array | undefined;
}

export interface SiteListSettings {
  readonly atomCount: number;
  readonly pbc: Periodicity;
  readonly cutoff: number;
  /** Lists each pair from both its atoms. */
  readonly isFull: boolean;
  /** Gives the first list a skin too, not only the later ones. */
  readonly willMove: boolean;
  readonly types?: Int32Array;
}

interface Exports {
  listSources(capacity: number): number;
  sortSites(): void;
}

const MODULE = "structure/site-list";
const PLACE: Task = { module: MODULE, name: "placeSites" };
const FIND: Task = { module: MODULE, name: "findPartners" };
export const SITE_TASKS: readonly Task[] = [PLACE, FIND];

/** How far past the cutoff a reused list reaches, as a fraction of the cutoff. */
const SKIN = 0.15;
const MOST_SITES = 40_000_000;
const IDENTITY = scaling3(1);

/** The least factor by which `map` stretches any vector, from below, by Gershgorin's bound. */
function leastStretch(map: Float64Array): number {
  const product = (i: number, j: number): number =>
    map[3 * i] * map[3 * j] + map[3 * i + 1] * map[3 * j + 1] + map[3 * i + 2] * map[3 * j + 2];
  const bound = (i: number): number =>
    product(i, i) - Math.abs(product(i, (i + 1) % 3)) - Math.abs(product(i, (i + 2) % 3));
  return Math.sqrt(Math.min(bound(0), bound(1), bound(2)));
}

/** It lives in an arena whose first `HEADER_BYTES` are laid out as in site-slots.ts, and uses all above the present top. */
export class SiteList {
  /** The most partners that any atom has. */
  mostPartners = 0;
  readonly #arena: Arena;
  readonly #team: Team;
  readonly #settings: SiteListSettings;
  readonly #freeStart: number;
  #built: { reach: number; cell: Float64Array | undefined } | undefined;
  #siteCapacity = 0;
  #partnerBytes = 0;

  constructor(arena: Arena, team: Team, settings: SiteListSettings) {
    [this.#arena, this.#team, this.#settings] = [arena, team, settings];
    const { atomCount, pbc, isFull, types } = settings;
    this.#set(slots.POSITIONS, arena.allocate(24 * atomCount));
    this.#set(slots.TYPES, arena.allocate(4 * atomCount));
    this.#set(slots.ANCHORS, arena.allocate(24 * atomCount));
    this.#set(slots.PARTNER_RANGES, arena.allocate(8 * atomCount));
    this.#set(slots.THREAD_BLOCKS, arena.allocate(slots.THREAD_BLOCK_BYTES * team.size));
    this.#set(slots.ATOM_COUNT, atomCount);
    this.#set(slots.THREAD_COUNT, team.size);
    this.#set(slots.IS_FULL, Number(isFull));
    for (let axis = 0; axis < 3; axis++) this.#set(slots.PERIODIC + 4 * axis, Number(pbc[axis]));
    if (types) arena.integers.set(types, this.get(slots.TYPES) / 4);
    else arena.integers.fill(0, this.get(slots.TYPES) / 4, this.get(slots.TYPES) / 4 + atomCount);
    this.#freeStart = arena.top;
  }

  /** The pointer or the count at this address. */
  get(address: number): number {
    return this.#arena.integers[address / 4] >>> 0;
  }

  blockOf(thread: number): number {
    return this.get(slots.THREAD_BLOCKS) + thread * slots.THREAD_BLOCK_BYTES;
  }

  /** Moves the sites, and says whether the list was made anew. That frees whatever was allocated after the last list. */
  update({ positions, cell }: Geometry): boolean {
    const { cutoff, willMove, pbc } = this.#settings;
    const { numbers } = this.#arena;
    const periods = pbc[0] || pbc[1] || pbc[2] ? cell : undefined;
    numbers.set(positions, this.get(slots.POSITIONS) / 8);
    numbers.set(periods ?? IDENTITY, slots.CELL / 8);
    const built = this.#built;
    if (built) {
      const isStrained = built.cell?.some((value, k) => value !== periods![k]);
      const map = isStrained ? multiplyRows(invert3(built.cell!), periods!) : IDENTITY;
      // No pair outside the list can have come within the cutoff, by strain of the cell or by motion within it.
      const margin = (leastStretch(map) * built.reach - cutoff) / 2;
      numbers.set(map, slots.STRAIN_MAP / 8);
      this.#team.run(PLACE);
      let largest = 0;
      for (let thread = 0; thread < this.#team.size; thread++) {
        largest = Math.max(largest, numbers[(this.blockOf(thread) + slots.LARGEST_MOVE) / 8]);
      }
      if (Math.sqrt(largest) <= margin + 1e-12) return false;
    }
    const reach = built || willMove ? cutoff * (1 + SKIN) : cutoff;
    this.#built = undefined;
    this.#listSources(positions, periods, reach);
    this.#sortSites(reach);
    this.#findPartners(periods, reach);
    this.#built = { reach, cell: periods?.slice() };
    return true;
  }

  /** Has the next update make a new list. */
  forget(): void {
    this.#built = undefined;
  }

  #set(address: number, value: number): void {
    this.#arena.integers[address / 4] = value;
  }

  #listSources(positions: Float64Array, cell: Float64Array | undefined, reach: number): void {
    const arena = this.#arena;
    const { atomCount, pbc } = this.#settings;
    const reduction = cell ? reducingMatrix(cell, pbc) : IDENTITY;
    const inverse = cell ? invert3(multiplyRows(reduction, cell)) : IDENTITY;
    arena.numbers.set(reduction, slots.REDUCTION / 8);
    arena.numbers.set(inverse, slots.TO_FRACTIONS / 8);
    arena.numbers[slots.REACH / 8] = reach;
    let expected = atomCount;
    for (let axis = 0; axis < 3; axis++) {
      const fraction = pbc[axis]
        ? reach * Math.sqrt(inverse[axis] ** 2 + inverse[3 + axis] ** 2 + inverse[6 + axis] ** 2) + 1e-9
        : 0;
      arena.numbers[slots.FRACTIONAL_REACH / 8 + axis] = fraction;
      arena.numbers[slots.LOW / 8 + axis] = Infinity;
      arena.numbers[slots.HIGH / 8 + axis] = -Infinity;
      expected *= 1 + 2 * fraction;
    }
    if (!(expected <= MOST_SITES)) {
      throw new RangeError(
        `A cutoff of ${this.#settings.cutoff} Å gives this cell more than ${MOST_SITES} periodic images. Shorten the cutoff, or check that lengths are in Å.`,
      );
    }
    for (let capacity = Math.max(this.#siteCapacity, Math.ceil(1.2 * expected) + 64); ;) {
      arena.top = this.#freeStart;
      this.#set(slots.RAW_SOURCES, arena.allocate(16 * capacity));
      const count = arena.exportsOf<Exports>(MODULE).listSources(capacity);
      if (count < 0) {
        const position = [...positions.subarray(-3 - 3 * count, -3 * count)];
        throw new RangeError(
          `Atom ${-1 - count} is at (${position.join(", ")}), which is not a number or is absurdly far away.`,
        );
      }
      this.#set(slots.SITE_COUNT, count);
      if (count <= capacity) return;
      capacity = this.#siteCapacity = Math.ceil(1.1 * count);
    }
  }

  #sortSites(reach: number): void {
    const arena = this.#arena;
    const siteCount = this.get(slots.SITE_COUNT);
    const binsAlong = (axis: number, perReach: number): number =>
      Math.floor(
        ((arena.numbers[slots.HIGH / 8 + axis] - arena.numbers[slots.LOW / 8 + axis]) / reach) * perReach + 1e-6,
      ) + 1;
    const counts = [binsAlong(0, slots.BINS_PER_REACH), binsAlong(1, 1), binsAlong(2, 1)];
    let wrapped = 0;
    // So many bins remain that no search meets one twice.
    while (counts[0] * counts[1] * counts[2] > Math.max(4096, 6 * siteCount)) {
      const axis =
        counts[0] >= slots.BINS_PER_REACH * Math.max(counts[1], counts[2]) ? 0 : counts[1] >= counts[2] ? 1 : 2;
      counts[axis] = Math.ceil(counts[axis] / 2);
      wrapped |= 1 << axis;
    }
    arena.integers.set(counts, slots.BIN_COUNTS / 4);
    this.#set(slots.WRAPPED_AXES, wrapped);
    this.#set(slots.BIN_STARTS, arena.allocate(4 * (2 * counts[0] * counts[1] * counts[2] + 1)));
    this.#set(slots.RANKS, arena.allocate(4 * siteCount));
    this.#set(slots.SOURCES, arena.allocate(16 * siteCount));
    this.#set(slots.SITES, arena.allocate(32 * siteCount));
    arena.exportsOf<Exports>(MODULE).sortSites();
    this.#team.run(PLACE);
  }

  #findPartners(cell: Float64Array | undefined, reach: number): void {
    const [arena, { size }] = [this.#arena, this.#team];
    const { atomCount, isFull } = this.#settings;
    // A first guess, for a dense solid. Room that is not used costs no memory.
    const density = Math.min(0.1, cell ? atomCount / Math.abs(determinant3(cell)) : Infinity);
    const partners = Math.min(400, (isFull ? 6 : 3) * reach ** 3 * density + 8);
    this.#partnerBytes ||= 4 * Math.ceil((partners * atomCount) / size + 1024);
    for (const start = arena.top; ; arena.top = start, this.#partnerBytes = 4 * Math.ceil(0.4 * this.#partnerBytes)) {
      for (let thread = 0; thread < size; thread++) {
        this.#set(this.blockOf(thread) + slots.PARTNERS_START, arena.allocate(this.#partnerBytes));
        this.#set(this.blockOf(thread) + slots.PARTNERS_BYTES, this.#partnerBytes);
      }
      this.#team.run(FIND);
      this.mostPartners = 0;
      for (let thread = 0; thread < size; thread++) {
        this.mostPartners = Math.max(this.mostPartners, this.get(this.blockOf(thread) + slots.MOST_PARTNERS));
      }
      if (this.mostPartners < 2 ** 31) return;
    }
  }
}
