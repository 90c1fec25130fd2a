import { isMainThread } from "node:worker_threads";
import { escapeMarkup } from "./format.ts";
import type { Host } from "./host.ts";
import { activeHost } from "./showing.ts";

export interface BarState {
  label: string;
  /** From 0 to 1, or NaN if unknown. */
  fraction: number;
  /** The time since the start. */
  seconds: number;
  notes: string[];
}

export interface Bar {
  draw(state: BarState): void;
  close(): void;
}

const TEXT_BAR_CHARACTERS = 20;

function formatDuration(seconds: number): string {
  const whole = Math.max(1, Math.round(seconds));
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

const doneOf = ({ fraction }: BarState): number => (fraction > 0 ? Math.min(1, fraction) : 0);

function statusOf(state: BarState): string {
  const done = doneOf(state);
  const time =
    done > 0 && done < 1
      ? `about ${formatDuration((state.seconds * (1 - done)) / done)} left`
      : `${formatDuration(state.seconds)} so far`;
  return [...(Number.isFinite(state.fraction) ? [`${Math.floor(100 * done)}%`] : []), time, ...state.notes].join(" · ");
}

function barText(state: BarState): string {
  const filled = "█".repeat(Math.round(TEXT_BAR_CHARACTERS * doneOf(state)));
  return `${state.label} ${filled.padEnd(TEXT_BAR_CHARACTERS, "░")} ${statusOf(state)}`.replace(/\s/g, " ");
}

function barHtml(state: BarState): string {
  const value = Number.isFinite(state.fraction) ? ` value="${doneOf(state).toFixed(3)}"` : "";
  return (
    `<div>${escapeMarkup(state.label)} <progress max="1"${value} style="width:16em;vertical-align:middle"></progress> ` +
    `${escapeMarkup(statusOf(state))}</div>`
  );
}

function notebookBar(host: Host): Bar {
  const id = crypto.randomUUID();
  let isShown = false;
  return {
    draw(state) {
      host[isShown ? "update" : "display"]({ "text/html": barHtml(state), "text/plain": barText(state) }, id);
      isShown = true;
    },
    // Jupyter cannot take back one output, but it gives an empty one no room.
    close: () => host.update({ "text/plain": "" }, id),
  };
}

const ERASE_LINE = "\r\x1b[K";

const terminalBar: Bar = {
  draw: (state) => void process.stderr.write(ERASE_LINE + barText(state).slice(0, (process.stderr.columns || 80) - 1)),
  close: () => void process.stderr.write(ERASE_LINE),
};

const noBar: Bar = { draw() {}, close() {} };

/** A bar in the notebook, else on a terminal's standard error. Pipes and worker threads get none. */
export function openBar(): Bar {
  if (!isMainThread) return noBar;
  const host = activeHost();
  return host ? notebookBar(host) : process.stderr.isTTY ? terminalBar : noBar;
}
