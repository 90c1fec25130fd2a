// Delaunay meshes by insertion (Bowyer, 1981, and Watson, 1981, Comput. J. 24, 162 and 167), with exact predicates. Each face
// of the hull has a cell whose other corner is at infinity, so points in one plane or on one sphere give no flat cell.
import { incircle, insphere, orient2d, orient3d } from "robust-predicates";
import { Random } from "../random.ts";
import type { SimplexMesh } from "./simplex-mesh.ts";

const INFINITY = -1;

class Triangulation {
  /** For each cell its corners, and the cell across from each. */
  readonly corners: number[] = [];
  readonly #across: number[] = [];
  /** The latest node whose cavity took the cell, as ~node, or spared it. */
  readonly #marks: number[] = [];
  readonly #gone: number[] = [];
  readonly #at: Float64Array;
  readonly #size: number;
  #latest = 0;

  constructor(at: Float64Array, first: number[]) {
    [this.#at, this.#size] = [at, first.length];
    const cell = this.turn(first, 0, -1, 0) > 0 ? first : first.with(0, first[1]).with(1, first[0]);
    this.#add(cell, 0);
    const hull = cell.map((_, face) => {
      const outer = cell.with(face, INFINITY);
      const [a, b] = [(face + 1) % this.#size, (face + 2) % this.#size];
      const own = this.#add(outer.with(a, outer[b]).with(b, outer[a]), 0);
      [this.#across[face], this.#across[own * this.#size + face]] = [own, 0];
      return own;
    });
    this.#link(hull, INFINITY);
  }

  get cells(): Int32Array {
    const gone = new Set(this.#gone);
    const isKept = (cell: number): boolean => !gone.has(cell) && this.#infiniteCorner(cell) < 0;
    return Int32Array.from(this.corners.filter((_, k) => isKept(Math.floor(k / this.#size))));
  }

  /** The orientation of the cell at `start` in `corners`, with `node` in place of the corner `face`. */
  turn(corners: number[], start: number, face: number, node: number): number {
    const p = this.#at;
    const a = 3 * (face === 0 ? node : corners[start]);
    const b = 3 * (face === 1 ? node : corners[start + 1]);
    const c = 3 * (face === 2 ? node : corners[start + 2]);
    if (this.#size === 3) return -orient2d(p[a], p[a + 1], p[b], p[b + 1], p[c], p[c + 1]);
    const d = 3 * (face === 3 ? node : corners[start + 3]);
    // prettier-ignore
    return orient3d(p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2]);
  }

  insert(node: number): void {
    const [size, { corners }, across, marks] = [this.#size, this, this.#across, this.#marks];
    const cavity = [this.#holderOf(node)];
    if (!this.#isInConflict(cavity[0], node)) throw new RangeError(`The point ${node} of the mesh is there twice.`);
    marks[cavity[0]] = ~node;
    const made: number[] = [];
    for (const old of cavity) {
      for (let face = 0; face < size; face++) {
        const other = across[old * size + face];
        if (marks[other] === ~node) continue;
        if (marks[other] !== node && this.#isInConflict(other, node)) {
          marks[other] = ~node;
          cavity.push(other);
          continue;
        }
        marks[other] = node;
        const cell = this.#add(corners, old * size);
        corners[cell * size + face] = node;
        across[cell * size + face] = other;
        across[across.indexOf(old, other * size)] = cell;
        made.push(cell);
      }
    }
    this.#link(made, node);
    for (const old of cavity) this.#gone.push(old);
    this.#latest = made.find((cell) => this.#infiniteCorner(cell) < 0)!;
  }

  #add(source: number[], start: number): number {
    const cell = this.#gone.pop() ?? this.#marks.length;
    this.#marks[cell] = 2 ** 30 - 1;
    for (let k = 0; k < this.#size; k++) {
      this.corners[cell * this.#size + k] = source[start + k];
      this.#across[cell * this.#size + k] = -1;
    }
    return cell;
  }

  /** Joins the cells around a node along the faces that they share. */
  #link(cells: number[], node: number): void {
    const [size, { corners }, open, count] = [this.#size, this, new Map<number, number>(), this.#at.length / 3 + 2];
    for (const cell of cells) {
      for (let side = cell * size, end = side + size; side < end; side++) {
        if (corners[side] === node) continue;
        let low = count;
        let high = 0;
        for (let k = cell * size; k < end; k++) {
          if (k === side || corners[k] === node) continue;
          low = Math.min(low, corners[k] + 1);
          high = Math.max(high, corners[k] + 1);
        }
        const twin = open.get(low * count + high);
        if (twin === undefined) open.set(low * count + high, side);
        else {
          this.#across[side] = Math.floor(twin / size);
          this.#across[twin] = cell;
        }
      }
    }
  }

  #infiniteCorner(cell: number): number {
    for (let k = 0; k < this.#size; k++) if (this.corners[cell * this.#size + k] === INFINITY) return k;
    return -1;
  }

  #holderOf(node: number): number {
    let cell = this.#latest;
    for (let face = 0; face < this.#size; face++) {
      if (this.turn(this.corners, cell * this.#size, face, node) >= 0) continue;
      cell = this.#across[cell * this.#size + face];
      if (this.#infiniteCorner(cell) >= 0) break;
      face = -1;
    }
    return cell;
  }

  /** Whether a node lies strictly within a cell's sphere. */
  #isInConflict(cell: number, node: number): boolean {
    const { corners } = this;
    const p = this.#at;
    const start = cell * this.#size;
    const infinite = this.#infiniteCorner(cell);
    if (infinite >= 0) {
      const turn = this.turn(corners, start, infinite, node);
      return turn > 0 || (turn === 0 && this.#isInConflict(this.#across[start + infinite], node));
    }
    const a = 3 * corners[start];
    const b = 3 * corners[start + 1];
    const c = 3 * corners[start + 2];
    const e = 3 * node;
    if (this.#size === 3) return incircle(p[a], p[a + 1], p[b], p[b + 1], p[c], p[c + 1], p[e], p[e + 1]) > 0;
    const d = 3 * corners[start + 3];
    // prettier-ignore
    return insphere(p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2], p[e], p[e + 1], p[e + 2]) < 0;
  }
}

/** The first points that span a cell. */
function firstCell(at: Float64Array, dimension: number): number[] | undefined {
  const nodes = Array.from({ length: at.length / 3 }, (_, node) => node);
  const point = (node: number): [number, number, number] => [at[3 * node], at[3 * node + 1], at[3 * node + 2]];
  const turnsIn = (c: number, x: number, y: number): boolean =>
    orient2d(at[x], at[y], at[3 + x], at[3 + y], at[3 * c + x], at[3 * c + y]) !== 0;
  const third = nodes.findIndex(
    (c) => c > 1 && (turnsIn(c, 0, 1) || (dimension > 2 && (turnsIn(c, 1, 2) || turnsIn(c, 2, 0)))),
  );
  if (third < 0 || dimension === 2) return third < 0 ? undefined : [0, 1, third];
  const fourth = nodes.findIndex((d) => orient3d(...point(0), ...point(1), ...point(third), ...point(d)) !== 0);
  return fourth < 0 ? undefined : [0, 1, third, fourth];
}

/**
 * The Delaunay mesh of distinct points, whose cells all turn the same way. There are none if the points span no cell.
 * @param nodes Three coordinates a point, of which the first `dimension` count.
 */
export function delaunay(nodes: Float64Array, dimension: number = 3): SimplexMesh {
  const all = Array.from({ length: nodes.length / 3 }, (_, node) => node);
  if (dimension === 1) {
    all.sort((a, b) => nodes[3 * a] - nodes[3 * b]);
    return { nodes, cells: Int32Array.from(all.slice(1).flatMap((node, k) => [all[k], node])) };
  }
  const first = all.length > dimension ? firstCell(nodes, dimension) : undefined;
  if (!first) return { nodes, cells: new Int32Array() };
  // Rounds of growing random samples keep the cavities small, and the given order within each keeps the walks short.
  const random = new Random(1);
  const rounds = all.map(() => Math.floor(-Math.log(random.uniform()) / 2));
  const triangulation = new Triangulation(nodes, first);
  for (const node of all.sort((a, b) => rounds[b] - rounds[a])) if (!first.includes(node)) triangulation.insert(node);
  return { nodes, cells: triangulation.cells };
}
