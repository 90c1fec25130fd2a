import { availableParallelism } from "node:os";
import { checkInteger, describeValue } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { formatCount } from "../present/format.ts";
import { withProgress } from "../present/progress.ts";
import { addUnits, createTable, toTable, unitsOf, type Row, type Table, type TableData } from "../present/table.ts";
import { loadLibrary, pack, unpack } from "./parcel.ts";
import { runOnThreads } from "./threads.ts";

export interface SweepOptions<Shared> {
  /** What the function needs besides its row: data, tables, structures, models and helper functions. */
  shared?: Shared;
  /** The units of the new columns, such as `{ B: "GPa" }`. */
  units?: Readonly<Record<string, string>>;
  /** The number of threads. Default: one for each core. The result does not depend on it. */
  workers?: number;
}

function explain(name: string, message: string): string {
  const variable = name === "ReferenceError" ? message.match(/^(\S+) is not defined/)?.[1] : undefined;
  if (!variable) return message;
  return `${message}. The function runs on a worker, and sees only the library and what is shared. Pass it: sweep(rows, (row, { ${variable} }) => …, { shared: { ${variable} } }).`;
}

/**
 * Calls `compute` for each row, on all cores, and gives the table with the returned columns added. A return value that
 * is not an object of columns goes into the column `value`.
 *
 * The function travels to the workers as text. It sees the library and `shared`, but no other variables around it.
 * The first error stops the sweep; after that or an interrupt, `lastRun()` gives the finished rows.
 *
 * @example
 * await sweep({ a: linspace(3.9, 4.2, 31) }, ({ a }, { model }) => ({ energy: evaluate(bulk("Al", { a }), model).energy }), {
 *   shared: { model: builtinPotential("ercolessi-adams") },
 *   units: { energy: "eV" },
 * });
 */
export async function sweep<Shared extends object = Row>(
  rows: TableData,
  compute: (row: Row, shared: Shared, index: number) => unknown,
  options: SweepOptions<Shared> = {},
): Promise<Table> {
  const table = toTable("sweep", rows);
  if (typeof compute !== "function")
    throw new TypeError(`sweep: compute must be a function of a row, but got ${describeValue(compute)}.`);
  checkOptions("sweep", options, ["shared", "units", "workers"]);
  const { shared = {}, units = {} } = options;
  if (typeof shared !== "object" || shared === null || "recipe" in shared) {
    throw new TypeError(
      `sweep: shared must be an object of named values, such as { model }, but got ${describeValue(shared)}.`,
    );
  }
  // A wrong unit is refused now, not after the work.
  addUnits("sweep", createTable(Object.fromEntries(Object.keys(units ?? {}).map((name) => [name, []]))), units);
  const rowCount = table.numRows();
  const threadCount = Math.min(
    rowCount,
    checkInteger("sweep", "workers", options.workers ?? availableParallelism(), 1, 1024),
  );

  const library = await loadLibrary();
  const globals = globalThis as Record<string, unknown>;
  const redeclared = Object.keys(library).filter(
    (name) => name in globals && globals[name] !== (globals.uc as Row | undefined)?.[name],
  );
  const job = {
    compute: pack(compute, library, "compute"),
    shared: pack(shared, library, "shared"),
    redeclared: "uc" in globals ? redeclared : [],
  };
  const inputs = table.columnNames().map((name) => [name, table.array(name)] as const);
  /** The new columns, each with the first row that had it, so that their order does not depend on the timing. */
  const outputs = new Map<string, { values: unknown[]; firstRow: number }>();
  const isDone = new Uint8Array(rowCount);
  let doneCount = 0;

  function finishedRows(): Table {
    const added = [...outputs]
      .sort(([, a], [, b]) => a.firstRow - b.firstRow)
      .map(([name, { values }]) => [name, values] as const);
    const columns = new Map(
      [...inputs, ...added].map(([name, values]) => [name, values.filter((_, row) => isDone[row])]),
    );
    const kept = Object.entries(unitsOf(table)).filter(([name]) => !outputs.has(name));
    const known = [...kept, ...Object.entries(units)].filter(([name]) => columns.has(name));
    return createTable(Object.fromEntries(columns), { units: Object.fromEntries(known) });
  }

  await withProgress(`Sweep of ${formatCount(rowCount)} rows`, (progress) => {
    progress.keep(finishedRows);
    return runOnThreads(job, threadCount, {
      rowCount,
      batchOf: (start, count) => ({
        start,
        count,
        columns: inputs.map(([name, values]) => [name, pack(values.slice(start, start + count), library, name)]),
      }),
      receive({ start, count, columns }) {
        for (const [name, packed] of columns) {
          const column = outputs.get(name) ?? { values: new Array(rowCount).fill(undefined), firstRow: Infinity };
          outputs.set(name, column);
          (packed as unknown[]).forEach((value, k) => {
            column.values[start + k] = unpack(value, library);
            column.firstRow = Math.min(column.firstRow, start + k);
          });
        }
        isDone.fill(1, start, start + count);
        progress.update((doneCount += count) / rowCount);
      },
      errorOf({ row, name, message }) {
        const values = describeValue(Object.fromEntries(inputs.map(([column, values]) => [column, values[row]])));
        return Object.assign(new Error(`sweep: row ${row}, ${values}: ${explain(name, message)}`), { name, row });
      },
    });
  });
  const result = finishedRows();
  const stray = Object.keys(units).filter((name) => !result.columnNames().includes(name));
  if (stray.length > 0 && rowCount > 0)
    console.warn(`sweep: units names ${stray.join(", ")}, but the columns are ${result.columnNames().join(", ")}.`);
  return result;
}
