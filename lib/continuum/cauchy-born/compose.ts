import type { Differentiable } from "../../numerics/expression.ts";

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
    if (!gradient) return value;
    for (let i = 0; i < count; i++) gradient[i] = 0;
    for (let k = 0; k < size; k++) {
      const own = slopes[k];
      for (let i = 0; i < count; i++) gradient[i] += outerSlopes[k] * own[i];
    }
    if (!hessian) return value;
    for (let i = 0; i < count * count; i++) hessian[i] = 0;
    for (let k = 0; k < size; k++) {
      for (let i = 0; i < count; i++) mixed[i] = 0;
      for (let l = 0; l < size; l++) {
        const other = slopes[l];
        for (let i = 0; i < count; i++) mixed[i] += outerCurvatures[k * size + l] * other[i];
      }
      const own = slopes[k];
      const bends = curvatures[k];
      for (let i = 0; i < count; i++)
        for (let j = 0; j <= i; j++) hessian[i * count + j] += own[i] * mixed[j] + outerSlopes[k] * bends[i * count + j];
    }
    for (let i = 0; i < count; i++) for (let j = 0; j < i; j++) hessian[j * count + i] = hessian[i * count + j];
    return value;
  };
}
