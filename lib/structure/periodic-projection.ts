import { rowsOf3, scaling3 } from "../numerics/matrix3.ts";
import { vec } from "../numerics/vectors.ts";
import type { Periodicity } from "./structure-data.ts";

/** The orthogonal projection onto the span of the periodic cell vectors. */
export function periodicProjection(cell: Float64Array | undefined, pbc: Periodicity): Float64Array {
  if (!pbc.includes(false)) return scaling3(1);
  const basis: number[][] = [];
  for (const period of rowsOf3(cell ?? []).filter((_, axis) => pbc[axis]))
    basis.push(
      vec.normalize(
        basis.reduce((rest, unit) => vec.subtract(rest, vec.scale(unit, vec.dot(rest, unit))), [...period]),
      ),
    );
  return new Float64Array(9).map((_, k) => basis.reduce((sum, unit) => sum + unit[Math.floor(k / 3)] * unit[k % 3], 0));
}
