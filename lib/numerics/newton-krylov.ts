import { addScaled, dot, scaleInPlace } from "./arrays.ts";
import type { Minimum } from "./lbfgs.ts";

type Operator = (x: Float64Array, out: Float64Array) => void;

const lengthOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

/** The best x for A x = b within `maxSteps` products (Saad and Schultz, 1986, SIAM J. Sci. Stat. Comput. 7, 856). */
function gmres(apply: Operator, b: Float64Array, tolerance: number, maxSteps: number): Float64Array {
  const right = [lengthOf(b)];
  const [basis, goal] = [[b.map((value) => value / right[0])], tolerance * right[0]];
  const [columns, rotations]: number[][][] = [[], []];
  for (let k = 0; k < maxSteps && Math.abs(right[k]) > goal; k++) {
    const next = new Float64Array(b.length);
    apply(basis[k], next);
    const column = basis.map((vector) => {
      const overlap = dot(vector, next);
      addScaled(next, -overlap, vector);
      return overlap;
    });
    const rest = lengthOf(next);
    rotations.forEach(([cos, sin], j) => {
      [column[j], column[j + 1]] = [cos * column[j] + sin * column[j + 1], cos * column[j + 1] - sin * column[j]];
    });
    const pivot = Math.hypot(column[k], rest);
    if (!(pivot > 0)) break;
    rotations.push([column[k] / pivot, rest / pivot]);
    [right[k], right[k + 1]] = [(right[k] * column[k]) / pivot, (-right[k] * rest) / pivot];
    columns.push(column.with(k, pivot));
    scaleInPlace(next, 1 / rest);
    basis.push(next);
  }
  const x = new Float64Array(b.length);
  for (let k = columns.length - 1; k >= 0; k--) {
    const share = right[k] / columns[k][k];
    for (let j = 0; j < k; j++) right[j] -= share * columns[k][j];
    addScaled(x, share, basis[k]);
  }
  return x;
}

const DIFFERENCE = 1e-7;
const FORCING = 0.03;
const MOST_PRODUCTS = 50;
const SHORTEST_STEP = 1e-3;

/**
 * Newton's method for r(x) = 0 where the Jacobian is dense and too large to form: GMRES applies it by differences (Knoll and
 * Keyes, 2004, J. Comput. Phys. 193, 357). The residual should be preconditioned, and NaN marks a point that is not allowed.
 * It moves `x` in place. `isConverged` is called right after `residualOf` was, at that point.
 */
export function solveNewtonKrylov(
  residualOf: Operator,
  x: Float64Array,
  { isConverged, maxSteps }: { isConverged(residual: Float64Array): boolean; maxSteps: number },
): { steps: number; outcome: Minimum["outcome"] } {
  const [residual, trial] = [new Float64Array(x.length), new Float64Array(x.length)];
  residualOf(x, residual);
  for (let steps = 0; ; steps++) {
    if (isConverged(residual)) return { steps, outcome: "converged" };
    if (steps === maxSteps) return { steps, outcome: "maxSteps" };
    const [start, before, h] = [x.slice(), lengthOf(residual), DIFFERENCE * (lengthOf(x) || 1)];
    const applyJacobian: Operator = (direction, out) => {
      for (let k = 0; k < x.length; k++) trial[k] = start[k] + h * direction[k];
      residualOf(trial, out);
      for (let k = 0; k < x.length; k++) out[k] = (out[k] - residual[k]) / h;
    };
    const change = gmres(applyJacobian, residual, FORCING, MOST_PRODUCTS);
    for (let step = 1; ; step /= 2) {
      if (step < SHORTEST_STEP) return (x.set(start), { steps, outcome: "stalled" });
      for (let k = 0; k < x.length; k++) x[k] = start[k] - step * change[k];
      residualOf(x, residual);
      if (lengthOf(residual) <= (1 - 1e-4 * step) * before) break;
    }
  }
}
