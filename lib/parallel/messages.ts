// What a sweep and its workers say to each other. Values are packed, as in parcel.ts.

export interface Job {
  compute: unknown;
  shared: unknown;
  /** Names of the library that the caller has declared anew. The function must not get the library's in their place. */
  redeclared: string[];
}

/** Consecutive rows. */
export interface Span {
  start: number;
  count: number;
}

export interface Batch extends Span {
  columns: [name: string, values: unknown[]][];
}

/** What the function gave for a batch. The columns are in the order in which they first came. */
export interface Answer extends Span {
  columns: [name: string, firstRow: number, values: unknown[]][];
  errors: [row: number, message: string][];
  milliseconds: number;
}

export type Print = { stream: "stdout" | "stderr"; text: string };

export type WorkerReport = { type: "ready" } | ({ type: "print" } & Print) | { type: "answer"; answer: Answer };

export const failedAnswer = (row: number, message: string): Answer => ({
  ...{ start: row, count: 1, columns: [] },
  ...{ errors: [[row, message]], milliseconds: Infinity },
});
