import type { LineReader } from "../core/line-reader.ts";
import { outputNumbers } from "../core/parse-numbers.ts";
import { scanRows, type Store } from "./row-scanner.ts";

const MOST_WIDTH = 1000;
const ROWS_AT_ONCE = 1024;
/** The most numbers that are given room before they are read. */
const MOST_EXPECTED = 1 << 27;

export interface RowLayout {
  /** Whether a word stands before a line's numbers, and whether anything may follow them. */
  label?: boolean;
  more?: boolean;
  /** How many rows there should be. It only saves copying. */
  expected?: number;
}

/** Collects the rows of numbers of a Fortran program's output. */
export class NumberRows {
  count = 0;
  readonly width: number;
  readonly #reader: LineReader;
  readonly #what: string;
  readonly #hasLabel: boolean;
  readonly #allowsMore: boolean;
  readonly #words = new Map<string | number, string>();
  #values: Float64Array;

  constructor(reader: LineReader, width: number, what: string, layout: RowLayout = {}) {
    if (width < 1 || width > MOST_WIDTH) reader.fail(`${what} has ${width} columns, not from 1 to ${MOST_WIDTH}.`);
    [this.#reader, this.width, this.#what] = [reader, width, what];
    [this.#hasLabel, this.#allowsMore] = [layout.label ?? false, layout.more ?? false];
    this.#values = new Float64Array(Math.min(MOST_EXPECTED, ((layout.expected ?? 0) + 2 * ROWS_AT_ONCE) * width));
  }

  get values(): Float64Array {
    const used = this.#values.subarray(0, this.count * this.width);
    return used.length > 0.95 * this.#values.length ? used : used.slice();
  }

  /** Takes the plain lines that follow, up to `most`, and tells how many. */
  scan(most: number = Infinity): number {
    const before = this.count;
    for (let asked = 0, taken = 0; taken === asked && this.count - before < most; this.count += taken) {
      asked = Math.min(ROWS_AT_ONCE, most - (this.count - before));
      this.#makeRoom();
      const numbers: Store = {
        kind: "number",
        width: this.width,
        values: this.#values.subarray(this.count * this.width),
      };
      const stores: Store[] = this.#hasLabel ? [{ kind: "text", width: 1, values: [] }, numbers] : [numbers];
      taken = this.#reader.scanLines((text, at) => scanRows(text, at, stores, 0, asked, this.#allowsMore, this.#words));
    }
    return this.count - before;
  }

  /** Adds the row in a text that has nothing else. */
  add(text: string): void {
    this.#makeRoom();
    this.#values.set(outputNumbers(this.#reader, text, this.width, this.#what), this.width * this.count++);
  }

  /** Takes `count` lines, which must follow. Blank ones are passed over. */
  read(count: number): void {
    for (const end = this.count + count; this.count < end;) {
      this.scan(end - this.count);
      if (this.count < end) this.add(this.#reader.requireFilled(this.#what));
    }
  }

  append(rows: Float64Array): void {
    this.#makeRoom(rows.length / this.width);
    this.#values.set(rows, this.width * this.count);
    this.count += rows.length / this.width;
  }

  #makeRoom(rows: number = ROWS_AT_ONCE): void {
    if ((this.count + rows) * this.width <= this.#values.length) return;
    const larger = new Float64Array(2 * (this.count + rows) * this.width);
    larger.set(this.#values);
    this.#values = larger;
  }
}
