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
  /** Whether the branch is not smooth here. */
  readonly isCorner?: boolean;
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
/** Below this share of the longest step a corner is suspected. A leg with a lower cosine is the one that led there. */
const [CORNER_SHARE, BACKWARD_COSINE] = [0.01, -0.9999];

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

/** The points around an arclength that lie on one smooth piece of a branch: at most `count`. */
export function pointsAround<T extends BranchPoint>(points: readonly T[], arclength: number, count: number): T[] {
  const next = Math.max(
    1,
    Math.min(points.length - 1, points.findLastIndex((point) => point.arclength <= arclength) + 1),
  );
  let [first, last] = [next - 1, next];
  for (let before = 0; last - first + 1 < count && last - first > before;) {
    before = last - first;
    if (first > 0 && !points[first].isCorner) first--;
    if (last - first + 1 < count && last < points.length - 1 && !points[last].isCorner) last++;
  }
  return points.slice(first, last + 1);
}

const lengthOf = (corrector: Corrector, vector: Float64Array): number => Math.sqrt(corrector.product(vector, vector));

function cosineOf(corrector: Corrector, a: Float64Array, b: Float64Array): number {
  return corrector.product(a, b) / (lengthOf(corrector, a) * lengthOf(corrector, b));
}

/** Where the Jacobian jumps just `ahead` of x, the branch has a corner. Gives a solution on its other leg, if there is one. */
function pastCorner(corrector: Corrector, x: Float64Array, ahead: Float64Array): Float64Array | undefined {
  const beyond = x.map((value, k) => value + 3 * ahead[k]);
  const [tangent, reach] = [corrector.tangentAt(beyond).slice(), 10 * lengthOf(corrector, ahead)];
  scaleInPlace(tangent, reach / lengthOf(corrector, tangent));
  const found = [1, -1].flatMap((sign) => {
    const next = corrector.correct(
      beyond.map((value, k) => value + sign * tangent[k]),
      tangent,
      reach,
    );
    return next
      ? [
          {
            next,
            cosine: cosineOf(
              corrector,
              next.map((value, k) => value - x[k]),
              ahead,
            ),
          },
        ]
      : [];
  });
  return found.filter(({ cosine }) => cosine > BACKWARD_COSINE).sort((a, b) => b.cosine - a.cosine)[0]?.next;
}

/** The branch from a solution onwards. "stalled" means that no step, however short, found the next point. */
export function followBranch(
  corrector: Corrector,
  start: Float64Array,
  { towards, step: longest, maxPoints, isDone }: BranchSettings,
): { points: BranchPoint[]; outcome: "done" | "maxPoints" | "stalled" } {
  const points: BranchPoint[] = [{ x: start, arclength: 0 }];
  const tangent = corrector.tangentAt(start).slice();
  scaleInPlace(tangent, (dot(tangent, towards) < 0 ? -1 : 1) / lengthOf(corrector, tangent));
  for (let step = longest / 2; !isDone(points);) {
    if (points.length >= maxPoints) return { points, outcome: "maxPoints" };
    if (step < SHORTEST_SHARE * longest) return { points, outcome: "stalled" };
    const last = points.at(-1)!;
    const { x, arclength } = last;
    const guess =
      points.length > 1
        ? interpolateBranch(pointsAround(points, arclength, 3), arclength + step)
        : x.map((value, k) => value + step * tangent[k]);
    const ahead = guess.map((value, k) => value - x[k]);
    const chordTo = (end: Float64Array): Float64Array => end.map((value, k) => value - x[k]);
    let next = corrector.correct(guess, ahead, step);
    if (!(next && cosineOf(corrector, chordTo(next), ahead) > LEAST_COSINE)) {
      next = step < CORNER_SHARE * longest ? pastCorner(corrector, x, ahead) : undefined;
      if (next) {
        // The chord that cuts the corner is a piece of its own, and the branch sets out anew from its end.
        const own = corrector.tangentAt(next).slice();
        const chord = chordTo(next);
        const length = lengthOf(corrector, chord);
        scaleInPlace(own, (Math.sign(corrector.product(own, chord)) * length) / lengthOf(corrector, own) / 4);
        const onward = corrector.correct(
          next.map((value, k) => value + own[k]),
          own,
          length,
        );
        if (onward) {
          points.splice(-1, 1, { ...last, isCorner: true }, { x: next, arclength: arclength + length, isCorner: true });
          points.push({ x: onward, arclength: arclength + 1.25 * length });
          step = length;
          continue;
        }
      }
      step /= 2;
      continue;
    }
    points.push({ x: next, arclength: arclength + lengthOf(corrector, chordTo(next)) });
    step = Math.min(longest, 1.5 * step);
  }
  return { points, outcome: "done" };
}
