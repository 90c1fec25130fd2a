import { cellGeometry, squaredDistance, type SimplexMesh } from "./simplex-mesh.ts";

/** A mesh whose cell 8c + k is a child of the coarser mesh's cell c. The coarser mesh's nodes come first. */
export interface Subdivision extends SimplexMesh {
  /** The two coarser nodes that each node lies between; for an old node, itself twice. */
  readonly parents: Int32Array;
  readonly boundaryFaces: number[];
}

/** Values at the finer nodes, `width` each, from linear interpolation. */
export function prolong({ parents }: Pick<Subdivision, "parents">, coarse: Float64Array, width: number): Float64Array {
  return new Float64Array((width * parents.length) / 2).map((_, k) => {
    const node = Math.floor(k / width);
    return (coarse[width * parents[2 * node] + (k % width)] + coarse[width * parents[2 * node + 1] + (k % width)]) / 2;
  });
}

/** The transpose of `prolong`: forces on the finer nodes, as those on the coarser ones. */
export function restrict(
  { parents }: Subdivision,
  fine: Float64Array,
  width: number,
  coarseCount: number,
): Float64Array {
  const coarse = new Float64Array(width * coarseCount);
  for (let end = 0; end < parents.length; end++)
    for (let k = 0; k < width; k++) coarse[width * parents[end] + k] += fine[width * (end >> 1) + k] / 2;
  return coarse;
}

/** Splits each cell into eight at the middles of its edges. The inner octahedron is cut along its shortest diagonal, which keeps the shapes sound. */
export function subdivide({ nodes, cells }: SimplexMesh, boundaryFaces: readonly number[]): Subdivision {
  const count = nodes.length / 3;
  const [ends, middles] = [Array.from({ length: 2 * count }, (_, k) => k >> 1), new Map<number, number>()];
  const middle = (a: number, b: number): number => {
    const key = Math.min(a, b) * count + Math.max(a, b);
    return middles.get(key) ?? middles.set(key, ends.push(a, b) / 2 - 1).get(key)!;
  };
  // Entries k and 5 − k are opposite edges.
  const edgesOf = ([a, b, c, d]: Int32Array): number[] => [
    middle(a, b),
    middle(a, c),
    middle(a, d),
    middle(b, c),
    middle(b, d),
    middle(c, d),
  ];
  for (let first = 0; first < cells.length; first += 4) edgesOf(cells.subarray(first, first + 4));
  const parents = Int32Array.from(ends);
  const [fine, children] = [prolong({ parents }, nodes, 3), new Int32Array(8 * cells.length)];
  for (let first = 0; first < cells.length; first += 4) {
    const corners = cells.subarray(first, first + 4);
    const m = edgesOf(corners);
    const lengths = [0, 1, 2].map((k) => squaredDistance(fine, m[k], m[5 - k]));
    const k = lengths.findIndex((length) => length <= Math.min(...lengths) * (1 + 1e-9));
    const [top, bottom, p, q, r, s] = [
      m[k],
      m[5 - k],
      m[(k + 1) % 3],
      m[(k + 2) % 3],
      m[5 - ((k + 1) % 3)],
      m[5 - ((k + 2) % 3)],
    ];
    // prettier-ignore
    children.set([
      corners[0], m[0], m[1], m[2], corners[1], m[0], m[3], m[4], corners[2], m[1], m[3], m[5], corners[3], m[2], m[4], m[5],
      top, bottom, p, q, top, bottom, q, r, top, bottom, r, s, top, bottom, s, p,
    ], 8 * first);
  }
  const faces = boundaryFaces.flatMap((a, at) => {
    const [b, c] = [1, 2].map((step) => boundaryFaces[at - (at % 3) + ((at + step) % 3)]);
    return [a, middle(a, b), middle(a, c), ...(at % 3 === 0 ? [middle(a, b), middle(b, c), middle(a, c)] : [])];
  });
  return { nodes: fine, cells: children, parents, boundaryFaces: faces };
}

/**
 * A function that interpolates values at the finest nodes to any point, by descending from the coarse cell that holds it.
 * @param levels A mesh and its subdivisions.
 */
export function interpolator(
  levels: readonly SimplexMesh[],
): (values: Float64Array, point: ArrayLike<number>) => number {
  const [gradients, shares] = [new Float64Array(12), new Float64Array(4)];
  /** Sets the point's share of each corner, and gives the least. */
  const depthIn = (mesh: SimplexMesh, cell: number, point: ArrayLike<number>): number => {
    cellGeometry(mesh, cell, gradients);
    const origin = 3 * mesh.cells[4 * cell];
    for (let corner = 0; corner < 4; corner++) {
      shares[corner] = Number(corner === 0);
      for (let k = 0; k < 3; k++) shares[corner] += gradients[3 * corner + k] * (point[k] - mesh.nodes[origin + k]);
    }
    return Math.min(shares[0], shares[1], shares[2], shares[3]);
  };
  let coarse = 0;
  return (values, point) => {
    const count = levels[0].cells.length / 4;
    for (let tried = 0; depthIn(levels[0], coarse, point) < -1e-10; coarse = (coarse + 1) % count)
      if (++tried > count) return 0;
    let cell = coarse;
    for (const mesh of levels.slice(1)) {
      const depths = Array.from({ length: 8 }, (_, k) => depthIn(mesh, 8 * cell + k, point));
      cell = 8 * cell + depths.indexOf(Math.max(...depths));
    }
    depthIn(levels.at(-1)!, cell, point);
    return shares.reduce((sum, share, corner) => sum + share * values[levels.at(-1)!.cells[4 * cell + corner]], 0);
  };
}
