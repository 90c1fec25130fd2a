// The quadrature of a bare nucleus's 1/r. Lengths are in bohr.
import { multiplyRows, scaling3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Grid } from "./grid.ts";

/**
 * The mean of 1/r over a parallelepiped with a corner at r = 0. It is three pyramids, each with half its height times ∫ 1/r
 * over its base, which is a sum over the edges (Wilton et al., 1984, IEEE Trans. Antennas Propag. 32, 276).
 */
function meanInverseDistance(edges: number[][]): number {
  let mean = 0;
  edges.forEach((apex, k) => {
    const [b, c] = [edges[(k + 1) % 3], edges[(k + 2) % 3]];
    const [corners, area] = [[[0, 0, 0], b, vec.add(b, c), c].map((step) => vec.add(apex, step)), vec.cross(b, c)];
    const normal = vec.normalize(area);
    const height = Math.abs(vec.dot(normal, apex));
    corners.forEach((from, side) => {
      const to = corners[(side + 1) % 4];
      const along = vec.normalize(vec.subtract(to, from));
      const offset = vec.dot(from, vec.cross(along, normal));
      const squared = offset ** 2 + height ** 2;
      const primitive = (point: number[]): number =>
        offset * Math.asinh(vec.dot(point, along) / Math.sqrt(squared)) -
        height * Math.atan((offset * vec.dot(point, along)) / (squared + height * vec.norm(point)));
      mean += (primitive(to) - primitive(from)) / (2 * vec.norm(area));
    });
  });
  return mean;
}

/** Both sides of a nucleus begin alike, so these octants tell all. */
const OCTANTS = [
  [1, 1, 1],
  [1, 1, -1],
  [1, -1, 1],
  [1, -1, -1],
];

/** What stands for 1/r at the node of a nucleus: the value that makes its quadrature exact on the elements around. */
export function inverseDistanceAtNucleus(
  { axes, shape: [, ny, nz], frame }: Grid,
  node: number,
  basis: Float64Array = frame.basis,
): number {
  const indices = [Math.floor(node / (ny * nz)), Math.floor(node / nz) % ny, node % nz];
  const sides = axes.map(({ edges, coordinates, weights }, a) => {
    const first = indices[a];
    const size = edges!.find((edge) => edge > coordinates[first] + 1e-9)! - coordinates[first];
    const count = coordinates.findIndex((value) => value > coordinates[first] + size - 1e-9) - first;
    const inner = weights.slice(first + 1, first + count);
    const end = 1 / (count * (count + 1));
    const scale = (1 - 2 * end) / inner.reduce((sum, weight) => sum + weight);
    return {
      edge: vec.scale(basis.subarray(3 * a, 3 * a + 3), size),
      points: Array.from({ length: count + 1 }, (_, k) => ({
        at: (coordinates[first + k] - coordinates[first]) / size,
        share: k % count === 0 ? end : scale * inner[k - 1],
      })),
    };
  });
  const [x, y, z] = sides.map(({ points }) => points);
  let missing = 0;
  for (const signs of OCTANTS) {
    const [a, b, c] = sides.map(({ edge }, axis) => vec.scale(edge, signs[axis]));
    missing += meanInverseDistance([a, b, c]);
    for (const p of x)
      for (const q of y)
        for (const r of z)
          if (p.at + q.at + r.at > 0)
            missing -=
              (p.share * q.share * r.share) / Math.hypot(...a.map((_, k) => p.at * a[k] + q.at * b[k] + r.at * c[k]));
  }
  return missing / (OCTANTS.length * x[0].share * y[0].share * z[0].share);
}

const STRAIN_STEP = 1e-5;

/** The derivative of `inverseDistanceAtNucleus` by the strain, as a 3 × 3 matrix. */
export function inverseDistanceSlopes(grid: Grid, node: number): Float64Array {
  return scaling3(0).map((_, entry) => {
    const [below, above] = [-STRAIN_STEP, STRAIN_STEP].map((step) => {
      const deformation = scaling3(1).map((value, k) => (k === entry ? value + step : value));
      return inverseDistanceAtNucleus(grid, node, multiplyRows(grid.frame.basis, deformation));
    });
    return (above - below) / (2 * STRAIN_STEP);
  });
}
