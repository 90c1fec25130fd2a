import { describeValue } from "./checks.ts";
import type { LineReader } from "./line-reader.ts";

/** Mantissa, then an exponent with a letter, or Fortran's three digits that leave no room for one. */
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[eEdD]([+-]?\d+)|(?<=\.\d*)([+-]\d{3}))?$/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** The value of one field, or NaN. Reads `1.5e3`, Fortran's `1.5D3` and `0.15-101`, and a typographic minus. */
export function parseNumber(field: string): number {
  if (PLAIN_NUMBER.test(field)) return Number(field);
  const match = NUMBER.exec(field.replaceAll("−", "-"));
  return match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : NaN;
}

/** The whitespace-separated fields of a line. Fixed-width numbers that touch, as in `-0.25-0.50`, are taken apart. */
export function splitFields(line: string): string[] {
  const trimmed = line.trim();
  if (trimmed === "") return [];
  return (
    /\d-/.test(trimmed) ? trimmed.replace(/(?<=\.\d{1,40}|[eEdD][+-]\d{1,3})-(?=\d*\.\d)/g, " -") : trimmed
  ).split(/\s+/);
}

/** The value of a field of the reader's current line, which must be a finite number. `what` names it in the error. */
export function requireNumber(reader: LineReader, field: string | undefined, what: string): number {
  if (field === undefined) reader.fail(`${what} is missing.`);
  const value = parseNumber(field);
  if (Number.isFinite(value)) return value;
  let hint = "";
  if (/^\*+$/.test(field)) hint = " The value overflowed its field in the program that wrote it.";
  else if (/\d,\d/.test(field)) hint = " This format needs decimal points and spaces, not commas.";
  return reader.fail(`expected a number for ${what}, but found ${describeValue(field)}.${hint}`);
}

/** The value of `T`, `F`, `true` or `false`, in any case. */
export const parseLogical = (field: string): boolean | undefined =>
  /^(T|true)$/i.test(field) ? true : /^(F|false)$/i.test(field) ? false : undefined;

/**
 * The `count` numbers of a text in a Fortran program's output. Numbers that touch are taken apart by their decimals.
 * One that overflowed into asterisks, or that is printed as NaN, is NaN with a warning.
 */
export function outputNumbers(reader: LineReader, text: string, count: number, what: string): number[] {
  let fields = splitFields(text);
  if (fields.length < count) {
    const decimals = /\.(\d+)[\s*]*$/.exec(text)?.[1].length ?? 1;
    fields = text.match(new RegExp(`-?\\d*\\.\\d{${decimals}}|\\*+|NaN`, "g")) ?? [];
    // Neighboring overflows cannot be told apart.
    if (fields.length < count && text.includes("*")) fields = new Array(count).fill("*");
  }
  if (fields.length !== count)
    reader.fail(`expected ${count} numbers for ${what}, but found ${describeValue(text.trim())}.`);
  return fields.map((field) => {
    const value = parseNumber(field);
    if (Number.isFinite(value)) return value;
    if (!/^(\*+|[+-]?(nan|inf|infinity))$/i.test(field)) return requireNumber(reader, field, what);
    reader.warn(`${what} is ${describeValue(field)} in the file, and is read as NaN.`);
    return NaN;
  });
}

/** The fields of a line, up to a `#`. */
export function fieldsBeforeComment(line: string = ""): string[] {
  const comment = line.indexOf("#");
  return splitFields(comment < 0 ? line : line.slice(0, comment));
}
