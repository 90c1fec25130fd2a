import { intervalOf } from "../../../numerics/bisect.ts";

/** The bilinear shape functions at some points: the element of each, and its four nodes with their values. */
export interface Shapes {
  readonly elements: Int32Array;
  readonly nodes: Int32Array;
  readonly values: Float64Array;
  /** How many nodes the mesh has along x. */
  readonly columns: number;
}

/** A mesh of rectangles between lines of constant x and y. If it is periodic, its last line of y is its first. */
export class Grid {
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  readonly isPeriodic: boolean;
  readonly nodeCount: number;
  readonly elementCount: number;

  constructor(xs: readonly number[], ys: readonly number[], isPeriodic: boolean) {
    [this.xs, this.ys, this.isPeriodic] = [xs, ys, isPeriodic];
    this.nodeCount = xs.length * (ys.length - Number(isPeriodic));
    this.elementCount = (xs.length - 1) * (ys.length - 1);
  }

  placeOf(node: number): [x: number, y: number] {
    return [this.xs[node % this.xs.length], this.ys[Math.floor(node / this.xs.length)]];
  }

  /** Its nodes, at (ξ, η) = (−1, −1), (1, −1), (−1, 1) and (1, 1); its center; and half its sides. */
  element(index: number): { nodes: number[]; x: number; y: number; a: number; b: number } {
    const { xs, ys } = this;
    const [i, j] = [index % (xs.length - 1), Math.floor(index / (xs.length - 1))];
    const [a, b] = [(xs[i + 1] - xs[i]) / 2, (ys[j + 1] - ys[j]) / 2];
    const nodes = [0, 1, xs.length, xs.length + 1].map((offset) => (i + j * xs.length + offset) % this.nodeCount);
    return { nodes, x: xs[i] + a, y: ys[j] + b, a, b };
  }

  /** @param points Three numbers a point, of which z is not used. */
  shapesAt(points: Float64Array): Shapes {
    const count = points.length / 3;
    const [elements, nodes, values] = [new Int32Array(count), new Int32Array(4 * count), new Float64Array(4 * count)];
    for (let point = 0; point < count; point++) {
      const [x, y] = [points[3 * point], points[3 * point + 1]];
      elements[point] = intervalOf(this.xs, x) + (this.xs.length - 1) * intervalOf(this.ys, y);
      const element = this.element(elements[point]);
      nodes.set(element.nodes, 4 * point);
      values.set(shapeValues((x - element.x) / element.a, (y - element.y) / element.b), 4 * point);
    }
    return { elements, nodes, values, columns: this.xs.length };
  }

  /** The grid in which each element is cut into equal parts of about this size. */
  subdivided(size: number): Grid {
    const cut = (lines: readonly number[]): number[] =>
      lines.flatMap((line, k) => {
        if (k === lines.length - 1) return [line];
        const count = Math.max(1, Math.round((lines[k + 1] - line) / size));
        return Array.from({ length: count }, (_, part) => line + (part * (lines[k + 1] - line)) / count);
      });
    return new Grid(cut(this.xs), cut(this.ys), this.isPeriodic);
  }
}

export const shapeValues = (xi: number, eta: number): number[] =>
  [(1 - xi) * (1 - eta), (1 + xi) * (1 - eta), (1 - xi) * (1 + eta), (1 + xi) * (1 + eta)].map((value) => value / 4);

/** out = N · nodal, with three numbers a point and a node. */
export function interpolate({ nodes, values }: Shapes, nodal: Float64Array, out: Float64Array): void {
  for (let k = 0, at = 0; k < nodes.length; at += 3) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (const end = k + 4; k < end; k++) {
      const node = 3 * nodes[k];
      x += values[k] * nodal[node];
      y += values[k] * nodal[node + 1];
      z += values[k] * nodal[node + 2];
    }
    out[at] = x;
    out[at + 1] = y;
    out[at + 2] = z;
  }
}

/** nodal += Nᵀ · loads. */
export function spread({ nodes, values }: Shapes, loads: Float64Array, nodal: Float64Array): void {
  for (let k = 0, at = 0; k < nodes.length; at += 3) {
    const x = loads[at];
    const y = loads[at + 1];
    const z = loads[at + 2];
    for (const end = k + 4; k < end; k++) {
      const node = 3 * nodes[k];
      nodal[node] += values[k] * x;
      nodal[node + 1] += values[k] * y;
      nodal[node + 2] += values[k] * z;
    }
  }
}
