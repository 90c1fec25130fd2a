// The thread of the compiler, so that the kernel answers its sockets while a cell is checked.
import { parentPort, workerData } from "node:worker_threads";
import type { Answer, Call } from "./compiler-thread.ts";
import { Compiler } from "./compiler.ts";

const compiler = new Compiler(workerData);

parentPort!.on("message", ({ id, method, args }: Call) => {
  let answer: Answer;
  try {
    answer = { id, value: Reflect.apply(compiler[method], compiler, args) };
  } catch (error) {
    answer = { id, problem: String(error) };
  }
  parentPort!.postMessage(answer);
});
