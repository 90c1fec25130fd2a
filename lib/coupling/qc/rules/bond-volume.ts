// How much of all the bonds along r lies within a simplex: Σ over x in Z³ of ∫₀¹ χ(x + λr) dλ, where χ is 1 inside, ½ on a
// face, and the dihedral angle over 2π on an edge (Shapeev, 2012, SIAM J. Sci. Comput. 34, B335).
import { checkInteger, checkNumbers } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { basisOfPlane, gcd } from "../../../numerics/integer-lattice.ts";
import { forEachRun, simplexPlanes } from "../../../numerics/mesh/lattice-points.ts";
import { vec } from "../../../numerics/vectors.ts";
import { checkList } from "../problem/read-options.ts";

type Row = readonly number[];

/** The angle between two vectors, over 2π. */
function turnBetween(x: number, y: number, z: number, b: ArrayLike<number>, at = 0): number {
  const sine = Math.sqrt(
    (y * b[at + 2] - z * b[at + 1]) ** 2 + (z * b[at] - x * b[at + 2]) ** 2 + (x * b[at + 1] - y * b[at]) ** 2,
  );
  return Math.atan2(sine, x * b[at] + y * b[at + 1] + z * b[at + 2]) / (2 * Math.PI);
}

/** Where the open bond from `start` lies within the planes of a closed simplex: from `span[0]` to `span[1]` of its length. */
export function clip(planes: ArrayLike<number>, start: Row, step: Row, span: Float64Array): boolean {
  span[0] = 0;
  span[1] = 1;
  for (let p = 0; p < planes.length; p += 4) {
    const value = planes[p] * start[0] + planes[p + 1] * start[1] + planes[p + 2] * start[2] + planes[p + 3];
    const rise = planes[p] * step[0] + planes[p + 1] * step[1] + planes[p + 2] * step[2];
    if (rise > 0) span[0] = Math.max(span[0], -value / rise);
    else if (rise < 0) span[1] = Math.min(span[1], -value / rise);
    else if (value < 0) return false;
  }
  return span[0] <= span[1] && span[0] < 1 && span[1] > 0;
}

const span = new Float64Array(2);

/** ∫₀¹ χ(start + λ step) dλ. Angles are those of Z³. */
export function shareWithin(planes: ArrayLike<number>, start: Row, step: Row): number {
  if (!clip(planes, start, step, span) || span[0] === span[1]) return 0;
  let [share, face] = [1, -1];
  for (let p = 0; p < planes.length; p += 4) {
    if (planes[p] * step[0] + planes[p + 1] * step[1] + planes[p + 2] * step[2] !== 0) continue;
    if (planes[p] * start[0] + planes[p + 1] * start[1] + planes[p + 2] * start[2] + planes[p + 3] !== 0) continue;
    share = face < 0 ? 1 / 2 : 1 / 2 - turnBetween(planes[p], planes[p + 1], planes[p + 2], planes, face);
    face = p;
  }
  return share * (span[1] - span[0]);
}

/** Dedekind's sum s(a, b) of coprime numbers, by reciprocity. 6b times it is whole, which restores its last digits. */
function dedekind(a: number, b: number): number {
  let sum = 0;
  for (let p = a % b, q = b, sign = 1; p > 0; sign = -sign) {
    sum += sign * ((p * p + q * q + 1) / (12 * p * q) - 1 / 4);
    const rest = q % p;
    q = p;
    p = rest;
  }
  return Math.round(6 * b * sum) / (6 * b);
}

/** A unimodular map that turns a direction into the third axis, and the directions across it by which angles are measured. */
export interface BondFrame {
  readonly map: Float64Array;
  readonly p: Row;
  readonly q: Row;
}

export function frameAlong(step: Row): BondFrame {
  const map = basisOfPlane(step);
  const [u, v, w] = [0, 3, 6].map((start) => map.subarray(start, start + 3));
  const along = vec.cross(u, v);
  return { map, p: vec.cross(vec.cross(v, w), along), q: vec.cross(vec.cross(w, u), along) };
}

/**
 * The sum of the height c₁ i + c₂ j over the lattice points of the triangle (0, 0), (b, 0), (b, a), less its integral. This is
 * the paper's sum, with the terms that cancel taken out.
 */
function triangleExcess(b: number, a: number, c1: number, c2: number, { p, q }: BondFrame): number {
  if (a === 0 || b === 0) return 0;
  const signB = Math.sign(b);
  const signA = Math.sign(a);
  const beta = turnBetween(-signA * signB * p[0], -signA * signB * p[1], -signA * signB * p[2], q);
  const gamma = turnBetween(
    signA * (b * p[0] + a * q[0]),
    signA * (b * p[1] + a * q[1]),
    signA * (b * p[2] + a * q[2]),
    q,
  );
  a *= signA;
  b *= signB;
  const g = gcd(a, b);
  const s = dedekind(a / g, b / g);
  const alongX = a / 6 + b * (beta + gamma - s - 1 / 2);
  const alongY = (a * a + g * g - b * b) / (12 * b) + a * (gamma - s - 1 / 4);
  return signA * c1 * alongX + signB * c2 * alongY;
}

/** The faces of a tetrahedron, each turning the same way as seen from outside. */
const FACES = [
  [1, 2, 3],
  [0, 3, 2],
  [0, 1, 3],
  [0, 2, 1],
];
const mapped = new Float64Array(12);

/** In time O(log size), for a tetrahedron. */
export function fastBondVolume(corners: readonly Row[], frame: BondFrame): number {
  const [{ map }, m] = [frame, mapped];
  for (let k = 3; k < 12; k++) {
    const corner = corners[Math.floor(k / 3)];
    const row = 3 * (k % 3);
    m[k] =
      map[row] * (corner[0] - corners[0][0]) +
      map[row + 1] * (corner[1] - corners[0][1]) +
      map[row + 2] * (corner[2] - corners[0][2]);
  }
  const determinant =
    m[3] * (m[7] * m[11] - m[8] * m[10]) - m[4] * (m[6] * m[11] - m[8] * m[9]) + m[5] * (m[6] * m[10] - m[7] * m[9]);
  let excess = 0;
  for (const face of FACES) {
    const a = 3 * face[0];
    const b = 3 * face[1];
    const c = 3 * face[2];
    const area = (m[b] - m[a]) * (m[c + 1] - m[a + 1]) - (m[b + 1] - m[a + 1]) * (m[c] - m[a]);
    if (area === 0) continue;
    const c1 = ((m[b + 2] - m[a + 2]) * (m[c + 1] - m[a + 1]) - (m[c + 2] - m[a + 2]) * (m[b + 1] - m[a + 1])) / area;
    const c2 = ((m[c + 2] - m[a + 2]) * (m[b] - m[a]) - (m[b + 2] - m[a + 2]) * (m[c] - m[a])) / area;
    excess -= triangleExcess(m[b] - m[a], m[b + 1] - m[a + 1], c1, c2, frame);
    excess -= triangleExcess(m[c] - m[b], m[c + 1] - m[b + 1], c1, c2, frame);
    excess -= triangleExcess(m[a] - m[c], m[a + 1] - m[c + 1], c1, c2, frame);
  }
  return Math.abs(determinant) / 6 + Math.sign(determinant) * excess;
}

/**
 * Shapeev's BondVol of a simplex with whole corners and a whole direction. It tends to the volume as the simplex grows, and
 * in one and two dimensions it is the volume.
 *
 * @param options.method `"fast"` (the default) takes a time that grows with the logarithm of the size; `"clipping"` visits every bond.
 * @example
 * qc.bondVolume([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], [1, 1, 1]); // 1/3
 */
export function bondVolume(
  corners: readonly ArrayLike<number>[],
  direction: ArrayLike<number>,
  options: { method?: Choice<"fast" | "clipping"> } = {},
): number {
  const caller = "qc.bondVolume";
  checkOptions(caller, options, ["method"]);
  const method = checkChoice(caller, "method", options.method ?? "fast", ["fast", "clipping"]);
  const dimension =
    checkInteger(caller, "the number of corners", checkList(caller, "corners", corners).length, 2, 4) - 1;
  const [step, ...rows] = [direction, ...corners].map((row, k) => {
    const name = k === 0 ? "direction" : `corners[${k - 1}]`;
    const own = Array.from(checkNumbers(caller, name, row, dimension), (x) =>
      checkInteger(caller, `each of ${name}`, x, -1e5, 1e5),
    );
    return [...own, 0, 0].slice(0, 3);
  });
  const planes: number[] = [];
  const determinant = simplexPlanes(rows, planes);
  if (determinant === 0 || step.every((x) => x === 0))
    throw new RangeError(`${caller}: the simplex is flat, or the direction is zero.`);
  if (method === "fast") return dimension < 3 ? determinant / dimension : fastBondVolume(rows, frameAlong(step));
  let sum = 0;
  forEachRun(
    rows,
    [],
    (from, to, j, k) => {
      for (let i = from; i <= to; i++) sum += shareWithin(planes, [i, j, k], step);
    },
    step.map(Math.abs),
  );
  return sum;
}
