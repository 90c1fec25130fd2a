// The closed paths of all atoms, in the memory of the kernel that moves and measures them.
import type { Random } from "../../numerics/random.ts";
import { Arena } from "../../numerics/wasm.ts";
import { forEachPair } from "../../structure/find-pairs.ts";
import type { Structure } from "../../structure/structure.ts";
import type { ActionCurves } from "../action/action-curves.ts";
import { actionTable } from "./action-table.ts";
import * as slots from "./path-slots.ts";

type Moves = (from: number, to: number, numbers: number, starts: number, trial: number, slack: number) => number;

interface Kernel {
  configure(atoms: number, atomBytes: number, ringBytes: number, slices: number, cutoff: number, reach: number): void;
  bridgeMoves: Moves;
  shiftMoves: Moves;
  takeAccepted(): number;
  strayed(): number;
  measure(atomCount: number, lanes: number, sums: number, histogram: number): void;
}

export interface PathProblem {
  /** The sites. */
  readonly structure: Structure;
  readonly slices: number;
  readonly cutoff: number;
  /** For each atom, the index of its species. */
  readonly kinds: readonly number[];
  /** For each species √(ħ²τ/m), and its action with each other. */
  readonly spreads: readonly number[];
  readonly curves: readonly (readonly ActionCurves[])[];
}

/** All that a later move depends on. */
export interface PathState {
  /** For each atom and slice, three displacements from the site. */
  readonly beads: Float64Array;
  /** The neighbor list holds while every bead is within `slack` of its atom's anchor. */
  readonly anchors: Float64Array;
  readonly slack: number;
  /** The size of a shift of a whole path, in Å. */
  readonly stride: number;
}

/** Neighbors within this many (V/N)^⅓ judge a move first. In close packing and in bcc, a gap between shells lies there. */
const NEAR = 1.42;
const MOST_PAIRS = 3e7;

export class Paths {
  readonly #problem: PathProblem;
  readonly #arena = new Arena();
  readonly #kernel: Kernel = this.#arena.exportsOf("quantum/sampling/paths");
  #floats = new Float32Array(this.#arena.memory.buffer);
  /** Of one ring and of one atom, in numbers. */
  readonly #ring: number;
  readonly #size: number;
  readonly #at: Record<"atoms" | "trial" | "numbers" | "starts" | "lanes" | "sums" | "histogram" | "lists", number>;
  #slack: number;
  #stride = 0;

  constructor(problem: PathProblem, state: PathState) {
    const { structure, slices, cutoff, kinds, spreads, curves } = (this.#problem = problem);
    const { atomCount } = structure;
    this.#ring = 4 * Math.ceil(slices / 4) + 4;
    this.#size = slots.BEADS / 4 + 3 * this.#ring;
    const tables = this.#allocate(spreads.length ** 2 * slots.TABLE_BYTES);
    this.#at = {
      atoms: this.#allocate(4 * this.#size * atomCount),
      trial: this.#allocate(4 * this.#size),
      numbers: this.#allocate(8 * slots.MOVE_NUMBERS * atomCount * Math.ceil(slices / 4)),
      starts: this.#allocate(4 * atomCount),
      lanes: this.#allocate(96),
      sums: this.#allocate(8 * slots.SUM_COUNT),
      histogram: this.#allocate(4 * (slots.INTERVALS + 1)),
      lists: this.#arena.top,
    };
    const [floats, { integers }] = [this.#floats, this.#arena];
    curves.flat().forEach((pair, k) => floats.set(actionTable(pair, cutoff), (tables + k * slots.TABLE_BYTES) / 4));
    kinds.forEach((kind, atom) => {
      const at = this.#indexOf(atom);
      integers[at + slots.COLUMN / 4] = kind * slots.TABLE_BYTES;
      integers[at + slots.ROW / 4] = tables + kind * spreads.length * slots.TABLE_BYTES;
      floats[at + slots.SPREAD / 4] = spreads[kind];
      for (let axis = 0; axis < 3; axis++) {
        for (let slice = 0; slice < this.#ring; slice++)
          floats[this.#ringOf(atom, axis) + slice] = state.beads[3 * (atom * slices + (slice % slices)) + axis];
      }
    });
    const reach = Math.max(...curves.flat().map((pair) => pair.reach));
    this.#kernel.configure(this.#at.atoms, 4 * this.#size, 4 * this.#ring, slices, cutoff, reach);
    [this.#slack, this.stride] = [state.slack, state.stride];
    this.#makeLists(state.anchors);
  }

  get stride(): number {
    return this.#stride;
  }

  set stride(stride: number) {
    this.#stride = stride;
    this.#problem.kinds.forEach((_, atom) => (this.#floats[this.#indexOf(atom) + slots.STRIDE / 4] = stride));
  }

  get state(): PathState {
    const { slices, kinds } = this.#problem;
    const beads = new Float64Array(3 * kinds.length * slices).map(
      (_, k) => this.#floats[this.#ringOf(Math.floor(k / (3 * slices)), k % 3) + (Math.floor(k / 3) % slices)],
    );
    const anchors = new Float64Array(3 * kinds.length).map(
      (_, k) => this.#floats[this.#indexOf(Math.floor(k / 3)) + slots.ANCHOR / 4 + (k % 3)],
    );
    return { beads, anchors, slack: this.#slack, stride: this.#stride };
  }

  /** Tries each stretch of four links once, and gives the share that was accepted. */
  bridge(random: Random): number {
    const { slices, kinds } = this.#problem;
    kinds.forEach((_, atom) => (this.#arena.integers[this.#at.starts / 4 + atom] = slices * random.uniform()));
    return this.#move(this.#kernel.bridgeMoves, kinds.length * Math.ceil(slices / 4), random);
  }

  /** The same for a shift of each whole path. */
  shift(random: Random): number {
    return this.#move(this.#kernel.shiftMoves, this.#problem.kinds.length, random);
  }

  /**
   * The sums of path-slots.ts; the pairs of beads in each interval of the tables; each path's mean displacement; and the
   * mean square of the beads' distances from the middle of their path.
   */
  measure(): { sums: Float64Array; histogram: Int32Array; centroids: Float64Array; gyration: number } {
    const { lanes, sums, histogram } = this.#at;
    const { centroids, gyration } = this.#shapes();
    const totals = this.#arena.numbers.subarray(sums / 8, sums / 8 + slots.SUM_COUNT).fill(0);
    const counts = this.#arena.integers.subarray(histogram / 4, histogram / 4 + slots.INTERVALS + 1).fill(0);
    this.#kernel.measure(this.#problem.kinds.length, lanes, sums, histogram);
    return { sums: totals, histogram: counts.subarray(0, slots.INTERVALS), centroids, gyration };
  }

  #allocate(bytes: number): number {
    const pointer = this.#arena.allocate(bytes);
    this.#floats = new Float32Array(this.#arena.memory.buffer);
    return pointer;
  }

  #indexOf(atom: number): number {
    return this.#at.atoms / 4 + atom * this.#size;
  }

  #ringOf(atom: number, axis: number): number {
    return this.#indexOf(atom) + slots.BEADS / 4 + axis * this.#ring;
  }

  #shapes(): { centroids: Float64Array; gyration: number } {
    const [{ slices, kinds }, floats] = [this.#problem, this.#floats];
    const centroids = new Float64Array(3 * kinds.length);
    let gyration = 0;
    for (let atom = 0; atom < kinds.length; atom++) {
      for (let axis = 0; axis < 3; axis++) {
        let [sum, squares] = [0, 0];
        for (let at = this.#ringOf(atom, axis), end = at + slices; at < end; at++) {
          sum += floats[at];
          squares += floats[at] * floats[at];
        }
        centroids[3 * atom + axis] = floats[this.#indexOf(atom) + slots.CENTROID / 4 + axis] = sum / slices;
        gyration += squares / slices - (sum / slices) ** 2;
      }
    }
    return { centroids, gyration: gyration / kinds.length };
  }

  #move(moves: Moves, count: number, random: Random): number {
    const { numbers, starts, trial } = this.#at;
    const drawn = random.fillNormal(
      this.#arena.numbers.subarray(numbers / 8, numbers / 8 + slots.MOVE_NUMBERS * count),
    );
    for (let at = slots.MOVE_NUMBERS - 2; at < drawn.length; at += slots.MOVE_NUMBERS) {
      drawn[at] = -Math.log(random.uniform());
      drawn[at + 1] = -Math.log(random.uniform());
    }
    for (
      let done = 0, stuck = -1;
      (done = moves(done, count, numbers, starts, trial, this.#slack)) < count;
      stuck = done
    )
      this.#anchorAnew(done === stuck ? Math.sqrt(this.#kernel.strayed()) : 0);
    return this.#kernel.takeAccepted() / count;
  }

  /** Centers the lists on the paths, with room for every bead and for a trial at the distance `needed`. */
  #anchorAnew(needed: number): void {
    const [{ slices }, { beads }] = [this.#problem, this.state];
    const anchors = this.#shapes().centroids.map(Math.fround);
    let square = needed ** 2;
    for (let bead = 0; bead < beads.length / 3; bead++) {
      const at = 3 * Math.floor(bead / slices);
      let own = 0;
      for (let axis = 0; axis < 3; axis++) own += (beads[3 * bead + axis] - anchors[at + axis]) ** 2;
      square = Math.max(square, own);
    }
    this.#slack = Math.max(this.#slack, 1.05 * Math.sqrt(square));
    this.#makeLists(anchors);
  }

  #makeLists(anchors: Float64Array): void {
    const { structure, cutoff } = this.#problem;
    const { atomCount, data, volume } = structure;
    const range = cutoff + 2 * this.#slack;
    if (((2 * Math.PI) / 3) * range ** 3 * (atomCount ** 2 / volume) > MOST_PAIRS)
      throw new RangeError(
        `quantum.pathIntegral: there are more than ${MOST_PAIRS} pairs within ${range.toPrecision(3)} Å. Use fewer atoms, or a shorter cutoff.`,
      );
    // For each atom, entries of a squared distance, the other atom and the vector between the sites.
    const [neighbors, partners] = [0, 1].map(() => Array.from({ length: atomCount }, (): number[][] => []));
    const positions = data.positions.map((value, k) => value + anchors[k]);
    forEachPair({ positions, cell: data.cell }, data.pbc, range, (i, j, ...apart) => {
      const square = apart[0] ** 2 + apart[1] ** 2 + apart[2] ** 2;
      const [x, y, z] = apart.map((value, axis) => value - anchors[3 * j + axis] + anchors[3 * i + axis]);
      partners[i].push([square, j, x, y, z]);
      if (i === j) return;
      neighbors[i].push([square, j, x, y, z]);
      neighbors[j].push([square, i, -x, -y, -z]);
    });
    this.#arena.top = this.#at.lists;
    let next = this.#allocate(
      slots.ENTRY_BYTES * [...neighbors, ...partners].reduce((sum, list) => sum + list.length, 0),
    );
    const [floats, { integers }] = [this.#floats, this.#arena];
    const write = (list: number[][]): number => {
      // In the order of distance, the kernel's branches are easier to foresee.
      for (const [, other, x, y, z] of list.sort((a, b) => a[0] - b[0])) {
        [floats[next / 4], floats[next / 4 + 1], floats[next / 4 + 2]] = [x, y, z];
        integers[next / 4 + 3] = 4 * this.#indexOf(other);
        next += slots.ENTRY_BYTES;
      }
      return next;
    };
    const nearSquare = NEAR ** 2 * (volume / atomCount) ** (2 / 3);
    for (let atom = 0; atom < atomCount; atom++) {
      const at = this.#indexOf(atom);
      const set = (slot: number, pointer: number): number => (integers[at + slot / 4] = pointer);
      floats.set(anchors.subarray(3 * atom, 3 * atom + 3), at + slots.ANCHOR / 4);
      set(slots.FIRST_NEIGHBOR, next);
      set(slots.FIRST_FAR, next + slots.ENTRY_BYTES * neighbors[atom].filter(([square]) => square < nearSquare).length);
      set(slots.FIRST_PARTNER, set(slots.NEIGHBORS_END, write(neighbors[atom])));
      set(slots.PARTNERS_END, write(partners[atom]));
    }
  }
}
