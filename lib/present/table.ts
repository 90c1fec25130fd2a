import type * as Arquero from "arquero";
import { describeValue, isList } from "../core/checks.ts";
import { checkOptions, suggestion } from "../core/options.ts";
import { arquero } from "./arquero.ts";
import { extendTables } from "./table-methods.ts";
import { setUnits, storedUnits } from "./table-units.ts";

extendTables();

/* eslint-disable @typescript-eslint/no-explicit-any -- a column's type is known only when the program runs */

/** One row of a table, by column name. It is `any`, so that it can be passed on where named fields are expected. */
export type Row = any;

/** An arquero table whose columns may have units. Its verbs are those of https://idl.uw.edu/arquero/api/verbs. */
export interface Table extends Arquero.ColumnTable {
  /** The rows, as plain objects. */
  objects(options?: Parameters<Arquero.ColumnTable["objects"]>[0]): Row[];
  /** One row, as a plain object; the first by default. */
  object(row?: number): Row;
  /** The values of a column, in the table's order. */
  array(name: string): any[];
  /** The values of a column in another kind of array, such as `Float64Array`. */
  array<T>(name: string, constructor: new (length: number) => T): T;
  /** The values of a column, one by one. */
  values(name: string): IterableIterator<any>;
  /** Makes variables known to the expressions of later verbs: `table.params({ k }).rollup(…)`. */
  params(values: Record<string, any>): this;
  /** The variables that expressions know. */
  params(): Record<string, any>;
  [Symbol.iterator](): Iterator<Row>;
}

/** A table, or what one is made from: columns by name (arrays or typed arrays), or a list of rows. */
export type TableData = Arquero.ColumnTable | Readonly<Record<string, ArrayLike<any>>> | readonly object[];

/* eslint-enable @typescript-eslint/no-explicit-any */

type GivingTables<T> = {
  [Name in keyof T]: T[Name] extends (...args: infer Args) => Arquero.ColumnTable
    ? (...args: Args) => Table
    : T[Name] extends (...args: infer Args) => Promise<Arquero.ColumnTable>
      ? (...args: Args) => Promise<Table>
      : T[Name];
};

/** Arquero, the dataframe library: `aq.table`, `aq.from`, `aq.desc`, `aq.not`, `aq.escape` and the rest. */
export const aq = arquero as unknown as GivingTables<typeof Arquero>;

/** Arquero's operations for table expressions, as in `table.rollup({ mean: op.mean("energy") })`. */
export const op: typeof Arquero.op = arquero.op;

/** Whether `value` is a table of this or any other copy of arquero. */
export function isTable(value: unknown): value is Table {
  const table = value as Partial<Table> | null | undefined;
  return typeof table?.columnNames === "function" && typeof table.reify === "function" && "_names" in table;
}

/** Returns `name` if the table has such a column, and throws otherwise. `role` says what named it, such as "x". */
export function checkColumn(caller: string, table: Table, role: string, name: unknown): string {
  const names = table.columnNames();
  if (names.includes(name as string)) return name as string;
  const known = `The columns are: ${names.slice(0, 40).join(", ")}${names.length > 40 ? ", …" : ""}.`;
  if (typeof name !== "string") {
    throw new TypeError(`${caller}: ${role} must be the name of a column, but got ${describeValue(name)}. ${known}`);
  }
  throw new RangeError(
    `${caller}: ${role} names the column ${describeValue(name)}, which the table lacks.${suggestion(name, names)} ${known}`,
  );
}

function fromRows(caller: string, rows: readonly Row[]): Table {
  const columns = new Map<string, unknown[]>();
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (typeof row !== "object" || row === null || isList(row)) {
      throw new TypeError(`${caller}: row ${i} must be an object such as { x: 1 }, but got ${describeValue(row)}.`);
    }
    for (const name of Object.keys(row)) {
      let column = columns.get(name);
      if (!column) columns.set(name, (column = new Array(rows.length).fill(undefined)));
      column[i] = row[name];
    }
  }
  return new arquero.ColumnTable(Object.fromEntries(columns), [...columns.keys()]) as Table;
}

/** `data` as a table of this library, with errors in the name of `caller`. */
export function toTable(caller: string, data: TableData): Table {
  if (data instanceof arquero.ColumnTable) return data as Table;
  if (isTable(data)) {
    const plain = data.reify();
    return setUnits(new arquero.ColumnTable(plain.data(), plain.columnNames()) as Table, storedUnits(data));
  }
  if (Array.isArray(data)) return fromRows(caller, data);
  if (typeof data !== "object" || data === null || isList(data) || typeof (data as Row).then === "function") {
    const hint = typeof (data as Row)?.then === "function" ? " Put await before the call that made it." : "";
    throw new TypeError(
      `${caller}: expected a table, columns such as { x: [1, 2] }, or a list of rows, but got ${describeValue(data)}.${hint}`,
    );
  }
  const columns = Object.entries(data);
  for (const [name, column] of columns) {
    if (!isList(column)) {
      const hint = "table" in data ? " For a result, pass its .table." : "";
      throw new TypeError(`${caller}: the column "${name}" must be an array, but got ${describeValue(column)}.${hint}`);
    }
    const [firstName, first] = columns[0];
    if (column.length !== first.length) {
      throw new RangeError(
        `${caller}: the columns must be equally long, but "${firstName}" has ${first.length} values and "${name}" has ${column.length}.`,
      );
    }
  }
  return new arquero.ColumnTable(Object.fromEntries(columns) as Row) as Table;
}

export interface TableOptions {
  /** The unit of each column that has one, such as `{ energy: "eV" }`. */
  units?: Readonly<Record<string, string | undefined>>;
}

/** `table` with `units` laid over its own, with errors in the name of `caller`. */
export function addUnits(caller: string, table: Table, units: TableOptions["units"]): Table {
  if (units === undefined) return table;
  if (typeof units !== "object" || units === null || Array.isArray(units)) {
    throw new TypeError(
      `${caller}: units must be an object such as { energy: "eV" }, but got ${describeValue(units)}.`,
    );
  }
  for (const [name, unit] of Object.entries(units)) {
    if (unit === undefined) continue;
    checkColumn(caller, table, "units", name);
    if (typeof unit !== "string") {
      throw new TypeError(`${caller}: the unit of "${name}" must be a string, but got ${describeValue(unit)}.`);
    }
  }
  return setUnits(table.create({}), [...storedUnits(table), ...Object.entries(units)]);
}

/**
 * A table from columns (arrays or typed arrays, which are not copied) or from a list of rows.
 *
 * @example
 * createTable({ volume: [15, 16, 17], energy: [-3.98, -4, -3.98] }, { units: { volume: "Å^3", energy: "eV" } })
 */
export function createTable(data: TableData, options: TableOptions = {}): Table {
  checkOptions("createTable", options, ["units"]);
  return addUnits("createTable", toTable("createTable", data), options.units);
}

/**
 * The unit of each column that has one, such as `{ energy: "eV" }`.
 *
 * @example
 * unitsOf(bulk("Cu").table).x; // "Å"
 */
export function unitsOf(table: Arquero.ColumnTable): Record<string, string> {
  return Object.fromEntries(storedUnits(toTable("unitsOf", table)));
}

/**
 * The same table with these units on its columns; `""` takes a unit off. The numbers stay as they are: to change them
 * too, use `convert`.
 *
 * @example
 * withUnits({ pressure: [0, 5, 10] }, { pressure: "GPa" });
 */
export function withUnits(table: TableData, units: Readonly<Record<string, string | undefined>>): Table {
  return addUnits("withUnits", toTable("withUnits", table), units);
}
