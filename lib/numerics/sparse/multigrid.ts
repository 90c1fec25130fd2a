import { assemble, forEachEntry, multiply, type SparseMatrix } from "./sparse-matrix.ts";
import { SparseSolver } from "./sparse-solver.ts";

const COARSEST_SIZE = 400;
/** Piecewise constant functions are too stiff, so their correction is enlarged (Braess, 1995, Computing 55, 379). */
const OVERCORRECTION = 1.7;

/** Groups each node with those of its neighbors that are still free. */
function aggregate({ size, rowStart, columns }: SparseMatrix): { groupOf: Int32Array; count: number } {
  const groupOf = new Int32Array(size).fill(-1);
  let count = 0;
  for (let node = 0; node < size; node++) {
    const neighbors = columns.subarray(rowStart[node], rowStart[node + 1]);
    if (neighbors.some((other) => groupOf[other] >= 0)) continue;
    for (const other of neighbors) groupOf[other] = count;
    count++;
  }
  const joined = groupOf.map((group, node) =>
    group >= 0
      ? group
      : groupOf[columns.subarray(rowStart[node], rowStart[node + 1]).find((other) => groupOf[other] >= 0)!],
  );
  return { groupOf: joined, count };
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

/**
 * An approximate inverse of a positive definite matrix that is like a Laplacian, in linear time: one V-cycle of multigrid
 * by aggregation, with Gauss-Seidel sweeps. It is itself symmetric and positive, so it serves as a preconditioner.
 */
export function multigrid(matrix: SparseMatrix): (b: Float64Array) => Float64Array {
  const { groupOf, count } = aggregate(matrix);
  if (matrix.size <= COARSEST_SIZE || count > 0.8 * matrix.size)
    return new SparseSolver(matrix).factorize(matrix, true).solve;
  const solveCoarse = multigrid(
    assemble(count, (add) => forEachEntry(matrix, (row, column, value) => add(groupOf[row], groupOf[column], value))),
  );
  const diagonal = new Float64Array(matrix.size);
  forEachEntry(matrix, (row, column, value) => row === column && (diagonal[row] = value));
  const product = new Float64Array(matrix.size);
  return (b) => {
    const [x, coarse] = [new Float64Array(b.length), new Float64Array(count)];
    sweep(matrix, diagonal, b, x, 1);
    multiply(matrix, x, product);
    for (let row = 0; row < b.length; row++) coarse[groupOf[row]] += b[row] - product[row];
    const correction = solveCoarse(coarse);
    for (let row = 0; row < b.length; row++) x[row] += OVERCORRECTION * correction[groupOf[row]];
    sweep(matrix, diagonal, b, x, -1);
    return x;
  };
}
