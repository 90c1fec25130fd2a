// A structure as LAMMPS needs it: in a lower triangular box, with types and ids, in a unit style.
import { describeValue } from "../../core/checks.ts";
import { invert3, multiplyRows } from "../../numerics/matrix3.ts";
import { boundsOf } from "../../structure/edits.ts";
import { originOf } from "../../structure/structure-data.ts";
import type { Structure } from "../../structure/structure.ts";
import { inLowerTriangularCell, numbersOf, requireCell, type WriteOptions } from "../format.ts";
import { RENAMED, type Box } from "./atoms.ts";
import { unitFactors } from "./units.ts";

export interface Exported {
  box: Box;
  /** The element of each type, from type 1. A type that no atom has may lack one. */
  elements: (string | undefined)[];
  /** One value an atom, under LAMMPS's names. */
  columns: Map<string, ArrayLike<number | string>>;
}

/** LAMMPS loses atoms that are outside a box that is not periodic. */
function boxAround({ data }: Structure): Box {
  const [cell, origin] = [data.cell!, originOf(data)];
  const { low, high } = boundsOf(
    multiplyRows(
      data.positions.map((value, k) => value - origin[k % 3]),
      invert3(cell),
    ),
  );
  const margins = [0, 4, 8].map((k) => 1 / cell[k]);
  const starts = low.map((value, axis) => (data.pbc[axis] || value >= 0 ? 0 : value - margins[axis]));
  const ends = high.map((value, axis) => (data.pbc[axis] || value < 1 ? 1 : value + margins[axis]));
  return {
    cell: cell.map((value, k) => value * (ends[Math.floor(k / 3)] - starts[Math.floor(k / 3)])),
    origin: Array.from(multiplyRows(starts, cell), (shift, k) => origin[k] + shift),
    pbc: [...data.pbc],
  };
}

const isCounting = (values: Float64Array | undefined, most: number): values is Float64Array =>
  values?.every((value) => Number.isInteger(value) && value > 0 && value <= most) ?? false;

/** @param order The elements that earlier frames had; new ones are added. */
function typesOf(
  structure: Structure,
  options: WriteOptions,
  order: string[],
): Pick<Exported, "elements"> & { types: ArrayLike<number> } {
  const [{ species }, own, elements] = [structure, numbersOf(structure, "type"), [] as string[]];
  if (
    !options.species &&
    isCounting(own, 1e4) &&
    own.length === species.length &&
    own.every((type, atom) => (elements[type - 1] ??= species[atom]) === species[atom])
  )
    return { elements: [...elements], types: own };
  order.push(...[...new Set(species)].filter((symbol) => !order.includes(symbol)));
  const list = options.species ?? order;
  const missing = order.find((symbol) => !Array.isArray(list) || !list.includes(symbol));
  if (missing)
    throw new RangeError(
      `writeStructure: species must list every element, but ${describeValue(list)} lacks ${missing}.`,
    );
  return { elements: [...list], types: species.map((symbol) => list.indexOf(symbol) + 1) };
}

export function exported(given: Structure, options: WriteOptions, order: string[] = []): Exported {
  requireCell(given, "a LAMMPS file");
  const [structure, factors] = [inLowerTriangularCell(given), unitFactors("writeStructure", options.units ?? "metal")];
  const { elements, types } = typesOf(structure, options, order);
  const ids = numbersOf(structure, "id");
  const hasIds =
    isCounting(ids, 2 ** 31 - 1) && new Set(ids).size === structure.atomCount && ids.length === structure.atomCount;
  const columns: Exported["columns"] = new Map([
    ["id", hasIds ? ids : structure.species.map((_, atom) => atom + 1)],
    ["type", types],
  ]);
  const add = (names: string[], values: ArrayLike<number | string | boolean>, factor: number): void =>
    names.forEach((name, k) => {
      const component = structure.species.map((_, atom) => values[names.length * atom + k]);
      if (!columns.has(name))
        columns.set(
          name,
          component.map((value) => (typeof value === "string" ? value : Number(value) / factor)),
        );
    });
  add(["x", "y", "z"], structure.data.positions, factors.length);
  for (const [name, { width, values }] of structure.data.columns) {
    const known = RENAMED.find(
      (entry) => entry.name === name.replace(/^initial_(?=charges)/, "") && entry.theirs.length === width,
    );
    const names = known?.theirs ?? Array.from({ length: width }, (_, k) => (width === 1 ? name : `${name}[${k + 1}]`));
    add(names, values, known?.quantity ? factors[known.quantity] : 1);
  }
  const { cell, origin, pbc } = boxAround(structure);
  return {
    box: {
      cell: cell.map((value) => value / factors.length),
      origin: origin.map((value) => value / factors.length),
      pbc,
    },
    elements,
    columns,
  };
}

/** A line for each atom, with the columns of these names; one that is missing has `usual`. */
export function* rowsOf(
  { columns }: Exported,
  names: readonly string[],
  usual: Record<string, number> = {},
): Generator<string> {
  const chosen = names.map((name) => columns.get(name));
  for (let atom = 0; atom < columns.get("id")!.length; atom++)
    yield chosen.map((values, k) => values?.[atom] ?? usual[names[k]] ?? 0).join(" ");
}
