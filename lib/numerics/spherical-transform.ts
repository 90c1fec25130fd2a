/**
 * The Fourier transform 4π ∫ r² f(r) sin(qr)/(qr) dr of a spherical function, at q = 0, `step`, 2 `step` and so on, from its
 * values at r = 0, `spacing`, …. For a smooth f that has died out, the trapezoidal rule is exact to rounding. Divided by
 * (2π)³, it is its own inverse.
 */
export function sphericalTransform(
  values: ArrayLike<number>,
  spacing: number,
  step: number,
  count: number,
): Float64Array {
  return new Float64Array(count).map((_, index) => {
    const angle = index * step * spacing;
    // sin(k · angle)/angle by Chebyshev's recurrence, in Reinsch's form, which keeps its digits for small angles.
    const pull = 4 * Math.sin(angle / 2) ** 2;
    let [sum, sine, rise] = [0, 0, index === 0 ? 1 : Math.sin(angle) / angle];
    for (let k = 1; k < values.length; k++) {
      sine += rise;
      rise -= pull * sine;
      sum += k * values[k] * sine;
    }
    return 4 * Math.PI * spacing ** 3 * sum;
  });
}
