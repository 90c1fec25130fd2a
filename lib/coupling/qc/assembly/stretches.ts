import { determinant3, multiplyRows, transpose3 } from "../../../numerics/matrix3.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { displacementGradient } from "./element-part.ts";

/** The roots of the eigenvalues of FᵀF in an element, rising, by the trigonometric solution of the cubic. */
export function stretchesOf(mesh: Mesh, element: number, F: Float64Array, u: Float64Array): number[] {
  const G = displacementGradient(mesh, element, u, new Float64Array(9));
  for (let k = 0; k < 9; k++) G[k] += F[k];
  const C = multiplyRows(transpose3(G), G);
  const mean = (C[0] + C[4] + C[8]) / 3;
  for (let k = 0; k < 9; k += 4) C[k] -= mean;
  const size = Math.sqrt(C.reduce((sum, x) => sum + x * x, 0) / 6);
  const angle = size > 1e-50 ? Math.acos(Math.max(-1, Math.min(1, determinant3(C) / (2 * size ** 3)))) / 3 : 0;
  return [1, 2, 0].map((k) => Math.sqrt(Math.max(0, mean + 2 * size * Math.cos(angle + (2 * Math.PI * k) / 3))));
}
