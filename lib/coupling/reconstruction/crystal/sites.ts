// Which atom lies on which site of which cell.
import { invert3, multiplyRows } from "../../../numerics/matrix3.ts";
import type { Structure } from "../../../structure/structure.ts";
import { cellAt, countOf } from "../cells.ts";

/** In Å. Atoms that are nearer than this, cell on cell, share a site. */
const SAME_SITE = 2e-3;
/** An atom on a face belongs to the cell that starts there, whatever its rounding. In cells. */
const FACE = 1e-3;

/**
 * The regular cell is the most common one that has atoms. Gives each cell's atom on each of its sites, or −1, the cells that
 * differ from it, and the mean of its sites as fractions.
 */
export function sitesOf(
  caller: string,
  { species, data }: Structure,
  cells: readonly number[],
): { onSites: Int32Array[]; irregular: number[]; center: number[] } {
  const unit = data.cell!.map((value, k) => value / cells[Math.floor(k / 3)]);
  const inCells = multiplyRows(data.positions, invert3(unit));
  const members = Array.from({ length: countOf(cells) }, () => new Map<number, number>());
  const sites: { element: string; at: Float64Array }[] = [];
  species.forEach((element, atom) => {
    const own = [...inCells.subarray(3 * atom, 3 * atom + 3)];
    const indices = own.map((x) => Math.floor(x + FACE));
    const at = multiplyRows(
      own.map((x, a) => x - indices[a]),
      unit,
    );
    let site = sites.findIndex(
      (other) => other.element === element && other.at.every((x, a) => Math.abs(x - at[a]) < SAME_SITE),
    );
    if (site < 0) site = sites.push({ element, at }) - 1;
    members[cellAt(cells, indices)].set(site, atom);
  });
  const patterns = members.map((own) => [...own.keys()].sort((a, b) => a - b).join());
  const counts = new Map<string, number>();
  for (const pattern of patterns) if (pattern) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  const [[usual, count]] = [...counts].sort((a, b) => b[1] - a[1]);
  if (patterns.length > 2 && count < Math.max(2, patterns.filter(Boolean).length / 4))
    throw new RangeError(
      `${caller}: the atoms do not repeat in ${cells.join(" × ")} cells. Check cells, and give the atoms on their lattice sites as undeformed.`,
    );
  const regular = usual.split(",").map(Number);
  const within = regular.map((site) => multiplyRows(sites[site].at, invert3(unit)));
  return {
    center: [0, 1, 2].map((a) => within.reduce((sum, at) => sum + at[a], 0) / within.length),
    onSites: members.map((own) => Int32Array.from(regular, (site) => own.get(site) ?? -1)),
    irregular: [...patterns.keys()].filter((cell) => patterns[cell] !== usual),
  };
}
