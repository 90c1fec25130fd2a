/**
 * An interrupt unwinds a cell without running its `finally` blocks. Whatever must be undone then (threads, child
 * programs, scratch memory, open progress bars) is registered here, and the kernel releases it after the interrupt.
 */
const releases = new Set<() => void>();

let latestRun: (() => unknown) | undefined;

/** Has `release` called at the next interrupt. Returns a function that withdraws it, for when the work ends normally. */
export function onInterrupt(release: () => void): () => void {
  releases.add(release);
  return () => void releases.delete(release);
}

/** Runs and forgets every registered release, newest first. The kernel calls this after an interrupt. */
export function releaseInterrupted(): void {
  const pending = [...releases].reverse();
  releases.clear();
  for (const release of pending) {
    try {
      release();
    } catch (error) {
      console.error("Cleaning up after the interrupt failed:", error);
    }
  }
}

/** Makes `snapshot` the source of `lastRun()`. Solvers reach this through the progress they report. */
export function recordRun(snapshot: () => unknown): void {
  latestRun = snapshot;
}

/**
 * What the latest long solver had finished when it stopped, or `undefined` if none has run. After an interrupt, this is
 * the structure that `relax` had reached, the points of an `equationOfState`, or the finished rows of a `sweep`.
 *
 * @example
 * const partial = lastRun();
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the type depends on which solver ran last
export function lastRun<T = any>(): T | undefined {
  return latestRun?.() as T | undefined;
}

/**
 * The global through which the kernel makes code after an `await` interruptible. It compiles `await x` in a cell to
 * `HOOKS.resume(await HOOKS.suspend(x))`, so the name appears in the source text of a cell's async functions.
 */
export const AWAIT_HOOKS = "__unitcell";

export interface AwaitHooks {
  suspend(awaited: unknown): unknown;
  resume(settled: unknown): unknown;
  /** Wraps what a `for await` loops over. */
  suspendEach(items: AsyncIterable<unknown>): AsyncIterable<unknown>;
}

/** The hooks for a cell's function that runs outside the kernel, as on a worker thread. */
export const plainAwaits: AwaitHooks = {
  suspend: (awaited) => awaited,
  resume: (settled) => settled,
  suspendEach: (items) => items,
};
