// ASE and others leave out the cell vectors across a sheet or a wire, or write them as zeros.
import { rowsOf3 } from "../numerics/matrix3.ts";
import { vec } from "../numerics/vectors.ts";
import { USUAL_VACUUM } from "../structure/build/slab.ts";

/** The cell with a normal in place of each zero vector that is not periodic, long enough for the atoms and the usual vacuum. */
export function withMissingVectors(cell: Float64Array, pbc: readonly boolean[], positions: Float64Array): Float64Array {
  const rows: (readonly number[])[] = [...rowsOf3(cell)];
  const missing = [0, 1, 2].filter((axis) => !rows[axis].some(Boolean));
  if (missing.length === 0 || missing.length === 3 || missing.some((axis) => pbc[axis])) return cell;
  for (const axis of missing) {
    const [next, last] = [1, 2].map((step) => rows[(axis + step) % 3]);
    const known = vec.normalize(next.some(Boolean) ? next : last);
    // Across a wire, the first normal is as near to its own Cartesian axis as may be.
    const nearest = [0, 1, 2].map((step) => (axis + step) % 3).find((k) => Math.abs(known[k]) < 0.9)!;
    const across =
      next.some(Boolean) && last.some(Boolean)
        ? vec.cross(next, last)
        : vec.subtract([0, 0, 0].with(nearest, 1), vec.scale(known, known[nearest]));
    if (!across.some(Boolean)) return cell;
    const normal = vec.normalize(across);
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < positions.length; at += 3) {
      const height = vec.dot(normal, positions.subarray(at, at + 3));
      [low, high] = [Math.min(low, height), Math.max(high, height)];
    }
    rows[axis] = vec.scale(normal, Math.max(0, high - low) + USUAL_VACUUM).map((value) => value + 0);
  }
  return Float64Array.from(rows.flat());
}
