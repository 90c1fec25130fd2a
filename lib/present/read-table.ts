import { basename } from "node:path";
import { checkBoolean, checkInteger, checkText, describeValue } from "../core/checks.ts";
import { FileError, LineReader } from "../core/line-reader.ts";
import { checkChoice, checkOptions } from "../core/options.ts";
import { withProgress } from "./progress.ts";
import {
  findDelimiter,
  firstDataRow,
  headerFields,
  isMissing,
  isQuoted,
  isUnit,
  numberIn,
  splitRow,
  textOf,
  usualWidth,
  WHITESPACE,
  type Line,
} from "./table-layout.ts";
import { addUnits, createTable, type Table } from "./table.ts";
import { splitUnit } from "./unit-names.ts";

export interface ReadTableOptions {
  /** One character, or `"whitespace"`. By default it is found from the content. */
  delimiter?: string;
  /** Whether the first row names the columns. By default it does if it holds text where later rows hold numbers. */
  header?: boolean;
  /** Names for the columns. Without these or a header, they are `column1`, `column2`, … */
  names?: readonly string[];
  /** The number of lines to pass over first. Title rows and `#` comments need no skipping. */
  skip?: number;
  /** The decimal mark. Give it only if an error asks for it. */
  decimal?: "." | ",";
  /** The columns to read as text, whatever they hold. */
  text?: readonly string[];
  /** Units by column. A header such as `energy (eV)` gives its own. */
  units?: Readonly<Record<string, string>>;
}

const SAMPLE_LINES = 200;
const MOST_CELLS = 50_000_000;
const MOST_COLUMNS = 100_000;
const MOST_LINES_IN_QUOTES = 1000;

/** A spreadsheet's error in the first column, such as `#DIV/0!`, is no comment. */
const isComment = (text: string): boolean =>
  /^\s*(#(?!N\/A|(DIV\/0|VALUE|REF|NUM|NULL|SPILL)!|NAME\?)|[%!@]\s)/.test(text);

interface Layout {
  delimiter: string;
  width: number;
  headings: string[] | undefined;
  /** The number of the first line of data. */
  start: number;
  /** Whether the first column holds labels, so that a full row which starts like `#1` is no comment. */
  hasLabels: boolean;
}

/** The row that starts `ahead` lines on: that line, or several if a quoted field holds line breaks. */
function peekRow(reader: LineReader, ahead: number): string[] {
  const row = [reader.peek(ahead)!];
  const hasOddQuotes = (text: string): boolean => text.split('"').length % 2 === 0;
  if (isComment(row[0]) || !hasOddQuotes(row[0]) || !/(^|[,;\s])"/.test(row[0])) return row;
  for (let text; row.length < MOST_LINES_IN_QUOTES && (text = reader.peek(ahead + row.length)) !== undefined;) {
    row.push(text);
    if (hasOddQuotes(text)) return row;
  }
  return [row[0]];
}

function findLayout(reader: LineReader, options: ReadTableOptions): Layout {
  const lines: Line[] = [];
  const comments: Line[] = [];
  for (
    let ahead = 0, row: string[];
    lines.length < SAMPLE_LINES && reader.peek(ahead) !== undefined;
    ahead += row.length
  ) {
    const text = (row = peekRow(reader, ahead)).join("\n");
    if (!/^[\s,;]*$/.test(text))
      (isComment(text) ? comments : lines).push({ number: reader.lineNumber + ahead + 1, text });
  }
  if (lines.length === 0) reader.fail("the file holds no rows.");
  // Excel names the delimiter in a line of its own.
  const declared = /^sep=(.)$/.exec(lines[0].text)?.[1];
  if (declared && lines.length > 1) lines.shift();
  const delimiter =
    options.delimiter ?? declared ?? findDelimiter(lines, /\.csv(\.gz)?$/i.test(reader.path) ? "," : "\t");
  const rows = lines.map(({ text }) => splitRow(text, delimiter) ?? splitRow(`${text}"`, delimiter)!);
  let { width } = usualWidth(rows);
  if (width > MOST_COLUMNS) reader.fail(`a row has ${width} columns; the limit is ${MOST_COLUMNS}.`);
  let first = options.header === undefined ? firstDataRow(rows, width) : Number(options.header);
  if (first < 0) first = 1;
  if (rows.slice(0, first + 1).every((row) => row.length !== width) && first === 0) width = rows[0].length;
  const hasLabels =
    delimiter !== WHITESPACE &&
    first > 0 &&
    rows.slice(first).some(([label]) => !isMissing(label) && numberIn(label) === undefined);
  const start = hasLabels ? lines[first - 1].number + 1 : (lines[first]?.number ?? lines.at(-1)!.number + 1);

  const above =
    options.header === undefined
      ? [...lines.slice(0, first), ...comments.filter(({ number }) => number < start)]
      : lines.slice(0, first);
  const candidates = above
    .sort((a, b) => Number(isComment(b.text)) - Number(isComment(a.text)) || a.number - b.number)
    .map(({ text }) => headerFields(text.replace(/^\s*[#%!@]+(?![,;\t])\s*/, ""), delimiter, width))
    .filter(
      (fields) =>
        fields.length === width &&
        (fields.filter(Boolean).length >= width - 1 || fields.some(isUnit)) &&
        fields.some((field) => /\p{L}/u.test(field) || options.header),
    );
  let headings = candidates.at(-1);
  if (candidates.length > 1 && headings!.every((field) => isUnit(field) || isMissing(field))) {
    headings = candidates
      .at(-2)!
      .map((name, k) => (isUnit(headings![k]) ? `${name} [${headings![k].replace(/^[([](.*)[)\]]$/, "$1")}]` : name));
  }
  const isBarePair = (row: string[]): boolean => row.length === 2 && /^-?\d+$/.test(row[0]) && /^\d+$/.test(row[1]);
  if (!headings && first > 0 && delimiter === "," && !options.delimiter && rows.slice(first).every(isBarePair)) {
    throw new FileError(
      reader.path,
      start,
      'the comma may be a decimal mark or a delimiter. Give { delimiter: "," } for two columns, or { delimiter: ";" } for one.',
    );
  }
  const lastTitle = rows[first - 1];
  if (
    !headings &&
    lastTitle?.length > 1 &&
    (options.header ||
      (delimiter !== WHITESPACE &&
        !options.names &&
        lastTitle.every(Boolean) &&
        rows.length > 2 &&
        !/\s/.test(lastTitle.join(""))))
  ) {
    throw new FileError(
      reader.path,
      lines[first - 1].number,
      `the header has ${lastTitle.length} names, but the rows have ${width} fields. Are there decimal commas without quotes?`,
    );
  }
  return { delimiter, width, headings, start, hasLabels };
}

/** Whether the commas within numbers are decimal marks, or stand between thousands. */
function findDecimalMark(path: string, columns: string[][], lines: number[], delimiter: string): "." | "," {
  const isGrouped = (field: string): boolean => /^[+-]?[1-9]\d{0,2}(,\d{3})+$/.test(textOf(field));
  let doubtful: number | undefined;
  let hasPoints = false;
  for (const fields of columns) {
    for (let row = 0; row < fields.length; row++) {
      const field = fields[row];
      if (!field.includes(",")) hasPoints ||= /^\0?[+-]?\d*\.\d+$/.test(field);
      else if (isGrouped(field)) doubtful ??= row;
      else if (numberIn(field) !== undefined) return ",";
    }
  }
  if (doubtful === undefined || hasPoints) return ".";
  if (delimiter === ";") return ",";
  throw new FileError(
    path,
    lines[doubtful],
    'a comma may be a decimal mark or stand between thousands. Give { decimal: "," } or { decimal: "." }.',
  );
}

/** `writeTable` puts an apostrophe before text that a spreadsheet would run as a formula. */
const toText = (field: string): string | null =>
  field === "" ? null : textOf(field).replace(/^'(?='*[=+\-@\t\r])/, "");

/** The first row with text in a column of measured numbers, or −1. */
function findSlip(fields: string[]): number {
  const numbers = fields.filter((field) => numberIn(field) !== undefined);
  const isMeasured = numbers.some((field) => !isQuoted(field) && /[.,]/.test(field));
  return isMeasured && 2 * numbers.length > fields.length
    ? fields.findIndex((field) => !isMissing(field) && numberIn(field) === undefined)
    : -1;
}

/** Numbers or booleans if every field is one or is missing, and else text. */
function parseColumn(fields: string[], decimal: string, quotesMeanText: boolean): unknown[] {
  const parseAll = (parse: (field: string) => unknown): unknown[] | undefined => {
    const values = new Array(fields.length);
    for (let row = 0; row < fields.length; row++) {
      values[row] = parse(fields[row]) ?? (isMissing(fields[row]) ? null : undefined);
      if (values[row] === undefined) return undefined;
    }
    return values;
  };
  const toNumber = (field: string): number | undefined => {
    // Leading zeros mark a label, such as the plane 001.
    if (/^\0?0\d+$/.test(field)) return undefined;
    if (!field.includes(",")) return numberIn(field);
    if (decimal === ",") return numberIn(field.replace(/\.(?=\d{3}[.,])/g, ""));
    return /^\0?[+-]?\d{1,3}(,\d{3})+(\.\d*)?$/.test(field) ? numberIn(field.replaceAll(",", "")) : undefined;
  };
  const toBoolean = (field: string): boolean | undefined =>
    /^\0?(true|false)$/i.test(field) ? /true/i.test(field) : undefined;
  const isText = quotesMeanText && fields.every((field) => field === "" || (isQuoted(field) && !field.includes(",")));

  return (isText ? undefined : (parseAll(toNumber) ?? parseAll(toBoolean))) ?? fields.map(toText);
}

/** The name and the unit of each column. A name that is empty or taken gets a number. */
function nameColumns(headings: readonly string[]): [string, string | undefined][] {
  const taken = new Set<string>();
  return headings.map((heading, k) => {
    const [bare, unit] = splitUnit(heading);
    const stem = toText(bare) ?? `column${k + 1}`;
    let name = stem;
    for (let copy = 2; taken.has(name); copy++) name = `${stem}_${copy}`;
    taken.add(name);
    return [name, unit];
  });
}

function readFields(
  reader: LineReader,
  { delimiter, width, start, hasLabels }: Layout,
): { columns: string[][]; lines: number[] } {
  const columns = Array.from({ length: width }, (): string[] => []);
  const lines: number[] = [];
  withProgress(`Reading ${basename(reader.path)}`, (progress) => {
    for (let text = reader.next(); text !== undefined; text = reader.next()) {
      const line = reader.lineNumber;
      if (line < start || /^[\s,;]*$/.test(text)) continue;
      let fields = splitRow(text, delimiter);
      if (isComment(text) && !(hasLabels && /^#\d/.test(text) && fields?.length === width)) continue;
      while (!fields) {
        const more = reader.lineNumber - line < MOST_LINES_IN_QUOTES ? reader.next() : undefined;
        if (more === undefined) throw new FileError(reader.path, line, "a quote opens here and is never closed.");
        fields = splitRow((text += `\n${more}`), delimiter);
      }
      while (fields.length > width && fields.at(-1) === "") fields.pop();
      if (fields.length !== width)
        reader.fail(
          `the row has ${fields.length} field${fields.length === 1 ? "" : "s"}, but the others have ${width}: ${describeValue(text)}.`,
        );
      if (lines.push(line) * width > MOST_CELLS)
        reader.fail(`the table has more than ${MOST_CELLS} cells. Split the file.`);
      for (let k = 0; k < width; k++) columns[k].push(fields[k]);
      if (line % 4096 === 0) progress.update(reader.fractionRead);
    }
  });
  return { columns, lines };
}

/** `readTable`, with the file's line of each row. */
export function readTableWithLines(
  caller: string,
  path: string,
  options: ReadTableOptions,
): { table: Table; lines: number[] } {
  checkOptions(caller, options, ["delimiter", "header", "names", "skip", "decimal", "text", "units"]);
  if (checkText(caller, "delimiter", options.delimiter ?? ",").length > 1)
    checkChoice(caller, "a longer delimiter", options.delimiter, [WHITESPACE]);
  checkBoolean(caller, "header", options.header ?? true);
  checkChoice(caller, "decimal", options.decimal ?? ".", [".", ","]);
  const reader = new LineReader(checkText(caller, "path", path));
  for (let line = checkInteger(caller, "skip", options.skip ?? 0, 0); line > 0; line--)
    reader.require("the end of the skipped lines");
  const layout = findLayout(reader, options.delimiter === " " ? { ...options, delimiter: WHITESPACE } : options);
  const { columns, lines } = readFields(reader, layout);
  // A delimiter at the end of every line adds no column.
  while (columns.length > 1 && !layout.headings?.[columns.length - 1] && columns.at(-1)!.every((field) => field === ""))
    columns.pop();
  if (options.names && options.names.length !== columns.length) {
    throw new RangeError(
      `${caller}: names has ${options.names.length} entries, but ${path} has ${columns.length} columns.`,
    );
  }
  const decimal = options.decimal ?? findDecimalMark(path, columns, lines, layout.delimiter);
  const quotesMeanText = columns.some((fields) => fields[0] && !isQuoted(fields[0]));
  const names = nameColumns(options.names ?? columns.map((_, k) => layout.headings?.[k] ?? ""));
  const data = names.map(([name], k) => {
    if (options.text?.includes(name)) return [name, columns[k].map(toText)];
    const values = parseColumn(columns[k], decimal, quotesMeanText);
    const slip = values.some((value) => typeof value === "string") ? findSlip(columns[k]) : -1;
    if (slip < 0) return [name, values];
    const remedy = caller === "readTable" ? `Correct it, or give { text: ["${name}"] }` : "Correct it";
    throw new FileError(
      path,
      lines[slip],
      `the column "${name}" holds numbers, but here it has ${describeValue(values[slip])}. ${remedy}.`,
    );
  });
  const table = createTable(Object.fromEntries(data), { units: Object.fromEntries(names) }).select(
    names.map(([name]) => name),
  );
  return { table: addUnits(caller, table, options.units), lines };
}

/**
 * Reads a table from CSV, TSV or columns separated by spaces, gzipped or not. It finds the delimiter, the header and the
 * decimal mark by itself, and passes over title rows, blank rows and `#` comments. An empty field becomes `null`.
 *
 * @example
 * readTable("e-v.dat", { names: ["volume", "energy"], units: { volume: "Å^3", energy: "eV" } });
 */
export function readTable(path: string, options: ReadTableOptions = {}): Table {
  return readTableWithLines("readTable", path, options).table;
}
