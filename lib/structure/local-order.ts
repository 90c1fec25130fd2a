// Per-atom measures of the crystal around each atom.
import { checkInteger } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { withProgress } from "../present/progress.ts";
import { nearestNeighbors } from "./nearest-neighbors.ts";
import { checkStructure, type Structure } from "./structure.ts";

const BOND_FACTOR = (1 + Math.SQRT2) / 2;

/** How often each signature occurs: the common neighbors of a bond, the bonds among them, and their longest chain. */
const PATTERNS: [name: string, neighbors: number, signatures: Record<number, number>][] = [
  ["fcc", 12, { 421: 12 }],
  ["hcp", 12, { 421: 6, 422: 6 }],
  ["ico", 12, { 555: 12 }],
  ["bcc", 14, { 666: 8, 444: 6 }],
];

function bitCount(bits: number): number {
  let count = 0;
  for (; bits; bits &= bits - 1) count++;
  return count;
}

/** @param bonds For each neighbor, a bit for each neighbor that it is bonded to. */
function signatureOf(bonds: number[], neighbor: number): number {
  const common = bonds[neighbor];
  let [total, longest] = [0, 0];
  for (let rest = common; rest;) {
    let [chain, seen, ends] = [rest & -rest, 0, 0];
    for (let fresh; (fresh = chain & ~seen);) {
      const next = 31 - Math.clz32(fresh);
      seen |= 1 << next;
      chain |= bonds[next] & common;
      ends += bitCount(bonds[next] & common);
    }
    [total, longest, rest] = [total + ends / 2, Math.max(longest, ends / 2), rest & ~chain];
  }
  return total > 9 ? 0 : 100 * bitCount(common) + 10 * total + longest;
}

function signaturesOf(vectors: Float64Array, count: number): number[] {
  let sum = 0;
  // In bcc, the first eight neighbors are √3/2 as far as the next six.
  for (let k = 0; k < count; k++) sum += Math.sqrt(vectors[4 * k + 3]) * (count === 14 && k < 8 ? 2 / Math.sqrt(3) : 1);
  if (sum === Infinity) return [];
  const squaredCutoff = ((BOND_FACTOR * sum) / count) ** 2;
  const bonds = new Array<number>(count).fill(0);
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < a; b++) {
      const squared =
        (vectors[4 * a] - vectors[4 * b]) ** 2 +
        (vectors[4 * a + 1] - vectors[4 * b + 1]) ** 2 +
        (vectors[4 * a + 2] - vectors[4 * b + 2]) ** 2;
      if (squared < squaredCutoff) [bonds[a], bonds[b]] = [bonds[a] | (1 << b), bonds[b] | (1 << a)];
    }
  }
  return bonds.map((_, neighbor) => signatureOf(bonds, neighbor));
}

function eachAtom<T>(label: string, structure: Structure, count: number, measure: (vectors: Float64Array) => T): T[] {
  return withProgress(label, (progress) => {
    const vectors = nearestNeighbors(structure.data, structure.pbc, count);
    return structure.species.map((_, atom) => {
      if (atom % 1024 === 0) progress.update(atom / structure.atomCount);
      return measure(vectors.subarray(4 * count * atom, 4 * count * (atom + 1)));
    });
  });
}

/**
 * The structure with the column `cna`: `"fcc"`, `"hcp"`, `"bcc"`, `"ico"` or `"other"` for each atom, by adaptive common
 * neighbor analysis, which needs no cutoff (Stukowski, 2012, Modelling Simul. Mater. Sci. Eng. 20, 045021).
 *
 * @example
 * const structure = bulk("Cu", { cubic: true }).repeat(3).remove([0]);
 * commonNeighborAnalysis(structure).table.groupby("cna").count();
 */
export function commonNeighborAnalysis(structure: Structure): Structure {
  checkStructure("commonNeighborAnalysis", structure);
  const cna = eachAtom("Common neighbor analysis", structure, 14, (vectors) => {
    const found: Record<number, number[]> = {};
    const matches = ([, count, wanted]: (typeof PATTERNS)[number]): boolean =>
      Object.entries(wanted).every(
        ([signature, times]) =>
          (found[count] ??= signaturesOf(vectors, count)).filter((one) => one === Number(signature)).length === times,
      );
    return PATTERNS.find(matches)?.[0] ?? "other";
  });
  return structure.with({ columns: { cna } });
}

/**
 * The structure with the column `centrosymmetry`, in Å²: the sum of the `neighbors`/2 smallest |r_j + r_k|² among an
 * atom's nearest neighbors, as in LAMMPS (Kelchner, Plimpton and Hamilton, 1998, Phys. Rev. B 58, 11085). It is zero in a
 * perfect lattice, and NaN for an atom with too few neighbors.
 *
 * @param options.neighbors 12 (the default) for fcc, and 8 for bcc.
 *
 * @example
 * viewAtoms(centrosymmetry(bulk("Cu", { cubic: true }).repeat(3).remove([0])), { color: "centrosymmetry" });
 */
export function centrosymmetry(structure: Structure, options: { neighbors?: number } = {}): Structure {
  checkStructure("centrosymmetry", structure);
  checkOptions("centrosymmetry", options, ["neighbors"]);
  const count = checkInteger("centrosymmetry", "neighbors", options.neighbors ?? 12, 2, 32);
  if (count % 2 === 1) throw new RangeError(`centrosymmetry: neighbors must be even, but got ${count}.`);
  const sums = new Float64Array((count * (count - 1)) / 2);
  const values = eachAtom("Centrosymmetry", structure, count, (vectors) => {
    if (vectors.at(-1) === Infinity) return NaN;
    for (let a = 0, pair = 0; a < 4 * count; a += 4) {
      for (let b = 0; b < a; b += 4)
        sums[pair++] =
          (vectors[a] + vectors[b]) ** 2 +
          (vectors[a + 1] + vectors[b + 1]) ** 2 +
          (vectors[a + 2] + vectors[b + 2]) ** 2;
    }
    return sums
      .sort()
      .subarray(0, count / 2)
      .reduce((sum, value) => sum + value);
  });
  return structure.with({ columns: { centrosymmetry: values } });
}
