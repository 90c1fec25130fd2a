// The thread of the compiler, so that the kernel answers its sockets while a cell is checked.
import { parentPort, workerData } from "node:worker_threads";
import type { Answer, Call } from "./compiler-thread.ts";
import { Compiler } from "./compiler.ts";
import { saveCodeCache } from "./load-typescript.ts";

const compiler = new Compiler(workerData);

const QUIET_MS = 300;
/** It waits for a pause, so that it delays no cell. */
let warming: NodeJS.Timeout | undefined = setTimeout(() => {
  warming = undefined;
  compiler.warmUp();
}, QUIET_MS);

parentPort!.on("message", ({ id, method, args }: Call) => {
  let answer: Answer;
  try {
    answer = { id, value: Reflect.apply(compiler[method], compiler, args) };
  } catch (error) {
    answer = { id, problem: String(error) };
  }
  parentPort!.postMessage(answer);
  if (method === "keep") saveCodeCache();
  warming?.refresh();
});
