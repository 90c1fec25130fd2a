// Whole-number vectors and matrices of three dimensions, as they relate one lattice to another.
import { determinant3, scaling3 } from "./matrix3.ts";

export const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/** Euclid's algorithm on one column of the rows from `top` on: afterwards only row `top` is not zero there. */
function clearColumn(rows: number[][], top: number, column: number): void {
  for (let other = top + 1; other < rows.length; other++) {
    while (rows[other][column] !== 0) {
      const times = Math.trunc(rows[top][column] / rows[other][column]);
      [rows[top], rows[other]] = [rows[other], rows[top].map((value, k) => value - times * rows[other][k])];
    }
  }
  if (rows[top][column] < 0) rows[top] = rows[top].map((value) => 0 - value);
}

/** An upper triangular basis, with a positive diagonal, of the lattice that three or more rows generate. */
export function triangularBasis(generators: readonly (readonly number[])[]): Float64Array {
  const rows = generators.map((row) => [...row]);
  for (let axis = 0; axis < 3; axis++) clearColumn(rows, axis, axis);
  return Float64Array.from(rows.slice(0, 3).flat());
}

/** A matrix of determinant 1 whose rows u, v, w have u · m = v · m = 0 and w · m = gcd(m). */
export function basisOfPlane(m: readonly number[]): Float64Array {
  const rows = m.map((index, axis) => [index, ...scaling3(1).subarray(3 * axis, 3 * axis + 3)]);
  clearColumn(rows, 0, 0);
  const [w, u, v] = rows.map((row) => row.slice(1));
  return Float64Array.from(determinant3([...u, ...v, ...w]) > 0 ? [...u, ...v, ...w] : [...v, ...u, ...w]);
}

/** The shortest whole-number vector along `direction`, if it has one with no entry above `most`. */
export function wholeVectorAlong(direction: ArrayLike<number>, most: number = 500): number[] | undefined {
  const largest = Math.max(...Array.from(direction, Math.abs));
  for (let times = 1; times <= most; times++) {
    const scaled = Array.from(direction, (value) => (value * times) / largest);
    if (scaled.every((value) => Math.abs(value - Math.round(value)) < 1e-3))
      return scaled.map((x) => Math.round(x) + 0);
  }
  return undefined;
}

/** Whether all entries are whole numbers, up to rounding. */
export const isWhole = (values: ArrayLike<number>): boolean =>
  Array.from(values).every((value) => Math.abs(value - Math.round(value)) < 1e-6);
