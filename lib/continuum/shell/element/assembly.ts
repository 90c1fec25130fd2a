// Sums densities over the points of a surface into an energy, its gradient and its exact tangent.
import { assemble, type SparseMatrix } from "../../../numerics/sparse/sparse-matrix.ts";
import { scratchArena } from "../../../numerics/wasm.ts";
import { JETS, type SurfaceMesh } from "../surface/surface.ts";
import { quadratureOf, type Cell, type Quadrature } from "./quadrature.ts";
import { SurfacePoint, WIDTH, type Density } from "./surface-point.ts";

interface Kernel {
  addPoint(
    left: number,
    right: number,
    rowBytes: number,
    depth: number,
    shapes: number,
    width: number,
    hessian: number,
    weight: number,
    isSymmetric: boolean,
  ): number;
  multiply(
    left: number,
    right: number,
    rowBytes: number,
    depth: number,
    padded: number,
    tile: number,
    element: number,
    isSymmetric: boolean,
  ): void;
}

const scratch = scratchArena();
const point = new SurfacePoint();

const widthOf = ({ cells }: Quadrature): number => cells.reduce((most, { width }) => Math.max(most, width), 0);
const paddedOf = (width: number): number => 4 * Math.ceil(width / 4);

function gather({ nodes }: Cell, u: Float64Array, local: Float64Array): void {
  for (let k = 0; k < nodes.length; k++) for (let c = 0; c < 3; c++) local[3 * k + c] = u[3 * nodes[k] + c];
}

/** Returns the energy, and adds its gradient. */
export function addForces(
  quadrature: Quadrature,
  densities: readonly Density[],
  u: Float64Array,
  gradient: Float64Array,
): number {
  const [local, forces] = [0, 0].map(() => new Float64Array(3 * widthOf(quadrature)));
  const g = point.gradient;
  let total = 0;
  for (const cell of quadrature.cells) {
    const { nodes, shapes, width } = cell;
    gather(cell, u, local);
    let energy = 0;
    for (let index = 0; index < cell.pointCount; index++) {
      point.visit(quadrature, cell, index, local);
      const weight = quadrature.weights[point.index];
      for (let k = 0; k < densities.length; k++) energy += weight * densities[k](point, false);
      for (let jet = 0; jet < JETS; jet++) {
        const x = weight * g[3 * jet];
        const y = weight * g[3 * jet + 1];
        const z = weight * g[3 * jet + 2];
        for (let k = 0, at = (JETS * index + jet) * width; k < 3 * nodes.length; k += 3, at++) {
          forces[k] += shapes[at] * x;
          forces[k + 1] += shapes[at] * y;
          forces[k + 2] += shapes[at] * z;
        }
      }
    }
    if (!Number.isFinite((total += energy))) return Infinity;
    for (let k = 0; k < nodes.length; k++) {
      for (let c = 0; c < 3; c++) {
        gradient[3 * nodes[k] + c] += forces[3 * k + c];
        forces[3 * k + c] = 0;
      }
    }
  }
  return total;
}

/** The tangent of a surface: three unknowns a node, coupled where nodes share a cell. */
export class TangentMatrix {
  readonly matrix: SparseMatrix;
  /** Which nodes are coupled. */
  readonly #pattern: SparseMatrix;
  readonly #placeInRow: Int32Array;

  constructor(mesh: SurfaceMesh) {
    const pattern = (this.#pattern = assemble(mesh.nodeCount, (add) => {
      for (const { nodes } of quadratureOf(mesh).cells)
        for (const row of nodes) for (const column of nodes) add(row, column, 0);
    }));
    const [rowStart, columns] = [new Int32Array(3 * pattern.size + 1), new Int32Array(9 * pattern.columns.length)];
    for (let row = 0, count = 0; row < 3 * pattern.size; rowStart[++row] = count) {
      for (let node = Math.floor(row / 3), k = pattern.rowStart[node]; k < pattern.rowStart[node + 1]; k++)
        for (let c = 0; c < 3; c++) columns[count++] = 3 * pattern.columns[k] + c;
    }
    const places = mesh.places.map((place) =>
      new Float64Array(3 * pattern.size).map((_, k) => place[Math.floor(k / 3)]),
    );
    this.matrix = { size: 3 * pattern.size, rowStart, columns, values: new Float64Array(columns.length), places };
    this.#placeInRow = new Int32Array(pattern.size);
  }

  #scatter({ nodes }: Cell, numbers: Float64Array, element: number, stride: number, places: Int32Array): void {
    const { rowStart, values } = this.matrix;
    const pattern = this.#pattern;
    const placeInRow = this.#placeInRow;
    const count = nodes.length;
    for (let row = 0; row < count; row++) {
      const first = pattern.rowStart[nodes[row]];
      const length = pattern.rowStart[nodes[row] + 1] - first;
      for (let k = 0; k < length; k++) placeInRow[pattern.columns[first + k]] = 3 * k;
      for (let column = 0; column < count; column++) places[column] = placeInRow[nodes[column]];
      for (let i = 0; i < 3; i++) {
        const start = rowStart[3 * nodes[row] + i];
        for (let column = 0, from = element + (3 * row + i) * stride; column < count; column++, from += 3) {
          const to = start + places[column];
          values[to] += numbers[from];
          values[to + 1] += numbers[from + 1];
          values[to + 2] += numbers[from + 2];
        }
      }
    }
  }

  add(quadrature: Quadrature, densities: readonly Density[], u: Float64Array, isSymmetric: boolean): void {
    const [arena, most] = [scratch(), paddedOf(widthOf(quadrature))];
    const terms = JETS * quadrature.cells.reduce((count, { pointCount }) => Math.max(count, pointCount), 1);
    arena.top = 64;
    const counts = [9 * most * most, most * terms, most * terms, 9 * most * terms, 4 * terms, WIDTH * WIDTH];
    const [element, shapes, left, right, tile, hessian] = counts.map((count) => arena.allocate(8 * count));
    const { addPoint, multiply } = arena.exportsOf<Kernel>("continuum/shell/element/assembly");
    const [{ numbers }, local, places] = [arena, new Float64Array(3 * most), new Int32Array(most)];
    for (const cell of quadrature.cells) {
      const { width } = cell;
      gather(cell, u, local);
      numbers.set(cell.shapes, shapes / 8);
      let depth = 0;
      for (let index = 0; index < cell.pointCount; index++) {
        point.visit(quadrature, cell, index, local);
        point.hessian.fill(0);
        for (let k = 0; k < densities.length; k++) densities[k](point, true);
        numbers.set(point.hessian, hessian / 8);
        const own = shapes + 8 * JETS * width * index;
        depth = addPoint(
          left,
          right,
          8 * terms,
          depth,
          own,
          width,
          hessian,
          quadrature.weights[point.index],
          isSymmetric,
        );
      }
      if (depth === 0) continue;
      multiply(left, right, 8 * terms, depth, paddedOf(width), tile, element, isSymmetric);
      this.#scatter(cell, numbers, element / 8, 3 * paddedOf(width), places);
    }
  }
}
