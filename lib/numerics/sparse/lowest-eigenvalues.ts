import { addScaled, dot, maxAbs, scaleInPlace } from "../arrays.ts";
import { symmetricEigen } from "../dense.ts";
import { Random } from "../random.ts";
import { forEachEntry, multiply, type SparseMatrix } from "./sparse-matrix.ts";
import { SparseSolver, type Factorization } from "./sparse-solver.ts";

/** The rising eigenvalues, and a unit vector for each. */
export interface Eigenpairs {
  readonly values: number[];
  readonly vectors: Float64Array[];
}

const DENSE_SIZE = 200;
const BLOCKS = 4;
const MOST_RESTARTS = 200;

function denseEigenpairs(matrix: SparseMatrix, count: number): Eigenpairs {
  const rows = Array.from({ length: matrix.size }, () => new Float64Array(matrix.size));
  forEachEntry(matrix, (row, column, value) => (rows[row][column] = value));
  const { values, vectors } = symmetricEigen(rows);
  return {
    values: values.slice(0, count),
    vectors: values.slice(0, count).map((_, k) => Float64Array.from(vectors, (row) => row[k])),
  };
}

/** Adds what is new in `vector` to a basis that is orthonormal in the product x · weigh(y). */
function extend(basis: Float64Array[], vector: Float64Array, weigh: (x: Float64Array) => Float64Array): void {
  const before = dot(vector, weigh(vector));
  for (let round = 0; round < 2; round++) {
    const weighed = weigh(vector);
    for (const unit of basis) addScaled(vector, -dot(unit, weighed), unit);
  }
  const after = dot(vector, weigh(vector));
  if (!(after > 1e-26 * before)) return;
  scaleInPlace(vector, 1 / Math.sqrt(after));
  basis.push(vector);
}

/**
 * The factors of the matrix, shifted just enough to be positive definite. Shifts are relative to the largest entry: after
 * `firstShift`, they rise from `leastShift`.
 */
export function positiveFactors(
  solver: SparseSolver,
  matrix: SparseMatrix,
  firstShift: number,
  leastShift = 1e-4,
): Factorization & { readonly shift: number } {
  const size = maxAbs(matrix.values) || 1;
  for (let shift = firstShift; ; shift = Math.max(4 * shift, leastShift)) {
    const factors = solver.factorizeIfPositive(matrix, shift * size);
    if (factors) return { ...factors, shift };
  }
}

export interface EigenSettings {
  /** Those of the matrix with a shift that makes it positive definite. The smaller the shift, the sooner this converges. */
  factors?: Factorization;
  /** M, for the pairs of K x = λ M x. The `factors` are then those of K + σM, and the vectors have x · M x = 1. */
  mass?: SparseMatrix;
  /** Guesses of the vectors. */
  start?: readonly Float64Array[];
  /** How long the residual of an eigenpair may be, for its value. */
  tolerance?(value: number): number;
}

/**
 * The lowest eigenpairs of a symmetric matrix, by a restarted block Krylov method on its shifted inverse. The block finds
 * repeated eigenvalues as often as they occur. It throws if they do not converge.
 */
export function lowestEigenpairs(matrix: SparseMatrix, count: number, settings: EigenSettings = {}): Eigenpairs {
  const width = count + Math.max(4, Math.ceil(count / 4));
  const { mass } = settings;
  const weigh = (x: Float64Array): Float64Array => (mass ? multiply(mass, x) : x);
  if (!mass && matrix.size <= Math.max(DENSE_SIZE, 2 * BLOCKS * width)) return denseEigenpairs(matrix, count);
  const { solve } = settings.factors ?? positiveFactors(new SparseSolver(matrix), matrix, 1e-4);
  const largest = maxAbs(matrix.values);
  const { start: guesses = [], tolerance = () => 1e-9 * largest } = settings;
  const random = new Random(1);
  let block: Float64Array[] = Array.from(
    { length: width },
    (_, k) => guesses[k]?.slice() ?? new Float64Array(matrix.size).map(() => random.normal()),
  );
  for (let restart = 0; restart < MOST_RESTARTS; restart++) {
    const basis: Float64Array[] = [];
    for (let power = 0; power < BLOCKS; power++) {
      const start = basis.length;
      for (const vector of block) extend(basis, power === 0 ? vector : solve(weigh(vector)), weigh);
      block = basis.slice(start);
    }
    const images = basis.map((unit) => multiply(matrix, unit));
    const { values, vectors } = symmetricEigen(basis.map((unit) => images.map((image) => dot(unit, image))));
    block = values.slice(0, width).map((_, k) => {
      const vector = new Float64Array(matrix.size);
      basis.forEach((unit, i) => addScaled(vector, vectors[i][k], unit));
      return vector;
    });
    const errorOf = (vector: Float64Array, k: number): number => {
      const residual = multiply(matrix, vector);
      addScaled(residual, -values[k], weigh(vector));
      return Math.sqrt(dot(residual, residual));
    };
    if (block.slice(0, count).every((vector, k) => errorOf(vector, k) <= tolerance(values[k])))
      return { values: values.slice(0, count), vectors: block.slice(0, count) };
  }
  throw new Error(
    `The lowest ${count} eigenvalues did not converge. Ask for more, so that none of a close group is left out.`,
  );
}
