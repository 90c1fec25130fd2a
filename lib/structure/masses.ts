import { findElement } from "./elements.ts";
import type { Structure } from "./structure.ts";

/** The mass of each atom in amu: from the `masses` column, or else that of its element. */
export function massesOf(caller: string, { species, data }: Structure): Float64Array {
  const given = data.columns.get("masses")?.values as Float64Array | undefined;
  return new Float64Array(species.length).map((_, atom) => {
    const mass = given?.[atom] ?? findElement(species[atom])?.mass ?? NaN;
    if (mass > 0 && mass < Infinity) return mass;
    throw new RangeError(
      `${caller}: atom ${atom}, ${species[atom]}, has no positive mass. Give the masses by with({ columns: { masses } }).`,
    );
  });
}
