import { addScaled, dot } from "../arrays.ts";

export interface ConjugateGradientSettings {
  /** The residual's length at which to stop, relative to that of b. */
  tolerance: number;
  maxSteps: number;
  /** Replaces a vector by a symmetric, positive approximation of A⁻¹ times it. */
  precondition?(vector: Float64Array): void;
}

/** Solves A x = b for a symmetric, positive A (Hestenes and Stiefel, 1952, J. Res. Natl. Bur. Stand. 49, 409). */
export function conjugateGradient(
  apply: (x: Float64Array, out: Float64Array) => void,
  b: Float64Array,
  { tolerance, maxSteps, precondition }: ConjugateGradientSettings,
): { x: Float64Array; steps: number; outcome: "converged" | "maxSteps" | "indefinite" } {
  const [x, direction, work] = [0, 0, 0].map(() => new Float64Array(b.length));
  const residual = b.slice();
  const goal = tolerance ** 2 * dot(b, b);
  for (let steps = 0, previous = Infinity; ; steps++) {
    if (dot(residual, residual) <= goal) return { x, steps, outcome: "converged" };
    if (steps === maxSteps) return { x, steps, outcome: "maxSteps" };
    work.set(residual);
    precondition?.(work);
    const product = dot(residual, work);
    for (let k = 0; k < b.length; k++) direction[k] = work[k] + (product / previous) * direction[k];
    previous = product;
    apply(direction, work);
    const curvature = dot(direction, work);
    if (!(curvature > 0)) return { x, steps, outcome: "indefinite" };
    addScaled(x, product / curvature, direction);
    addScaled(residual, -product / curvature, work);
  }
}
