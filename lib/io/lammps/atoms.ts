// What data files and dumps share: a box, and atoms in columns under LAMMPS's names.
import { describeValue } from "../../core/checks.ts";
import type { LineReader } from "../../core/line-reader.ts";
import { scaleInPlace } from "../../numerics/arrays.ts";
import { multiplyRows } from "../../numerics/matrix3.ts";
import { pickFromColumn, pickNumbers, type Column } from "../../structure/columns.ts";
import { ELEMENTS, findElement } from "../../structure/elements.ts";
import type { StructureInfo } from "../../structure/structure-data.ts";
import type { Structure } from "../../structure/structure.ts";
import type { Field } from "../atom-rows.ts";
import { structureOfFile, type ReadOptions } from "../format.ts";
import { mapNames, speciesOfName } from "../species-names.ts";
import { unitFactors, type Quantity } from "./units.ts";

export interface Box {
  cell: Float64Array;
  origin: number[];
  pbc: boolean[];
}

/** The library's columns that LAMMPS has under other names. */
export const RENAMED: readonly { name: string; theirs: string[]; quantity?: Quantity }[] = [
  { name: "charges", theirs: ["q"], quantity: "charge" },
  { name: "masses", theirs: ["mass"], quantity: "mass" },
  { name: "image", theirs: ["ix", "iy", "iz"] },
  { name: "velocities", theirs: ["vx", "vy", "vz"], quantity: "velocity" },
  { name: "forces", theirs: ["fx", "fy", "fz"], quantity: "force" },
];

/** Wrapped, unwrapped, scaled, and scaled and unwrapped. */
const POSITION_SUFFIXES = ["", "u", "s", "su"];

const VECTORS = ["x y z", "xs ys zs", "vx vy vz", "fx fy fz"];

/** The fields of a line. `c_x[1]`, `c_x[2]` and so on make one column, and so do known vectors, under names such as `x y z`. */
export function fieldsOf(names: readonly string[], isText: (place: number) => boolean): Field[] {
  const fields: Field[] = [];
  names.forEach((name, place) => {
    const [last, [, stem, index] = []] = [fields.at(-1), /^(.+)\[(\d+)\]$/.exec(name) ?? undefined];
    const triple = names.slice(Math.max(0, place - 2), place + 1).join(" ");
    if (VECTORS.includes(triple) && !isText(place)) fields.splice(-2, 2, { name: triple, kind: "number", width: 3 });
    else if (last && last.name === stem && last.width + 1 === Number(index)) last.width++;
    else
      fields.push({
        name: index === "1" && !names.includes(stem!) ? stem! : name,
        kind: isText(place) ? "text" : "number",
        width: 1,
      });
  });
  return fields;
}

/** Takes components out of the columns, and interleaves them. Of three, z may be missing, as in two dimensions. */
function takeComponents(
  columns: Record<string, Column>,
  names: readonly string[],
  factor: number,
): Float64Array | undefined {
  const whole = columns[names.join(" ")]?.values;
  if (names.length === 3 && whole instanceof Float64Array) {
    delete columns[names.join(" ")];
    if (factor !== 1) scaleInPlace(whole, factor);
    return whole;
  }
  const parts = names.map((name) => (columns[name]?.width === 1 ? columns[name].values : undefined));
  if (!parts.every((part, k) => part instanceof Float64Array || (k === 2 && !part))) return undefined;
  const [width, values] = [names.length, new Float64Array(names.length * parts[0]!.length)];
  (parts as (Float64Array | undefined)[]).forEach((part, k) => {
    for (let atom = 0; part && atom < part.length; atom++) values[width * atom + k] = factor * part[atom];
    delete columns[names[k]];
  });
  return values;
}

/** The columns that give the positions: all of one kind if possible, and else wrapped and unwrapped ones such as `xu yu z`. */
function positionNames(reader: LineReader, columns: Record<string, Column>, unwrap: boolean): string[] {
  const present = Object.keys(columns).flatMap((name) => name.split(" "));
  const has = (name: string): boolean => present.includes(name);
  const isFlat = !POSITION_SUFFIXES.some((suffix) => has(`z${suffix}`));
  const alike = (unwrap ? ["u", "su", "", "s"] : POSITION_SUFFIXES)
    .map((suffix) => ["x", "y", "z"].map((axis) => axis + suffix))
    .find((names) => names.slice(0, isFlat ? 2 : 3).every(has));
  const mixed = ["x", "y", "z"].map((axis) => (has(axis) ? axis : `${axis}u`));
  if (alike || (!unwrap && mixed.every(has))) return alike ?? mixed;
  return reader.fail(
    `the atoms have no positions${unwrap ? " to unwrap" : ""}. They need the columns x y z, xs ys zs, xu yu zu or xsu ysu zsu.`,
  );
}

/** The element whose mass this is: within 0.1%, or rounded within 0.3%. United atoms such as CH₂ are farther off. */
export function elementOfMass(mass: number): string | undefined {
  const nearest = ELEMENTS.reduce((best, element) =>
    Math.abs(element.mass - mass) < Math.abs(best.mass - mass) ? element : best,
  );
  const isRounded = [0, 1, 2].some((digits) => Math.abs(Number(nearest.mass.toFixed(digits)) - mass) < 1e-9);
  return Math.abs(nearest.mass / mass - 1) < (isRounded ? 0.003 : 0.001) ? nearest.symbol : undefined;
}

/** The order of the atoms by their ids, unless they have it already. */
function orderById(reader: LineReader, ids: Float64Array): ArrayLike<number> | undefined {
  if (ids.every((id, atom) => atom === 0 || id > ids[atom - 1])) return undefined;
  const order = new Int32Array(ids.length).fill(-1);
  for (let atom = 0; atom < ids.length; atom++) order[ids[atom] - 1] = atom;
  if (!order.includes(-1)) return order;
  const sorted = [...ids.keys()].sort((a, b) => ids[a] - ids[b]);
  const twice = sorted.find((atom, k) => k > 0 && ids[atom] !== 0 && ids[atom] === ids[sorted[k - 1]]);
  return twice === undefined ? sorted : reader.fail(`two of the atoms that end here have the id ${ids[twice]}.`);
}

export interface Frame {
  box: Box;
  columns: Record<string, Column>;
  units: string;
  info: StructureInfo;
  /** What a data file says of each type. */
  elements?: ReadonlyMap<string, string>;
}

function speciesOf(
  reader: LineReader,
  { columns, elements, units }: Frame,
  { species }: ReadOptions,
  atomCount: number,
): readonly string[] {
  const given = (columns.type ?? columns.typelabel ?? columns.element)?.values;
  const types = given ?? new Array(atomCount).fill(1);
  if (species) {
    const byType = new Map(
      Array.isArray(species) ? species.map((symbol, k) => [String(k + 1), symbol]) : Object.entries(species),
    );
    if (!given && byType.size > 1)
      reader.fail("the atoms have no types, so the species option can name only one element.");
    return mapNames(types, (type) => {
      if (byType.has(type)) return byType.get(type)!;
      if (!findElement(type)) reader.fail(`the species option names no element for the type ${describeValue(type)}.`);
      if (![...byType.values()].includes(type))
        reader.warn(`the file names the element ${type}, and keeps it. To replace it, give species: { ${type}: … }.`);
      return type;
    });
  }
  const named = columns.element;
  // Unless it is told the elements, LAMMPS calls every type C.
  if (
    named &&
    (named.values as string[]).every((name) => name === "C") &&
    new Set<unknown>(Array.from<unknown>(types)).size > 1
  )
    reader.warn(
      "all types have the element C, which LAMMPS writes by default. If they are not carbon, give the species option.",
    );
  if (named && typeof named.values[0] === "string") return mapNames(named.values, speciesOfName);
  const masses = units === "lj" ? undefined : columns.masses?.values;
  const labels = columns.typelabel?.values ?? types;
  return mapNames(labels, (type) => {
    // The case counts: the labels CA and ho of force fields are carbon and hydrogen.
    if (findElement(type)) return type;
    const byMass =
      masses && elementOfMass(masses[Array.from<unknown>(labels).findIndex((own) => String(own) === type)] as number);
    return elements?.get(type) ?? byMass ?? (/^\d/.test(type) ? `type${type}` : type);
  });
}

/** What one frame of a dump leaves for the next: its species, to be shared if the types are the same, and room to sort in. */
export interface Carried {
  spare?: Float64Array;
  types?: Buffer;
  species?: readonly string[];
}

/** The structure in the library's units, with its atoms in the order of their ids. */
export function structureOfFrame(
  reader: LineReader,
  frame: Frame,
  options: ReadOptions,
  memory: Carried = {},
): Structure {
  const { box, columns } = frame;
  const factors = unitFactors("readStructure", frame.units);
  const [cell, origin] = [
    box.cell.map((value) => value * factors.length),
    box.origin.map((value) => value * factors.length),
  ];
  const axes = positionNames(reader, columns, options.unwrap ?? false);
  const [isScaled, isUnwrapped] = [axes[0].startsWith("xs"), axes.some((name) => name.endsWith("u"))];
  const positions =
    takeComponents(columns, axes, isScaled ? 1 : factors.length) ?? reader.fail("the positions must be numbers.");
  if (isScaled) multiplyRows(positions, cell, positions);
  if (isScaled && origin.some(Boolean)) positions.forEach((value, k) => (positions[k] = value + origin[k % 3]));
  for (const { name, theirs, quantity } of RENAMED) {
    const values = takeComponents(columns, theirs, quantity ? factors[quantity] : 1);
    if (values) columns[name] = { width: theirs.length, values };
  }
  // A dump has no logical columns, so ours come back as 0 and 1.
  if (columns.fixed?.width === 3)
    columns.fixed = { width: 3, values: Array.from<unknown, boolean>(columns.fixed.values, Boolean) };
  if (options.unwrap && !isUnwrapped) {
    if (!columns.image) reader.fail("unwrap needs image flags or unwrapped positions, and the file has neither.");
    multiplyRows(columns.image.values as Float64Array, cell).forEach((shift, k) => (positions[k] += shift));
  }
  if (options.unwrap || isUnwrapped) delete columns.image;
  // A second kind of positions stays, in the columns that the file has.
  for (const triple of VECTORS.filter((name) => name in columns)) {
    const { values } = columns[triple];
    triple
      .split(" ")
      .forEach(
        (name, k) => (columns[name] = { width: 1, values: (values as Float64Array).filter((_, at) => at % 3 === k) }),
      );
    delete columns[triple];
  }

  const order = columns.id?.values instanceof Float64Array ? orderById(reader, columns.id.values) : undefined;
  const ordered = ({ width, values }: Column): Column => {
    if (!order || !(values instanceof Float64Array))
      return order ? pickFromColumn({ width, values }, order) : { width, values };
    if (!memory.spare || memory.spare.length < values.length) memory.spare = new Float64Array(values.length);
    memory.spare.set(values);
    return { width, values: pickNumbers(memory.spare, width, order, values) };
  };
  for (const name of Object.keys(columns)) columns[name] = ordered(columns[name]);
  const names = columns.element ?? columns.typelabel;
  const key =
    !names && columns.type?.values instanceof Float64Array ? Buffer.from(columns.type.values.buffer) : undefined;
  const species =
    key && memory.types?.equals(key) ? memory.species! : speciesOf(reader, frame, options, positions.length / 3);
  [memory.types, memory.species] = [key, species];
  if (!options.species) delete columns.element;
  const info = { ...frame.info, ...(origin.some(Boolean) && { origin }) };
  return structureOfFile(
    reader,
    { species, positions: ordered({ width: 3, values: positions }).values as Float64Array, cell, pbc: box.pbc, info },
    columns,
  );
}
