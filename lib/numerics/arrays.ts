// Unchecked loops over long vectors, for the solvers.

export function dot(a: Float64Array, b: Float64Array): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return i < a.length ? even + odd + a[i] * b[i] : even + odd;
}

/** target += factor · source. */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** target *= factor. */
export function scaleInPlace(target: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
}

/** The largest magnitude; NaN if any entry is. */
export function maxAbs(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** The largest length among rows of three. */
export function maxRowNorm(rows: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < rows.length; k += 3)
    largest = Math.max(largest, rows[k] ** 2 + rows[k + 1] ** 2 + rows[k + 2] ** 2);
  return Math.sqrt(largest);
}

/** The cube roots of numbers from zero up, to a few units of rounding and several times as fast as `Math.cbrt`. */
export function fillCubeRoots(values: Float64Array, roots: Float64Array): void {
  const [from, to] = [values, roots].map(
    ({ buffer, byteOffset, length }) => new Uint32Array(buffer, byteOffset, 2 * length),
  );
  // A third of the exponent is within 6% (Kahan). Two of Halley's steps and one of Newton's do the rest.
  for (let i = 1; i < from.length; i += 2) {
    to[i - 1] = 0;
    to[i] = 715094163 + ((from[i] / 3) | 0);
  }
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    let root = roots[i];
    let cube = root * root * root;
    root *= (cube + value + value) / (cube + cube + value);
    cube = root * root * root;
    root *= (cube + value + value) / (cube + cube + value);
    roots[i] = value > 1e-290 ? root + (value / (root * root) - root) * (1 / 3) : 0;
  }
}

export function meanOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum / values.length;
}

/** `index` modulo `count`, never negative. */
export const modulo = (index: number, count: number): number => ((index % count) + count) % count;

/** Rows of three, less the mean of `others`, or else their own. */
export function lessMeanRow(rows: Float64Array, others: Float64Array = rows): Float64Array {
  const sum = [0, 0, 0];
  others.forEach((value, k) => (sum[k % 3] += value));
  return rows.map((value, k) => value - (3 * sum[k % 3]) / others.length);
}
