import { addScaled, dot, maxAbs } from "./arrays.ts";
import type { Energy, Residual } from "./energy.ts";
import type { MinimizerSettings, Minimum } from "./lbfgs.ts";
import { lineSearch, type LinePoint } from "./line-search.ts";
import { positiveFactors } from "./sparse/lowest-eigenvalues.ts";
import type { SparseMatrix } from "./sparse/sparse-matrix.ts";
import { SparseSolver, type Factorization } from "./sparse/sparse-solver.ts";

const SHORTEST_STEP = 1e-6;
/** While each step is below this share of the last, old factors gain digits more cheaply than new ones. */
const FAST_SHRINKING = 0.05;

/** Gives a function that gives the solver for a matrix: the last one, if that fits. Share it among related solves. */
export function solverCache(): (matrix: SparseMatrix) => SparseSolver {
  let solver: SparseSolver | undefined;
  return (matrix) => (solver?.fits(matrix) ? solver : (solver = new SparseSolver(matrix)));
}

/** What both kinds of Newton's method can be told. */
interface StepSettings {
  solverFor?: ReturnType<typeof solverCache>;
  /** It has also converged once the next step, by the latest factors, would change no unknown by more than this. */
  leastChange?: number;
}

export interface NewtonSettings extends StepSettings {
  /** The largest residual that may remain. */
  tolerance: number;
  maxSteps: number;
  /** Takes whole steps, as slender bodies need, whose residual grows at first. It stalls if one is longer than this. */
  longestWholeStep?: number;
}

/**
 * Takes the last, small step if that is all that remains.
 * @param onward Lets it go on with these factors while the steps shrink fast. It brings the residual up to date.
 */
function finishes(
  x: Float64Array,
  residual: Float64Array,
  factors: Factorization,
  leastChange?: number,
  onward?: { lastChange: number; update(): void },
): boolean {
  if (leastChange === undefined) return false;
  for (let before = onward?.lastChange ?? 0; ;) {
    const change = factors.solveRoughly(residual);
    const size = maxAbs(change);
    if (!(size <= Math.max(leastChange, FAST_SHRINKING * before))) return false;
    addScaled(x, -1, change);
    if (size <= leastChange) return true;
    onward!.update();
    before = size;
  }
}

/** Newton's method for r(x) = 0, which halves a step until it shortens r. It moves `x` in place. */
export function solveNewton(
  equations: Residual,
  x: Float64Array,
  { tolerance, maxSteps, solverFor = solverCache(), leastChange, longestWholeStep }: NewtonSettings,
): { residual: Float64Array; steps: number; outcome: Minimum["outcome"] } {
  const residual = new Float64Array(x.length);
  equations.evaluate(x, residual);
  for (let steps = 0; ; steps++) {
    if (maxAbs(residual) <= tolerance) return { residual, steps, outcome: "converged" };
    if (steps === maxSteps) return { residual, steps, outcome: "maxSteps" };
    if (longestWholeStep && Number.isNaN(maxAbs(residual))) return { residual, steps, outcome: "stalled" };
    const jacobian = equations.jacobian(x);
    const factors = solverFor(jacobian).factorize(jacobian, equations.isSymmetric ?? false);
    const change = longestWholeStep ? factors.solveRoughly(residual) : factors.solve(residual);
    if (longestWholeStep && !(maxAbs(change) <= longestWholeStep)) return { residual, steps, outcome: "stalled" };
    const [start, before] = [x.slice(), dot(residual, residual)];
    for (let step = 1; ; step = step > SHORTEST_STEP ? step / 2 : 0) {
      for (let k = 0; k < x.length; k++) x[k] = start[k] - step * change[k];
      equations.evaluate(x, residual);
      if (step === 0) return { residual, steps, outcome: "stalled" };
      if (longestWholeStep || dot(residual, residual) <= (1 - 1e-4 * step) * before) break;
    }
    const onward = { lastChange: maxAbs(change), update: (): void => equations.evaluate(x, residual) };
    if (finishes(x, residual, factors, leastChange, longestWholeStep ? onward : undefined))
      return { residual, steps: steps + 1, outcome: "converged" };
  }
}

export interface DescentSettings extends MinimizerSettings, StepSettings {
  /** The first and the least shift of a Hessian that is not positive, relative to its largest entry. Default 1e-4. */
  firstShift?: number;
  leastShift?: number;
  /** It has also converged once two steps in a row promise to gain less than this share of the energy, as along a neutral mode. */
  leastGain?: number;
  /** The rounding of the energy that does not shrink with it. */
  absoluteNoise?: number;
}

/**
 * Newton's method for a minimum. Where the Hessian is not positive it is shifted, so each step goes downhill. The shift
 * falls fourfold from step to step. `shiftedSteps` counts the steps that had one.
 */
export function minimizeNewton(
  energy: Energy & Required<Pick<Energy, "hessian">>,
  x: Float64Array,
  settings: DescentSettings,
): Minimum & { shiftedSteps: number } {
  const { maxSteps, maxChange = Infinity, relativeNoise = 1e-12, solverFor = solverCache() } = settings;
  const { firstShift = 1e-4, leastShift = 1e-4, leastGain = 0, absoluteNoise = 0 } = settings;
  const gradient = new Float64Array(x.length);
  const at = { x, gradient, value: energy.evaluate(x, gradient), steps: 0, evaluations: 1, shiftedSteps: 0 };
  for (let [shift, idleSteps] = [4 * firstShift, 0]; !settings.isConverged(at); at.steps++) {
    if (at.steps >= maxSteps) return { ...at, outcome: "maxSteps" };
    const hessian = energy.hessian(x);
    const solver = solverFor(hessian);
    const factors = positiveFactors(solver, hessian, 0, Math.max(leastShift, shift / 4));
    if (factors.shift > 0) [shift, at.shiftedSteps] = [factors.shift, at.shiftedSteps + 1];
    const change = factors.solve(gradient);
    const start = x.slice();
    const probe = (step: number): LinePoint => {
      for (let k = 0; k < x.length; k++) x[k] = start[k] - step * change[k];
      at.evaluations++;
      return { step, value: energy.evaluate(x, gradient), slope: -dot(gradient, change) };
    };
    const origin = { step: 0, value: at.value, slope: -dot(gradient, change) };
    const found = lineSearch(
      probe,
      origin,
      maxChange / maxAbs(change),
      absoluteNoise + relativeNoise * Math.abs(at.value),
    );
    at.value = (found ?? probe(0)).value;
    idleSteps = -origin.slope < leastGain * Math.abs(at.value) ? idleSteps + 1 : 0;
    if (finishes(x, gradient, factors, settings.leastChange) || idleSteps >= (found ? 2 : 1))
      return { ...at, steps: at.steps + 1, outcome: "converged" };
    if (!found) return { ...at, outcome: "stalled" };
  }
  return { ...at, outcome: "converged" };
}
