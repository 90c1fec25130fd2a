import type { Differentiable } from "../../numerics/expression.ts";

/** out = Σ factors[from + k] · rows[k], over the first `count` entries. Three rows go at once, which saves most of the stores. */
function combine(
  out: Float64Array,
  count: number,
  factors: Float64Array,
  from: number,
  rows: readonly Float64Array[],
): void {
  for (let i = 0; i < count; i++) out[i] = 0;
  let k = 0;
  for (; k + 2 < rows.length; k += 3) {
    const a = rows[k];
    const b = rows[k + 1];
    const c = rows[k + 2];
    const p = factors[from + k];
    const q = factors[from + k + 1];
    const r = factors[from + k + 2];
    for (let i = 0; i < count; i++) out[i] += p * a[i] + q * b[i] + r * c[i];
  }
  for (; k < rows.length; k++) {
    const row = rows[k];
    const factor = factors[from + k];
    for (let i = 0; i < count; i++) out[i] += factor * row[i];
  }
}

/** Adds a ⊗ b to the lower triangle. */
function addOuter(matrix: Float64Array, count: number, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < count; i++) {
    const factor = a[i];
    for (let j = 0, at = i * count; j <= i; j++, at++) matrix[at] += factor * b[j];
  }
}

/** outer(inner₁(x), inner₂(x), …) with its derivatives by the first `count` entries of x. `values` is left with the inner values. */
export function compose(
  outer: Differentiable,
  inner: readonly Differentiable[],
  count: number,
  values: Float64Array = new Float64Array(inner.length),
): Differentiable {
  const size = inner.length;
  const [slopes, curvatures] = [count, count * count].map((length) => inner.map(() => new Float64Array(length)));
  const [outerSlopes, outerCurvatures, mixed] = [size, size * size, count].map((length) => new Float64Array(length));
  return (x, gradient, hessian) => {
    for (let k = 0; k < size; k++) values[k] = inner[k](x, gradient && slopes[k], hessian && curvatures[k]);
    const value = outer(values, gradient && outerSlopes, hessian && outerCurvatures);
    if (gradient) combine(gradient, count, outerSlopes, 0, slopes);
    if (!hessian) return value;
    combine(hessian, count * count, outerSlopes, 0, curvatures);
    for (let k = 0; k < size; k++) {
      combine(mixed, count, outerCurvatures, k * size, slopes);
      addOuter(hessian, count, slopes[k], mixed);
    }
    for (let i = 0; i < count; i++) for (let j = 0; j < i; j++) hessian[j * count + i] = hessian[i * count + j];
    return value;
  };
}
