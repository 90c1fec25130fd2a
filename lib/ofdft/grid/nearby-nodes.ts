import type { Axis } from "./axis.ts";
import type { Grid } from "./grid.ts";

/** The nodes of an axis within `reach` of `center`, once for each periodic image, with their offsets from it. */
function nodesAlong({ coordinates, period }: Axis, center: number, reach: number): [Int32Array, Float64Array] {
  const [nodes, offsets]: number[][] = [[], []];
  const imageAt = (coordinate: number): number => (period ? Math.floor((coordinate - coordinates[0]) / period) : 0);
  for (let image = imageAt(center - reach); image <= imageAt(center + reach); image++) {
    coordinates.forEach((coordinate, node) => {
      const offset = coordinate + image * (period ?? 0) - center;
      if (Math.abs(offset) >= reach) return;
      nodes.push(node);
      offsets.push(offset);
    });
  }
  return [Int32Array.from(nodes), Float64Array.from(offsets)];
}

/** The nodes of one line of the grid, along its last axis, that lie within a sphere. */
export interface Row {
  count: number;
  nodes: Int32Array;
  distances: Float64Array;
  /** A node lies at start + offset · the last vector of the frame, from the sphere's center. */
  offsets: Float64Array;
  start: Float64Array;
}

/** Calls `visit` for each line of nodes that meets the sphere. The row's arrays are overwritten for the next. */
export function forEachRowNear(grid: Grid, center: ArrayLike<number>, radius: number, visit: (row: Row) => void): void {
  const {
    inverseBasis: inverse,
    frame: { basis },
  } = grid;
  const coordinates = grid.coordinatesOf(center);
  const [[xNodes, xs], [yNodes, ys], [zNodes, zs]] = grid.axes.map((axis, a) =>
    nodesAlong(axis, coordinates[a], radius * Math.hypot(inverse[a], inverse[3 + a], inverse[6 + a])),
  );
  if (zs.length === 0) return;
  const [nodes, distances, offsets, start] = [
    new Int32Array(zs.length),
    new Float64Array(zs.length),
    new Float64Array(zs.length),
    new Float64Array(3),
  ];
  const [row, [, ny, nz]] = [{ count: 0, nodes, distances, offsets, start }, grid.shape];
  const stretch = basis[6] ** 2 + basis[7] ** 2 + basis[8] ** 2;
  for (let i = 0; i < xs.length; i++) {
    for (let j = 0; j < ys.length; j++) {
      for (let a = 0; a < 3; a++) start[a] = xs[i] * basis[a] + ys[j] * basis[3 + a];
      const nearest = -(start[0] * basis[6] + start[1] * basis[7] + start[2] * basis[8]) / stretch;
      const least =
        (start[0] + nearest * basis[6]) ** 2 +
        (start[1] + nearest * basis[7]) ** 2 +
        (start[2] + nearest * basis[8]) ** 2;
      if (least >= radius * radius) continue;
      const half = Math.sqrt((radius * radius - least) / stretch);
      const first = (xNodes[i] * ny + yNodes[j]) * nz;
      let count = 0;
      for (let k = 0; k < zs.length && zs[k] < nearest + half; k++) {
        const along = zs[k] - nearest;
        if (along <= -half) continue;
        nodes[count] = first + zNodes[k];
        offsets[count] = zs[k];
        distances[count++] = Math.sqrt(least + stretch * along * along);
      }
      row.count = count;
      visit(row);
    }
  }
}
