// Makes a cell's code interruptible. Only code under `vm`'s `breakOnSigint` can be stopped with its variables kept, so
// the start of a cell, its timers and everything after an `await` are entered through `guarded`.
import { Script } from "node:vm";
import type { AwaitHooks } from "../../lib/core/interrupt.ts";
import { GUARDED, REQUESTED, SIGNALED, UNGUARDED } from "./messages.ts";

/** One run of a cell, with whatever it left to run later. An abandoned task never resumes. */
export interface Task {
  isAbandoned: boolean;
}

interface Settled {
  task: Task;
  isRejected: boolean;
  value: unknown;
}

export const state: Int32Array = new Int32Array(new SharedArrayBuffer(4));

const ENTRY = Symbol.for("unitcell.guarded");
const entry = new Script(`globalThis[Symbol.for("unitcell.guarded")]()`, { filename: import.meta.url });
/** Runs the pending promise callbacks now. It has no effect from within one, so `guarded` is not called there. */
const runMicrotasks = (process as { _tickCallback?: () => void })._tickCallback ?? ((): void => {});

let currentTask: Task = { isAbandoned: false };
let isGuarded = false;
let afterInterrupt = (): void => {};

export function setInterruptHandler(handler: () => void): void {
  afterInterrupt = handler;
}

/** Takes an interrupt that came while no guarded code ran. */
export function takeRequestedInterrupt(): void {
  if (Atomics.compareExchange(state, 0, REQUESTED, UNGUARDED) === REQUESTED) afterInterrupt();
}

/** Runs `work` for `task`, and then the promise callbacks that follow from it, so that an interrupt stops them. */
export function guarded(task: Task, work: () => void): void {
  let hasEntered = false;
  (globalThis as Record<symbol, unknown>)[ENTRY] = (): void => {
    if (Atomics.compareExchange(state, 0, UNGUARDED, GUARDED) !== UNGUARDED) return;
    hasEntered = isGuarded = true;
    currentTask = task;
    try {
      work();
      runMicrotasks();
    } finally {
      if (Atomics.compareExchange(state, 0, GUARDED, UNGUARDED) === SIGNALED) Atomics.wait(state, 0, SIGNALED);
    }
  };
  try {
    while (!hasEntered) {
      takeRequestedInterrupt();
      if (task.isAbandoned) return;
      entry.runInThisContext({ breakOnSigint: true, displayErrors: false });
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException | null)?.code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
    currentTask.isAbandoned = true;
    Atomics.store(state, 0, UNGUARDED);
    afterInterrupt();
  } finally {
    isGuarded = false;
  }
}

function suspend(awaited: unknown): Promise<Settled> {
  const task = currentTask;
  return new Promise((resolve) => {
    const settle = (isRejected: boolean, value: unknown): void => {
      if (task.isAbandoned) return;
      if (isGuarded) resolve({ task, isRejected, value });
      else setImmediate(guarded, task, () => resolve({ task, isRejected, value }));
    };
    Promise.resolve(awaited).then(
      (value) => settle(false, value),
      (error) => settle(true, error),
    );
  });
}

function resume({ task, isRejected, value }: Settled): unknown {
  currentTask = task;
  if (isRejected) throw value;
  return value;
}

async function* suspendEach(items: AsyncIterable<unknown>): AsyncIterable<unknown> {
  const task = currentTask;
  const reenter = async (): Promise<unknown> => {
    currentTask = task;
    return resume(await suspend(undefined));
  };
  try {
    for await (const item of items) {
      await reenter();
      yield item;
    }
  } finally {
    await reenter();
  }
}

export const awaitHooks: AwaitHooks = { suspend, resume, suspendEach };

type Schedule = (callback: (...args: unknown[]) => void, ...rest: unknown[]) => unknown;

function guardedTimer<T extends object>(original: T): T {
  const schedule: Schedule = (callback, ...rest) => {
    if (typeof callback !== "function") return (original as Schedule)(callback, ...rest);
    const task = currentTask;
    const timer = (original as Schedule)(
      (...args) => {
        guarded(task, () => callback.apply(timer, args));
        if (task.isAbandoned && original === setInterval) clearInterval(timer as NodeJS.Timeout);
      },
      ...rest,
    );
    return timer;
  };
  // The copied properties let `util.promisify` work.
  return Object.assign(schedule, original);
}

/** The timer functions that cells see. */
export const guardedTimers: Record<string, unknown> = {
  setTimeout: guardedTimer(setTimeout),
  setInterval: guardedTimer(setInterval),
  setImmediate: guardedTimer(setImmediate),
};
