// A worker thread of `sweep`.
import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parentPort, workerData } from "node:worker_threads";
import { describeValue } from "../core/checks.ts";
import { AWAIT_HOOKS, plainAwaits } from "../core/interrupt.ts";
import { isChart } from "../present/chart.ts";
import { DISPLAY } from "../present/host.ts";
import { MODULE_NAME } from "./free-variables.ts";
import type { Answer, Batch, Job, WorkerReport } from "./messages.ts";
import { isRecord, loadLibrary, pack, sweepCarrier, unpack } from "./parcel.ts";

const job = workerData as Job;
const library = await loadLibrary();
const carrier = sweepCarrier(library);
const send = (report: WorkerReport): void => parentPort!.postMessage(report);

/** A cell's `import()`: from the working folder, or else among unitcell's own packages. */
async function importFromCell(name: string): Promise<unknown> {
  if (name === "unitcell") return library;
  let path: string;
  try {
    path = createRequire(join(process.cwd(), "cell")).resolve(name);
  } catch {
    return import(name);
  }
  return import(isBuiltin(path) ? path : pathToFileURL(path).href);
}

/** Gives the function the names that it had where it was written. */
function provideGlobals(shared: Record<string, unknown>): void {
  const ownNames = Object.entries(library).filter(([name]) => !job.redeclared.includes(name));
  const modules = JSON.stringify(job, (_, value) =>
    typeof value === "bigint" || ArrayBuffer.isView(value) ? 0 : value,
  ).match(new RegExp(MODULE_NAME, "g"));
  Object.assign(
    globalThis,
    Object.fromEntries([
      ...ownNames,
      ...(modules ?? []).map((name) => [name, library]),
      ["uc", library],
      // Compilers may wrap functions to keep their names.
      ["__name", (value: unknown): unknown => value],
      [AWAIT_HOOKS, { ...plainAwaits, importFromCell }],
      // So that shared functions can call each other.
      ...Object.entries(shared).filter(([name]) => !(name in globalThis)),
    ]),
  );
}

for (const stream of ["stdout", "stderr"] as const) {
  // In order with the results, so that nothing is lost when the thread is stopped.
  process[stream].write = (chunk: string | Uint8Array): boolean => {
    send({ type: "print", stream, text: Buffer.from(chunk).toString() });
    return true;
  };
}

const shared = unpack(job.shared, carrier) as Record<string, unknown>;
provideGlobals(shared);
const compute = unpack(job.compute, carrier) as (row: object, shared: object, index: number) => unknown;

/** The new columns of one row, packed. */
function columnsOf(answer: unknown): [string, unknown][] {
  if (answer === undefined)
    throw new TypeError("the function returned nothing. Return the new columns, as in (row) => ({ y: 2 * row.x }).");
  const isRow = isRecord(answer) && !("recipe" in answer) && !isChart(answer) && !(Symbol.iterator in answer);
  if (!isRow) return [["value", pack(answer, carrier, "value")]];
  // The methods of a result are no columns.
  return Object.entries(answer)
    .filter(([, value]) => typeof value !== "function")
    .map(([name, value]) => [name, pack(value, carrier, name, 0, DISPLAY in answer)]);
}

async function work({ start, count, columns }: Batch): Promise<void> {
  const started = performance.now();
  const outputs = new Map<string, Answer["columns"][number]>();
  const errors: Answer["errors"] = [];
  for (let k = 0; k < count; k++) {
    try {
      const row: Record<string, unknown> = {};
      for (const [name, values] of columns) row[name] = unpack(values[k], carrier);
      // It labels a sample and is none of its parameters, so that a sampled row can serve as a potential's options.
      if ("replicate" in row) Object.defineProperty(row, "replicate", { enumerable: false });
      const answer = compute(row, shared, start + k);
      for (const [name, value] of columnsOf(answer instanceof Promise ? await answer : answer)) {
        if (!outputs.has(name)) outputs.set(name, [name, start + k, []]);
        // A later row of the batch may write into an array that this one returned.
        outputs.get(name)![2][k] = typeof value === "object" ? structuredClone(value) : value;
      }
    } catch (error) {
      errors.push([start + k, error instanceof Error ? `${error.name}: ${error.message}` : describeValue(error)]);
    }
  }
  const milliseconds = performance.now() - started;
  send({ type: "answer", answer: { start, count, columns: [...outputs.values()], errors, milliseconds } });
}

parentPort!.on("message", work);
send({ type: "ready" });
