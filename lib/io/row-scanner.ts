// Moves text into the scanner of row-scanner.as.ts, and its results into columns.
import { once } from "../core/on-demand.ts";
import { Arena } from "../numerics/wasm.ts";

/** A column that is being filled. */
export interface Store {
  kind: "number" | "text" | "logical";
  width: number;
  values: Float64Array | (string | boolean)[];
}

interface Exports {
  scanRows(
    start: number,
    end: number,
    slots: number,
    slotCount: number,
    most: number,
    allowsMore: boolean,
    hard: number,
  ): number;
}

const KINDS = ["number", "text", "logical"];
const [NEXT_LINE, HARD_COUNT, VECTORS, SHUFFLES] = [192, 196, 256, 512];
/** The values of one call stay in the processor's cache. A line has fewer fields than this. */
const [USUAL_VALUES, MOST_VALUES] = [1 << 15, 1 << 17];

/** Which character goes to a lane, when the digits of a number are moved to the end of 16 without its point; −1 for none. */
function sourceOfLane(length: number, point: number, lane: number): number {
  const place = lane - 16 + length;
  return Math.max(-1, point < length && place <= point ? place - 1 : place);
}

const workspace = once(() => {
  const arena = new Arena();
  arena.allocate(SHUFFLES + 16 ** 3);
  arena.numbers.set(Array.from({ length: 23 }, (_, k) => Number(`1e${k}`)));
  // Spaces, zeros and tens in each byte, then the weights that join digits into twos, fours and eights.
  const words = [0x20202020, 0x30303030, 0x0a0a0a0a, 0x0a010a01, 0x00010064, 0x00012710];
  arena.integers.set(
    words.flatMap((word) => [word, word, word, word]),
    VECTORS / 4,
  );
  new Int8Array(arena.memory.buffer).set(
    new Int8Array(16 ** 3).map((_, k) => sourceOfLane(k >> 8, (k >> 4) & 15, k & 15)),
    SHUFFLES,
  );
  const [slots, hard, values] = [12, 12, 8].map((bytes) => arena.allocate(bytes * MOST_VALUES));
  return { arena, slots, hard, values, textAt: arena.top, text: "", end: 0 };
});

/** A memory with a text in it from `textAt` on, whose last whole line ends at `end`. */
interface TextSpace {
  arena: Arena;
  textAt: number;
  text: string;
  end: number;
}

export function loadText(space: TextSpace, text: string): void {
  if (text === space.text) return;
  space.arena.top = space.textAt;
  space.arena.allocate(text.length + 16);
  // A character of two bytes must not be cut down to one that looks plain.
  Buffer.from(space.arena.memory.buffer).write(text.replace(/[\u0100-\uffff]/g, "\x7f"), space.textAt, "latin1");
  [space.text, space.end] = [text, space.textAt + text.lastIndexOf("\n") + 1];
}

/** One copy of each word, which does not keep the piece of the file that it was cut from. */
function wordOf(code: number, words: Map<string | number, string>): string {
  const { text, textAt } = workspace();
  const start = Math.floor(-code / 65536) - textAt;
  const key = code > 0 ? code : text.slice(start, start + (-code % 65536));
  let word = words.get(key);
  if (word !== undefined) return word;
  word =
    code > 0
      ? String.fromCharCode(...[code & 255, (code >> 8) & 255, code >> 16].filter(Boolean))
      : Buffer.from(key as string).toString();
  words.set(code > 0 ? code : word, word);
  return word;
}

function copyWords(
  codes: Float64Array,
  values: (string | boolean)[],
  first: number,
  words: Map<string | number, string>,
): void {
  for (let k = 0, word = ""; k < codes.length; k++) {
    if (k === 0 || codes[k] !== codes[k - 1]) word = wordOf(codes[k], words);
    values[first + k] = word;
  }
}

/** Takes up to `most` plain lines from `start` on into the stores, from their row `first` on. */
export function scanRows(
  text: string,
  start: number,
  stores: readonly Store[],
  first: number,
  most: number,
  allowsMore: boolean,
  words: Map<string | number, string>,
): { lines: number; next: number } {
  loadText(workspace(), text);
  const { arena, slots, hard, values, textAt, end } = workspace();
  const { integers, numbers } = arena;
  const width = stores.reduce((sum, store) => sum + store.width, 0);
  const rows = Math.min(most, Math.ceil(USUAL_VALUES / width));
  let place = 0;
  for (const store of stores) {
    for (let k = 0; k < store.width; k++) {
      const slot = slots / 4 + 3 * (place + k);
      [integers[slot], integers[slot + 1], integers[slot + 2]] = [
        KINDS.indexOf(store.kind),
        values + 8 * (rows * place + k),
        8 * store.width,
      ];
    }
    place += store.width;
  }
  const lines = arena
    .exportsOf<Exports>("io/row-scanner")
    .scanRows(textAt + start, end, slots, width, rows, allowsMore, hard);
  for (let entry = hard / 4; entry < hard / 4 + 3 * integers[HARD_COUNT / 4]; entry += 3)
    numbers[integers[entry] / 8] = Number(text.slice(integers[entry + 1] - textAt, integers[entry + 2] - textAt));
  let from = values / 8;
  for (const { kind, width, values } of lines > 0 ? stores : []) {
    const found = numbers.subarray(from, from + width * lines);
    if (values instanceof Float64Array) values.set(found, width * first);
    else if (kind === "text") copyWords(found, values, width * first, words);
    else found.forEach((flag, k) => (values[width * first + k] = flag === 1));
    from += width * rows;
  }
  return { lines, next: integers[NEXT_LINE / 4] - textAt };
}
