import { multiplyRows, scaling3 } from "../numerics/matrix3.ts";
import type { Periodicity } from "./structure-data.ts";

/**
 * The integer matrix M for which the periodic rows of M · cell span the same lattice but are short and nearly
 * orthogonal. Each is shortened by the other two, singly or together, until none gets shorter. Other rows stay.
 */
export function reducingMatrix(cell: Float64Array, pbc: Periodicity): Float64Array {
  const matrix = scaling3(1);
  let rows = cell;
  const product = (i: number, j: number): number =>
    rows[3 * i] * rows[3 * j] + rows[3 * i + 1] * rows[3 * j + 1] + rows[3 * i + 2] * rows[3 * j + 2];
  for (let shortened = true; shortened;) {
    shortened = false;
    for (let i = 0; i < 3; i++) {
      if (!pbc[i]) continue;
      const [j, k] = [(i + 1) % 3, (i + 2) % 3];
      const attempt = (p: number, q: number): void => {
        if ((p !== 0 && !pbc[j]) || (q !== 0 && !pbc[k])) return;
        const change =
          p * p * product(j, j) +
          q * q * product(k, k) +
          2 * (p * q * product(j, k) - p * product(i, j) - q * product(i, k));
        if (!(change < -1e-9 * product(i, i))) return;
        for (let c = 0; c < 3; c++) matrix[3 * i + c] -= p * matrix[3 * j + c] + q * matrix[3 * k + c];
        rows = multiplyRows(matrix, cell);
        shortened = true;
      };
      attempt(Math.round(product(i, j) / product(j, j)), 0);
      attempt(0, Math.round(product(i, k) / product(k, k)));
      for (const p of [-1, 1]) for (const q of [-1, 1]) attempt(p, q);
    }
  }
  return matrix;
}
