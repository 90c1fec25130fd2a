import { dot, maxAbs } from "./arrays.ts";
import type { Energy, Residual } from "./energy.ts";
import type { Iterate, MinimizerSettings, Minimum } from "./lbfgs.ts";
import { lineSearch, type LinePoint } from "./line-search.ts";
import { positiveFactors } from "./sparse/lowest-eigenvalues.ts";
import type { SparseMatrix } from "./sparse/sparse-matrix.ts";
import { SparseSolver } from "./sparse/sparse-solver.ts";

const SHORTEST_STEP = 1e-6;

/** Gives a function that gives the solver for a matrix: the last one, if that fits. Share it among related solves. */
export function solverCache(): (matrix: SparseMatrix) => SparseSolver {
  let solver: SparseSolver | undefined;
  return (matrix) => (solver?.fits(matrix) ? solver : (solver = new SparseSolver(matrix)));
}

export interface NewtonSettings {
  /** The largest residual that may remain. */
  tolerance: number;
  maxSteps: number;
  solverFor?: ReturnType<typeof solverCache>;
}

/** Newton's method for r(x) = 0, which halves a step until it shortens r. It moves `x` in place. */
export function solveNewton(
  equations: Residual,
  x: Float64Array,
  { tolerance, maxSteps, solverFor = solverCache() }: NewtonSettings,
): { residual: Float64Array; steps: number; outcome: Minimum["outcome"] } {
  const residual = new Float64Array(x.length);
  equations.evaluate(x, residual);
  for (let steps = 0; ; steps++) {
    if (maxAbs(residual) <= tolerance) return { residual, steps, outcome: "converged" };
    if (steps === maxSteps) return { residual, steps, outcome: "maxSteps" };
    const jacobian = equations.jacobian(x);
    const change = solverFor(jacobian)
      .factorize(jacobian, equations.isSymmetric ?? false)
      .solve(residual);
    const [start, before] = [x.slice(), dot(residual, residual)];
    for (let step = 1; ; step = step > SHORTEST_STEP ? step / 2 : 0) {
      for (let k = 0; k < x.length; k++) x[k] = start[k] - step * change[k];
      equations.evaluate(x, residual);
      if (step === 0) return { residual, steps, outcome: "stalled" };
      if (dot(residual, residual) <= (1 - 1e-4 * step) * before) break;
    }
  }
}

/** Newton's method for a minimum. Where the Hessian is not positive it is shifted, so each step goes downhill. */
export function minimizeNewton(
  energy: Energy & Required<Pick<Energy, "hessian">>,
  x: Float64Array,
  settings: MinimizerSettings,
): Minimum {
  const { maxSteps, maxChange = Infinity, relativeNoise = 1e-12 } = settings;
  const solverFor = solverCache();
  const gradient = new Float64Array(x.length);
  const at: Iterate = { x, gradient, value: energy.evaluate(x, gradient), steps: 0, evaluations: 1 };
  for (; !settings.isConverged(at); at.steps++) {
    if (at.steps >= maxSteps) return { ...at, outcome: "maxSteps" };
    const hessian = energy.hessian(x);
    const change = positiveFactors(solverFor(hessian), hessian, 0).solve(gradient);
    const start = x.slice();
    const probe = (step: number): LinePoint => {
      for (let k = 0; k < x.length; k++) x[k] = start[k] - step * change[k];
      at.evaluations++;
      return { step, value: energy.evaluate(x, gradient), slope: -dot(gradient, change) };
    };
    const origin = { step: 0, value: at.value, slope: -dot(gradient, change) };
    const found = lineSearch(probe, origin, maxChange / maxAbs(change), relativeNoise * Math.abs(at.value));
    at.value = (found ?? probe(0)).value;
    if (!found) return { ...at, outcome: "stalled" };
  }
  return { ...at, outcome: "converged" };
}
