import { addScaled, dot, maxAbs, scaleInPlace } from "./arrays.ts";
import type { Energy } from "./energy.ts";
import { lineSearch, type LinePoint } from "./line-search.ts";

/** Where a minimizer stands. Its arrays are overwritten by the next step. */
export interface Iterate {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  value: number;
  steps: number;
  evaluations: number;
}

export interface MinimizerSettings {
  /** Called at the start and after each step, right after `energy` was evaluated at that point. */
  isConverged(iterate: Iterate): boolean;
  maxSteps: number;
  /** The most that any unknown may change in one step. */
  maxChange?: number;
  /** The inverse Hessian of the first step, as a multiple of the preconditioner. Default 1. */
  initialScale?: number;
  /** Whether the preconditioner is known only up to a factor, which the steps then supply. */
  isScaleUnknown?: boolean;
  /** How many past steps shape the next. Default 10. */
  memory?: number;
  /** The error of the energy, relative to its size. Default 1e-12. */
  relativeNoise?: number;
}

export interface Minimum extends Iterate {
  /** "stalled" means that no step lowers the energy, although the gradient says that one should. */
  outcome: "converged" | "maxSteps" | "stalled";
}

const LONG_SEARCH = 6;
const MOST_NOISE = 1e-7;

interface Correction {
  step: Float64Array;
  gradientChange: Float64Array;
  curvature: number;
}

/** Writes −H·gradient into `direction`, by the two-loop recursion. */
function descentDirection(
  energy: Energy,
  at: Iterate,
  history: Correction[],
  scale: number,
  direction: Float64Array,
): void {
  direction.set(at.gradient);
  const weights = new Float64Array(history.length);
  for (let k = history.length - 1; k >= 0; k--) {
    weights[k] = dot(history[k].step, direction) / history[k].curvature;
    addScaled(direction, -weights[k], history[k].gradientChange);
  }
  energy.precondition?.(direction, at.x);
  scaleInPlace(direction, -scale);
  history.forEach(({ step, gradientChange, curvature }, k) => {
    addScaled(direction, -weights[k] - dot(gradientChange, direction) / curvature, step);
  });
}

/**
 * Limited-memory BFGS (Liu and Nocedal, 1989, Math. Program. 45, 503). It moves `x` in place, and the last evaluation
 * of `energy` is always at the point returned.
 */
export function minimizeLbfgs(energy: Energy, x: Float64Array, settings: MinimizerSettings): Minimum {
  const { maxSteps, maxChange = Infinity, initialScale = 1, memory = 10, relativeNoise = 1e-12 } = settings;
  const vector = (): Float64Array => new Float64Array(x.length);
  const [gradient, direction] = [vector(), vector()];
  const at: Iterate = { x, gradient, value: energy.evaluate(x, gradient), steps: 0, evaluations: 1 };
  const history: Correction[] = [];
  let spare: Correction | undefined;
  let scale = initialScale;
  let noise = relativeNoise;

  while (!settings.isConverged(at)) {
    if (at.steps >= maxSteps) return { ...at, outcome: "maxSteps" };
    descentDirection(energy, at, history, scale, direction);
    // Until the step is taken, the new correction holds the point and the gradient that it starts from.
    const correction = (spare ??= { step: vector(), gradientChange: vector(), curvature: 0 });
    const { step: start, gradientChange: startGradient } = correction;
    start.set(x);
    startGradient.set(gradient);
    const { revision } = energy;
    let latest = at.value;
    const probe = (step: number): LinePoint => {
      for (let i = 0; i < x.length; i++) x[i] = start[i] + step * direction[i];
      at.evaluations++;
      latest = energy.evaluate(x, gradient);
      // A step that changed the function ends the search, and teaches no curvature.
      if (energy.revision !== revision) return { step, value: -Infinity, slope: 0 };
      return { step, value: latest, slope: dot(gradient, direction) };
    };
    const earlier = at.evaluations;
    const origin = { step: 0, value: at.value, slope: dot(gradient, direction) };
    const maxStep = maxChange === Infinity ? Infinity : maxChange / maxAbs(direction);
    const found = origin.slope < 0 ? lineSearch(probe, origin, maxStep, noise * Math.abs(at.value)) : undefined;
    // A long search is the sign of small steps in the energy, as at a cutoff. Then the slopes are trusted more.
    if (at.evaluations - earlier > LONG_SEARCH) noise = Math.max(noise, Math.min(30 * noise, MOST_NOISE));
    if (!found) {
      if (origin.slope < 0) probe(0);
      if (history.length === 0) return { ...at, outcome: "stalled" };
      history.length = 0;
      scale = initialScale;
      continue;
    }
    at.value = latest;
    at.steps++;
    correction.curvature = found.step * (found.slope - origin.slope);
    if (!(correction.curvature > 0) || energy.revision !== revision) continue;
    for (let i = 0; i < x.length; i++) {
      start[i] = found.step * direction[i];
      startGradient[i] = gradient[i] - startGradient[i];
    }
    // A preconditioner brings its own scale; without one, the latest curvature supplies it.
    if (!energy.precondition || settings.isScaleUnknown) {
      direction.set(startGradient);
      energy.precondition?.(direction, x);
      scale = correction.curvature / dot(startGradient, direction);
    }
    history.push(correction);
    spare = history.length > memory ? history.shift() : undefined;
  }
  return { ...at, outcome: "converged" };
}
