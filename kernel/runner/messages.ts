// What the kernel and its runner, the process that runs the cells, say to each other: one line of JSON a message.
import type { CompiledCell } from "../compiler/transform.ts";
import type { Failure } from "../failure.ts";
import type { Content } from "../protocol/message.ts";

/** The runner's file descriptors, after the three standard ones. */
export const REPORT_FD = 3;
export const REQUEST_FD = 4;

export type Request =
  | { type: "run"; id: number; cell: CompiledCell }
  | { type: "input"; id: number; value?: string; problem?: string }
  | { type: "interrupt" };

export interface Output {
  type: "stream" | "display_data" | "update_display_data" | "clear_output";
  content: Content;
}

export interface Outcome {
  /** The forms of the cell's last value. */
  result?: Content;
  failure?: Failure;
}

export type Report =
  | Output
  | { type: "input"; id: number; prompt: string; password: boolean }
  | { type: "interrupted" }
  | { type: "done"; id: number; outcome: Outcome };

/** The states of the runner's main thread, in memory that it shares with its watcher thread. */
export const UNGUARDED = 0;
export const GUARDED = 1;
/** Guarded, and SIGINT is on its way. */
export const SIGNALED = 2;
/** Unguarded, and an interrupt waits to be taken. */
export const REQUESTED = 3;
