// The files of LAMMPS's `pair_style table`: named sections of index, distance, energy and force.
import type { LineReader } from "../core/line-reader.ts";
import { fieldsBeforeComment, requireNumber } from "../core/parse-numbers.ts";

const MOST_POINTS = 1e7;

export function looksLikePairTable(reader: LineReader): boolean {
  const lines = Array.from({ length: 200 }, (_, ahead) => fieldsBeforeComment(reader.peek(ahead) ?? "")).filter(
    (fields) => fields.length > 0,
  );
  return lines[1]?.[0] === "N";
}

/** The sections by their keywords. */
export function readPairTables(reader: LineReader): Map<string, { distance: number[]; energy: number[] }> {
  const nextFields = (expected: string): string[] => {
    for (;;) {
      const fields = fieldsBeforeComment(reader.require(expected));
      if (fields.length > 0) return fields;
    }
  };
  const hasMore = (): boolean => {
    while (reader.peek() !== undefined && fieldsBeforeComment(reader.peek()!).length === 0) reader.next();
    return reader.peek() !== undefined;
  };
  const sections = new Map<string, { distance: number[]; energy: number[] }>();
  do {
    const [keyword] = nextFields("the name of a table");
    const header = nextFields(`the size of the table ${keyword}`);
    const count =
      header[0] === "N"
        ? requireNumber(reader, header[1], "the number of points")
        : reader.fail('expected "N" and the number of points.');
    if (!Number.isInteger(count) || count < 4 || count > MOST_POINTS)
      reader.fail(`a table needs from 4 to ${MOST_POINTS} points, but claims ${count}.`);
    if (header.includes("BITMAP"))
      reader.fail("bitmapped tables cannot be read. Write the table with the style r or rsq.");
    // With R or RSQ, the header gives the distances, and those of the rows are ignored.
    const style = header.findIndex((field) => field === "R" || field === "RSQ");
    const power = header[style] === "RSQ" ? 2 : 1;
    const [low, high] =
      style < 0 ? [] : [1, 2].map((k) => requireNumber(reader, header[style + k], "the range of the table") ** power);
    const table = { distance: [] as number[], energy: [] as number[] };
    for (let k = 0; k < count; k++) {
      const fields = nextFields(`point ${k + 1} of ${count}`);
      const r =
        style < 0
          ? requireNumber(reader, fields[1], "the distance")
          : (low + ((high - low) * k) / (count - 1)) ** (1 / power);
      if (r <= (table.distance.at(-1) ?? -1e-300)) reader.fail("the distances must rise.");
      table.distance.push(r);
      table.energy.push(requireNumber(reader, fields[2], "the energy"));
    }
    sections.set(keyword, table);
  } while (hasMore());
  return sections;
}
