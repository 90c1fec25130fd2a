// Sheets, wires and molecules that a file gives as periodic in all directions.
import { cellHeights, invert3, multiplyRows } from "../numerics/matrix3.ts";
import type { Periodicity, StructureData } from "./structure-data.ts";

/** An empty layer of this thickness, in Å, is vacuum. The gaps of layered crystals stay below it. */
export const LEAST_VACUUM = 7;

/** The empty stretches between fractional coordinates, widest first. Each has its width and the coordinate at its top. */
export function gapsBetween(coordinates: Float64Array): { width: number; top: number }[] {
  const sorted = coordinates.map((value) => value - Math.floor(value)).sort();
  return Array.from(sorted, (top, k) => ({ width: top - (sorted[k - 1] ?? sorted.at(-1)! - 1), top })).sort((a, b) =>
    Math.abs(a.width - b.width) < 1e-6 ? 0 : b.width - a.width,
  );
}

/**
 * The same atoms, in one piece and not periodic across any vacuum.
 * @param least The thickness of the thinnest gap that counts, in Å.
 */
export function withoutVacuumPeriods(data: StructureData, least: number = LEAST_VACUUM): StructureData {
  const { cell } = data;
  if (!cell) return data;
  const fractional = multiplyRows(data.positions, invert3(cell));
  const pbc = cellHeights(cell).map((height, axis) => {
    if (!data.pbc[axis] || height < least) return data.pbc[axis];
    const [{ width, top }] = gapsBetween(fractional.filter((_, k) => k % 3 === axis));
    if (width * height < least) return true;
    for (let k = axis; k < fractional.length; k += 3) fractional[k] -= Math.floor(fractional[k] - top + width / 2);
    return false;
  });
  return { ...data, positions: multiplyRows(fractional, cell), pbc: pbc as unknown as Periodicity };
}
