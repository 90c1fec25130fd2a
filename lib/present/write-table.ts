import { basename } from "node:path";
import { checkText, isList } from "../core/checks.ts";
import { checkChoice, checkOptions } from "../core/options.ts";
import { writeFileSafely } from "../core/write-file.ts";
import { withProgress } from "./progress.ts";
import { joinUnit } from "./unit-names.ts";
import { isMissing, numberIn, WHITESPACE } from "./table-layout.ts";
import { toTable, unitsOf, type TableData } from "./table.ts";

const DELIMITERS = [",", ";", "\t", WHITESPACE] as const;

export interface WriteTableOptions {
  /** By default a tab for `.tsv`, spaces for `.dat` and `.txt`, and a comma for any other name. */
  delimiter?: (typeof DELIMITERS)[number];
}

function fieldOf(value: unknown, delimiter: string): string {
  if (value === null || value === undefined) return delimiter === WHITESPACE ? "NA" : "";
  if (typeof value === "number" || typeof value === "boolean" || typeof value === "bigint") return String(value);
  const text =
    value instanceof Date
      ? value.toISOString()
      : typeof value === "object"
        ? JSON.stringify(isList(value) ? Array.from(value) : value)
        : String(value);
  // A spreadsheet would run such text as a formula.
  const inert = /^'*[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  const wouldBeMisread =
    isMissing(text) || numberIn(text) !== undefined || /^(true|false)$|^[\s#%!]|\s$|[",;|\t\r\n]/i.test(text);
  return wouldBeMisread || (delimiter === WHITESPACE && /\s/.test(text)) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/**
 * Writes a table as text, with every digit, and with the units in the header: `energy (eV)`. A name that ends in `.gz`
 * is compressed.
 *
 * @example
 * writeTable(equationOfState(bulk("Al"), builtinPotential("ercolessi-adams")).table, "eos.csv");
 */
export function writeTable(table: TableData, path: string, options: WriteTableOptions = {}): void {
  if (typeof table === "string") throw new TypeError("writeTable: the table comes first, and the path second.");
  const source = toTable("writeTable", table);
  checkText("writeTable", "path", path);
  checkOptions("writeTable", options, ["delimiter"]);
  const usual = /\.tsv(\.gz)?$/i.test(path) ? "\t" : /\.(dat|txt)(\.gz)?$/i.test(path) ? WHITESPACE : ",";
  const delimiter = checkChoice("writeTable", "delimiter", options.delimiter ?? usual, DELIMITERS);
  const line = (values: unknown[]): string =>
    `${values
      .map((value) => fieldOf(value, delimiter))
      .join(delimiter === WHITESPACE ? " " : delimiter)
      .replace(/^(?=[\s,;]*$)/, '""')}\n`;
  const units = new Map(Object.entries(unitsOf(source)));
  const names = source.columnNames();
  const columns = names.map((name) => source.array(name));
  const rows = withProgress(`Writing ${basename(path)}`, (progress) =>
    Array.from({ length: source.numRows() }, (_, row) => {
      if (row % 1024 === 0) progress.update(row / source.numRows());
      return line(columns.map((values) => values[row]));
    }),
  );
  writeFileSafely(path, line(names.map((name) => joinUnit(name, units.get(name)))) + rows.join(""));
}
