import { symmetricEigen } from "../../numerics/dense.ts";
import { lagrangeWeights, lobattoRule } from "../../numerics/lobatto.ts";
import { packMatrix, type PackedMatrix } from "../../numerics/tensor-transform.ts";
import type { Axis } from "./axis.ts";

export interface Element {
  readonly start: number;
  readonly end: number;
  readonly order: number;
}

/** `"walls"`: functions vanish at both ends. `"mirror"`: they are even about the start, 0, and vanish at the end. */
export type Ends = "periodic" | "walls" | "mirror";

/**
 * Gauss-Lobatto spectral elements with nodal quadrature. The mass matrix M is then diagonal, and the eigenvectors of
 * M^(−1/2) K M^(−1/2) diagonalize the Laplacian of the whole grid (Lynch, Rice and Thomas, 1964, Numer. Math. 6, 185).
 */
export function elementAxis(elements: readonly Element[], ends: Ends): Axis {
  const [start, end] = [elements[0].start, elements.at(-1)!.end];
  const size = elements.reduce((sum, { order }) => sum + order, ends === "walls" ? -1 : 0);
  const [coordinates, masses] = [new Float64Array(size), new Float64Array(size)];
  const square = (): Float64Array[] => Array.from({ length: size }, () => new Float64Array(size));
  const [stiffness, advection] = [square(), square()];

  let first = ends === "walls" ? -1 : 0;
  const layouts = elements.map((element) => {
    const { nodes, weights, slopes } = lobattoRule(element.order);
    const half = (element.end - element.start) / 2;
    const points = nodes.map((node) => element.start + half * (node + 1));
    // A node on a wall has no unknown, and gets the index −1.
    const indices = nodes.map((_, i) => (first + i < size ? first + i : ends === "periodic" ? 0 : -1));
    indices.forEach((row, i) => {
      if (row < 0) return;
      if (first + i < size) coordinates[row] = points[i];
      masses[row] += half * weights[i];
      indices.forEach((column, j) => {
        if (column < 0) return;
        stiffness[row][column] +=
          weights.reduce((sum, weight, q) => sum + weight * slopes[q][i] * slopes[q][j], 0) / half;
        advection[row][column] += weights[i] * slopes[i][j];
      });
    });
    first += element.order;
    return { end: element.end, points, indices };
  });

  const scaled = (matrix: Float64Array[]): Float64Array[] =>
    matrix.map((row, i) => row.map((entry, j) => entry / Math.sqrt(masses[i] * masses[j])));
  const { values, vectors } = symmetricEigen(scaled(stiffness));
  if (ends === "periodic") values[0] = 0;

  let derivative: PackedMatrix | undefined;
  const derivativeOfModes = (): PackedMatrix => {
    const slopes = scaled(advection).map((row) =>
      values.map((_, k) => row.reduce((sum, entry, j) => sum + entry * vectors[j][k], 0)),
    );
    return packMatrix(size, (k, l) => slopes.reduce((sum, row, i) => sum + row[k] * vectors[i][l], 0));
  };

  const axis: Axis = {
    edges: [start, ...elements.map((element) => element.end)],
    coordinates,
    weights: ends === "mirror" ? masses.map((mass) => 2 * mass) : masses,
    period: ends === "periodic" ? end - start : undefined,
    toModes: packMatrix(size, (i, k) => vectors[i][k]),
    toNodes: packMatrix(size, (k, i) => vectors[i][k]),
    eigenvalues: Float64Array.from(values),
    derivative: () => (derivative ??= derivativeOfModes()),
    stencilAt(coordinate) {
      let x = ends === "mirror" ? Math.abs(coordinate) : coordinate;
      if (ends === "periodic") x -= (end - start) * Math.floor((x - start) / (end - start));
      else if (x <= start - Number(ends === "mirror") || x >= end) return { nodes: [], weights: [] };
      const { points, indices } = layouts.find((layout) => x <= layout.end) ?? layouts.at(-1)!;
      const weights = lagrangeWeights(points, x).filter((_, i) => indices[i] >= 0);
      return { nodes: indices.filter((index) => index >= 0), weights };
    },
    coarsened(wavenumber) {
      // The nodes are the eigenvalues of x among the kept modes (Light, Hamilton and Lill, 1985, J. Chem. Phys.).
      const modes = [...values.keys()].filter((k) => k < 2 || values[k] <= wavenumber ** 2);
      const x = symmetricEigen(
        modes.map((k) => modes.map((l) => vectors.reduce((sum, row, i) => sum + row[k] * coordinates[i] * row[l], 0))),
      );
      const coarse = {
        coordinates: Float64Array.from(x.values),
        weights: new Float64Array(modes.length).fill(1),
        eigenvalues: axis.eigenvalues.slice(0, modes.length),
        toModes: packMatrix(modes.length, (node, k) => x.vectors[k][node]),
        toNodes: packMatrix(modes.length, (k, node) => x.vectors[k][node]),
      };
      return { axis: { ...axis, ...coarse }, modes };
    },
  };
  return axis;
}
