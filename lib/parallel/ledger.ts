// The rows of a sweep: which are still to be handed out, and what has come back.
import { createTable, unitsOf, type Table } from "../present/table.ts";
import type { Answer, Batch, Span } from "./messages.ts";
import { unpack, type Carrier } from "./parcel.ts";

const [WAITING, TAKEN, DONE] = [0, 1, 2];

interface Column {
  values: unknown[];
  /** The first row that had it, and its place among that row's, so that the order does not depend on the timing. */
  rank: [number, number];
}

export class Ledger {
  readonly rowCount: number;
  doneCount = 0;
  /** The message of each row that threw. */
  readonly errors = new Map<number, string>();
  /** Hears each answer before it counts. */
  onAnswer: (answer: Answer) => void = () => {};
  readonly #table: Table;
  readonly #packed: Batch["columns"];
  readonly #carrier: Carrier;
  readonly #states: Uint8Array;
  readonly #outputs = new Map<string, Column>();
  #next = 0;
  #takenCount = 0;
  /** How many rows have taken a millisecond lately, and the most that one answer has had. */
  #speed = 0;
  #largest = 0;

  constructor(table: Table, packed: Batch["columns"], carrier: Carrier) {
    [this.#table, this.#packed, this.#carrier, this.rowCount] = [table, packed, carrier, table.numRows()];
    this.#states = new Uint8Array(this.rowCount);
  }

  get isFinished(): boolean {
    return this.doneCount === this.rowCount;
  }

  /** The next rows: about as many as take `milliseconds`, and few enough that all workers end together. */
  take(milliseconds: number, workerCount: number): Span | undefined {
    while (this.#next < this.rowCount && this.#states[this.#next] !== WAITING) this.#next++;
    const share = Math.ceil((this.rowCount - this.#takenCount) / (2 * workerCount));
    const most = Math.max(1, Math.min(share, 4 * this.#largest, Math.floor(this.#speed * milliseconds)));
    let count = 0;
    while (count < most && this.#states[this.#next + count] === WAITING) count++;
    return count > 0 && this.claim({ start: this.#next, count }) ? { start: this.#next, count } : undefined;
  }

  /** Marks rows as handed out, and says whether all of them were waiting. */
  claim({ start, count }: Span): boolean {
    const states = this.#states.subarray(start, start + count);
    if (!(count > 0 && states.length === count && states.every((state) => state === WAITING))) return false;
    states.fill(TAKEN);
    this.#takenCount += count;
    return true;
  }

  batchOf({ start, count }: Span): Batch {
    return { start, count, columns: this.#packed.map(([name, values]) => [name, values.slice(start, start + count)]) };
  }

  receive(answer: Answer): void {
    this.onAnswer(answer);
    this.#speed = answer.count / answer.milliseconds;
    this.#largest = Math.max(this.#largest, answer.count);
    for (const [row, message] of answer.errors) if (this.#states[row] !== DONE) this.errors.set(row, message);
    this.#enter(answer, new Set());
  }

  /** Takes an answer of an earlier run. Its rows that threw are tried again. */
  restore(answer: Answer): void {
    this.#enter(answer, new Set(answer.errors.map(([row]) => row)));
  }

  /** The finished rows, with the messages in the column `errorColumn` if there are any. */
  finishedRows(units: Readonly<Record<string, string>>): Table {
    const added = [...this.#outputs].sort(([, { rank: a }], [, { rank: b }]) => a[0] - b[0] || a[1] - b[1]);
    const columns = new Map<string, unknown[]>([
      ...this.#table.columnNames().map((name): [string, unknown[]] => [name, this.#table.array(name)]),
      ...added.map(([name, { values }]): [string, unknown[]] => [name, values]),
    ]);
    if (this.errors.size > 0)
      columns.set(
        this.errorColumn,
        Array.from(this.#states, (_, row) => this.errors.get(row) ?? null),
      );
    if (!this.isFinished)
      for (const [name, values] of columns)
        columns.set(
          name,
          values.filter((_, row) => this.#states[row] === DONE),
        );
    const kept = Object.entries(unitsOf(this.#table)).filter(([name]) => !this.#outputs.has(name));
    const known = [...kept, ...Object.entries(units)].filter(([name]) => columns.has(name));
    return createTable(Object.fromEntries(columns), { units: Object.fromEntries(known) });
  }

  get errorColumn(): string {
    return this.#outputs.has("error") || this.#table.columnNames().includes("error") ? "sweepError" : "error";
  }

  #enter({ start, count, columns }: Answer, skipped: ReadonlySet<number>): void {
    const rows = Array.from({ length: count }, (_, k) => start + k).filter(
      (row) => this.#states[row] < DONE && !skipped.has(row),
    );
    columns.forEach(([name, firstRow, packed], place) => {
      const column = this.#outputs.get(name) ?? { values: this.#emptyColumn(name), rank: [firstRow, place] };
      if (firstRow < column.rank[0]) column.rank = [firstRow, place];
      this.#outputs.set(name, column);
      for (const row of rows) {
        const value = packed[row - start];
        if (value !== undefined) column.values[row] = unpack(value, this.#carrier);
      }
    });
    for (const row of rows) {
      if (this.#states[row] === WAITING) this.#takenCount++;
      this.#states[row] = DONE;
    }
    this.doneCount += rows.length;
  }

  /** A row that gives no new value for one of its own columns keeps the old. */
  #emptyColumn(name: string): unknown[] {
    return this.#table.columnNames().includes(name)
      ? this.#table.array(name)
      : new Array(this.rowCount).fill(undefined);
  }
}
