/** A piecewise cubic on equally spaced knots, continued as a straight line beyond both ends. */
export class CubicSpline {
  readonly start: number;
  readonly spacing: number;
  readonly intervals: number;
  /** Four numbers an interval: c0 + c1 t + c2 t² + c3 t³, with t from 0 to 1. */
  readonly coefficients: Float64Array;
  /** The slope at the point of the latest call of `value`. */
  slope = 0;
  readonly #inverseSpacing: number;

  /** The Hermite interpolant of `values` and `slopes` at start, start + spacing, … */
  constructor(start: number, spacing: number, values: ArrayLike<number>, slopes: ArrayLike<number>) {
    this.start = start;
    this.spacing = spacing;
    this.#inverseSpacing = 1 / spacing;
    this.intervals = values.length - 1;
    this.coefficients = new Float64Array(4 * this.intervals);
    for (let k = 0; k < this.intervals; k++) {
      const rise = values[k + 1] - values[k];
      const left = slopes[k] * spacing;
      const right = slopes[k + 1] * spacing;
      this.coefficients[4 * k] = values[k];
      this.coefficients[4 * k + 1] = left;
      this.coefficients[4 * k + 2] = 3 * rise - 2 * left - right;
      this.coefficients[4 * k + 3] = left + right - 2 * rise;
    }
  }

  /** The last knot. */
  get end(): number {
    return this.start + this.intervals * this.spacing;
  }

  /** The value at `x`; the derivative there is left in `slope`. */
  value(x: number): number {
    const position = (x - this.start) * this.#inverseSpacing;
    const inside = position < 0 ? 0 : position > this.intervals ? this.intervals : position;
    const interval = inside < this.intervals ? inside | 0 : this.intervals - 1;
    const t = inside - interval;
    const c = this.coefficients;
    const k = 4 * interval;
    const slope = c[k + 1] + t * (2 * c[k + 2] + 3 * t * c[k + 3]);
    this.slope = slope * this.#inverseSpacing;
    return c[k] + t * (c[k + 1] + t * (c[k + 2] + t * c[k + 3])) + slope * (position - inside);
  }

  /** The second derivative at `x`. */
  curvature(x: number): number {
    const position = (x - this.start) * this.#inverseSpacing;
    if (position < 0 || position > this.intervals) return 0;
    const interval = Math.min(position | 0, this.intervals - 1);
    const c = this.coefficients;
    return (2 * c[4 * interval + 2] + 6 * (position - interval) * c[4 * interval + 3]) * this.#inverseSpacing ** 2;
  }
}

/** The spline with a continuous second derivative through `values`, with the given slopes at its two ends. */
export function clampedSpline(
  start: number,
  spacing: number,
  values: ArrayLike<number>,
  endSlopes: readonly [number, number],
): CubicSpline {
  // s[k−1] + 4 s[k] + s[k+1] = 3 (y[k+1] − y[k−1]) / h, by the Thomas algorithm.
  const last = values.length - 1;
  const slopes = new Float64Array(last + 1);
  const upper = new Float64Array(last + 1);
  [slopes[0], slopes[last]] = endSlopes;
  for (let k = 1; k < last; k++) {
    upper[k] = 1 / (4 - upper[k - 1]);
    slopes[k] = ((3 * (values[k + 1] - values[k - 1])) / spacing - slopes[k - 1]) * upper[k];
  }
  for (let k = last - 1; k > 0; k--) slopes[k] -= upper[k] * slopes[k + 1];
  return new CubicSpline(start, spacing, values, slopes);
}

/**
 * The spline whose slopes are five-point differences of `values` (fewer points at the ends). It is local, so a jump
 * in a table does not ring, and it is the one that LAMMPS documents its EAM tables against.
 */
export function localSpline(start: number, spacing: number, values: ArrayLike<number>): CubicSpline {
  const last = values.length - 1;
  const slopes = new Float64Array(last + 1);
  for (let k = 0; k <= last; k++) {
    const [before, after] = [Math.max(k - 1, 0), Math.min(k + 1, last)];
    const rise = values[after] - values[before];
    const inner = k >= 2 && k <= last - 2;
    slopes[k] = (inner ? (8 * rise - values[k + 2] + values[k - 2]) / 12 : rise / (after - before)) / spacing;
  }
  return new CubicSpline(start, spacing, values, slopes);
}
