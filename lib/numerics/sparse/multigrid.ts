import { addScaled } from "../arrays.ts";
import { assemble, forEachEntry, multiply, type SparseMatrix } from "./sparse-matrix.ts";
import { SparseSolver } from "./sparse-solver.ts";

const COARSEST_SIZE = 400;
/** Piecewise constant functions are too stiff, so their correction is enlarged (Braess, 1995, Computing 55, 379). */
const OVERCORRECTION = 1.7;

/** Groups each node with those of its neighbors that are still free. */
function aggregate({ size, rowStart, columns }: SparseMatrix): Int32Array {
  const groupOf = new Int32Array(size).fill(-1);
  let count = 0;
  for (let node = 0; node < size; node++) {
    const neighbors = columns.subarray(rowStart[node], rowStart[node + 1]);
    if (neighbors.some((other) => groupOf[other] >= 0)) continue;
    for (const other of neighbors) groupOf[other] = count;
    count++;
  }
  return groupOf.map((group, node) =>
    group >= 0
      ? group
      : groupOf[columns.subarray(rowStart[node], rowStart[node + 1]).find((other) => groupOf[other] >= 0)!],
  );
}

function sweep(
  { size, rowStart, columns, values }: SparseMatrix,
  diagonal: Float64Array,
  b: Float64Array,
  x: Float64Array,
  step: number,
): void {
  for (let row = step > 0 ? 0 : size - 1; row >= 0 && row < size; row += step) {
    let residual = b[row];
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) residual -= values[k] * x[columns[k]];
    x[row] += residual / diagonal[row];
  }
}

/** Two rounds of an approximate solver. */
function twice(matrix: SparseMatrix, solve: (b: Float64Array) => Float64Array): (b: Float64Array) => Float64Array {
  const excess = new Float64Array(matrix.size);
  return (b) => {
    const x = solve(b);
    addScaled(multiply(matrix, x, excess), -1, b);
    addScaled(x, -1, solve(excess));
    return x;
  };
}

/**
 * An approximate inverse of a positive definite matrix that is like a Laplacian, in linear time: one V-cycle of multigrid
 * with Gauss-Seidel sweeps. It is itself symmetric and positive, so it serves as a preconditioner.
 * @param coarsenings For a mesh that was subdivided, from the finest level on: the two coarser unknowns that each unknown lies
 * between, or −1. Further levels are made by aggregation.
 * @param repeats Whether a level that is much smaller than the one above it is visited twice: a W-cycle. With aggregation, only
 * that keeps its quality over many levels.
 */
export function multigrid(
  matrix: SparseMatrix,
  coarsenings: readonly Int32Array[] = [],
  repeats = false,
): (b: Float64Array) => Float64Array {
  const parents = coarsenings[0] ?? Int32Array.from([...aggregate(matrix)].flatMap((group) => [group, group]));
  const count = parents.reduce((most, parent) => Math.max(most, parent + 1), 0);
  if (matrix.size <= COARSEST_SIZE || count > 0.8 * matrix.size)
    return new SparseSolver(matrix).factorize(matrix, true).solve;
  const isUsed = new Uint8Array(count);
  for (const parent of parents) isUsed[parent] = 1;
  const coarseMatrix = assemble(count, (add) => {
    isUsed.forEach((flag, unknown) => flag || add(unknown, unknown, 1));
    forEachEntry(matrix, (row, column, value) => {
      const [rows, columns] = [
        parents[2 * row] === parents[2 * row + 1] ? 1 : 2,
        parents[2 * column] === parents[2 * column + 1] ? 1 : 2,
      ];
      for (let i = 2 * row; i < 2 * row + rows; i++) {
        for (let j = 2 * column; j < 2 * column + columns; j++)
          if (parents[i] >= 0 && parents[j] >= 0) add(parents[i], parents[j], value / (rows * columns));
      }
    });
  });
  const cycle = multigrid(coarseMatrix, coarsenings.slice(1), repeats);
  const solveCoarse = repeats && count > COARSEST_SIZE && 4 * count < matrix.size ? twice(coarseMatrix, cycle) : cycle;
  const weight = (coarsenings.length > 0 ? 1 : OVERCORRECTION) / 2;
  const diagonal = new Float64Array(matrix.size);
  forEachEntry(matrix, (row, column, value) => row === column && (diagonal[row] = value));
  const product = new Float64Array(matrix.size);
  return (b) => {
    const [x, coarse] = [new Float64Array(b.length), new Float64Array(count)];
    sweep(matrix, diagonal, b, x, 1);
    multiply(matrix, x, product);
    for (let end = 0; end < parents.length; end++)
      if (parents[end] >= 0) coarse[parents[end]] += (b[end >> 1] - product[end >> 1]) / 2;
    const correction = solveCoarse(coarse);
    for (let end = 0; end < parents.length; end++)
      if (parents[end] >= 0) x[end >> 1] += weight * correction[parents[end]];
    sweep(matrix, diagonal, b, x, -1);
    return x;
  };
}
