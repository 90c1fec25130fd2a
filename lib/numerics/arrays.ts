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
