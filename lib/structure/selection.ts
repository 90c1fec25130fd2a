// The ways in which users name some atoms, or an order of them.
import { checkInteger, checkNumbers, describeValue } from "../core/checks.ts";
import type { Vector3 } from "../numerics/matrix3.ts";
import type { Structure } from "./structure.ts";

/** One atom, as a test or a sorting function sees it. */
export interface Atom {
  index: number;
  species: string;
  position: Vector3;
}

/** Some atoms: an element, an index from 0, a list of indices, or a test. */
export type Selection = string | number | ArrayLike<number> | ((atom: Atom) => boolean);

const atomOf = ({ species, positions }: Structure, index: number): Atom => ({
  index,
  species: species[index],
  position: positions[index],
});

export function selectedAtoms(caller: string, structure: Structure, which: Selection): number[] {
  const all = (): number[] => [...structure.species.keys()];
  if (typeof which === "function") return all().filter((index) => which(atomOf(structure, index)));
  if (typeof which === "string") {
    if (structure.species.includes(which)) return all().filter((index) => structure.species[index] === which);
    throw new RangeError(`${caller}: ${structure.formula} has no atom ${describeValue(which)}.`);
  }
  return Array.from(checkNumbers(caller, "indices", typeof which === "number" ? [which] : which), (index) =>
    checkInteger(caller, "an index", index, 0, structure.atomCount - 1),
  );
}

export function sortedAtoms(
  structure: Structure,
  by?: readonly string[] | ((atom: Atom) => number | string),
): number[] {
  if (by !== undefined && typeof by !== "function" && !Array.isArray(by))
    throw new TypeError(`sort: by must be a list of elements or a function of an atom, but got ${describeValue(by)}.`);
  const order = [...new Set([...(Array.isArray(by) ? by : []), ...structure.species])];
  const keys = structure.species.map((symbol, index) =>
    typeof by === "function" ? by(atomOf(structure, index)) : order.indexOf(symbol),
  );
  const bad = keys.findIndex((key) => typeof key !== "string" && !Number.isFinite(key));
  if (bad >= 0)
    throw new TypeError(`sort: by must give a number or a text, but gave ${describeValue(keys[bad])} for atom ${bad}.`);
  return [...keys.keys()].sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0));
}
