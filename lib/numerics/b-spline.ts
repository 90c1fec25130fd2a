import { intervalOf } from "./bisect.ts";
import { assemble } from "./sparse/sparse-matrix.ts";
import { SparseSolver } from "./sparse/sparse-solver.ts";

/** B-splines on [0, 1], open at both ends or periodic (de Boor, 1972, J. Approx. Theory 6, 50). */
export class SplineAxis {
  readonly degree: number;
  readonly isPeriodic: boolean;
  /** The ends of the elements, from 0 to 1. */
  readonly breaks: readonly number[];
  /** The number of functions. */
  readonly size: number;
  readonly #knots: readonly number[];

  /** @param inner The knots from 0 to 1, with each end once. Those between may repeat. */
  constructor(degree: number, inner: readonly number[], isPeriodic: boolean) {
    const spans = inner.length - 1;
    [this.degree, this.isPeriodic, this.breaks] = [degree, isPeriodic, [...new Set(inner)]];
    this.size = isPeriodic ? spans : spans + degree;
    this.#knots = Array.from({ length: spans + 2 * degree + 1 }, (_, index) => {
      const turns = Math.floor((index - degree) / spans);
      return isPeriodic
        ? turns + inner[index - degree - turns * spans]
        : inner[Math.max(0, Math.min(spans, index - degree))];
    });
  }

  /** Greville's abscissa: the place that a function's coefficient stands for. On a periodic axis it may be below 0. */
  placeOf(index: number): number {
    return this.#knots.slice(index + 1, index + 1 + this.degree).reduce((sum, knot) => sum + knot) / this.degree;
  }

  /**
   * Writes the degree + 1 functions that do not vanish at `t`, then their slopes, then their second derivatives. Returns the
   * index of the first; on a periodic axis, take the indices modulo `size`.
   */
  evaluate(t: number, out: Float64Array): number {
    const [p, knots] = [this.degree, this.#knots];
    if (this.isPeriodic && (t < 0 || t > 1)) t -= Math.floor(t);
    const span = intervalOf(knots, t, p, knots.length - p - 2);
    out.fill(0, 0, 3 * (p + 1));
    out[0] = 1;
    for (let q = 1; q <= p; q++) {
      for (let j = q; j >= 0; j--) {
        const i = span - q + j;
        const rise = j > 0 ? 1 / (knots[i + q] - knots[i]) : 0;
        const fall = j < q ? 1 / (knots[i + q + 1] - knots[i + 1]) : 0;
        const before = Math.max(0, j - 1);
        out[2 * (p + 1) + j] = q * (rise * out[p + 1 + before] - fall * out[p + 1 + j]);
        out[p + 1 + j] = q * (rise * out[before] - fall * out[j]);
        out[j] = (t - knots[i]) * rise * out[before] + (knots[i + q + 1] - t) * fall * out[j];
      }
    }
    return span - p;
  }

  /** A function that gives the coefficients of the spline that has given values at the places of `placeOf`. */
  interpolator(): (values: Float64Array) => Float64Array {
    const values = new Float64Array(3 * (this.degree + 1));
    const matrix = assemble(this.size, (add) => {
      for (let row = 0; row < this.size; row++) {
        const first = this.evaluate(this.placeOf(row), values);
        for (let j = 0; j <= this.degree; j++) add(row, (first + j) % this.size, values[j]);
      }
    });
    return new SparseSolver(matrix).factorize(matrix, false).solve;
  }
}

/**
 * Writes the four cubic B-splines on even knots that are not zero at the share `t` of an interval, and then their slopes by t.
 * It is `SplineAxis.evaluate` in closed form, for inner loops.
 */
export function cubicWeights(t: number, weights: Float64Array): void {
  const s = 1 - t;
  weights[0] = (s * s * s) / 6;
  weights[1] = 2 / 3 - t * t * (1 - t / 2);
  weights[2] = 2 / 3 - s * s * (1 - s / 2);
  weights[3] = (t * t * t) / 6;
  weights[4] = (-s * s) / 2;
  weights[5] = t * (1.5 * t - 2);
  weights[6] = s * (2 - 1.5 * s);
  weights[7] = (t * t) / 2;
}
