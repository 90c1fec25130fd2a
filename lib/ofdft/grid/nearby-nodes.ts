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

/** The nodes within a sphere, with the vector from its center to each. `find` overwrites the arrays. */
export class NearbyNodes {
  count = 0;
  nodes: Int32Array = new Int32Array(0);
  /** Three numbers a node. */
  vectors: Float64Array = new Float64Array(0);
  distances: Float64Array = new Float64Array(0);

  find(grid: Grid, center: ArrayLike<number>, radius: number): this {
    const { inverseBasis: inverse, frame } = grid;
    const coordinates = grid.coordinatesOf(center);
    const [[xNodes, xs], [yNodes, ys], [zNodes, zs]] = grid.axes.map((axis, a) =>
      nodesAlong(axis, coordinates[a], radius * Math.hypot(inverse[a], inverse[3 + a], inverse[6 + a])),
    );
    const most = xs.length * ys.length * zs.length;
    if (most > this.nodes.length) {
      this.nodes = new Int32Array(most);
      this.vectors = new Float64Array(3 * most);
      this.distances = new Float64Array(most);
    }
    const { nodes, vectors, distances } = this;
    const [ax, ay, az, bx, by, bz, cx, cy, cz] = frame.basis;
    const [, ny, nz] = grid.shape;
    let count = 0;
    for (let i = 0; i < xs.length; i++) {
      for (let j = 0; j < ys.length; j++) {
        const row = (xNodes[i] * ny + yNodes[j]) * nz;
        const x0 = xs[i] * ax + ys[j] * bx;
        const y0 = xs[i] * ay + ys[j] * by;
        const z0 = xs[i] * az + ys[j] * bz;
        for (let k = 0; k < zs.length; k++) {
          const x = x0 + zs[k] * cx;
          const y = y0 + zs[k] * cy;
          const z = z0 + zs[k] * cz;
          const squared = x * x + y * y + z * z;
          if (squared >= radius * radius) continue;
          nodes[count] = row + zNodes[k];
          vectors[3 * count] = x;
          vectors[3 * count + 1] = y;
          vectors[3 * count + 2] = z;
          distances[count++] = Math.sqrt(squared);
        }
      }
    }
    this.count = count;
    return this;
  }
}
