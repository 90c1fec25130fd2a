// The second line of a frame of extended XYZ: key=value pairs.
import { isList } from "../core/checks.ts";
import { parseLogical, parseNumber } from "../core/parse-numbers.ts";

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const PAIR = new RegExp(
  String.raw`(${QUOTED}|[^\s="]+)(?:\s*=\s*(${QUOTED}|'[^']*'|\{[^{}]*\}|\[(?:[^[\]]|\[[^[\]]*\])*\]|\S*))?`,
  "g",
);

const unquote = (text: string): string =>
  /^".*"$/s.test(text)
    ? text.slice(1, -1).replace(/\\(.)/g, (_, escaped) => (escaped === "n" ? "\n" : escaped))
    : text.replace(/^'(.*)'$/, "$1");

function parseValue(raw: string): unknown {
  const text = unquote(raw);
  if (text.startsWith("_JSON ")) {
    try {
      return JSON.parse(text.slice("_JSON ".length));
    } catch {
      return text;
    }
  }
  const fields = text.split(/[\s,[\]{}]+/).filter(Boolean);
  const numbers = fields.map(parseNumber);
  const logicals = fields.map(parseLogical);
  const values = numbers.every(Number.isFinite) ? numbers : !logicals.includes(undefined) ? logicals : [];
  return values.length === 0 ? text : values.length === 1 ? values[0] : values;
}

/** The pairs of the line; a key without a value is true. A line with no `=` is a plain comment. */
export function parseHeader(line: string): Map<string, unknown> {
  if (!line.includes("=")) return new Map(line.trim() === "" ? [] : [["comment", line.trim()]]);
  return new Map(
    [...line.matchAll(PAIR)].map(([, key, value]) => [unquote(key), value === undefined ? true : parseValue(value)]),
  );
}

const quote = (text: string): string =>
  /^[\w.:+-]+$/.test(text) ? text : `"${text.replace(/["\\]/g, "\\$&").replace(/\r\n?|\n/g, "\\n")}"`;

export const formatEntry = (value: unknown): string =>
  typeof value === "boolean" ? (value ? "T" : "F") : String(value);

function formatValue(value: unknown): string {
  const isSimple = (entry: unknown): boolean => typeof entry === "number" || typeof entry === "boolean";
  if (isSimple(value)) return formatEntry(value);
  if (isList(value) && value.length > 1 && Array.from(value).every(isSimple))
    return `"${Array.from(value, formatEntry).join(" ")}"`;
  // Text that would be read back as a number goes as JSON too.
  return typeof value === "string" && parseValue(quote(value)) === value
    ? quote(value)
    : quote(`_JSON ${JSON.stringify(value)}`);
}

export const formatHeader = (pairs: Iterable<[string, unknown]>): string =>
  Array.from(pairs, ([key, value]) => `${quote(key)}=${formatValue(value)}`).join(" ");
