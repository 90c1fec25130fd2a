// Small dense matrices, by ml-matrix.
import type * as MlMatrix from "ml-matrix";
import { onDemand } from "../core/on-demand.ts";

const mlMatrix = onDemand<typeof MlMatrix>("ml-matrix");

type Rows = ArrayLike<ArrayLike<number>>;

/** The eigenvalues of a symmetric matrix, rising. `vectors[i][k]` is component i of the unit eigenvector k. */
export function symmetricEigen(matrix: Rows): { values: number[]; vectors: number[][] } {
  const { EigenvalueDecomposition, Matrix } = mlMatrix();
  const found = new EigenvalueDecomposition(new Matrix(matrix), { assumeSymmetric: true });
  return { values: found.realEigenvalues, vectors: found.eigenvectorMatrix.to2DArray() };
}

/** The inverse of a square matrix, or `undefined` if it is singular. */
export function invert(matrix: Rows): number[][] | undefined {
  const { LuDecomposition, Matrix } = mlMatrix();
  const factors = new LuDecomposition(new Matrix(matrix));
  return factors.isSingular() ? undefined : factors.solve(Matrix.eye(matrix.length)).to2DArray();
}

/**
 * The eigenvalues of any real matrix, in no order, by Hessenberg's form and QR steps. A complex pair stands side by side,
 * and its two columns of `vectors` hold the real and the imaginary part. The vectors are not scaled.
 */
export function generalEigen(matrix: Rows): { real: number[]; imaginary: number[]; vectors: number[][] } {
  const { EigenvalueDecomposition, Matrix } = mlMatrix();
  const found = new EigenvalueDecomposition(new Matrix(matrix));
  return {
    real: found.realEigenvalues,
    imaginary: found.imaginaryEigenvalues,
    vectors: found.eigenvectorMatrix.to2DArray(),
  };
}

/** The singular values, falling. */
export function singularValues(matrix: Rows): number[] {
  const { SingularValueDecomposition, Matrix } = mlMatrix();
  const options = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
  return new SingularValueDecomposition(new Matrix(matrix), options).diagonal;
}

/**
 * A function that replaces b by the solution of A x = b, for a symmetric A given by rows, of which the lower triangle is read and
 * overwritten. It is `undefined` unless each pivot is above `least` times its diagonal entry. This is Cholesky's method on flat
 * arrays, for the many small systems of an inner loop.
 */
export function cholesky(a: Float64Array, size: number, least = 0): ((b: Float64Array) => Float64Array) | undefined {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = a[i * size + j];
      for (let k = 0; k < j; k++) sum -= a[i * size + k] * a[j * size + k];
      if (j === i && !(sum > least * Math.abs(a[i * size + i]))) return undefined;
      a[i * size + j] = j === i ? Math.sqrt(sum) : sum / a[j * size + j];
    }
  }
  return (b) => {
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) b[i] -= a[i * size + k] * b[k];
      b[i] /= a[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      b[i] /= a[i * size + i];
      for (let k = 0; k < i; k++) b[k] -= a[i * size + k] * b[i];
    }
    return b;
  };
}
