// 3 × 3 matrices as nine numbers, row by row. Vectors are rows, so a map acts as v · M.

/** Three components, x, y and z. */
export type Vector3 = readonly [number, number, number];

/** A 3 × 3 matrix, as rows. */
export type Matrix3 = readonly [Vector3, Vector3, Vector3];

/** The tensor indices of the Voigt components, in the order xx yy zz yz xz xy. */
export const VOIGT_PAIRS: readonly (readonly [number, number])[] = [
  [0, 0],
  [1, 1],
  [2, 2],
  [1, 2],
  [0, 2],
  [0, 1],
];

export const VOIGT_NAMES: readonly string[] = ["xx", "yy", "zz", "yz", "xz", "xy"];

export function scaling3(factor: number): Float64Array {
  const matrix = new Float64Array(9);
  matrix[0] = matrix[4] = matrix[8] = factor;
  return matrix;
}

export function transpose3(m: ArrayLike<number>): Float64Array {
  return Float64Array.of(m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]);
}

export function determinant3(m: ArrayLike<number>): number {
  return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
}

export function invert3(m: ArrayLike<number>): Float64Array {
  const inverse = new Float64Array(9);
  const scale = 1 / determinant3(m);
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) {
      const r = 3 * ((j + 1) % 3);
      const s = 3 * ((j + 2) % 3);
      const c = (i + 1) % 3;
      const d = (i + 2) % 3;
      inverse[3 * i + j] = scale * (m[r + c] * m[s + d] - m[r + d] * m[s + c]);
    }
  }
  return inverse;
}

/** Each row of three in `rows`, times `m`. With nine numbers in `rows`, this is the matrix product. */
export function multiplyRows(
  rows: ArrayLike<number>,
  m: ArrayLike<number>,
  out: Float64Array = new Float64Array(rows.length),
): Float64Array {
  for (let k = 0; k < rows.length; k += 3) {
    const x = rows[k];
    const y = rows[k + 1];
    const z = rows[k + 2];
    out[k] = x * m[0] + y * m[3] + z * m[6];
    out[k + 1] = x * m[1] + y * m[4] + z * m[7];
    out[k + 2] = x * m[2] + y * m[5] + z * m[8];
  }
  return out;
}

/** For each vector of a cell, the distance between the two faces that the other two span. */
export function cellHeights(cell: ArrayLike<number>): number[] {
  const inverse = invert3(cell);
  return [0, 1, 2].map((axis) => 1 / Math.hypot(inverse[axis], inverse[3 + axis], inverse[6 + axis]));
}

/** I + ε for a strain in Voigt order with engineering shear (γ_yz = 2 ε_yz). */
export function deformationOfEngineeringStrain(strain: ArrayLike<number>): Float64Array {
  const deformation = scaling3(1);
  VOIGT_PAIRS.forEach(([a, b], k) => {
    deformation[3 * a + b] += strain[k] / 2;
    deformation[3 * b + a] += strain[k] / 2;
  });
  return deformation;
}

/** The symmetric matrix of a stress in Voigt order. */
export function matrixOfVoigtStress(s: ArrayLike<number>): Float64Array {
  return Float64Array.of(s[0], s[5], s[4], s[5], s[1], s[3], s[4], s[3], s[2]);
}

/** Frozen rows of three from flat storage. */
export function rowsOf3(flat: ArrayLike<number>): readonly Vector3[] {
  const rows: Vector3[] = [];
  for (let k = 0; k < flat.length; k += 3) rows.push(Object.freeze([flat[k], flat[k + 1], flat[k + 2]] as const));
  return Object.freeze(rows);
}

/** The rotation about a unit axis by an angle in radians, counterclockwise as seen from the axis's tip. */
export function rotation3([x, y, z]: readonly number[], angle: number): Float64Array {
  const [cos, sin, axis] = [Math.cos(angle), Math.sin(angle), [x, y, z]];
  return Float64Array.of(0, z, -y, -z, 0, x, y, -x, 0).map(
    (cross, k) => sin * cross + (1 - cos) * axis[k % 3] * axis[Math.floor(k / 3)] + (k % 4 === 0 ? cos : 0),
  );
}

/** M · A · M⁻¹: the map A, acting on rows, in the basis that M makes of the old one. */
export const conjugate3 = (m: ArrayLike<number>, a: ArrayLike<number>): Float64Array =>
  multiplyRows(multiplyRows(m, a), invert3(m));

/** Mᵀ · A · M: the tensor A after every vector v has become v · M. */
export const conjugateBy = (m: ArrayLike<number>, a: ArrayLike<number>): Float64Array =>
  multiplyRows(multiplyRows(transpose3(m), a), m);

/** A symmetric matrix in Voigt order. */
export const voigtOfStress = (m: ArrayLike<number>): number[] => VOIGT_PAIRS.map(([a, b]) => m[3 * a + b]);
