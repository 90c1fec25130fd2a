import { describeValue, isList } from "../core/checks.ts";

type Entry = number | boolean | string;

/** One value for each atom, or one row for each atom. */
export type ColumnValues = ArrayLike<Entry | ArrayLike<Entry>>;

/** A per-atom column in flat storage: `width` entries an atom, all of one type. */
export interface Column {
  readonly width: number;
  readonly values: Float64Array | readonly boolean[] | readonly string[];
}

/** The columns that the library itself reads or writes. */
export const STANDARD_COLUMNS: ReadonlyMap<string, { width: number; type: string; unit?: string }> = new Map([
  ["masses", { width: 1, type: "number", unit: "amu" }],
  ["velocities", { width: 3, type: "number", unit: "Å/fs" }],
  ["forces", { width: 3, type: "number", unit: "eV/Å" }],
  ["fixed", { width: 3, type: "boolean" }],
  ["centrosymmetry", { width: 1, type: "number", unit: "Å^2" }],
]);

/** Checks the user's values, and copies them into flat storage. */
export function parseColumn(caller: string, name: string, given: ColumnValues, atomCount: number): Column {
  const where = `${caller}: column ${describeValue(name)}`;
  if (!isList(given) || given.length !== atomCount) {
    throw new RangeError(
      `${where} needs one entry for each of the ${atomCount} atoms, but got ${describeValue(given)}.`,
    );
  }
  const standard = STANDARD_COLUMNS.get(name);
  const first: unknown = given[0];
  const width = standard?.width ?? (isList(first) ? first.length : 1);
  const type = standard?.type ?? (atomCount === 0 ? "number" : typeof (isList(first) ? first[0] : first));
  if (!["number", "boolean", "string"].includes(type)) {
    throw new TypeError(`${where} must hold numbers, booleans or strings, but starts with ${describeValue(first)}.`);
  }
  const values = (type === "number" ? new Float64Array(width * atomCount) : new Array(width * atomCount)) as Entry[];
  for (let atom = 0; atom < atomCount; atom++) {
    const row: unknown = given[atom];
    // A single true or false fixes or frees all three directions.
    const fits = isList(row) ? row.length === width : width === 1 || name === "fixed";
    for (let k = 0; k < width; k++) {
      const entry = isList(row) ? row[k] : row;
      if (!fits || typeof entry !== type) {
        const expected = width === 1 ? `a ${type}` : `${width} ${type}s`;
        throw new TypeError(`${where} needs ${expected} for each atom, but atom ${atom} has ${describeValue(row)}.`);
      }
      values[width * atom + k] = entry as Entry;
    }
  }
  return { width, values: values as Column["values"] };
}

export function pickNumbers(
  values: Float64Array,
  width: number,
  sources: ArrayLike<number>,
  picked: Float64Array = new Float64Array(width * sources.length),
): Float64Array {
  for (let atom = 0, to = 0; to < picked.length; atom++) {
    for (let from = width * sources[atom], end = to + width; to < end;) picked[to++] = values[from++];
  }
  return picked;
}

/** The column of a structure whose atom k is atom `sources[k]` of the old one. */
export function pickFromColumn({ width, values }: Column, sources: ArrayLike<number>): Column {
  if (values instanceof Float64Array) return { width, values: pickNumbers(values, width, sources) };
  const picked = new Array(width * sources.length);
  for (let atom = 0; atom < sources.length; atom++) {
    for (let k = 0; k < width; k++) picked[width * atom + k] = values[width * sources[atom] + k];
  }
  return { width, values: picked };
}

/** A fresh list with a value or a row for each atom. */
export function columnRows({ width, values }: Column): Entry[] | Entry[][] {
  if (width === 1) return Array.from<Entry>(values);
  return Array.from({ length: values.length / width }, (_, atom) =>
    Array.from<Entry>(values.slice(width * atom, width * (atom + 1))),
  );
}
