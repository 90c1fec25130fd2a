// A beam with its supports, loads and walls. A node has seven unknowns: its displacement, and the quaternion q of its turn,
// less one and times a length. Three numbers for a turn would be singular somewhere, and a rolled-up beam gets there. Only
// q/|q| counts, and a spring that is slack at every equilibrium keeps |q| at one. Each wall adds its advance, which a
// constraint sets, so that the load stepping moves the beam ahead of the wall as it does with a support.
import { describeValue } from "../../core/checks.ts";
import type { Differentiable } from "../../numerics/expression.ts";
import { dependentColumns } from "../../numerics/linear-fit.ts";
import type { Constraint } from "../../numerics/sparse/linear-constraints.ts";
import { assemble, type SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";
import type { LoadedSystem } from "../statics/loaded-system.ts";
import { addElement, middleOf, strainsOf, type Pose, type Sums } from "./element.ts";
import type { Load } from "./loads.ts";
import { locate, type Rod } from "./rod.ts";
import { dot, NO_TURN, normalized, plus, product, rowAt, scaled, type Vector } from "./rotations.ts";
import { lawOf, type Section } from "./section.ts";
import { rigidRowsOf, type Support } from "./supports.ts";
import { wallTerm, type Wall } from "./wall.ts";

export interface Actions {
  /** From `beam.clamp` and `beam.hold`. They must hold every rigid motion. */
  supports?: readonly Support[];
  /** From `beam.pointForce`, `beam.pointMoment` and `beam.lineForce`. */
  loads?: readonly Load[];
  /** From `beam.wall`. */
  contacts?: readonly Wall[];
}

const WIDTH = 7;
const MARKS = { supports: "gripAt", loads: "nodalOn", contacts: "advanceAt" } as const;

function checkActions(caller: string, actions: Actions): void {
  for (const [key, mark] of Object.entries(MARKS)) {
    const list = actions[key as keyof Actions] ?? [];
    const stray = Array.isArray(list) ? list.findIndex((action) => typeof action?.[mark] !== "function") : 0;
    if (stray >= 0)
      throw new TypeError(
        `${caller}: ${key} must be a list of a beam's ${key}, but got ${describeValue(list?.[stray] ?? list)}.`,
      );
  }
}

function nodeOf(caller: string, rod: Rod, { place }: Support): number {
  const [element, share] = locate(caller, rod, place);
  if (Math.min(share, 1 - share) < 1e-3) return element + Math.round(share);
  const [before, after] = [0, 1].map((k) => Number(rod.arcs[element + k].toPrecision(7)));
  throw new RangeError(
    `${caller}: a support needs a node, and those next to ${place} are at ${before} and ${after} Å.`,
  );
}

/** Writes the seven slopes of a node's unknowns, from its force and moment. `lift` is 2q/|q|² over the length. */
function lifted(
  from: Float64Array,
  at: number,
  stride: number,
  lift: Vector,
  to: Float64Array,
  first: number,
  step: number,
): void {
  for (let k = 0; k < 3; k++) to[first + step * k] += from[at + stride * k];
  const x = from[at + 3 * stride];
  const y = from[at + 4 * stride];
  const z = from[at + 5 * stride];
  to[first + 3 * step] -= x * lift[1] + y * lift[2] + z * lift[3];
  to[first + 4 * step] += x * lift[0] + y * lift[3] - z * lift[2];
  to[first + 5 * step] += y * lift[0] + z * lift[1] - x * lift[3];
  to[first + 6 * step] += z * lift[0] + x * lift[2] - y * lift[1];
}

export class BeamSystem implements LoadedSystem {
  readonly rod: Rod;
  readonly section: Section;
  readonly law: Differentiable;
  readonly size: number;
  readonly length: number;
  readonly energyNoise: number;
  readonly isConservative: boolean;
  readonly elements: readonly { length: number; rest: Float64Array }[];
  readonly supports: readonly (Support & { node: number })[];
  readonly loads: readonly (Load & { nodal: Float64Array })[];
  readonly walls: readonly (Wall & { entry: number; add: ReturnType<typeof wallTerm> })[];
  /** The length that scales the quaternions, and the stiffness of the spring on their size. */
  readonly #arm: number;
  readonly #spring: number;
  readonly #matrix: SparseMatrix;
  readonly #blocks: Float64Array;

  constructor(caller: string, rod: Rod, section: Section, actions: Actions) {
    checkActions(caller, actions);
    const { supports = [], loads = [], contacts = [] } = actions;
    const [nodeCount, { length, arcs }] = [rod.arcs.length, rod];
    [this.rod, this.section, this.law] = [rod, section, lawOf(caller, section)];
    [this.size, this.length, this.#arm] = [WIDTH * nodeCount + contacts.length, length, length / 2];
    this.energyNoise = 4 * Number.EPSILON * section.EA * length;
    this.#spring = (4 * Math.max(section.EI1, section.EI2, section.GJ) * nodeCount) / length;
    this.elements = arcs
      .slice(1)
      .map((end, k) => ({ length: end - arcs[k], rest: strainsOf(middleOf(rod, k), end - arcs[k]) }));
    this.supports = supports.map((support) => ({ ...support, node: nodeOf(caller, rod, support) }));
    this.loads = loads.map((load) => ({ ...load, nodal: load.nodalOn(rod) }));
    this.walls = contacts.map((own, k) => ({
      ...own,
      entry: WIDTH * nodeCount + k,
      add: wallTerm(caller, own.plane, rod, section),
    }));
    this.isConservative = this.loads.every(({ nodal }) => nodal.every((part, k) => k % 6 < 3 || part === 0));
    this.#checkSupports(caller);
    this.#blocks = new Float64Array(144 * this.elements.length);
    this.#matrix = assemble(this.size, (add) => {
      for (let row = 0; row < WIDTH * nodeCount; row++) {
        const own = row - (row % WIDTH);
        for (let k = Math.max(0, own - WIDTH); k < Math.min(WIDTH * nodeCount, own + 2 * WIDTH); k++) add(row, k, 0);
        for (const { entry } of this.walls) add(row, entry, 0);
      }
    });
  }

  #checkSupports(caller: string): void {
    const { supports, rod } = this;
    if (new Set(supports.map(({ node }) => node)).size < supports.length)
      throw new RangeError(`${caller}: two supports hold the same node. Make them one.`);
    const rows = supports.flatMap(({ gripAt, node }) =>
      rigidRowsOf(gripAt(0), scaled(plus(rod.positions[node], rod.positions[0], -1), 1 / rod.length)),
    );
    if (rows.length < 6 || dependentColumns(rows).length > 0)
      throw new RangeError(
        `${caller}: the supports leave the beam free to move or turn as a whole. Add a beam.clamp, or give a beam.hold a hinge.`,
      );
  }

  constraintsAt(load: number): Constraint[] {
    const along = (first: number, direction: Vector, value: number): Constraint => ({
      terms: direction.map((part, k) => [first + k, part] as const),
      value,
    });
    const held = this.supports.flatMap(({ gripAt, node }) => {
      const [{ held, displacement, turn, unturned }, first] = [gripAt(load), WIDTH * node];
      return [
        ...held.map((direction) => along(first, direction, dot(direction, displacement))),
        ...(turn?.map((part, k) => along(first + 3 + k, [1], this.#arm * (part - NO_TURN[k]))) ??
          unturned.map((direction) => along(first + 4, direction, 0))),
      ];
    });
    return [...held, ...this.walls.map(({ entry, advanceAt }) => along(entry, [1], advanceAt(load)))];
  }

  /** The unknowns of the unloaded beam, with the walls where they stand at a load. */
  restAt(load: number): Float64Array {
    const u = new Float64Array(this.size);
    for (const { entry, advanceAt } of this.walls) u[entry] = advanceAt(load);
    return u;
  }

  #turnAt(u: Float64Array, node: number): number[] {
    const at = WIDTH * node + 3;
    return [1 + u[at] / this.#arm, u[at + 1] / this.#arm, u[at + 2] / this.#arm, u[at + 3] / this.#arm];
  }

  poseOf(u: Float64Array): Pose {
    const { positions, frames } = this.rod;
    return {
      positions: positions.map((position, node) => plus(position, rowAt(u, node, WIDTH))),
      frames: frames.map((frame, node) => product(normalized(this.#turnAt(u, node)), frame)),
    };
  }

  /** Returns the energy, and adds its derivatives by moves and turns in space. */
  add(u: Float64Array, load: number, sums: Sums, byAdvance?: readonly Float64Array[]): number {
    const [pose, { slopes }] = [this.poseOf(u), sums];
    let energy = this.elements.reduce((sum, own, k) => sum + addElement(pose, k, own, this.law, sums), 0);
    this.walls.forEach(({ add, entry }, k) => (energy += add(pose, u[entry], sums, byAdvance?.[k])));
    for (const { nodal, ramp } of this.loads) {
      const factor = ramp(load);
      for (let k = 0; k < nodal.length; k++) {
        slopes[k] -= factor * nodal[k];
        if (k % 6 < 3) energy -= factor * nodal[k] * u[k + Math.floor(k / 6)];
      }
    }
    return energy;
  }

  #nodesAt(u: Float64Array): { q: Vector; size: number; lift: Vector }[] {
    return this.rod.arcs.map((_, node) => {
      const q = this.#turnAt(u, node);
      const squared = q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3];
      const scale = 2 / (squared * this.#arm);
      return { q, size: Math.sqrt(squared), lift: [scale * q[0], scale * q[1], scale * q[2], scale * q[3]] };
    });
  }

  /** The entries of the walls, which are never free, stay zero. So do their rows of the tangent. */
  evaluate(u: Float64Array, load: number, gradient: Float64Array): number {
    const slopes = new Float64Array(6 * this.rod.arcs.length);
    let energy = this.add(u, load, { slopes });
    gradient.fill(0);
    this.#nodesAt(u).forEach(({ q, size, lift }, node) => {
      lifted(slopes, 6 * node, 1, lift, gradient, WIDTH * node, 1);
      energy += (this.#spring * (size - 1) ** 2) / 2;
      for (let k = 0; k < 4; k++) gradient[WIDTH * node + 3 + k] += (this.#spring * (1 - 1 / size) * q[k]) / this.#arm;
    });
    return energy;
  }

  tangent(u: Float64Array, load: number): SparseMatrix {
    const [{ rowStart, values }, nodes, arm] = [this.#matrix, this.#nodesAt(u), this.#arm];
    const [slopes, blocks] = [new Float64Array(6 * nodes.length), this.#blocks.fill(0)];
    const byAdvance = this.walls.map(() => slopes.slice());
    this.add(u, load, { slopes, blocks }, byAdvance);
    values.fill(0);
    /** Where a node's rows meet the columns of a neighbor, and how long those rows are. */
    const cornerOf = (node: number, other: number): number =>
      rowStart[WIDTH * node] + WIDTH * (other - Math.max(0, node - 1));
    const widthOf = (node: number): number => rowStart[WIDTH * node + 1] - rowStart[WIDTH * node];
    const half = new Float64Array(6 * WIDTH);
    for (let element = 0; element < nodes.length - 1; element++) {
      for (let pair = 0; pair < 4; pair++) {
        const i = pair >> 1;
        const j = pair & 1;
        const corner = cornerOf(element + i, element + j);
        half.fill(0);
        for (let row = 0; row < 6; row++)
          lifted(blocks, 144 * element + 12 * (6 * i + row) + 6 * j, 1, nodes[element + j].lift, half, WIDTH * row, 1);
        for (let column = 0; column < WIDTH; column++)
          lifted(half, column, WIDTH, nodes[element + i].lift, values, corner + column, widthOf(element + i));
      }
    }
    nodes.forEach(({ q, size, lift }, node) => {
      const [corner, width] = [cornerOf(node, node), widthOf(node)];
      byAdvance.forEach((column, k) =>
        lifted(column, 6 * node, 1, lift, values, rowStart[WIDTH * node + 1] - byAdvance.length + k, width),
      );
      // The lift changes with q, and so does the spring's force.
      const moment = [0, ...rowAt(slopes, 2 * node + 1)];
      const pull = product(moment, lift);
      for (let j = 0; j < 4; j++) {
        const own = product(moment, [+(j === 0), +(j === 1), +(j === 2), +(j === 3)]);
        for (let i = 0; i < 4; i++) {
          const spring = (i === j ? 1 - 1 / size : 0) + (q[i] * q[j]) / (size * size * size);
          values[corner + (3 + i) * width + 3 + j] +=
            (2 * (own[i] / arm - pull[i] * q[j])) / (size * size * arm) + (this.#spring * spring) / (arm * arm);
        }
      }
    });
    return this.#matrix;
  }
}
