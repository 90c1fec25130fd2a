// The table of a line an atom that most formats have. Plain lines are scanned in place; others take the careful way.
import { describeValue } from "../core/checks.ts";
import type { LineReader } from "../core/line-reader.ts";
import { parseLogical, requireNumber, splitFields } from "../core/parse-numbers.ts";
import type { Column } from "../structure/columns.ts";

export interface Field {
  name: string;
  kind: "number" | "text" | "logical";
  width: number;
  /** If some line lacks it, the column is dropped with a warning. */
  isOptional?: boolean;
}

/** Where the value in one place of a line goes. */
interface Slot {
  field: Field;
  offset: number;
  numbers: Float64Array | undefined;
  others: (string | boolean)[];
}

const MAX_VALUES = 5e8;
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const [SPACE, HASH, PLUS, MINUS, POINT, ZERO, LOWER_E] = [..." #+-.0e"].map((character) => character.charCodeAt(0));

/** Stores the number that starts at `start`, and gives where it ends; −1 if it is not a plain one. */
function scanNumber(line: string, start: number, target: Float64Array, index: number): number {
  const end = line.length;
  const isNegative = line.charCodeAt(start) === MINUS;
  let at = isNegative ? start + 1 : start;
  const first = at;
  let mantissa = 0;
  let point = -1;
  let code = SPACE;
  for (; at < end; at++) {
    code = line.charCodeAt(at);
    if ((code - ZERO) >>> 0 < 10) mantissa = 10 * mantissa + (code - ZERO);
    else if (code === POINT && point < 0) point = at;
    else break;
  }
  if (at - first === (point < 0 ? 0 : 1)) return -1;
  let power = point < 0 ? 0 : point + 1 - at;
  if (at < end && (code | 32) === LOWER_E) {
    const sign = ++at < end ? line.charCodeAt(at) : SPACE;
    const digits = sign === MINUS || sign === PLUS ? ++at : at;
    let exponent = 0;
    for (; at < end && ((code = line.charCodeAt(at)) - ZERO) >>> 0 < 10; at++) exponent = 10 * exponent + (code - ZERO);
    if (at === digits) return -1;
    power += sign === MINUS ? -exponent : exponent;
  }
  if (at < end && code > SPACE) return -1;
  // One operation on two exact numbers rounds correctly (Clinger, 1990).
  if (mantissa <= Number.MAX_SAFE_INTEGER && power >= -22 && power <= 22) {
    const size = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
    target[index] = isNegative ? -size : size;
    return at;
  }
  return Number.isFinite((target[index] = Number(line.slice(start, at)))) ? at : -1;
}

/** One copy of each text, which does not keep the piece of the file that it was cut from. */
function interned(texts: Map<string, string>, text: string): string {
  let known = texts.get(text);
  if (known === undefined) texts.set((known = Buffer.from(text).toString()), known);
  return known;
}

function scanLine(line: string, atom: number, slots: Slot[], texts: Map<string, string>, allowsMore: boolean): boolean {
  const end = line.length;
  let at = 0;
  for (let place = 0; ; place++) {
    while (at < end && line.charCodeAt(at) <= SPACE) at++;
    if (place === slots.length) return allowsMore || at === end || line.charCodeAt(at) === HASH;
    if (at === end) return false;
    const { field, offset, numbers, others } = slots[place];
    const index = field.width * atom + offset;
    if (numbers) {
      if ((at = scanNumber(line, at, numbers, index)) < 0) return false;
      continue;
    }
    const start = at;
    while (at < end && line.charCodeAt(at) > SPACE && line.charCodeAt(at) < 127) at++;
    if (at < end && line.charCodeAt(at) > SPACE) return false;
    const above = atom > 0 && others[index - field.width];
    if (typeof above === "string" && above.length === at - start && line.startsWith(above, start))
      others[index] = above;
    else {
      const value =
        field.kind === "text" ? interned(texts, line.slice(start, at)) : parseLogical(line.slice(start, at));
      if (value === undefined) return false;
      others[index] = value;
    }
  }
}

function parseField(reader: LineReader, { name, kind }: Field, text: string): string | number | boolean {
  if (kind === "text") return text;
  if (kind === "logical")
    return parseLogical(text) ?? reader.fail(`expected T or F for ${name}, but found ${describeValue(text)}.`);
  if (!/^[+-]?(nan|inf|infinity)$/i.test(text)) return requireNumber(reader, text, name);
  reader.warn(`${name} is ${text}.`);
  return /nan/i.test(text) ? NaN : text[0] === "-" ? -Infinity : Infinity;
}

/**
 * Reads a line for each of `count` atoms into columns by name. Blank lines are passed over.
 * @param surplus What to do about a line with more fields, other than a comment.
 */
export function readAtomRows(
  reader: LineReader,
  count: number,
  fields: readonly Field[],
  surplus: "ignore" | "refuse",
): Record<string, Column> {
  const width = fields.reduce((sum, field) => sum + field.width, 0);
  if (Math.max(1, count) * width > MAX_VALUES || width > 1e5)
    reader.fail(
      `the file claims ${width} values for each of ${count} atoms; the limits are 100000 an atom and ${MAX_VALUES} a frame.`,
    );
  const twice = fields
    .map(({ name }) => name)
    .sort()
    .find((name, k, names) => name === names[k - 1]);
  if (twice !== undefined) reader.fail(`two columns are named ${describeValue(twice)}.`);
  const stores = fields.map((field) => ({
    field,
    numbers: field.kind === "number" ? new Float64Array(field.width * count) : undefined,
    others: [],
  }));
  let slots: Slot[] = stores.flatMap(({ field, numbers, others }) =>
    Array.from({ length: field.width }, (_, offset) => ({ field, offset, numbers, others })),
  );
  const texts = new Map<string, string>();
  for (let atom = 0; atom < count; atom++) {
    const line = reader.next() ?? reader.require(`atom ${atom + 1} of ${count}`);
    if (scanLine(line, atom, slots, texts, surplus === "ignore")) continue;
    const parts = splitFields(line.replace(/(^|\s)#.*/, ""));
    if (parts.length === 0) {
      atom--;
      continue;
    }
    if (slots[parts.length]?.field.isOptional) {
      reader.warn(`this line has only ${parts.length} fields, so the later columns of other lines are left out.`);
      slots = slots.slice(0, parts.length);
    }
    if (parts.length < slots.length || (parts.length > slots.length && surplus === "refuse")) {
      if (parts.length < slots.length && !reader.skipBlankLines())
        reader.require(`the end of atom ${atom + 1} of ${count}`);
      reader.fail(
        `atom ${atom + 1} of ${count} needs ${slots.length} fields separated by spaces, but the line has ${parts.length}.`,
      );
    }
    slots.forEach(({ field, offset, numbers, others }, place) => {
      ((numbers ?? others) as unknown[])[field.width * atom + offset] = parseField(reader, field, parts[place]);
    });
  }
  return Object.fromEntries(
    slots
      .filter(({ offset }) => offset === 0)
      .map(({ field, numbers, others }) => [field.name, { width: field.width, values: numbers ?? others } as Column]),
  );
}
