// The part of space in which a field around a structure is shown, and the field's values on a grid there.
import { invert3, multiplyRows, rowsOf3, scaling3 } from "../numerics/matrix3.ts";
import { vec } from "../numerics/vectors.ts";
import { boundsOf } from "../structure/edits.ts";
import type { Structure } from "../structure/structure.ts";

/** The points origin + s · edges for s from 0 to 1, in Å. */
export interface Region {
  origin: number[];
  edges: Float64Array;
}

/** Values at origin + (i, j, k) · steps, with k running fastest. */
export interface Samples {
  origin: number[];
  steps: Float64Array;
  shape: number[];
  values: Float64Array;
}

const MOST_SAMPLES = 1e8;

/** The cell along its periods, and the atoms with a margin along the other directions. */
export function regionOf({ data: { cell, pbc, positions } }: Structure, margin: number): Region {
  const axes = pbc.includes(true)
    ? cell!.map((value, k, all) =>
        pbc[Math.floor(k / 3)] ? value : value / vec.norm(all.subarray(k - (k % 3), k - (k % 3) + 3)),
      )
    : scaling3(1);
  const { low, high } = boundsOf(multiplyRows(positions, invert3(axes)));
  return {
    origin: [
      ...multiplyRows(
        pbc.map((isPeriodic, a) => (isPeriodic ? 0 : low[a] - margin)),
        axes,
      ),
    ],
    edges: axes.map((value, k) =>
      pbc[Math.floor(k / 3)] ? value : value * (high[Math.floor(k / 3)] - low[Math.floor(k / 3)] + 2 * margin),
    ),
  };
}

/** The least and the largest Cartesian coordinates of a region. */
export const extentOf = ({ origin, edges }: Region): number[][] =>
  origin.map((start, axis) =>
    [Math.min, Math.max].map((pick) => rowsOf3(edges).reduce((sum, edge) => sum + pick(0, edge[axis]), start)),
  );

/** @param hasFarFaces Whether the last points lie on the far faces, which in a crystal repeat the first ones. */
export function sample(
  caller: string,
  valueAt: (point: ArrayLike<number>) => number,
  { origin, edges }: Region,
  spacing: number,
  hasFarFaces: boolean,
): Samples {
  const counts = rowsOf3(edges).map((edge) => Math.max(2, Math.ceil(vec.norm(edge) / spacing - 1e-9)));
  const [shape, steps] = [
    counts.map((count) => count + Number(hasFarFaces)),
    edges.map((value, k) => value / counts[Math.floor(k / 3)]),
  ];
  const [nx, ny, nz] = shape;
  if (nx * ny * nz > MOST_SAMPLES)
    throw new RangeError(
      `${caller}: ${shape.join(" × ")} points are more than the limit of ${MOST_SAMPLES}. Give a larger spacing.`,
    );
  const point = new Float64Array(3);
  const values = new Float64Array(nx * ny * nz).map((_, at) => {
    multiplyRows([Math.floor(at / (ny * nz)), Math.floor(at / nz) % ny, at % nz], steps, point);
    for (let k = 0; k < 3; k++) point[k] += origin[k];
    return valueAt(point);
  });
  return { origin, steps, shape, values };
}
