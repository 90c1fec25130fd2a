// Unchecked vectors and quaternions, for the inner loops. A quaternion is [w, x, y, z].
export type Vector = readonly number[];
export type Quaternion = readonly number[];

export const AXES: readonly Vector[] = [0, 1, 2].map((k) => [0, 0, 0].with(k, 1));
export const NO_TURN: Quaternion = [1, 0, 0, 0];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const scaled = (a: Vector, factor: number): number[] => [factor * a[0], factor * a[1], factor * a[2]];

/** a + factor · b. */
export const plus = (a: Vector, b: Vector, factor = 1): number[] => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];

export function cross(a: Vector, b: Vector): number[] {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  return [x, y, a[0] * b[1] - a[1] * b[0]];
}

/** The row of three at `index` of a flat list. */
export const rowAt = (rows: ArrayLike<number>, index: number, width = 3): number[] => [
  rows[width * index],
  rows[width * index + 1],
  rows[width * index + 2],
];

/** First the turn b, then a. */
export const product = (a: Quaternion, b: Quaternion): number[] => [
  a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
  a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
  a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
  a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
];

export const conjugate = (q: Quaternion): number[] => [q[0], -q[1], -q[2], -q[3]];

export function normalized(q: Quaternion): number[] {
  const scale = 1 / Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  return [scale * q[0], scale * q[1], scale * q[2], scale * q[3]];
}

/** The turn about a vector by its length in radians. */
export function turnOf(rotation: Vector): number[] {
  const angle = Math.sqrt(dot(rotation, rotation));
  return [Math.cos(angle / 2), ...scaled(rotation, angle === 0 ? 0 : Math.sin(angle / 2) / angle)];
}

/** The inverse of `turnOf`, up to a whole turn. */
export function rotationOf([w, x, y, z]: Quaternion): number[] {
  const sine = Math.sqrt(x * x + y * y + z * z);
  return scaled([x, y, z], sine === 0 ? 0 : (2 * Math.atan2(sine, w)) / sine);
}

/** The images d1, d2 and d3 of the axes under a unit quaternion. */
export const frameOf = ([w, x, y, z]: Quaternion): number[][] => [
  [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)],
  [2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)],
  [2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)],
];

/** The inverse of `frameOf`, with w ≥ 0. Each row below is a multiple of it, and the longest is the most exact. */
export function turnOfFrame([a, b, c]: readonly Vector[]): number[] {
  const rows = [
    [1 + a[0] + b[1] + c[2], b[2] - c[1], c[0] - a[2], a[1] - b[0]],
    [b[2] - c[1], 1 + a[0] - b[1] - c[2], a[1] + b[0], c[0] + a[2]],
    [c[0] - a[2], a[1] + b[0], 1 - a[0] + b[1] - c[2], b[2] + c[1]],
    [a[1] - b[0], c[0] + a[2], b[2] + c[1], 1 - a[0] - b[1] + c[2]],
  ];
  const best = rows.reduce((most, row, k) => (row[k] > rows[most][most] ? k : most), 0);
  return normalized(rows[best].map((part) => (rows[best][0] < 0 ? -part : part)));
}

/** Λᵀ v: the components of a vector in a frame. */
export const inFrame = (frame: readonly Vector[], v: Vector): number[] => [
  dot(frame[0], v),
  dot(frame[1], v),
  dot(frame[2], v),
];

/** Λ v: the vector with the components v[at], v[at + 1] and v[at + 2] in a frame. */
export const inSpace = (frame: readonly Vector[], v: ArrayLike<number>, at = 0): number[] => [
  frame[0][0] * v[at] + frame[1][0] * v[at + 1] + frame[2][0] * v[at + 2],
  frame[0][1] * v[at] + frame[1][1] * v[at + 1] + frame[2][1] * v[at + 2],
  frame[0][2] * v[at] + frame[1][2] * v[at + 1] + frame[2][2] * v[at + 2],
];

/** The smallest turn from one unit vector to another. */
export function turnBetween(from: Vector, to: Vector): number[] {
  const w = 1 + dot(from, to);
  if (w > 1e-12) return normalized([w, ...cross(from, to)]);
  return normalized([0, ...cross(from, AXES[Math.abs(from[1]) < 0.9 ? 1 : 0])]);
}
