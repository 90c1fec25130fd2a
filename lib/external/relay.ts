// The thread that talks to a `LineProcess`, while the thread that asked is blocked.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { workerData } from "node:worker_threads";
import type { RelayData, Reply } from "./line-process.ts";

const KEPT_CHARACTERS = 2000;
const { program, args, folder, port, shared } = workerData as RelayData;
let complaints = "";

function reply(message: Reply): void {
  port.postMessage(message);
  Atomics.add(shared, 0, 1);
  Atomics.notify(shared, 0);
}

const child = spawn(program, args, { stdio: "pipe", cwd: folder });
Atomics.store(shared, 1, child.pid ?? 0);
child.on("error", (error) => reply({ ending: error.message }));
child.on("close", (code, signal) => {
  Atomics.store(shared, 1, 0);
  reply({ ending: `it ended with ${signal ?? `the exit code ${code}`}. ${complaints}`.trim() });
  port.close();
});
child.stdin.on("error", () => {});
child.stderr.on("data", (text) => (complaints = (complaints + text).slice(-KEPT_CHARACTERS)));
createInterface({ input: child.stdout }).on("line", (line) => reply({ line }));
port.on("message", (line) => child.stdin.write(`${line}\n`));
