import { checkFinite, checkNumbers, describeValue, isList } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { determinant3, multiplyRows } from "../numerics/matrix3.ts";
import { parseColumn, type Column, type ColumnValues } from "./columns.ts";

/** The most atoms that a structure may hold. */
export const MAX_ATOMS = 20_000_000;

/** Whether each of the three cell vectors is a period. */
export type Periodicity = readonly [boolean, boolean, boolean];

/** Facts about a whole frame, such as the title or the energy that its file gives. */
export type StructureInfo = Readonly<Record<string, unknown>>;

/** The parts of a structure, as `createStructure` and `with` take them. */
export interface StructureParts {
  /** The element of each atom, such as `["Na", "Cl"]`; or one symbol for all atoms. */
  species?: readonly string[] | string;
  /** Cartesian positions in Å: a row `[x, y, z]` an atom, or all of them in one `Float64Array`. */
  positions?: ArrayLike<ArrayLike<number>> | Float64Array;
  /** Positions in units of the cell vectors, in place of `positions`. */
  fractional?: ArrayLike<ArrayLike<number>> | Float64Array;
  /** The three cell vectors as rows, in Å; `null` for none. */
  cell?: ArrayLike<ArrayLike<number>> | Float64Array | null;
  /** Which cell vectors are periods. Default: all if there is a cell, else none. */
  pbc?: boolean | readonly boolean[];
  /** The net charge in units of e; a cation has +1. Default 0. */
  charge?: number;
  /**
   * Per-atom data by name: a value or a row for each atom; `null` removes a column. The library knows `masses` (amu),
   * `velocities` (Å/fs), `forces` (eV/Å) and `fixed` (true or false, for the atom or for each of x, y and z).
   */
  columns?: Readonly<Record<string, ColumnValues | null>>;
  /** Facts about the whole frame, as plain data. */
  info?: StructureInfo;
}

/** What a structure stores. Nothing writes to it once the structure exists, so structures share its arrays. */
export interface StructureData {
  readonly species: readonly string[];
  readonly positions: Float64Array;
  readonly cell: Float64Array | undefined;
  readonly pbc: Periodicity;
  readonly charge: number;
  readonly columns: ReadonlyMap<string, Column>;
  readonly info: StructureInfo;
}

/** Checks rows of three finite numbers, and copies them into flat storage. */
export function flattenRows(caller: string, name: string, rows: unknown, rowCount?: number): Float64Array {
  const isFlat = rows instanceof Float64Array;
  const count = isList(rows) ? rows.length / (isFlat ? 3 : 1) : NaN;
  if (!Number.isInteger(count) || (rowCount !== undefined && count !== rowCount)) {
    const howMany = rowCount === undefined ? "a list of" : rowCount;
    throw new TypeError(`${caller}: ${name} must be ${howMany} rows [x, y, z], but got ${describeValue(rows)}.`);
  }
  if (count > MAX_ATOMS) throw new RangeError(`${caller}: ${name} has ${count} rows; the limit is ${MAX_ATOMS}.`);
  if (isFlat) return new Float64Array(checkNumbers(caller, name, rows));
  const flat = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) flat.set(checkNumbers(caller, `${name}[${i}]`, (rows as unknown[])[i], 3), 3 * i);
  return flat;
}

/** Whether three vectors span a volume, relative to their lengths. */
export function spansVolume(m: Float64Array): boolean {
  const box = Math.hypot(m[0], m[1], m[2]) * Math.hypot(m[3], m[4], m[5]) * Math.hypot(m[6], m[7], m[8]);
  return Math.abs(determinant3(m)) > 1e-12 * box;
}

function parseCell(caller: string, rows: unknown): Float64Array {
  const cell = flattenRows(caller, "cell", rows, 3);
  if (spansVolume(cell)) return cell;
  throw new RangeError(
    `${caller}: the cell has no volume. Give three independent vectors, also along directions that are not periodic.`,
  );
}

function parsePbc(caller: string, pbc: unknown): Periodicity {
  const flags: unknown = typeof pbc === "boolean" ? [pbc, pbc, pbc] : pbc;
  if (Array.isArray(flags) && flags.length === 3 && flags.every((flag) => typeof flag === "boolean")) {
    return Object.freeze([flags[0], flags[1], flags[2]] as const);
  }
  throw new TypeError(`${caller}: pbc must be true, false or three of them, but got ${describeValue(pbc)}.`);
}

/** The frames of a trajectory share one list. */
const checkedSpecies = new WeakSet<readonly string[]>();

function parseSpecies(caller: string, species: unknown, atomCount: number): readonly string[] {
  const list: unknown = typeof species === "string" ? new Array(atomCount).fill(species) : species;
  if (!Array.isArray(list)) {
    throw new TypeError(`${caller}: species must be a list such as ["Na", "Cl"], but got ${describeValue(species)}.`);
  }
  if (list.length !== atomCount)
    throw new RangeError(`${caller}: there are ${list.length} species for ${atomCount} positions.`);
  if (checkedSpecies.has(list)) return list;
  const names = new Set<unknown>();
  for (let atom = 0; atom < atomCount; atom++) if (atom === 0 || list[atom] !== list[atom - 1]) names.add(list[atom]);
  for (const symbol of names) {
    if (typeof symbol !== "string" || !/^\S+$/.test(symbol)) {
      throw new TypeError(
        `${caller}: species must be names without spaces, such as "Cu", but one is ${describeValue(symbol)}.`,
      );
    }
  }
  const frozen = Object.isFrozen(list) ? list : Object.freeze([...list]);
  checkedSpecies.add(frozen);
  return frozen;
}

function frozenCopy<T>(value: T): T {
  if (isList(value)) return Object.freeze(Array.from(value, frozenCopy)) as T;
  if (typeof value !== "object" || value === null) return value;
  return Object.freeze(Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, frozenCopy(entry)]))) as T;
}

/** Forces hold only for the geometry that they were computed for. */
export const withoutForces = (columns: StructureData["columns"] = new Map()): StructureData["columns"] =>
  columns.has("forces") ? new Map([...columns].filter(([name]) => name !== "forces")) : columns;

export const NO_INFO: StructureInfo = Object.freeze({});

/** Where the cell's corner lies: at `info.origin`, which LAMMPS files give, or else at zero. */
export function originOf({ info: { origin } }: StructureData): number[] {
  return Array.isArray(origin) && origin.length === 3 && origin.every(Number.isFinite) ? [...origin] : [0, 0, 0];
}

function allFinite(values: Float64Array): boolean {
  let zero = 0;
  for (let k = 0; k < values.length; k++) zero += 0 * values[k];
  return zero === 0;
}

/**
 * Checks `parts`, and completes them from `base` where one is given.
 * @param adopts Whether flat positions are the caller's to give away, and so need no copy.
 */
export function assembleData(
  caller: string,
  parts: StructureParts,
  base?: StructureData,
  adopts: boolean = false,
): StructureData {
  checkOptions(caller, parts, ["species", "positions", "fractional", "cell", "pbc", "charge", "columns", "info"]);
  const cell = parts.cell === undefined ? base?.cell : parts.cell === null ? undefined : parseCell(caller, parts.cell);
  const inheritedPbc = base && !base.cell === !cell ? base.pbc : cell !== undefined;
  const pbc = parsePbc(caller, parts.pbc ?? inheritedPbc);
  if (!cell && pbc.includes(true)) throw new RangeError(`${caller}: a periodic structure needs a cell.`);

  let positions: Float64Array;
  if (adopts && parts.positions instanceof Float64Array && allFinite(parts.positions)) positions = parts.positions;
  else if (parts.fractional === undefined) {
    positions =
      base && parts.positions === undefined ? base.positions : flattenRows(caller, "positions", parts.positions);
  } else if (cell && parts.positions === undefined) {
    positions = multiplyRows(flattenRows(caller, "fractional", parts.fractional), cell);
  } else {
    throw new TypeError(`${caller}: fractional needs a cell, and replaces positions.`);
  }
  const atomCount = positions.length / 3;
  const species = parseSpecies(caller, parts.species ?? base?.species, atomCount);

  const sameAtoms = base && positions === base.positions && cell === base.cell && species === base.species;
  const columns = new Map(sameAtoms ? base.columns : withoutForces(base?.columns));
  for (const [name, values] of Object.entries(parts.columns ?? {})) {
    if (values === null) columns.delete(name);
    else columns.set(name, parseColumn(caller, name, values, atomCount));
  }
  for (const [name, { width, values }] of columns) {
    if (values.length !== width * atomCount) {
      throw new RangeError(
        `${caller}: column "${name}" does not fit ${atomCount} atoms. Give it anew, or set it to null.`,
      );
    }
  }
  const info = parts.info ? frozenCopy(parts.info) : sameAtoms ? base.info : NO_INFO;
  return {
    species,
    positions,
    cell,
    pbc,
    charge: checkFinite(caller, "charge", parts.charge ?? base?.charge ?? 0),
    columns,
    info,
  };
}
