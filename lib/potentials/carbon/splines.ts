// The switches and splines of the second-generation REBO potential for carbon. Each returns its value, and leaves its
// derivatives in `slopes`, so that the inner loops allocate nothing.

export const slopes: Float64Array = new Float64Array(3);

/** (1 + cos πt)/2, which is 1 below t = 0 and 0 above t = 1. */
export function cosineStep(x: number, start: number, width: number): number {
  const t = (x - start) / width;
  slopes[0] = 0;
  if (t <= 0 || t >= 1) return t <= 0 ? 1 : 0;
  slopes[0] = (-Math.PI * Math.sin(Math.PI * t)) / (2 * width);
  return (1 + Math.cos(Math.PI * t)) / 2;
}

/** 1 − t²(3 − 2t), likewise. */
export function cubicStep(x: number, start: number, width: number): number {
  const t = (x - start) / width;
  slopes[0] = 0;
  if (t <= 0 || t >= 1) return t <= 0 ? 1 : 0;
  slopes[0] = (6 * t * (t - 1)) / width;
  return 1 - t * t * (3 - 2 * t);
}

/** Quintics in cos θ: up to −2/3, −1/2 and −1/3, and beyond that for few and for many neighbors. */
// prettier-ignore
const ANGULAR = Float64Array.of(
  0.281695, 1.062743, 2.1363075, 2.5334145, 1.5544035, 0.3862485,
  0.282739, 1.071877, 2.1681365, 2.588571, 1.60191, 0.402516,
  0.690025, 5.46016, 23.0108, 54.90864, 68.6124, 34.705152,
  0.2718560918, 0.4892740137, -0.4328177539, -0.5616817383, 1.2708702246, -0.0375008379,
  0.3754514434, 1.4072691309, 2.2551320117, 2.0288747461, 1.4269207324, 0.5063519355,
);

function quintic(piece: number, x: number): number {
  let value = 0;
  let slope = 0;
  for (let k = 6 * piece + 5; k >= 6 * piece; k--) {
    slope = slope * x + value;
    value = value * x + ANGULAR[k];
  }
  slopes[0] = slope;
  return value;
}

/** g(cos θ, N), with its derivatives by both. */
export function angular(cosine: number, coordination: number): number {
  slopes[1] = 0;
  if (cosine < -1 / 3) return quintic(cosine < -2 / 3 ? 0 : cosine < -1 / 2 ? 1 : 2, cosine);
  if (coordination <= 3.2) return quintic(3, cosine);
  const blend = cosineStep(coordination, 3.2, 0.5);
  const blendSlope = slopes[0];
  const few = quintic(3, cosine);
  const fewSlope = slopes[0];
  const many = quintic(4, cosine);
  slopes[0] += blend * (fewSlope - slopes[0]);
  slopes[1] = blendSlope * (few - many);
  return many + blend * (few - many);
}

/** P(N) of AIREBO, which is −0.027603 at N = 2 and zero at the other whole numbers. */
export function coordinationCorrection(coordination: number): number {
  const value = cubicStep(Math.abs(coordination - 2), 0, 1);
  slopes[0] *= -0.027603 * Math.sign(coordination - 2);
  return -0.027603 * value;
}

/** The value and the three slopes at each knot of N_ij and N_ji from 0 to 3, and M from 1 to 9. */
export type Knots = Float64Array;

const knotOf = (a: number, b: number, m: number): number => 4 * ((4 * a + b) * 9 + m - 1);

/** @param rows N_ij, N_ji, and the values for M = 1, 2, …, of which the last repeats. They hold with the two N exchanged. */
function knotsOf(rows: number[][]): Knots {
  const knots = new Float64Array(4 * 4 * 9 * 4);
  for (const [a, b, ...values] of rows) {
    for (let m = 1; m <= 9; m++) knots[knotOf(a, b, m)] = knots[knotOf(b, a, m)] = values[m - 1] ?? values.at(-1)!;
  }
  return knots;
}

export const DIHEDRAL_KNOTS: Knots = knotsOf([[2, 2, -0.03514, -0.004048]]);

// prettier-ignore
export const RADICAL_KNOTS: Knots = knotsOf([
  [0, 0, 0, 0, 0.0049586], [0, 1, 0.0216935, 0.0049586], [0, 2, 0.0246988, -0.0059713, 0.0049586],
  [0, 3, -0.0598995, -0.0598995, 0.0049586], [1, 1, 0.0525, -0.0020887, -0.0080428],
  [1, 2, 0.0048248, 0.015, -0.01, -0.0116889, -0.0133779, -0.0150668], [1, 3, 0, -0.0624184],
  [2, 2, 0.0472248, 0.011, 0.0198529, 0.0165441, 0.0132353, 0.0099265, 0.0066176, 0.0033088, 0], [2, 3, -0.0223547],
]);

/** The slopes that are not zero: by N_ij (1) or by M (3); N_ij, N_ji, the first and the last M; the slope. */
// prettier-ignore
const RADICAL_SLOPES = [
  [1, 2, 1, 1, 1, -0.02625], [1, 2, 1, 5, 9, -0.027188], [1, 1, 3, 2, 2, 0.018772], [1, 2, 3, 2, 9, 0.031209],
  [3, 1, 1, 2, 2, -0.030271], [3, 1, 2, 4, 5, -0.010022], [3, 2, 2, 4, 8, -0.003309],
];
for (const [by, a, b, first, last, slope] of RADICAL_SLOPES) {
  for (let m = first; m <= last; m++)
    RADICAL_KNOTS[knotOf(a, b, m) + by] = RADICAL_KNOTS[knotOf(b, a, m) + (by === 1 ? 2 : 3)] = slope;
}

/** For each axis and each end of the interval: the weights of the value and of the slope there, and their derivatives. */
const basis = new Float64Array(24);

function fillBasis(axis: number, x: number, low: number, high: number): number {
  const knot = Math.max(low, Math.min(high - 1, Math.floor(x)));
  const t = Math.max(0, Math.min(1, x - knot));
  const inside = x > high ? 0 : 1;
  const k = 8 * axis;
  basis[k + 4] = t * t * (3 - 2 * t);
  basis[k + 5] = t * t * (t - 1);
  basis[k + 6] = 6 * t * (1 - t) * inside;
  basis[k + 7] = t * (3 * t - 2) * inside;
  basis[k] = 1 - basis[k + 4];
  basis[k + 1] = t * (1 - t) * (1 - t);
  basis[k + 2] = -basis[k + 6];
  basis[k + 3] = (1 - t) * (1 - 3 * t) * inside;
  return knot;
}

/** The cubic Hermite interpolant in N_ij, N_ji and M, with its three derivatives. It is constant beyond the last knots. */
export function tricubic(knots: Knots, first: number, second: number, conjugation: number): number {
  if (Number.isInteger(first) && Number.isInteger(second) && Number.isInteger(conjugation)) {
    const at = knotOf(Math.min(first, 3), Math.min(second, 3), Math.min(conjugation, 9));
    slopes[0] = first > 3 ? 0 : knots[at + 1];
    slopes[1] = second > 3 ? 0 : knots[at + 2];
    slopes[2] = conjugation > 9 ? 0 : knots[at + 3];
    return knots[at];
  }
  const a = fillBasis(0, first, 0, 3);
  const b = fillBasis(1, second, 0, 3);
  const m = fillBasis(2, conjugation, 1, 9);
  let value = 0;
  slopes.fill(0);
  for (let corner = 0; corner < 8; corner++) {
    const at = knotOf(a + (corner & 1), b + ((corner >> 1) & 1), m + (corner >> 2));
    for (let part = 0; part < 4; part++) {
      const x = 4 * (corner & 1) + Number(part === 1);
      const y = 8 + 4 * ((corner >> 1) & 1) + Number(part === 2);
      const z = 16 + 4 * (corner >> 2) + Number(part === 3);
      const knot = knots[at + part];
      value += knot * basis[x] * basis[y] * basis[z];
      slopes[0] += knot * basis[x + 2] * basis[y] * basis[z];
      slopes[1] += knot * basis[x] * basis[y + 2] * basis[z];
      slopes[2] += knot * basis[x] * basis[y] * basis[z + 2];
    }
  }
  return value;
}
