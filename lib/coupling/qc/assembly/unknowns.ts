// Which displacements are held, and which are solved for.
import { checkFinite, describeValue, isList } from "../../../core/checks.ts";
import { multiplyRows, transpose3 } from "../../../numerics/matrix3.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { ROUNDING } from "../problem/lattice.ts";
import type { Prescribed } from "../problem/options.ts";
import type { Problem } from "../problem/problem.ts";

/** The planes of these components in which turning costs no energy: a period or a spring would resist it. */
function planesAmong({ body, interactions, dimension, components }: Problem, floating: readonly number[]): number[][] {
  if (interactions.bonds[0].some(({ isSpring }) => isSpring)) return [];
  const repeats = (axis: number): boolean => (axis < dimension ? body.periodic[axis] : axis < components);
  const free = floating.filter((a) =>
    [0, 1, 2].every((axis) => !repeats(axis) || Math.abs(body.cell[3 * axis + a]) < ROUNDING),
  );
  return free.flatMap((a, k) => free.slice(k + 1).map((b) => [a, b]));
}

export class Unknowns {
  /** For each of a node's three components: its place among the unknowns, or −1. */
  readonly indexOf: Int32Array;
  /** The reverse. */
  readonly places: Int32Array;
  /** The components in which nothing holds the body. There, the node `anchor` is no unknown. */
  readonly floating: readonly number[];
  readonly anchor: number;
  /** The planes, as two components each, in which nothing keeps the body from turning. */
  readonly turns: readonly number[][];
  readonly #mesh: Mesh;
  readonly #held = new Map<number, (load: number) => Prescribed>();

  constructor(mesh: Mesh, load: number, isPerfect: boolean) {
    const { problem } = mesh;
    const isFree = new Uint8Array(3 * mesh.nodeCount).map((_, k) => Number(k % 3 < problem.components));
    const isHeld = [false, false, false];
    this.#mesh = mesh;
    if (!isPerfect) problem.checkSupports(mesh.nodes.keys.used);
    for (let node = 0; node < mesh.nodeCount; node++) {
      const support = problem.supportOf(mesh.siteOf(node));
      if (support) this.#held.set(node, support);
    }
    this.#forEachHeld(load, (place) => ([isFree[place], isHeld[place % 3]] = [0, true]));
    if (!isPerfect)
      for (const site of problem.vacancies) isFree.fill(0, 3 * mesh.nodeAt(site), 3 * mesh.nodeAt(site) + 3);
    this.floating = [0, 1, 2].filter((a) => a < problem.components && !isHeld[a] && !problem.options.field);
    this.anchor = Math.floor(isFree.indexOf(1) / 3);
    for (const a of this.floating) isFree[3 * this.anchor + a] = 0;
    this.turns = problem.options.bodyForce ? [] : planesAmong(problem, this.floating);
    let count = 0;
    this.indexOf = Int32Array.from(isFree, (own) => (own ? count++ : -1));
    this.places = new Int32Array(count);
    this.indexOf.forEach((index, place) => index >= 0 && (this.places[index] = place));
  }

  get count(): number {
    return this.places.length;
  }

  /** The count, with one more for each way in which the body can move rigidly. */
  get extendedCount(): number {
    return this.count + this.floating.length + this.turns.length;
  }

  /** For each of `turns`: the nodal forces of a uniform torque about the body's middle, which sum to zero. */
  torques(F: Float64Array): Float64Array[] {
    if (this.turns.length === 0) return [];
    const [mesh, transposed] = [this.#mesh, transpose3(F)];
    const sites = Array.from(mesh.nodes.keys.used);
    const places = multiplyRows(
      sites.flatMap((site) => mesh.positionOf(site)),
      transposed,
    );
    const atoms = sites.map((site, node) => (mesh.problem.vacancies.has(site) ? 0 : mesh.atomsOf(node)));
    const total = atoms.reduce((sum, count) => sum + count);
    const middle = [0, 1, 2].map(
      (a) => atoms.reduce((sum, count, node) => sum + count * places[3 * node + a], 0) / total,
    );
    const scale = total ** -(1 / mesh.problem.dimension);
    return this.turns.map(([a, b]) => {
      const forces = new Float64Array(places.length);
      atoms.forEach((count, node) => {
        forces[3 * node + a] = scale * count * (middle[b] - places[3 * node + b]);
        forces[3 * node + b] = scale * count * (places[3 * node + a] - middle[a]);
      });
      return forces;
    });
  }

  isHeld(node: number): boolean {
    return this.#held.has(node);
  }

  /** Puts the held displacements of a load into `u`. */
  hold(u: Float64Array, load: number): Float64Array {
    this.#forEachHeld(load, (place, value) => (u[place] = value));
    return u;
  }

  /** How fast each held displacement grows with the load, by its place. */
  rates(load: number): Map<number, number> {
    const [rates, step] = [new Map<number, number>(), 2 ** -13];
    for (const sign of [1, -1])
      this.#forEachHeld(load + sign * step, (place, value) =>
        rates.set(place, (rates.get(place) ?? 0) + (sign * value) / (2 * step)),
      );
    return rates;
  }

  gather(atNodes: Float64Array, x: Float64Array = new Float64Array(this.count)): Float64Array {
    for (let k = 0; k < this.places.length; k++) x[k] = atNodes[this.places[k]];
    return x;
  }

  scatter(x: Float64Array, atNodes: Float64Array): Float64Array {
    for (let k = 0; k < this.places.length; k++) atNodes[this.places[k]] = x[k];
    return atNodes;
  }

  /** Moves a floating body so that the mean over its atoms is zero. */
  center(u: Float64Array): void {
    for (const a of this.floating) {
      const atoms = this.#mesh.atomsByNode();
      const mean =
        atoms.reduce((sum, count, node) => sum + count * u[3 * node + a], 0) /
        atoms.reduce((sum, count) => sum + count);
      for (let place = a; place < u.length; place += 3) u[place] -= mean;
    }
  }

  #forEachHeld(load: number, visit: (place: number, value: number) => void): void {
    for (const [node, support] of this.#held) {
      const given = support(load);
      if (!isList(given) || given.length > 3)
        throw new TypeError(
          `qc: a support's displacement must be such as [0, null, 0.1], but is ${describeValue(given)}.`,
        );
      for (let a = 0; a < this.#mesh.problem.components; a++)
        if (given[a] !== null && given[a] !== undefined)
          visit(3 * node + a, checkFinite("qc", "a support's displacement", given[a]));
    }
  }
}
