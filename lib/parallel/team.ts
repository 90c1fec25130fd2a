import { Worker } from "node:worker_threads";
import { onInterrupt } from "../core/interrupt.ts";
import { packageFile } from "../core/package-files.ts";
import { compiledModule, type Arena, type Memory } from "../numerics/wasm.ts";

/** The entries of a team's control array, on separate cache lines where different threads write them. */
export const [ROUND, TASK, FINISHED, FAILED] = [0, 1, 16, 17];

/** About two milliseconds. Waking a sleeping thread would take longer than the gaps within a step of dynamics. */
const SPINS = 1_000_000;

/** An exported function of a WebAssembly module, which takes the number of its thread. */
export interface Task {
  readonly module: string;
  readonly name: string;
}

export interface TeamData {
  memory: Memory;
  tasks: { module: object; name: string }[];
  control: Int32Array;
  thread: number;
}

export function waitWhile(control: Int32Array, index: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(control, index) !== value) return;
  while (Atomics.load(control, index) === value) Atomics.wait(control, index, value);
}

/** This thread and `size` − 1 helpers, which run the same function on one memory, synchronously. */
export class Team {
  readonly size: number;
  readonly #arena: Arena;
  readonly #tasks: readonly Task[];
  readonly #control: Int32Array | undefined;
  readonly #helpers: Worker[] = [];
  readonly #withdraw: (() => void) | undefined;

  constructor(arena: Arena, size: number, tasks: readonly Task[]) {
    this.size = size;
    this.#arena = arena;
    this.#tasks = tasks;
    if (size === 1) return;
    const control = (this.#control = new Int32Array(new SharedArrayBuffer(128)));
    const compiled = tasks.map(({ module, name }) => ({ module: compiledModule(module), name }));
    this.#withdraw = onInterrupt(() => this.dismiss());
    for (let thread = 1; thread < size; thread++) {
      const workerData: TeamData = { memory: arena.memory, tasks: compiled, control, thread };
      this.#helpers.push(new Worker(packageFile("dist/lib/parallel/team-worker.js"), { workerData, execArgv: [] }));
      this.#helpers.at(-1)!.unref();
    }
  }

  /** Runs one of the team's tasks on every thread, and waits for all. Until the helpers have started, this thread does their shares. */
  run(task: Task): void {
    const control = this.#control;
    const work = this.#arena.exportsOf<Record<string, (thread: number) => void>>(task.module)[task.name];
    if (!control || Atomics.load(control, FINISHED) < this.size - 1 || control[FAILED]) {
      for (let thread = 0; thread < this.size; thread++) work(thread);
      return;
    }
    control[TASK] = this.#tasks.indexOf(task);
    Atomics.store(control, FINISHED, 0);
    Atomics.add(control, ROUND, 1);
    Atomics.notify(control, ROUND);
    work(0);
    for (let count; (count = Atomics.load(control, FINISHED)) < this.size - 1;) waitWhile(control, FINISHED, count);
    if (!control[FAILED]) return;
    this.dismiss();
    throw new Error("A helper thread failed. Try again with threads: 1.");
  }

  dismiss(): void {
    this.#withdraw?.();
    for (const helper of this.#helpers) void helper.terminate();
  }
}
