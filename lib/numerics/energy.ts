import type { SparseMatrix } from "./sparse/sparse-matrix.ts";

/** A function of a vector of unknowns, with its gradient. Every minimizer takes one. */
export interface Energy {
  /** Returns the value at `x`, and writes its gradient into `gradient`. Infinity marks a point that is not allowed. */
  evaluate(x: Float64Array, gradient: Float64Array): number;
  /** Replaces `vector` by P · vector, where P is symmetric, positive, and near the inverse Hessian at `x`. */
  precondition?(vector: Float64Array, x: Float64Array): void;
  /** Changes when the function itself has, as by a new mesh. Values from before are then not compared with later ones. */
  readonly revision?: number;
  /** The second derivatives at `x`. Keeping their pattern from call to call saves ordering it again. */
  hessian?(x: Float64Array): SparseMatrix;
}

/** A `Residual` with a parameter, which is the last entry of `x`. The Jacobian is by the other entries. */
export interface Family extends Residual {
  /** Writes ∂r/∂parameter into `slope`. It is called right after `jacobian`, at the same point. */
  parameterSlope(x: Float64Array, slope: Float64Array): void;
}

/** Equations r(x) = 0 that need not come from an energy, such as those of follower loads. */
export interface Residual {
  /** Writes r(x) into `residual`. NaN marks a point that is not allowed. */
  evaluate(x: Float64Array, residual: Float64Array): void;
  jacobian(x: Float64Array): SparseMatrix;
  /** Whether the Jacobian is symmetric, and has no zeros on its diagonal. */
  readonly isSymmetric?: boolean;
}
