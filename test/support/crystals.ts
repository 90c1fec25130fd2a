import { Random } from "../../dist/lib/numerics/random.js";
import { crystalFromSpaceGroup, neighborList } from "./library.ts";

const TWO_ORIGINS = [
  48, 50, 59, 68, 70, 85, 86, 88, 125, 126, 129, 130, 133, 134, 137, 138, 141, 142, 201, 203, 222, 224, 227, 228,
];

/** A crystal of a space group with a random cell and three general sites, so that it has no more symmetry. */
export function randomCrystal(group: number, seed = group) {
  const random = new Random(seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  for (;;) {
    const [a, b, c] = [0, 1, 2].map(() => between(6, 16));
    const [alpha, beta, gamma] = [between(70, 110), between(95, 125), between(70, 110)];
    const shape =
      group <= 2
        ? { b, c, alpha, beta, gamma }
        : group <= 15
          ? { b, c, beta }
          : group <= 74
            ? { b, c }
            : group <= 194
              ? { c }
              : {};
    const sites = ["Si", "O", "Mg"]
      .slice(0, group > 194 ? 2 : 3)
      .map((symbol) => [symbol, [0, 1, 2].map(() => random.uniform())]);
    const name = TWO_ORIGINS.includes(group) ? `${group}:${1 + (seed % 2)}` : group;
    const crystal = crystalFromSpaceGroup(name, { a, ...shape, sites, tolerance: 1e-4 });
    if (neighborList(crystal, { cutoff: 0.3 }).i.length === 0) return crystal;
  }
}

/** The same crystal in a skewed supercell, turned, shifted and reordered. */
export function disguised(structure, seed: number, copies = 2) {
  const random = new Random(seed);
  const small = () => Math.floor(3 * random.uniform()) - 1;
  const vector = () => [0, 1, 2].map(() => random.normal());
  const last = structure.pbc[2] ? [small(), small(), 1] : [0, 0, 1];
  return structure
    .supercell([[copies, 0, 0], [small(), 1, 0], last])
    .supercell([
      [1, small(), 0],
      [0, 1, 0],
      [0, 0, 1],
    ])
    .rotate(vector(), 360 * random.uniform())
    .translate(vector())
    .sort(() => random.uniform());
}

/** The distance of the nearest pair. */
export const shortestBond = (structure, cutoff = 4) =>
  neighborList(structure, { cutoff }).distance.reduce((a, b) => Math.min(a, b));

/** The number of neighbors of each atom. */
export function coordination(structure, cutoff: number) {
  const counts = structure.species.map(() => 0);
  for (const atom of neighborList(structure, { cutoff }).i) counts[atom]++;
  return counts;
}
