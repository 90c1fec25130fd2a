// The runner: the process in which cells run. See docs/architecture.md.
import { requests } from "./requests.ts";
import { inspect, types } from "node:util";
import { AWAIT_HOOKS, releaseInterrupted } from "../../lib/core/interrupt.ts";
import * as library from "../../lib/index.ts";
import { bundleOf } from "../../lib/present/display.ts";
import { setHost, type MimeBundle } from "../../lib/present/host.ts";
import type { CompiledCell } from "../compiler/transform.ts";
import { INTERRUPTED } from "../failure.ts";
import * as cellGlobals from "./cell-globals.ts";
import { awaitHooks, guarded, guardedTimers, setInterruptHandler, takeRequestedInterrupt, type Task } from "./guard.ts";
import { exportOf, importFromCell, namespaceOf, requireFromCell } from "./imports.ts";
import type { Outcome, Request } from "./messages.ts";
import { captureStreams, host, report } from "./report.ts";
import { declareVariable, evaluateInScope } from "./scope.ts";
import { failureOf, mapStackTraces, rememberCell } from "./stack-trace.ts";

interface Run extends Task {
  id: number;
}

let running: Run | undefined;

function finish(run: Run, outcome: Outcome): void {
  if (running !== run) return;
  running = undefined;
  try {
    report({ type: "done", id: run.id, outcome });
  } catch (error) {
    // A value's own display method gave something that is not JSON.
    report({ type: "done", id: run.id, outcome: { failure: failureOf(error) } });
  }
}

async function resultOf(value: unknown): Promise<MimeBundle | undefined> {
  if (value === undefined) return undefined;
  if (types.isPromise(value)) return { "text/plain": `${inspect(value)}\nPut await before it to get its value.` };
  const bundle = (await bundleOf(value)) ?? { "text/plain": inspect(value, { depth: 4 }) };
  return Object.keys(bundle).length > 0 ? bundle : undefined;
}

async function outcomeOf(cell: CompiledCell): Promise<Outcome> {
  try {
    rememberCell(cell);
    for (const name of cell.variables) declareVariable(name);
    const body = evaluateInScope(cell.script, cell.name) as () => Promise<[unknown] | undefined>;
    return { result: await resultOf((await body())?.[0]) };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

function start(id: number, cell: CompiledCell): void {
  const run = (running = { id, isAbandoned: false });
  // Finishing one turn later lets a stray rejection of this cell show under it.
  guarded(run, () => void outcomeOf(cell).then((outcome) => setImmediate(finish, run, outcome)));
}

function showStray(kind: string, error: unknown): void {
  process.stderr.write(`${kind}: ${failureOf(error).traceback.join("\n")}\n`);
}

setInterruptHandler(() => {
  releaseInterrupted();
  report({ type: "interrupted" });
  if (!running) return;
  running.isAbandoned = true;
  finish(running, { failure: INTERRUPTED });
});
setHost(host);
captureStreams();
mapStackTraces();
process.on("uncaughtException", (error) => showStray("Uncaught", error));
process.on("unhandledRejection", (error) => showStray("Unhandled rejection", error));

const hooks = { ...awaitHooks, importFromCell, namespaceOf, exportOf };
const globals = { ...library, ...cellGlobals, ...guardedTimers, require: requireFromCell, [AWAIT_HOOKS]: hooks };
for (const [name, value] of Object.entries(globals)) declareVariable(name, value);

requests.on("message", (request: Request) => {
  if (request.type === "run") start(request.id, request.cell);
  else takeRequestedInterrupt();
});
