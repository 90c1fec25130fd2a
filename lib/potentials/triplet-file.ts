// LAMMPS's files of three-body potentials: entries of three elements and a fixed count of numbers, over any lines.
import type { LineReader } from "../core/line-reader.ts";
import { fieldsBeforeComment, parseNumber, requireNumber } from "../core/parse-numbers.ts";

const MOST_ENTRIES = 100_000;

const isName = (field: string): boolean => /^[A-Za-z]/.test(field) && !/^(nan|inf)/i.test(field);

/** Whether the first entry has three names and `count` numbers. */
export function looksLikeTriplets(reader: LineReader, count: number): boolean {
  const fields: string[] = [];
  for (
    let ahead = 0, line;
    ahead < 2000 && fields.length < count + 4 && (line = reader.peek(ahead)) !== undefined;
    ahead++
  )
    fields.push(...fieldsBeforeComment(line));
  const numbers = fields.slice(3, count + 3).filter((field) => Number.isFinite(parseNumber(field)));
  return numbers.length === count && [0, 1, 2, count + 3].every((k) => isName(fields[k] ?? "X"));
}

/** The entries by `"A-B-C"`. `renamed` gives other names for the file's elements, in their order of appearance. */
export function readTriplets<Name extends string>(
  reader: LineReader,
  names: readonly Name[],
  renamed?: readonly string[],
): Record<string, Record<Name, number>> {
  const entries = new Map<string, Record<Name, number>>();
  let elements: string[] = [];
  let values: number[] = [];
  for (let line = reader.next(); line !== undefined; line = reader.next()) {
    for (const field of fieldsBeforeComment(line)) {
      if (elements.length === 3)
        values.push(requireNumber(reader, field, `${names[values.length]} of ${elements.join(" ")}`));
      else if (isName(field) && !field.includes("-")) elements.push(field);
      else
        reader.fail(
          `expected an element, but found "${field}". An entry is three elements and ${names.length} numbers.`,
        );
      if (values.length < names.length) continue;
      if (entries.has(elements.join("-"))) reader.fail(`there is a second entry for ${elements.join(" ")}.`);
      if (entries.size === MOST_ENTRIES) reader.fail(`there are more than ${MOST_ENTRIES} entries.`);
      entries.set(
        elements.join("-"),
        Object.fromEntries(names.map((name, k) => [name, values[k]])) as Record<Name, number>,
      );
      [elements, values] = [[], []];
    }
  }
  if (elements.length > 0) reader.fail(`the file ends within the entry ${elements.join(" ")}. Was it cut off?`);
  if (entries.size === 0) reader.fail("the file has no entries.");
  const own = [...new Set([...entries.keys()].flatMap((key) => key.split("-")))];
  if (renamed && renamed.length !== own.length)
    reader.fail(`the file has the elements ${own.join(", ")}, but the elements option names ${renamed.length}.`);
  const rename = (key: string): string =>
    key.replace(/[^-]+/g, (element) => renamed?.[own.indexOf(element)] ?? element);
  return Object.fromEntries([...entries].map(([key, entry]) => [rename(key), entry]));
}
