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
