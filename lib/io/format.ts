// What every format of structures provides, and what their readers and writers share.
import type { LineReader } from "../core/line-reader.ts";
import type { Choice } from "../core/options.ts";
import { frameOfCell, rightHanded } from "../structure/cell.ts";
import { STANDARD_COLUMNS, type Column } from "../structure/columns.ts";
import { rotated, translated } from "../structure/edits.ts";
import { assembleData, MAX_ATOMS, originOf, type StructureParts } from "../structure/structure-data.ts";
import { Structure } from "../structure/structure.ts";
import type { UnitStyle } from "./lammps/units.ts";

export interface ReadOptions {
  /** The element of each kind of atom, for a file that does not name them: `["Na", "Cl"]`, or by LAMMPS type, `{ 1: "Na", 2: "Cl" }`. */
  species?: readonly string[] | Readonly<Record<number | string, string>>;
  /** The unit style of a LAMMPS file. Default: the one that the file states, or else `"metal"`. */
  units?: Choice<UnitStyle>;
  /** The atom style of a LAMMPS data file, such as `"full"`. Default: the one that the file states, or that fits its columns. */
  atomStyle?: string;
  /** Moves the atoms of a LAMMPS file by their image flags, so that molecules and paths are whole. */
  unwrap?: boolean;
}

export interface WriteOptions {
  /** The elements in the order of their LAMMPS types. Default: the column `type`, or else their order of appearance. */
  species?: readonly string[];
  /** The unit style of a LAMMPS file. Default `"metal"`. */
  units?: Choice<UnitStyle>;
  /** Of a LAMMPS data file. Default: `"full"` with a column `mol`, `"charge"` with `charges`, and else `"atomic"`. */
  atomStyle?: string;
  /** The path of a `pw.x` input whose settings, pseudopotentials and k-points the new one takes. */
  template?: string;
}

/** A writer gives lines without their ends: of one structure, or of any number. */
export interface Writer {
  readonly options?: readonly (keyof WriteOptions)[];
  /** The columns that the format holds, if not all. */
  readonly columns?: readonly string[];
  /** Whether a species may have any name, and not only one like an element's: `Fe`, `Fe_up`, `O2-`. */
  readonly holdsAnyName?: boolean;
  writeOne?(structure: Structure, options: WriteOptions): Iterable<string>;
  writeAll?(frames: Iterable<Structure>, options: WriteOptions): Iterable<string>;
}

/** One file format of structures. */
export interface StructureFormat {
  /** Tests a file's name, without its folder and `.gz`. */
  readonly fileNames: RegExp;
  /** Whether the first lines look like this format. It consumes none. */
  recognizes(reader: LineReader): boolean;
  /** The frames, read as they are asked for. */
  read(reader: LineReader, options: ReadOptions): Iterable<Structure>;
  readonly writer?: Writer;
}

export function checkAtomCount(reader: LineReader, count: number): number {
  if (!Number.isInteger(count) || count < 0)
    reader.fail(`the number of atoms must be a whole number, but is ${count}.`);
  if (count > MAX_ATOMS) reader.fail(`the file claims ${count} atoms; the limit is ${MAX_ATOMS}.`);
  return count;
}

/** `createStructure`, with its complaints made about the file. It takes over the storage of the positions and the columns. */
export function structureOfFile(
  reader: LineReader,
  parts: StructureParts,
  columns: Readonly<Record<string, Column | undefined>> = {},
): Structure {
  const present = new Map(Object.entries(columns).filter((entry): entry is [string, Column] => entry[1] !== undefined));
  for (const [name, { width, values }] of present) {
    const standard = STANDARD_COLUMNS.get(name);
    if (standard && values.length > 0 && (width !== standard.width || typeof values[0] !== standard.type)) {
      reader.warn(
        `the column "${name}" is not ${standard.width} of type ${standard.type} an atom, and is named "${name}_" instead.`,
      );
      present.set(`${name}_`, { width, values }).delete(name);
    }
  }
  try {
    return new Structure({ ...assembleData("createStructure", parts, undefined, true), columns: present });
  } catch (error) {
    return reader.fail((error as Error).message.replace("createStructure: ", "in the structure that ends here, "));
  }
}

export const numberColumn = (values: ArrayLike<number>, width: number = 1): Column => ({
  width,
  values: Float64Array.from(values),
});

/** A column, if the structure has it and it holds numbers. */
export function numbersOf({ data }: Structure, name: string): Float64Array | undefined {
  const values = data.columns.get(name)?.values;
  return values instanceof Float64Array ? values : undefined;
}

/** Row `index` of rows of three, in aligned fields. */
export function fixedRow(rows: ArrayLike<number>, index: number, decimals: number): string {
  let text = "";
  for (let k = 3 * index; k < 3 * index + 3; k++) text += ` ${rows[k].toFixed(decimals).padStart(decimals + 5)}`;
  return text;
}

/** @param format Such as "a POSCAR". */
export function requireCell({ data, formula }: Structure, format: string): Float64Array {
  if (data.cell) return data.cell;
  throw new RangeError(`writeStructure: ${format} needs a cell. Give ${formula} one by withVacuum(15), or write XYZ.`);
}

/** The structure turned so that a is along x and b in the xy plane, in a right-handed cell of its lattice. */
export function inLowerTriangularCell({ data }: Structure): Structure {
  const [cell, frame] = [rightHanded(data.cell!), frameOfCell(data.cell!)];
  if (cell === data.cell && cell[0] > 0 && cell[4] > 0 && [1, 2, 5].every((k) => cell[k] === 0))
    return new Structure(data);
  const shift = originOf(data).map((value, k) => (cell === data.cell ? 0 : cell[6 + k]) - value);
  const columns = new Map([...data.columns].filter(([name]) => cell === data.cell || name !== "image"));
  const turned = rotated({ ...translated(data, shift), cell, columns }, frame);
  return new Structure({
    ...turned,
    cell: turned.cell!.map((value, k) => ([1, 2, 5].includes(k) || Math.abs(value) < 1e-12 ? 0 : value)),
  });
}
