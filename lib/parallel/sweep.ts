import { randomUUID } from "node:crypto";
import { availableParallelism } from "node:os";
import { checkBoolean, checkInteger, checkText, describeValue } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { formatCount } from "../present/format.ts";
import { withProgress } from "../present/progress.ts";
import { addUnits, createTable, toTable, type Row, type Table, type TableData } from "../present/table.ts";
import { keepCheckpoint } from "./checkpoint.ts";
import { checkVariables } from "./free-variables.ts";
import { Ledger } from "./ledger.ts";
import type { Batch, Job } from "./messages.ts";
import { loadLibrary, pack, sweepCarrier, type Library } from "./parcel.ts";
import { runOnThreads } from "./threads.ts";

/** Where and how a sweep runs. Functions that are built on `sweep` take these too. */
export interface SweepSettings<Shared> {
  /** What the function needs besides its row: data, tables, structures, models and helper functions. */
  shared?: Shared;
  /** The number of threads on this machine. Default: one for each core. The result does not depend on it. */
  workers?: number;
  /**
   * The address of a Valkey or Redis server, `redis://:password@host:6379`. The rows then go to the programs that run
   * `unitcell worker` with that address, and with the secret that `UNITCELL_SECRET` holds here.
   */
  queue?: string;
  /** With `queue`: the seconds to wait for workers, or for a server that has gone away. Default: 3 at the start, and 60 later. */
  patience?: number;
  /** A file that keeps the finished rows. The same call then goes on where it was interrupted or killed. */
  checkpoint?: string;
}

export const SWEEP_SETTINGS = ["shared", "workers", "queue", "patience", "checkpoint"] as const;

export interface SweepOptions<Shared> extends SweepSettings<Shared> {
  /** The units of the new columns, such as `{ B: "GPa" }`. */
  units?: Readonly<Record<string, string>>;
  /** Whether the first row that throws ends the sweep with its error. Default false. */
  stopOnError?: boolean;
}

/** Packs everything that workers need, and checks that each function in it will find its variables there. */
function packJob(
  table: Table,
  compute: unknown,
  shared: object,
  library: Library,
): { job: Job; rows: Batch["columns"] } {
  const globals = globalThis as Record<string, unknown>;
  const redeclared = Object.keys(library).filter(
    (name) => "uc" in globals && name in globals && globals[name] !== (globals.uc as Row | undefined)?.[name],
  );
  const known = new Set([...Object.keys(library).filter((name) => !redeclared.includes(name)), ...Object.keys(shared)]);
  const checked = new Set<string>();
  const carrier = sweepCarrier(library, (source, place) => {
    if (!checked.has(source)) checkVariables(source, place, known);
    checked.add(source);
  });
  return {
    job: { compute: pack(compute, carrier, "the function"), shared: pack(shared, carrier, "shared"), redeclared },
    rows: table.columnNames().map((name) => [name, pack(table.array(name), carrier, name) as unknown[]]),
  };
}

function describeFailure(table: Table, row: number, message: string): string {
  const values = Object.fromEntries(table.columnNames().map((name) => [name, table.get(name, row)]));
  return `row ${row}, ${describeValue(values)}: ${message}`;
}

/**
 * Calls `compute` for each row, on all cores or on a queue, and gives the table with the returned columns added. A return
 * value that is not an object of columns goes into the column `value`.
 *
 * The function travels to the workers as text. It sees the library and `shared`, but no other variables around it.
 * A row that throws gets its message in the column `error`. After an interrupt, `lastRun()` gives the finished rows.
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
  checkOptions("sweep", options, [...SWEEP_SETTINGS, "units", "stopOnError"]);
  const { shared = {}, units = {}, queue, patience, checkpoint } = options;
  if (typeof shared !== "object" || shared === null || "recipe" in shared) {
    throw new TypeError(
      `sweep: shared must be an object of named values, such as { model }, but got ${describeValue(shared)}.`,
    );
  }
  // A wrong unit is refused now, not after the work.
  addUnits("sweep", createTable(Object.fromEntries(Object.keys(units ?? {}).map((name) => [name, []]))), units);
  const threadCount = checkInteger("sweep", "workers", options.workers ?? availableParallelism(), 1, 1024);
  const stopOnError = checkBoolean("sweep", "stopOnError", options.stopOnError ?? false);
  if (patience !== undefined && !(typeof patience === "number" && patience > 0))
    throw new RangeError(`sweep: patience must be a positive number of seconds, but got ${describeValue(patience)}.`);

  const library = await loadLibrary();
  const { job, rows: packed } = packJob(table, compute, shared, library);
  const ledger = new Ledger(table, packed, sweepCarrier(library));
  await withProgress(`Sweep of ${formatCount(ledger.rowCount)} rows`, async (progress) => {
    progress.keep(() => ledger.finishedRows(units));
    ledger.onAnswer = ({ count, errors: [failure] }) => {
      progress.update((ledger.doneCount + count) / ledger.rowCount);
      if (stopOnError && failure) throw new Error(`sweep: ${describeFailure(table, ...failure)}`);
    };
    const id =
      checkpoint === undefined
        ? randomUUID()
        : keepCheckpoint(checkText("sweep", "checkpoint", checkpoint), job, packed, ledger);
    if (queue === undefined) await runOnThreads(job, threadCount, ledger);
    else
      await (
        await import("./queue/client.ts")
      ).runOnQueue(queue, { id, hasCheckpoint: checkpoint !== undefined }, job, ledger, patience);
    // After an interrupt, the cell that waits must not go on.
    if (!ledger.isFinished) await new Promise(() => {});
  });

  const result = ledger.finishedRows(units);
  const [failure] = [...ledger.errors].sort(([a], [b]) => a - b);
  const stray = Object.keys(units).filter((name) => !result.columnNames().includes(name));
  if (failure)
    console.warn(
      `sweep: ${formatCount(ledger.errors.size)} of ${formatCount(ledger.rowCount)} rows failed; see the column "${ledger.errorColumn}". The first is ${describeFailure(table, ...failure)}`,
    );
  else if (stray.length > 0 && ledger.rowCount > 0)
    console.warn(`sweep: units names ${stray.join(", ")}, but the columns are ${result.columnNames().join(", ")}.`);
  return result;
}
