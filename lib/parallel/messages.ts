// What a sweep and its worker threads say to each other. Values are packed, as in parcel.ts.

export interface Job {
  compute: unknown;
  shared: unknown;
  /** Names of the library that the caller has declared anew. The function must not get the library's in their place. */
  redeclared: string[];
}

/** Consecutive rows, as columns. */
export interface Batch {
  start: number;
  count: number;
  columns: [name: string, values: unknown][];
}

export type WorkerReport =
  | { type: "ready" }
  | { type: "print"; stream: "stdout" | "stderr"; text: string }
  | { type: "batch"; batch: Batch; milliseconds: number }
  | { type: "failure"; row: number; name: string; message: string };
