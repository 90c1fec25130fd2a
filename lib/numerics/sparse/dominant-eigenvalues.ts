import { addScaled, dot, scaleInPlace } from "../arrays.ts";
import { generalEigen } from "../dense.ts";
import { Random } from "../random.ts";

const MOST_VECTORS = 60;
/** An eigenvalue counts as found if its residual is below this share of it, and it is above this share of the largest. */
const TOLERANCE = 1e-6;

/** Those of the largest eigenvalues of any linear map that converge in one pass of Arnoldi's method (1951, Q. Appl. Math. 9, 17). */
export function dominantEigenvalues(
  apply: (vector: Float64Array) => Float64Array,
  size: number,
): { real: number; imaginary: number }[] {
  const [basis, columns]: [Float64Array[], number[][]] = [[], []];
  let next = apply(new Random(1).fillNormal(new Float64Array(size)));
  let rest = Math.sqrt(dot(next, next));
  for (let whole = rest; basis.length < Math.min(size, MOST_VECTORS) && rest > 1e-13 * whole;) {
    scaleInPlace(next, 1 / rest);
    basis.push(next);
    next = apply(next);
    whole = Math.sqrt(dot(next, next));
    const column = basis.map(() => 0);
    for (let round = 0; round < 2; round++) {
      basis.forEach((unit, k) => {
        const part = dot(unit, next);
        column[k] += part;
        addScaled(next, -part, unit);
      });
    }
    columns.push([...column, (rest = Math.sqrt(dot(next, next)))]);
  }
  if (columns.length === 0) return [];
  const { real, imaginary, vectors } = generalEigen(columns.map((_, row) => columns.map((column) => column[row] ?? 0)));
  const largest = Math.max(...real.map((own, k) => Math.hypot(own, imaginary[k])));
  return real.flatMap((own, k) => {
    const [partner, length] = [k + Math.sign(imaginary[k]), Math.hypot(own, imaginary[k])];
    const parts = vectors.map((row) => Math.hypot(row[k], row[partner]));
    const isFound = rest * parts.at(-1)! < TOLERANCE * length * Math.hypot(...parts) && length > 1e-12 * largest;
    return isFound ? [{ real: own, imaginary: imaginary[k] }] : [];
  });
}
