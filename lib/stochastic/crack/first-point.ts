// A first solution of the flexible boundary, with no supervision (Buze, Woolley and Mihai, 2022, Algorithm 1).
import { dot } from "../../numerics/arrays.ts";
import type { Corrector } from "../../numerics/continuation.ts";
import type { Residual } from "../../numerics/energy.ts";
import { minimizeLbfgs } from "../../numerics/lbfgs.ts";
import { solveNewton } from "../../numerics/newton.ts";
import { positiveFactors } from "../../numerics/sparse/lowest-eigenvalues.ts";
import type { FlexibleBoundary } from "./flexible-boundary.ts";

/** Each is tried in turn, after the start of the window. With strong trapping, not every tip has a stable state. */
const TIP_OFFSETS = [0, -0.125, -0.25, -0.375];
const MOST_TRIALS = 16;
/** In Griffith's K: the first and the longest step of the search, and where the corrector takes over. */
const [FIRST_STEP, LONGEST_STEP, NEAR] = [0.035, 0.1, 5e-4];
/** In spacings. */
const [RELAXED, MOST_MOVE, REACH] = [1e-3, 0.05, 0.05];

/** Relaxes the atoms at a fixed tip, and seeks the K at which the force on the tip vanishes too. */
function balanceAt(
  boundary: FlexibleBoundary,
  corrector: Corrector,
  position: number,
  mostTrials: number,
): Float64Array {
  const { tip } = boundary;
  const [x, residual] = [new Float64Array(tip + 2), new Float64Array(tip + 1)];
  x.set([position, 1], tip);
  const hessian = boundary.heldTipJacobian(x);
  const { solveRoughly } = positiveFactors(corrector.solverFor(hessian), hessian, 0);
  const precondition = (vector: Float64Array): void => vector.set(solveRoughly(vector));
  const evaluate = (u: Float64Array, gradient: Float64Array): number => {
    x.set(u.subarray(0, tip));
    boundary.evaluate(x, residual);
    gradient.set(residual.subarray(0, tip));
    return boundary.energy(x);
  };
  const trialAt = (K: number): { K: number; force: number } => {
    x[tip + 1] = K;
    let before: Float64Array | undefined;
    minimizeLbfgs({ evaluate, precondition }, x.slice(0, tip + 1), {
      maxSteps: 200,
      maxChange: MOST_MOVE,
      isConverged({ x: u }) {
        const change = before?.map((value, k) => value - u[k]);
        before = u.slice();
        return change !== undefined && dot(change, change) < RELAXED ** 2;
      },
    });
    return { K, force: -residual[tip] / K };
  };
  // The force drives the tip on if K is too high.
  let [previous, low, high] = [trialAt(1), 0, Infinity];
  for (let trial = 0, step = previous.force > 0 ? -FIRST_STEP : FIRST_STEP; trial < mostTrials; trial++) {
    if (previous.force > 0) high = previous.K;
    else low = previous.K;
    const K = previous.K + Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, step));
    const next = trialAt(K > low && K < high ? K : high < Infinity ? (low + high) / 2 : low + LONGEST_STEP);
    step = (-next.force * (next.K - previous.K)) / (next.force - previous.force);
    previous = next;
    if (Math.abs(step) < NEAR) break;
  }
  return x;
}

/** A solution with its tip at or a little before `position`, in spacings, if one is found. */
export function firstPoint(
  boundary: FlexibleBoundary,
  corrector: Corrector,
  position: number,
): Float64Array | undefined {
  const alongTip = new Float64Array(boundary.tip + 2).with(boundary.tip, 1);
  for (const offset of TIP_OFFSETS) {
    const found = corrector.correct(balanceAt(boundary, corrector, position + offset, MOST_TRIALS), alongTip, REACH);
    if (found) return found;
  }
  // Where trapping is strong, Griffith's K lies well within its range, and the tip settles by itself.
  for (const offset of TIP_OFFSETS) {
    const full = balanceAt(boundary, corrector, position + offset - 0.25, 0);
    const x = full.slice(0, -1);
    const atGriffithK: Residual = {
      isSymmetric: true,
      evaluate: (own, residual) => (full.set(own), boundary.evaluate(full, residual)),
      jacobian: (own) => (full.set(own), boundary.jacobian(full)),
    };
    const { outcome } = solveNewton(atGriffithK, x, { tolerance: 1e-8, maxSteps: 30, solverFor: corrector.solverFor });
    if (outcome === "converged" && x[boundary.tip] <= position && x[boundary.tip] > position - 2) return full;
  }
  return undefined;
}
