// Works out how a text file of columns is laid out, from its first lines.
import { parseNumber } from "../core/parse-numbers.ts";

import { looksLikeUnit } from "./unit-names.ts";

export const WHITESPACE = "whitespace";

export interface Line {
  number: number;
  text: string;
}

/** A quoted field keeps a mark at its start, which `textOf` removes. */
const QUOTED = "\0";
export const isQuoted = (field: string): boolean => field[0] === QUOTED;
export const textOf = (field: string): string => (isQuoted(field) ? field.slice(1) : field);

export const isMissing = (field: string): boolean =>
  /^(|NA|N\/A|n\/a|#N\/A|null|NULL|None|-|--|\*+)$/.test(field) || field === QUOTED;

/** The number in a field, with a decimal point or a decimal comma; `undefined` if it holds none. */
export function numberIn(field: string): number | undefined {
  const text = textOf(field);
  let value = parseNumber(text);
  // Full-width digits, and spaces between thousands.
  if (Number.isNaN(value))
    value = parseNumber(
      text
        .normalize("NFKC")
        .replace(/(?<=^[+-]?\d{1,3}( \d{3})*) (?=\d{3}( \d{3})*[.,])/g, "")
        .replace(",", "."),
    );
  if (!Number.isNaN(value)) return value;
  if (/^[+-]?nan$/i.test(text)) return NaN;
  return /^[+-]?inf(inity)?$/i.test(text) ? (text[0] === "-" ? -Infinity : Infinity) : undefined;
}

export const isUnit = (field: string): boolean =>
  /^[([].*[)\]]$/.test(field) || (field.length > 1 && looksLikeUnit(field));

const isNumber = (field: string): boolean => numberIn(field) !== undefined;

/** The fields of a row, or `undefined` if it ends within quotes. */
export function splitRow(text: string, delimiter: string): string[] | undefined {
  const isSpaced = delimiter === WHITESPACE;
  if (!text.includes('"')) {
    if (!isSpaced) return text.split(delimiter).map((field) => field.trim());
    return (text.includes("#") ? text.replace(/\s#\s.*/, "") : text).trim().split(/\s+|(?<=\.\d+)(?=-\d*\.\d)/);
  }
  const row = isSpaced ? text.trim() : text;
  const separator = isSpaced ? /\s+/g : new RegExp(`\\u{${delimiter.codePointAt(0)!.toString(16)}}`, "gu");
  const fields = [];
  for (let at = 0; at <= row.length;) {
    while (row[at] === " ") at++;
    let quoted: string | undefined;
    if (row[at] === '"') {
      let close = row.indexOf('"', at + 1);
      while (close >= 0 && row[close + 1] === '"') close = row.indexOf('"', close + 2);
      if (close < 0) return undefined;
      quoted = QUOTED + row.slice(at + 1, close).replaceAll('""', '"');
      at = close + 1;
    }
    separator.lastIndex = at;
    const end = separator.exec(row);
    fields.push((quoted ?? "") + row.slice(at, end?.index).trim());
    at = end ? separator.lastIndex : Infinity;
  }
  return fields;
}

/** The number of fields that most rows have, and the share of the rows that have it. Later rows win a tie. */
export function usualWidth(rows: string[][]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { length } of rows.toReversed()) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width, count] = [...counts].reduce((most, entry) => (entry[1] > most[1] ? entry : most), [0, 0]);
  return { width, share: count / rows.length };
}

export function findDelimiter(lines: Line[], fallback: string): string {
  const unquoted = lines.map(({ text }) => text.replace(/"[^"]*"/g, '""'));
  const split = (delimiter: string): string[][] =>
    unquoted.map((text) => splitRow(text, delimiter) ?? []).filter((row) => row.length > 0);
  const fits = (delimiter: string, least: number): boolean => {
    const { width, share } = usualWidth(split(delimiter));
    return width > 1 && share >= least;
  };
  const spaced = split(WHITESPACE);
  const isSpacedNumbers = spaced.filter((row) => row.length > 1 && row.every(isNumber)).length > spaced.length / 2;
  const tabbed = split("\t");
  // Tabs that only align numbers leave empty fields, or fields with spaces in them.
  const isAligned =
    isSpacedNumbers &&
    (fits(WHITESPACE, usualWidth(tabbed).share) || tabbed.at(-1)!.some((field) => field.includes(" ")));
  if (fits("\t", 0.5) && (!isAligned || usualWidth(tabbed).width === usualWidth(spaced).width)) return "\t";
  if (isSpacedNumbers) return WHITESPACE;
  return [";", ",", "|"].find((delimiter) => fits(delimiter, 0.5)) ?? (fits(WHITESPACE, 0.5) ? WHITESPACE : fallback);
}

/** Joins `energy`, `(eV)` into one name, as spaces within a header's names split them. */
export function headerFields(text: string, delimiter: string, width: number): string[] {
  const fields = (splitRow(text, delimiter) ?? []).map(textOf);
  if (delimiter !== WHITESPACE || fields.length === width) return fields;
  const byGaps = text
    .trim()
    .split(/\t|\s{2,}/)
    .filter(Boolean);
  return byGaps.length === width
    ? byGaps
    : (text.match(/"[^"]*"|[^\s([]+(\s*(\([^)]*\)|\[[^\]]*\]))?/g) ?? []).map((name) => name.replaceAll('"', ""));
}

/** The index of the first row of data. The rows before it are titles and the header. */
export function firstDataRow(rows: string[][], width: number): number {
  const isFull = (row: string[]): boolean =>
    row.length === width && (width === 1 || row.filter((field) => field !== "").length > 1);
  const body = rows.filter((row) => row.length === width).slice(-Math.ceil(rows.length / 2));
  const numeric = [...Array(width).keys()].filter(
    (k) => body.filter((row) => isNumber(row[k])).length > body.filter((row) => !isMissing(row[k])).length / 2,
  );
  // With no column of numbers to tell by, the first full row is the header.
  if (numeric.length === 0) return rows.findIndex(isFull) + 1;
  const hasText = (row: string[]): boolean =>
    numeric.some((k) => k < row.length && !isMissing(row[k]) && !isNumber(row[k]));
  const hasNumber = (row: string[]): boolean => numeric.some((k) => k < row.length && isNumber(row[k]));
  // A row with text in a column of numbers is a heading, unless it looks like data with a slip in it.
  const isHeading = (row: string[], index: number): boolean => {
    if (row.length === 1 && width > 1) return !isNumber(row[0]);
    if (!hasText(row))
      return row.length !== width
        ? !hasNumber(row)
        : !hasNumber(row) &&
            (row.some(isUnit) ||
              row.every((field) => field === "-") ||
              (!isFull(row) && !rows.slice(0, index).some(isFull)));
    // Below a header, only a row of units is no data. But in a table of numbers alone, a title may be as wide as the header.
    const isBelowHeader = row.length === width && rows.slice(0, index).some(isFull);
    const isUnits = row.every((field) => isUnit(field) || isMissing(field));
    if (!hasNumber(row))
      return !isBelowHeader || isUnits || (numeric.length === width && width > 1 && new Set(row).size === width);
    if (row.length !== width) return !isNumber(row[0]);
    return !rows.slice(0, index).some(isFull) && !row.some((field) => isNumber(field) && /[.,]/.test(field));
  };
  return rows.findIndex((row, index) => !isHeading(row, index));
}
