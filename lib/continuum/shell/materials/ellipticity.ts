import type { Differentiable } from "../../../numerics/expression.ts";

const [stress, stiffness] = [new Float64Array(3), new Float64Array(9)];

/**
 * The least determinant of a membrane's acoustic tensor over some directions in its plane, in (eV/Å²)². Where it is not
 * positive, the law has lost its ellipticity: it can form shear bands, and a solution depends on the mesh.
 */
export function leastAcousticDeterminant(membrane: Differentiable, C: ArrayLike<number>, directions: number): number {
  membrane(C, stress, stiffness);
  // Any F with FᵀF = C will do: here the upper triangular one.
  const f11 = Math.sqrt(C[0]);
  const f12 = C[2] / f11;
  const f22 = Math.sqrt(C[1] - f12 * f12);
  const product = (a: readonly number[], b: readonly number[]): number =>
    a.reduce(
      (sum, part, i) =>
        sum + part * (stiffness[3 * i] * b[0] + stiffness[3 * i + 1] * b[1] + stiffness[3 * i + 2] * b[2]),
      0,
    );
  let least = Infinity;
  for (let k = 0; k < directions; k++) {
    const [c, s] = [Math.cos((Math.PI * k) / directions), Math.sin((Math.PI * k) / directions)];
    const tension = 2 * (stress[0] * c * c + stress[1] * s * s + stress[2] * c * s);
    const [first, second] = [
      [2 * f11 * c, 2 * f12 * s, f11 * s + f12 * c],
      [0, 2 * f22 * s, f22 * c],
    ];
    const [a, b, d] = [product(first, first) + tension, product(first, second), product(second, second) + tension];
    least = Math.min(least, a > 0 ? a * d - b * b : -Math.abs(a * d - b * b));
  }
  return least;
}
