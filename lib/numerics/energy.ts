/** A function of a vector of unknowns, with its gradient. Every minimizer takes one. */
export interface Energy {
  /** Returns the value at `x`, and writes its gradient into `gradient`. Infinity marks a point that is not allowed. */
  evaluate(x: Float64Array, gradient: Float64Array): number;
  /** Replaces `vector` by P · vector, where P is symmetric, positive, and near the inverse Hessian at `x`. */
  precondition?(vector: Float64Array, x: Float64Array): void;
}
