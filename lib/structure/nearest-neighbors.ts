import { forEachPair, type Geometry } from "./find-pairs.ts";
import type { Periodicity } from "./structure-data.ts";

/** The median distance from an atom to its nearest neighbor; Infinity if most have none within 100 Å. */
export function typicalSpacing(geometry: Geometry, pbc: Periodicity): number {
  for (let cutoff = 1.25; cutoff < 150; cutoff *= 1.6) {
    const nearest = new Float64Array(geometry.positions.length / 3).fill(Infinity);
    forEachPair(geometry, pbc, cutoff, (first, second, x, y, z) => {
      const squared = x * x + y * y + z * z;
      nearest[first] = Math.min(nearest[first], squared);
      nearest[second] = Math.min(nearest[second], squared);
    });
    const median = nearest.sort()[nearest.length >> 1];
    if (median < Infinity) return Math.sqrt(median);
  }
  return Infinity;
}

/**
 * For each atom, the vectors to its `count` nearest neighbors, nearest first, as x, y, z and the squared length. Those
 * beyond 1.9 typical spacings are left out, and have the length Infinity.
 */
export function nearestNeighbors(geometry: Geometry, pbc: Periodicity, count: number): Float64Array {
  const vectors = new Float64Array((4 * count * geometry.positions.length) / 3).fill(Infinity);
  const insert = (atom: number, x: number, y: number, z: number, squared: number): void => {
    const start = 4 * count * atom;
    let at = start + 4 * (count - 1);
    if (squared >= vectors[at + 3]) return;
    for (; at > start && vectors[at - 1] > squared; at -= 4)
      for (let k = 0; k < 4; k++) vectors[at + k] = vectors[at + k - 4];
    [vectors[at], vectors[at + 1], vectors[at + 2], vectors[at + 3]] = [x, y, z, squared];
  };
  const spacing = typicalSpacing(geometry, pbc);
  if (spacing === Infinity || spacing === 0) return vectors;
  forEachPair(geometry, pbc, 1.9 * spacing, (first, second, x, y, z) => {
    insert(first, x, y, z, x * x + y * y + z * z);
    insert(second, -x, -y, -z, x * x + y * y + z * z);
  });
  return vectors;
}
