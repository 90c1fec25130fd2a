import type { Structure } from "./structure.ts";

/** Refinements give full sites as 0.999 or so. Programs that have no occupancies often write 0. */
export const isPartial = (occupancy: unknown): boolean =>
  typeof occupancy === "number" && occupancy > 0 && occupancy < 0.995;

/** The number of sites that the column `occupancy` gives as partly occupied. */
export const countPartialSites = ({ data }: Structure): number =>
  Array.from<unknown>(data.columns.get("occupancy")?.values ?? []).filter(isPartial).length;

/** Throws if some sites are partly occupied. */
export function checkOrdered(caller: string, structure: Structure): void {
  if (!structure.data.columns.has("occupancy") || countPartialSites(structure) === 0) return;
  throw new RangeError(
    `${caller}: ${countPartialSites(structure)} sites of ${structure.formula} are partly occupied. Choose the atoms with select, then drop the column by with({ columns: { occupancy: null } }).`,
  );
}
