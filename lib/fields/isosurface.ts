import { multiplyRows } from "../numerics/matrix3.ts";
import type { Samples } from "./region.ts";

/**
 * The surface on which samples have a level, as a net with one corner in each cell that it crosses (Gibson, 1998, MICCAI,
 * 888). Corners have three coordinates, and faces four corners.
 */
export function isosurfaceOf(
  { origin, steps, shape, values }: Samples,
  level: number,
): { corners: number[]; faces: number[] } {
  const strides = [shape[1] * shape[2], shape[2], 1];
  const [sums, faces] = [new Map<number, { index: number; sum: number[]; count: number }>(), [] as number[]];
  for (let at = 0; at < values.length; at++) {
    for (let axis = 0; axis < 3; axis++) {
      const next = at + strides[axis];
      if (values[at] > level === values[next] > level) continue;
      const place = strides.map((stride, k) => Math.floor(at / stride) % shape[k]);
      if (place[axis] === shape[axis] - 1) continue;
      const crossing = place.with(axis, place[axis] + (level - values[at]) / (values[next] - values[at]));
      const [b, c] = [(axis + 1) % 3, (axis + 2) % 3];
      // The four cells around this edge.
      const around = [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ]
        .filter(
          ([j, k]) => place[b] >= j && place[c] >= k && place[b] - j < shape[b] - 1 && place[c] - k < shape[c] - 1,
        )
        .map(([j, k]) => {
          const cell = at - j * strides[b] - k * strides[c];
          const corner = sums.get(cell) ?? sums.set(cell, { index: sums.size, sum: [0, 0, 0], count: 0 }).get(cell)!;
          corner.count++;
          crossing.forEach((value, m) => (corner.sum[m] += value));
          return corner.index;
        });
      if (around.length === 4) faces.push(...around);
    }
  }
  const places = [...sums.values()].flatMap(({ sum, count }) => sum.map((value) => value / count));
  return { corners: Array.from(multiplyRows(places, steps), (value, k) => value + origin[k % 3]), faces };
}
