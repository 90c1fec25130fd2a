import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { afterAll, beforeAll } from "vitest";
import { kernelArgv } from "../../kernel/kernel-spec.ts";
import { LocalKernel } from "../../kernel/notebook/local-kernel.ts";
import { root } from "./needs.ts";

export const cli = join(root, "dist/kernel/cli.js");

/** Runs the unitcell command to its end. */
export const unitcell = (args: string[], options = {}) =>
  spawnSync(process.execPath, [cli, ...args], { encoding: "utf8", ...options });

export const startKernel = (options = {}) => LocalKernel.start(kernelArgv(), options);

/** Runs a cell, and sorts what came back. `onMessage` sees each broadcast as it arrives. */
export async function runCell(kernel, code: string, onMessage: (type, content) => void = () => {}) {
  const messages = [];
  const reply = await kernel.execute(code, (type, content) => {
    messages.push({ type, ...content });
    onMessage(type, content);
  });
  const ofType = (type) => messages.filter((message) => message.type === type);
  const stream = (name) =>
    ofType("stream")
      .flatMap((message) => (message.name === name ? message.text : []))
      .join("");
  const data = ofType("execute_result")[0]?.data;
  const error = stripVTControlCharacters(reply.traceback?.join("\n") ?? "");
  return {
    reply,
    messages,
    ofType,
    data,
    value: data?.["text/plain"],
    stdout: stream("stdout"),
    stderr: stream("stderr"),
    error,
  };
}

/** One kernel for the tests of a file or a suite. */
export function useKernel(options = {}) {
  const used = {
    kernel: undefined as LocalKernel,
    run: (code, onMessage?) => runCell(used.kernel, code, onMessage),
    /** The text of a cell's value; an error in the cell fails the test. */
    async value(code) {
      const { value, error } = await used.run(code);
      if (error) throw new Error(error);
      return value;
    },
  };
  beforeAll(async () => void (used.kernel = await startKernel(options)));
  afterAll(() => used.kernel.close());
  return used;
}

export function isAlive(pid: number) {
  try {
    process.kill(pid, 0);
  } catch {
    return false;
  }
  // An ended process that nobody has collected yet still takes signals.
  return !spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).stdout?.startsWith("Z");
}

export async function until(isTrue: () => unknown, seconds = 20) {
  for (const end = Date.now() + 1000 * seconds; !(await isTrue()); await delay(25)) {
    if (Date.now() > end) throw new Error(`Still false after ${seconds} s: ${isTrue}`);
  }
}
