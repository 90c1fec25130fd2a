// The table of a line an atom that most formats have. Plain lines go to a fast scanner, and others the careful way.
import { describeValue } from "../core/checks.ts";
import type { LineReader } from "../core/line-reader.ts";
import { parseLogical, requireNumber, splitFields } from "../core/parse-numbers.ts";
import type { Column } from "../structure/columns.ts";
import { scanRows, type Store } from "./row-scanner.ts";

export interface Field {
  name: string;
  kind: "number" | "text" | "logical";
  width: number;
  /** If some line lacks it, the column is dropped with a warning. */
  isOptional?: boolean;
}

const MAX_VALUES = 5e8;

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
  let stores = fields.map((field): Store & Field => ({
    ...field,
    values:
      field.kind === "number"
        ? new Float64Array(field.width * count)
        : new Array(Math.min(field.width * count, 1 << 20)),
  }));
  const [texts, allowsMore] = [new Map<string | number, string>(), surplus === "ignore"];
  for (let atom = 0; atom < count;) {
    const scanned = reader.scanLines((text, start) =>
      scanRows(text, start, stores, atom, count - atom, allowsMore, texts),
    );
    if (scanned > 0) {
      atom += scanned;
      continue;
    }
    const parts = splitFields(reader.require(`atom ${atom + 1} of ${count}`).replace(/(^|\s)#.*/, ""));
    if (parts.length === 0) continue;
    let needed = 0;
    const present = stores.filter((store) =>
      store.isOptional && needed >= parts.length ? false : (needed += store.width),
    );
    if (present.length < stores.length)
      reader.warn(`this line has only ${parts.length} fields, so the later columns of other lines are left out.`);
    stores = present;
    if (parts.length < needed || (parts.length > needed && !allowsMore)) {
      if (parts.length < needed && !reader.hasMore()) reader.require(`the end of atom ${atom + 1} of ${count}`);
      reader.fail(
        `atom ${atom + 1} of ${count} needs ${needed} fields separated by spaces, but the line has ${parts.length}.`,
      );
    }
    let place = 0;
    for (const store of stores)
      for (let k = 0; k < store.width; k++)
        (store.values as unknown[])[store.width * atom + k] = parseField(reader, store, parts[place++]);
    atom++;
  }
  return Object.fromEntries(stores.map(({ name, width, values }) => [name, { width, values } as Column]));
}
