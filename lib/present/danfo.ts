// Exchange with danfo.js, which is not installed with unitcell.
import { createRequire } from "node:module";
import { join } from "node:path";
import { describeValue } from "../core/checks.ts";
import { createTable, toTable, unitsOf, type Table, type TableData } from "./table.ts";

interface DataFrame {
  readonly columns: string[];
  readonly values: unknown[];
}

interface Danfo {
  DataFrame: new (data: object, options?: object) => DataFrame;
}

/** A frame has no place for units, so they wait here for its way back. */
const unitsOfFrames = new WeakMap<object, Record<string, string>>();

function loadDanfo(): Danfo {
  for (const origin of [join(process.cwd(), "cell"), import.meta.url]) {
    const require = createRequire(origin);
    try {
      require.resolve("danfojs-node");
    } catch {
      continue;
    }
    return require("danfojs-node");
  }
  throw new Error(
    `toDanfo: the package danfojs-node is not installed. Run "npm install danfojs-node" in ${process.cwd()}.`,
  );
}

/**
 * A table as a danfo.js `DataFrame`. It needs the package `danfojs-node`.
 *
 * @example
 * toDanfo(bulk("NaCl").table).describe();
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- danfo's types may not be installed
export function toDanfo(table: TableData): any {
  const source = toTable("toDanfo", table);
  const columns = source.columnNames();
  const arrays = columns.map((name) => source.array(name));
  const rows = Array.from({ length: source.numRows() }, (_, row) => arrays.map((values) => values[row]));
  const frame = new (loadDanfo().DataFrame)(rows, { columns });
  unitsOfFrames.set(frame, unitsOf(source));
  return frame;
}

/**
 * A danfo.js `DataFrame` as a table. A frame straight from `toDanfo` gets its units back.
 *
 * @example
 * fromDanfo({ columns: ["x", "y"], values: [[1, 2], [3, 4]] });
 */
export function fromDanfo(frame: { readonly columns: readonly string[]; readonly values: readonly unknown[] }): Table {
  if (!Array.isArray(frame?.columns) || !Array.isArray(frame.values)) {
    throw new TypeError(`fromDanfo: expected a danfo.js DataFrame, but got ${describeValue(frame)}.`);
  }
  const columns = frame.columns.map((name, k) => [
    name,
    frame.values.map((row) => (Array.isArray(row) ? row[k] : row)),
  ]);
  const units = Object.entries(unitsOfFrames.get(frame) ?? {}).filter(([name]) => frame.columns.includes(name));
  return createTable(Object.fromEntries(columns), { units: Object.fromEntries(units) });
}
