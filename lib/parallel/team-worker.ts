// A helper thread of a `Team`.
import { workerData } from "node:worker_threads";
import { instantiate } from "../numerics/wasm.ts";
import { FAILED, FINISHED, ROUND, TASK, waitWhile, type TeamData } from "./team.ts";

const { memory, tasks, control, thread } = workerData as TeamData;

function report(): void {
  Atomics.add(control, FINISHED, 1);
  Atomics.notify(control, FINISHED);
}

try {
  const functions = tasks.map(
    ({ module, name }) => instantiate<Record<string, (thread: number) => void>>(module, memory)[name],
  );
  for (let round = 0; ; round = (round + 1) | 0) {
    report();
    waitWhile(control, ROUND, round);
    functions[control[TASK]](thread);
  }
} catch {
  Atomics.store(control, FAILED, 1);
  report();
}
