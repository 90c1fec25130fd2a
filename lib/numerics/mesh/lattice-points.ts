// The points of Z³ within simplices and other polyhedra, row by row. All arithmetic is on whole numbers, and so exact.
import { basisOfPlane, gcd } from "../integer-lattice.ts";
import { invert3, multiplyRows } from "../matrix3.ts";
import { vec } from "../vectors.ts";

type Rows = readonly (readonly number[])[];

/** Fewer rows in a slice are quicker to visit than to sum in closed form. */
const FEW_ROWS = 16;

/** The first and last x at which all planes have a x + b y + c z + d ≥ 0. Each plane is the four numbers a, b, c, d. */
export function runWithin(planes: ArrayLike<number>, y: number, z: number, from: number, to: number): [number, number] {
  for (let k = 0; k < planes.length; k += 4) {
    const rest = planes[k + 1] * y + planes[k + 2] * z + planes[k + 3];
    if (planes[k] > 0) from = Math.max(from, Math.ceil(-rest / planes[k]));
    else if (planes[k] < 0) to = Math.min(to, Math.floor(-rest / planes[k]));
    else if (rest < 0) to = -Infinity;
  }
  return [from, to];
}

/** Visits each row of points that lie within the planes, and within `margin` of the box around `corners`. */
export function forEachRun(
  corners: Rows,
  planes: ArrayLike<number>,
  visit: (from: number, to: number, y: number, z: number) => void,
  margin: readonly number[] = [0, 0, 0],
): void {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const corner of corners) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], Math.floor(corner[axis]) - margin[axis]);
      high[axis] = Math.max(high[axis], Math.ceil(corner[axis]) + margin[axis]);
    }
  }
  for (let z = low[2]; z <= high[2]; z++) {
    for (let y = low[1]; y <= high[1]; y++) {
      const run = runWithin(planes, y, z, low[0], high[0]);
      if (run[0] <= run[1]) visit(run[0], run[1], y, z);
    }
  }
}

/**
 * Writes a plane for each corner of a simplex, whose value at a point is its barycentric coordinate times the number
 * returned: d! times the volume. With d + 1 corners, the coordinates from d on must be zero.
 */
export function simplexPlanes(corners: Rows, planes: Float64Array | number[]): number {
  const dimension = corners.length - 1;
  const origin = corners[0];
  const edges = [0, 1, 2].map((k) =>
    k < dimension
      ? [corners[k + 1][0] - origin[0], corners[k + 1][1] - origin[1], corners[k + 1][2] - origin[2]]
      : [0, Number(k === 1), Number(k === 2)],
  );
  let determinant = 0;
  for (let k = 0; k < 4; k++) planes[k] = 0;
  for (let k = 0; k < dimension; k++) {
    const a = edges[(k + 1) % 3];
    const b = edges[(k + 2) % 3];
    const normal = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0], 0];
    if (k === 0) determinant = normal[0] * edges[0][0] + normal[1] * edges[0][1] + normal[2] * edges[0][2];
    normal[3] = -(normal[0] * origin[0] + normal[1] * origin[1] + normal[2] * origin[2]);
    for (let entry = 0; entry < 4; entry++) {
      planes[4 * k + 4 + entry] = Math.sign(determinant) * normal[entry];
      planes[entry] -= Math.sign(determinant) * normal[entry];
    }
  }
  planes[3] += Math.abs(determinant);
  return Math.abs(determinant);
}

/** A simplex of two to four corners in its own lattice: a short basis of that, and the corners in it, from the first. */
function ownLattice(corners: Rows): { basis: number[]; own: number[][] } {
  const edges = corners.map((corner) => vec.subtract(corner, corners[0]));
  if (corners.length === 4) return { basis: [1, 0, 0, 0, 1, 0, 0, 0, 1], own: edges };
  if (corners.length === 2) {
    const steps = edges[1].reduce(gcd);
    return { basis: [...edges[1].map((x) => x / steps), 0, 0, 0, 0, 0, 0], own: [edges[0], [steps, 0, 0]] };
  }
  const found = basisOfPlane(vec.cross(edges[1], edges[2]));
  let [u, v] = [[...found.subarray(0, 3)], [...found.subarray(3, 6)]];
  for (let isDone = false; !isDone;) {
    v = vec.subtract(v, vec.scale(u, Math.round(vec.dot(u, v) / vec.dot(u, u))));
    if (!(isDone = vec.dot(v, v) >= vec.dot(u, u))) [u, v] = [v, u];
  }
  const inverse = invert3([...u, ...v, ...vec.cross(u, v)]);
  return {
    basis: [...u, ...v, 0, 0, 0],
    own: edges.map((edge) => Array.from(multiplyRows(edge, inverse), Math.round)),
  };
}

function forEachInnerRun(own: Rows, visit: Parameters<typeof forEachRun>[2]): void {
  const planes: number[] = [];
  simplexPlanes(own, planes);
  forEachRun(
    own,
    planes.map((value, k) => (k % 4 === 3 ? value - 1 : value)),
    visit,
  );
}

/** Visits the points strictly inside an edge, a triangle or a tetrahedron. */
export function forEachInnerPoint(corners: Rows, visit: (x: number, y: number, z: number) => void): void {
  const [{ basis: b, own }, [x0, y0, z0]] = [ownLattice(corners), corners[0]];
  forEachInnerRun(own, (from, to, j, k) => {
    for (let i = from; i <= to; i++)
      visit(
        x0 + i * b[0] + j * b[3] + k * b[6],
        y0 + i * b[1] + j * b[4] + k * b[7],
        z0 + i * b[2] + j * b[5] + k * b[8],
      );
  });
}

/** With q = ⌊(a i + b) / c⌋ and c > 0: the sums of q, i q and q² over i from 0 to n, by a recursion like Euclid's. */
function floorSums(a: number, b: number, c: number, n: number): number[] {
  const [slope, offset] = [Math.floor(a / c), Math.floor(b / c)];
  const [ones, firsts, squares] = [n + 1, (n * (n + 1)) / 2, (n * (n + 1) * (2 * n + 1)) / 6];
  [a, b] = [a - slope * c, b - offset * c];
  const top = Math.floor((a * n + b) / c);
  const [f, g, h] = top === 0 ? [0, 0, 0] : floorSums(c, c - b - 1, a, top - 1);
  const [sum, moment] = [n * top - f, top * firsts - (h + f) / 2];
  const line = slope * slope * squares + 2 * slope * offset * firsts + offset * offset * ones;
  return [
    sum + slope * firsts + offset * ones,
    moment + slope * squares + offset * firsts,
    n * top * top - 2 * g - f + 2 * (slope * moment + offset * sum) + line,
  ];
}

/** Adds the sums of x, y, z and 1 over the points within some planes, slice by slice of z. */
function addSlices(planes: Rows, first: number, last: number, sums: number[]): void {
  /** The bound on y and z that one plane sets where a run ends on another. */
  function between(end: Rows[0], other: Rows[0], tie: number): number[] {
    const [p, q] = [Math.abs(end[0]), -Math.sign(end[0]) * other[0]];
    return [p * other[1] + q * end[1], p * other[2] + q * end[2], 0, p * other[3] + q * end[3] - tie];
  }
  for (const low of planes.filter(([a]) => a > 0)) {
    for (const high of planes.filter(([a]) => a < 0)) {
      // The rows in which these two planes end the run. Of two that tie, the earlier one does.
      const bounds = planes.flatMap((plane, k) => {
        const own = plane[0] > 0 ? low : high;
        return plane === own ? [] : between(own, plane, Number(plane[0] !== 0 && k < planes.indexOf(own)));
      });
      bounds.push(...between(low, high, 0));
      for (let z = first; z <= last; z++) {
        const run = runWithin(bounds, z, 0, -Infinity, Infinity);
        const from = run[0];
        const n = run[1] - from;
        if (n < 0) continue;
        const left = floorSums(low[1], low[1] * from + low[2] * z + low[3], low[0], n);
        const right = floorSums(high[1], high[1] * from + high[2] * z + high[3], -high[0], n);
        const count = left[0] + right[0] + n + 1;
        sums[0] += (right[2] + right[0] - left[2] - left[0]) / 2;
        sums[1] += from * count + left[1] + right[1] + (n * (n + 1)) / 2;
        sums[2] += count * z;
        sums[3] += count;
      }
    }
  }
}

/** The sums of x, y, z and 1 over the inner points. The time grows at most with the simplex's length. */
function innerSums(own: Rows): number[] {
  const sums = [0, 0, 0, 0];
  const factor = own.flat().reduce(gcd);
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [1, 2].map((axis) => pick(...own.map((corner) => corner[axis]))),
  );
  if (high[0] - low[0] < FEW_ROWS && (factor <= 8 || own.length < 4)) {
    forEachInnerRun(own, (from, to, y, z) => {
      const count = to - from + 1;
      sums[0] += (count * (from + to)) / 2;
      sums[1] += count * y;
      sums[2] += count * z;
      sums[3] += count;
    });
    return sums;
  }
  if (factor <= 8) {
    const planes: number[] = [];
    simplexPlanes(own, planes);
    const rows = own
      .map((_, k) => planes.slice(4 * k, 4 * k + 4))
      .map((plane) => plane.map((x) => x / plane.reduce(gcd)));
    addSlices(
      rows.map((row) => row.with(3, row[3] - 1)),
      low[1],
      high[1],
      sums,
    );
    return sums;
  }
  // Each is a polynomial of at most the fourth degree in the simplex's scale (Ehrhart, 1962, C. R. Acad. Sci. 254, 616).
  let differences = [1, 2, 3, 4, 5].map((scale) =>
    innerSums(own.map((corner) => corner.map((x) => (x / factor) * scale))),
  );
  for (let order = 0, binomial = 1; order < 5; binomial = (binomial * (factor - 1 - order)) / ++order) {
    differences[0].forEach((difference, k) => (sums[k] += binomial * difference));
    differences = differences.slice(1).map((row, k) => vec.subtract(row, differences[k]));
  }
  return sums;
}

/** How many points lie strictly inside a simplex, and the sum over them of each corner's barycentric coordinate. */
export function innerMoments(corners: Rows): { count: number; shares: number[] } {
  const [{ own }, planes] = [ownLattice(corners), [] as number[]];
  const [sums, determinant] = [innerSums(own), simplexPlanes(own, planes)];
  return { count: sums[3], shares: own.map((_, k) => vec.dot(planes.slice(4 * k, 4 * k + 4), sums) / determinant) };
}
