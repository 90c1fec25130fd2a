import { checkText, describeValue } from "../core/checks.ts";
import { onInterrupt, recordRun } from "../core/interrupt.ts";
import { openBar, type Bar } from "./progress-bar.ts";

const FIRST_DRAW_MS = 1000;
const REDRAW_MS = 250;

/** How running work reports on itself. */
export interface Progress {
  /**
   * Says how much is done, from 0 to 1; NaN if that is unknown. It is cheap enough for inner loops. `note` stands beside
   * the bar; give it as a function if it is costly to make.
   */
  update(fraction: number, note?: string | (() => string)): void;
  /** Says how to get what is finished so far. After an interrupt, `lastRun()` returns what `snapshot` gives. */
  keep(snapshot: () => unknown): void;
}

interface Run {
  label: string;
  started: number;
  fraction: number;
  note: string | (() => string) | undefined;
}

/** The unfinished calls of `withProgress`, outermost first. The first one owns the bar. */
let runs: Run[] = [];
let bar: Bar | undefined;
let nextDraw = Infinity;
let timer: NodeJS.Timeout | undefined;
let withdrawFromInterrupt: (() => void) | undefined;

const noteOf = ({ note }: Run): string => (typeof note === "function" ? note() : (note ?? ""));

function drawIfDue(): void {
  const now = performance.now();
  if (now < nextDraw) return;
  nextDraw = now + REDRAW_MS;
  const [outer, inner] = [runs[0], runs[runs.length - 1]];
  const innerNote = inner === outer ? "" : [inner.label, noteOf(inner)].filter(Boolean).join(": ");
  bar ??= openBar();
  bar.draw({
    label: outer.label,
    fraction: outer.fraction,
    seconds: (now - outer.started) / 1000,
    notes: [noteOf(outer), innerNote].filter(Boolean),
  });
}

function endAll(): void {
  runs = [];
  nextDraw = Infinity;
  clearInterval(timer);
  withdrawFromInterrupt?.();
  const closing = bar;
  bar = timer = withdrawFromInterrupt = undefined;
  closing?.close();
}

function end(run: Run): void {
  const index = runs.lastIndexOf(run);
  if (index < 0) return;
  if (runs.length === 1) endAll();
  else runs.splice(index, 1);
}

/**
 * Runs `work`, and shows a bar with the time left once it has taken a second. The bar moves during synchronous work too,
 * and goes away at the end. Calls within `work` share its bar. `work` may be async.
 *
 * @example
 * withProgress("Scanning", (progress) => {
 *   for (let i = 0; i < 100; i++) {
 *     progress.update(i / 100, `strain ${i}`);
 *     // …
 *   }
 * });
 */
export function withProgress<T>(label: string, work: (progress: Progress) => T): T {
  checkText("withProgress", "label", label);
  if (typeof work !== "function") {
    throw new TypeError(`withProgress: work must be a function, but got ${describeValue(work)}.`);
  }
  const run: Run = { label, started: performance.now(), fraction: NaN, note: undefined };
  if (runs.length === 0) {
    withdrawFromInterrupt = onInterrupt(endAll);
    nextDraw = run.started + FIRST_DRAW_MS;
  }
  runs.push(run);
  let result: T;
  try {
    result = work({
      update(fraction, note) {
        run.fraction = fraction;
        run.note = note;
        drawIfDue();
      },
      keep(snapshot) {
        if (runs[0] === run) recordRun(snapshot);
      },
    });
  } catch (error) {
    end(run);
    throw error;
  }
  const pending = result as PromiseLike<unknown> | undefined;
  if (typeof pending?.then !== "function") {
    end(run);
    return result;
  }
  if (runs.length > 0) timer ??= setInterval(drawIfDue, REDRAW_MS / 2).unref();
  return Promise.resolve(pending).finally(() => end(run)) as T;
}
