// A worker thread of `sweep`.
import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parentPort, workerData } from "node:worker_threads";
import { describeValue, isList } from "../core/checks.ts";
import { AWAIT_HOOKS, plainAwaits } from "../core/interrupt.ts";
import type { Batch, Job, WorkerReport } from "./messages.ts";
import { loadLibrary, pack, unpack } from "./parcel.ts";

const job = workerData as Job;
const library = await loadLibrary();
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
  // Compilers rewrite an imported name as a member of its module, and may wrap functions to keep their names.
  const modules = JSON.stringify(job, (_, value) =>
    typeof value === "bigint" || ArrayBuffer.isView(value) ? 0 : value,
  ).match(/(__vi(te_ssr)?_import_\d+__|import_unitcell|unitcell_\d+)\b/g);
  Object.assign(
    globalThis,
    Object.fromEntries([
      ...ownNames,
      ...(modules ?? []).map((name) => [name, library]),
      ["uc", library],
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

const shared = unpack(job.shared, library) as Record<string, unknown>;
provideGlobals(shared);
const compute = unpack(job.compute, library) as (row: object, shared: object, index: number) => unknown;

async function work({ start, count, columns }: Batch): Promise<void> {
  const started = performance.now();
  const inputs = columns.map(([name, values]) => [name, unpack(values, library) as unknown[]] as const);
  const outputs = new Map<string, unknown[]>();
  let done = 0;
  let failure: WorkerReport | undefined;
  try {
    for (; done < count; done++) {
      const row: Record<string, unknown> = {};
      for (const [name, values] of inputs) row[name] = values[done];
      let answer = compute(row, shared, start + done);
      if (answer instanceof Promise) answer = await answer;
      if (answer === undefined)
        throw new TypeError(
          "the function returned nothing. Return the new columns, as in (row) => ({ y: 2 * row.x }).",
        );
      const isRow = typeof answer === "object" && answer !== null && !isList(answer) && !("recipe" in answer);
      for (const [name, value] of isRow ? Object.entries(answer as object) : [["value", answer] as const]) {
        // The methods of a result are no columns.
        if (typeof value === "function") continue;
        if (!outputs.has(name)) outputs.set(name, []);
        outputs.get(name)![done] = pack(value, library, name);
      }
    }
  } catch (error) {
    const { name, message } = error instanceof Error ? error : new Error(describeValue(error));
    failure = { type: "failure", row: start + done, name, message };
  }
  send({
    type: "batch",
    batch: { start, count: done, columns: [...outputs] },
    milliseconds: performance.now() - started,
  });
  send(failure ?? { type: "ready" });
}

parentPort!.on("message", work);
send({ type: "ready" });
