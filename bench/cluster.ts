// A real server, workers and clients on this machine, for the tests and the benchmark of the queue.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { packageFile } from "../lib/core/package-files.ts";

export const SECRET = "a secret for the tests alone";
export const PASSWORD = "hunter2-of-the-tests";

export async function until(holds: () => unknown, what: string, seconds = 60): Promise<void> {
  for (const end = Date.now() + 1000 * seconds; !(await holds()); await sleep(20))
    if (Date.now() > end) throw new Error(`Waited in vain for ${what}.`);
}

export interface Running {
  child: ChildProcess;
  output: string;
  ended: Promise<unknown[]>;
  kill(): Promise<unknown>;
}

const running = new Set<Running>();

export function start(command: string, args: string[], env: object = {}): Running {
  const child = spawn(command, args, {
    cwd: packageFile("."),
    env: { ...process.env, UNITCELL_SECRET: SECRET, ...env },
  });
  const ended = once(child, "close");
  const own: Running = { child, output: "", ended, kill: () => (child.kill("SIGKILL"), ended) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (own.output += text));
  running.add(own);
  return own;
}

export async function stopAll(): Promise<void> {
  await Promise.all([...running].map((own) => own.kill()));
  running.clear();
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** It keeps nothing on disk, so one that is killed loses all. */
export async function startServer(program: string, port?: number): Promise<Running & { port: number; url: string }> {
  port ??= await freePort();
  const server = start(program, ["--bind", "127.0.0.1", "--port", `${port}`, "--requirepass", PASSWORD, "--save", ""]);
  await until(() => server.output.includes("Ready to accept"), "the server");
  return Object.assign(server, { port, url: `redis://:${PASSWORD}@127.0.0.1:${port}` });
}

export const startCommand = (args: string[], env?: object): Running =>
  start(process.execPath, ["dist/kernel/cli.js", ...args], env);

export async function startWorker(url: string, env?: object, threads = 1): Promise<Running> {
  const worker = startCommand(["worker", "--queue", url, "--threads", `${threads}`], env);
  await until(() => worker.output.includes("Working for"), "a worker");
  return worker;
}
