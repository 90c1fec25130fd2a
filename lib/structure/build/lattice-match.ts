// Supercells of two plane lattices that nearly coincide (Zur and McGill, 1984, J. Appl. Phys. 55, 378).

/** A 2 × 2 matrix by rows. */
export type Plane = readonly [number, number, number, number];

export interface Match {
  /** The integer matrices of the two supercells. */
  bottom: Plane;
  top: Plane;
  atomCount: number;
  /** The principal strains that make the top supercell equal to the bottom one, the larger in size first. */
  strains: [number, number];
  /** By how much the top lattice is turned, in degrees. */
  twist: number;
}

export interface Layer {
  cell: Plane;
  atomCount: number;
}

export const times = ([a, b, c, d]: Plane, [p, q, r, s]: Plane): Plane => [
  a * p + b * r,
  a * q + b * s,
  c * p + d * r,
  c * q + d * s,
];
const determinant = ([a, b, c, d]: Plane): number => a * d - b * c;
export const inverse = (m: Plane): Plane =>
  [m[3], -m[1], -m[2], m[0]].map((entry) => entry / determinant(m)) as unknown as Plane;

/** The principal stretches and the angle of rotation of a map that acts on rows. */
export function stretchesOf([a, b, c, d]: Plane): { stretches: [number, number]; angle: number } {
  const [mean, half] = [Math.hypot(a + d, b - c) / 2, Math.hypot(a - d, b + c) / 2];
  return { stretches: [mean + half, mean - half], angle: Math.atan2(b - c, a + d) };
}

/** Each sublattice of index `n`, by its two shortest vectors in positive order, with their lengths. */
function sublattices(cell: Plane, n: number): { matrix: Plane; lengths: number[] }[] {
  const found = [];
  for (let first = 1; first <= n; first++) {
    for (let shear = 0; n % first === 0 && shear < n / first; shear++) {
      for (let matrix: Plane = [first, shear, 0, n / first]; ; matrix = times([0, 1, -1, 0], matrix)) {
        const [x, y, u, v] = times(matrix, cell);
        matrix = times([1, 0, -Math.round((x * u + y * v) / (x * x + y * y)), 1], matrix);
        const lengths = [Math.hypot(x, y), Math.hypot(...times(matrix, cell).slice(2))];
        if (lengths[1] < lengths[0] * (1 - 1e-9)) continue;
        found.push({ matrix, lengths });
        break;
      }
    }
  }
  return found;
}

/** The changes of basis that may take one pair of nearly shortest vectors to another. */
const NEAR_BASES = Array.from(
  { length: 81 },
  (_, n) => [1, 3, 9, 27].map((unit) => (Math.floor(n / unit) % 3) - 1) as unknown as Plane,
).filter((matrix) => determinant(matrix) === 1);

/** Up to `wanted` matches of different strain or size, by rising number of atoms and then by strain. */
export function findMatches(bottom: Layer, top: Layer, maxStrain: number, maxAtoms: number, wanted: number): Match[] {
  const ratio = determinant(bottom.cell) / determinant(top.cell);
  const sizes: number[][] = [];
  for (let n = 1; n * bottom.atomCount < maxAtoms; n++) {
    for (
      let m = Math.max(1, Math.ceil((n * ratio) / (1 + maxStrain) ** 2));
      m <= (n * ratio) / (1 - maxStrain) ** 2;
      m++
    ) {
      const atomCount = n * bottom.atomCount + m * top.atomCount;
      if (atomCount <= maxAtoms) sizes.push([atomCount, n, m]);
    }
  }
  const [matches, known]: [Match[], Set<string>] = [[], new Set()];
  for (const [atomCount, n, m] of sizes.sort((a, b) => a[0] - b[0])) {
    const [found, uppers]: [Match[], ReturnType<typeof sublattices>] = [[], sublattices(top.cell, m)];
    for (const lower of sublattices(bottom.cell, n)) {
      for (const upper of uppers) {
        if (
          Math.abs(lower.lengths[0] / upper.lengths[0] - 1) > maxStrain ||
          Math.abs(lower.lengths[1] / upper.lengths[1] - 1) > maxStrain
        )
          continue;
        for (const matrix of NEAR_BASES.map((change) => times(change, upper.matrix))) {
          const { stretches, angle } = stretchesOf(
            times(inverse(times(matrix, top.cell)), times(lower.matrix, bottom.cell)),
          );
          const strains = stretches.map((stretch) => stretch - 1).sort((a, b) => Math.abs(b) - Math.abs(a)) as [
            number,
            number,
          ];
          if (Math.abs(strains[0]) <= maxStrain)
            found.push({ bottom: lower.matrix, top: matrix, atomCount, strains, twist: (angle * 180) / Math.PI });
        }
      }
    }
    const rounded = (value: number): number => Math.round(1e7 * Math.abs(value));
    for (const match of found.sort(
      (a, b) =>
        rounded(a.strains[0]) - rounded(b.strains[0]) || rounded(a.twist) - rounded(b.twist) || b.twist - a.twist,
    )) {
      // A multiple of an earlier match has its strain and its twist.
      const keys = [`turned by ${rounded(match.twist / 100)}`, `${atomCount} atoms`].map(
        (key) => `${match.strains.map(rounded)} ${key}`,
      );
      if (!keys.some((key) => known.has(key))) matches.push(match);
      for (const key of known.has(keys[0]) ? [] : keys) known.add(key);
    }
    if (matches.length >= wanted) break;
  }
  return matches.slice(0, wanted);
}
