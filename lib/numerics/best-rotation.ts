import { symmetricEigen } from "./dense.ts";
import { rotation3, scaling3 } from "./matrix3.ts";

/** Among rotations that fit alike, as those about a line of points do, this favors the smallest. */
const BIAS = 1e-9;

/**
 * The rotation, acting on rows, that brings the points `from` nearest to `to` (Horn, 1987, J. Opt. Soc. Am. A 4, 629). Both
 * have three coordinates a point, and their mean at the origin.
 */
export function bestRotation(from: Float64Array, to: Float64Array): Float64Array {
  const sums = new Float64Array(9);
  for (let at = 0; at < from.length; at += 3)
    for (let k = 0; k < 9; k++) sums[k] += from[at + Math.floor(k / 3)] * to[at + (k % 3)];
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = sums;
  const { vectors } = symmetricEigen([
    [xx + yy + zz + BIAS * Math.hypot(...sums), yz - zy, zx - xz, xy - yx],
    [yz - zy, xx - yy - zz, xy + yx, zx + xz],
    [zx - xz, xy + yx, yy - xx - zz, yz + zy],
    [xy - yx, zx + xz, yz + zy, zz - xx - yy],
  ]);
  const [cosine, ...axis] = vectors.map((row) => row[3]);
  const sine = Math.hypot(...axis);
  if (sine < 1e-14 || sums.every((sum) => sum === 0)) return scaling3(1);
  return rotation3(
    axis.map((value) => value / sine),
    2 * Math.atan2(sine, cosine),
  );
}
