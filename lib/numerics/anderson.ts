import { addScaled, dot, scaleInPlace } from "./arrays.ts";

/** A change of the residual that is this nearly a mixture of later ones adds only noise. */
const LEAST_NEW_PART = 1e-6;

/**
 * Anderson's mixing (1965, J. ACM 12, 547), a quasi-Newton method for f(x) = 0, where x + f(x) is a fair next guess.
 * The function that it gives takes each point with its f, and gives the step from there.
 */
export function andersonMixer(damping: number, memory: number): (x: Float64Array, f: Float64Array) => Float64Array {
  const history: { x: Float64Array; f: Float64Array }[] = [];
  return (x, f) => {
    const [step, rest] = [new Float64Array(x.length), f.slice()];
    const secants: typeof history = [];
    for (const earlier of history) {
      const secant = { x: earlier.x.map((value, k) => value - x[k]), f: earlier.f.map((value, k) => value - f[k]) };
      const whole = Math.sqrt(dot(secant.f, secant.f));
      for (const later of secants) {
        const overlap = dot(later.f, secant.f);
        addScaled(secant.f, -overlap, later.f);
        addScaled(secant.x, -overlap, later.x);
      }
      const part = Math.sqrt(dot(secant.f, secant.f));
      if (!(part > LEAST_NEW_PART * whole)) continue;
      for (const vector of [secant.x, secant.f]) scaleInPlace(vector, 1 / part);
      secants.push(secant);
      const share = dot(secant.f, rest);
      addScaled(rest, -share, secant.f);
      addScaled(step, -share, secant.x);
    }
    if (history.unshift({ x: x.slice(), f: f.slice() }) > memory) history.pop();
    addScaled(step, damping, rest);
    return step;
  };
}
