// Follows the solutions of a family of equations through its folds, by pseudo-arclength continuation (Keller, 1977, in
// Applications of Bifurcation Theory, Academic Press, 359).
import { addScaled, dot, scaleInPlace } from "./arrays.ts";
import type { Family } from "./energy.ts";
import { lagrangeWeights } from "./lobatto.ts";
import { solverCache } from "./newton.ts";
import type { Factorization } from "./sparse/sparse-solver.ts";

/** After more iterations than this, new factors cost less than going on with the old. */
const STALE_AFTER = 16;
const MOST_ITERATIONS = 30;

/**
 * Solves a family's equations within a plane. It keeps one factorization for many solves, and makes up for its age by
 * Broyden's updates (Kelley, 1995, Iterative Methods for Linear and Nonlinear Equations, SIAM, Section 7.3).
 */
export class Corrector {
  factorizations = 0;
  readonly solverFor: ReturnType<typeof solverCache> = solverCache();
  readonly #family: Family;
  readonly #squaredWeights: Float64Array;
  readonly #tolerance: number;
  /** The factors, and the direction in which the equations that they belong to do not change. */
  #kept: { factors: Factorization; tangent: Float64Array } | undefined;

  /**
   * @param scales The natural size of each unknown and of the parameter. Lengths along a branch are measured in these.
   * @param tolerance The length of the last correction.
   */
  constructor(family: Family, scales: Float64Array, tolerance: number) {
    [this.#family, this.#squaredWeights, this.#tolerance] = [family, scales.map((scale) => scale ** -2), tolerance];
  }

  product(a: Float64Array, b: Float64Array): number {
    const weights = this.#squaredWeights;
    let sum = 0;
    for (let k = 0; k < a.length; k++) sum += weights[k] * a[k] * b[k];
    return sum;
  }

  /** The direction of the branch at `x`, scaled so that the parameter changes by one. */
  tangentAt(x: Float64Array): Float64Array {
    const [family, count] = [this.#family, x.length - 1];
    const jacobian = family.jacobian(x);
    const slope = new Float64Array(count);
    family.parameterSlope(x, slope);
    const factors = this.solverFor(jacobian).factorize(jacobian, family.isSymmetric ?? false);
    const tangent = new Float64Array(x.length).fill(1);
    tangent.set(factors.solveRoughly(slope).map((value) => -value));
    this.factorizations++;
    this.#kept = { factors, tangent };
    return tangent;
  }

  /** The solution within `reach` of a guess, in the plane through it at right angles to `normal`, if one is found. */
  correct(guess: Float64Array, normal: Float64Array, reach: number): Float64Array | undefined {
    const found = this.#kept && this.#iterate(guess, normal, reach);
    if (found) return found;
    this.tangentAt(guess);
    return this.#iterate(guess, normal, reach);
  }

  #iterate(guess: Float64Array, normal: Float64Array, reach: number): Float64Array | undefined {
    const { factors, tangent } = this.#kept!;
    const [x, residual, steps] = [guess.slice(), new Float64Array(guess.length - 1), [] as Float64Array[]];
    const [across, squares] = [this.product(normal, tangent), [] as number[]];
    while (steps.length < MOST_ITERATIONS) {
      this.#family.evaluate(x, residual);
      const step = new Float64Array(x.length);
      step.set(factors.solveRoughly(residual));
      addScaled(step, -this.product(normal, step) / across, tangent);
      scaleInPlace(step, -1);
      for (let k = 0; k + 1 < steps.length; k++)
        addScaled(step, this.product(steps[k], step) / squares[k], steps[k + 1]);
      if (steps.length > 0) scaleInPlace(step, 1 / (1 - this.product(steps.at(-1)!, step) / squares.at(-1)!));
      const squared = this.product(step, step);
      if (!(squared < reach ** 2)) return undefined;
      addScaled(x, 1, step);
      if (squared < this.#tolerance ** 2) {
        if (steps.length > STALE_AFTER) this.#kept = undefined;
        return x;
      }
      steps.push(step);
      squares.push(squared);
    }
    return undefined;
  }
}

export interface BranchPoint {
  readonly x: Float64Array;
  /** The length of the branch from its start. */
  readonly arclength: number;
}

export interface BranchSettings {
  /** The branch is followed to the side that this points to. */
  towards: Float64Array;
  /** The longest step. It is cut where the corrector fails or the branch bends. */
  step: number;
  maxPoints: number;
  /** Called with the points so far, after each. */
  isDone(points: readonly BranchPoint[]): boolean;
}

/** A step is cut if the branch turns within it by more than the angle with this cosine. */
const LEAST_COSINE = 0.9;
const SHORTEST_SHARE = 1e-4;

/** The polynomial through some points of a branch, at an arclength. */
export function interpolateBranch(points: readonly BranchPoint[], arclength: number): Float64Array {
  const x = new Float64Array(points[0].x.length);
  const shares = lagrangeWeights(
    points.map((point) => point.arclength),
    arclength,
  );
  points.forEach((point, k) => addScaled(x, shares[k], point.x));
  return x;
}

/** The branch from a solution onwards. "stalled" means that no step, however short, found the next point. */
export function followBranch(
  corrector: Corrector,
  start: Float64Array,
  { towards, step: longest, maxPoints, isDone }: BranchSettings,
): { points: BranchPoint[]; outcome: "done" | "maxPoints" | "stalled" } {
  const points: BranchPoint[] = [{ x: start, arclength: 0 }];
  const lengthOf = (vector: Float64Array): number => Math.sqrt(corrector.product(vector, vector));
  const tangent = corrector.tangentAt(start).slice();
  scaleInPlace(tangent, (dot(tangent, towards) < 0 ? -1 : 1) / lengthOf(tangent));
  for (let step = longest / 2; !isDone(points);) {
    if (points.length >= maxPoints) return { points, outcome: "maxPoints" };
    if (step < SHORTEST_SHARE * longest) return { points, outcome: "stalled" };
    const { x, arclength } = points.at(-1)!;
    const guess =
      points.length > 1
        ? interpolateBranch(points.slice(-3), arclength + step)
        : x.map((value, k) => value + step * tangent[k]);
    const ahead = guess.map((value, k) => value - x[k]);
    const next = corrector.correct(guess, ahead, step);
    const chord = next?.map((value, k) => value - x[k]);
    const cosine = chord ? corrector.product(chord, ahead) / (lengthOf(chord) * lengthOf(ahead)) : 0;
    if (cosine > LEAST_COSINE) points.push({ x: next!, arclength: arclength + lengthOf(chord!) });
    step = cosine > LEAST_COSINE ? Math.min(longest, 1.5 * step) : step / 2;
  }
  return { points, outcome: "done" };
}
