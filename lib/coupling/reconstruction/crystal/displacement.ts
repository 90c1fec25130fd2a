// The map Φ = identity + d on the undeformed mesh. It is smooth: a cubic B-spline of each cell's mean displacement.
import { determinant3 } from "../../../numerics/matrix3.ts";
import { cellsAround, wrapped } from "../cells.ts";

/** A site without an atom takes the mean of that site in the cells around, so that a vacancy does not bend the map. */
function meanDisplacements(
  cells: readonly number[],
  onSites: readonly Int32Array[],
  moves: Float64Array,
): Float64Array[] {
  const means = [0, 1, 2].map(() => new Float64Array(onSites.length));
  const siteCount = onSites[0].length;
  for (let site = 0; site < siteCount; site++) {
    let known = onSites.map((own) => (own[site] < 0 ? undefined : moves.subarray(3 * own[site], 3 * own[site] + 3)));
    while (known.includes(undefined))
      known = known.map((move, cell, all) => {
        if (move) return move;
        const around = cellsAround(cells, cell, 1, true).flatMap((other) => (all[other] ? [all[other]] : []));
        return around[0]?.map((_, a) => around.reduce((sum, other) => sum + other[a], 0) / around.length);
      });
    known.forEach((move, cell) => means.forEach((mean, a) => (mean[cell] += move![a] / siteCount)));
  }
  return means;
}

/** Replaces one axis of a periodic array of cells by `nodes` values a cell. Each value stands at `center` within its cell. */
function refine(values: Float64Array, shape: number[], axis: number, nodes: number, center: number): Float64Array {
  const [count, inner] = [shape[axis], shape.slice(axis + 1).reduce((product, size) => product * size, 1)];
  const fine = new Float64Array(values.length * nodes);
  for (let node = 0; node < count * nodes; node++) {
    const below = Math.floor(node / nodes - center);
    const t = node / nodes - center - below;
    const s = 1 - t;
    [s ** 3, 4 - 6 * t * t + 3 * t ** 3, 4 - 6 * s * s + 3 * s ** 3, t ** 3].forEach((weight, k) => {
      const cell = wrapped(below - 1 + k, count);
      for (let outer = 0; outer < values.length / (count * inner); outer++) {
        const [to, from] = [(outer * count * nodes + node) * inner, (outer * count + cell) * inner];
        for (let i = 0; i < inner; i++) fine[to + i] += (weight / 6) * values[from + i];
      }
    });
  }
  shape[axis] *= nodes;
  return fine;
}

/** det(I + ∇d), by central differences. */
function jacobianOf(field: readonly Float64Array[], [nx, ny, nz]: readonly number[]): Float64Array {
  const [jacobian, gradient, steps] = [new Float64Array(nx * ny * nz), new Float64Array(9), new Int32Array(6)];
  const setSteps = (b: number, index: number, count: number, stride: number): void => {
    steps[2 * b] = (index + 1 < count ? 1 : 1 - count) * stride;
    steps[2 * b + 1] = (index > 0 ? -1 : count - 1) * stride;
  };
  for (let i = 0, at = 0; i < nx; i++) {
    setSteps(0, i, nx, ny * nz);
    for (let j = 0; j < ny; j++) {
      setSteps(1, j, ny, nz);
      for (let k = 0; k < nz; k++, at++) {
        setSteps(2, k, nz, 1);
        for (let a = 0; a < 3; a++)
          for (let b = 0; b < 3; b++)
            gradient[3 * a + b] =
              (a === b ? 1 : 0) + (field[a][at + steps[2 * b]] - field[a][at + steps[2 * b + 1]]) / 2;
        jacobian[at] = determinant3(gradient);
      }
    }
  }
  return jacobian;
}

/**
 * The three components of d at each node, in steps of the mesh, and the Jacobian of Φ.
 * @param moves The displacement of each atom along the three axes, in cells.
 * @param center The mean of the sites within a cell, where their mean displacement holds.
 */
export function displacementField(
  cells: readonly number[],
  nodes: readonly number[],
  onSites: readonly Int32Array[],
  moves: Float64Array,
  center: readonly number[],
): { field: Float64Array[]; jacobian: Float64Array } {
  const field = meanDisplacements(cells, onSites, moves).map((mean, a) => {
    const shape = [...cells];
    return nodes.reduce<Float64Array>(
      (values, count, axis) => refine(values, shape, axis, count, center[axis]),
      mean.map((move) => move * nodes[a]),
    );
  });
  const jacobian = jacobianOf(
    field,
    cells.map((count, axis) => count * nodes[axis]),
  );
  if (jacobian.some((value) => !(value > 0.2)))
    throw new RangeError(
      "reconstruction: the deformation folds the cells over. Check that undeformed lists the same atoms in the same order.",
    );
  return { field, jacobian };
}
