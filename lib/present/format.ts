import { inspect } from "node:util";
import { isList } from "../core/checks.ts";

const SIGNIFICANT_DIGITS = 6;
const MAX_CELL_CHARACTERS = 120;
const MAX_LIST_ENTRIES = 9;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Text that is safe in HTML and SVG, also within a quoted attribute. */
export function escapeMarkup(text: string): string {
  // eslint-disable-next-line no-control-regex -- XML cannot hold these at all
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character]).replace(/[\0-\x08\v\f\x0e-\x1f]/g, "�");
}

/** JSON that is safe within a script element. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}

/** A count with commas between the thousands. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A unit as it is printed: `Å^3` becomes `Å³`, and `eV*Å` becomes `eV·Å`. */
export function formatUnit(unit: string): string {
  return unit
    .replace(/(?<!\*)\*(?!\*)/g, "·")
    .replace(/\^(-?\d+)(?![\d.])/g, (_, power: string) =>
      [...power].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join(""),
    );
}

/** `energy (eV)`, or the bare name if there is no unit. */
export function titleWithUnit(name: string, unit: string | undefined): string {
  return unit ? `${name} (${formatUnit(unit)})` : name;
}

const magnitude = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
const isExactInteger = (value: number): boolean => Number.isInteger(value) && Math.abs(value) < 1e12;

/** A number to six significant digits, without trailing zeros; whole numbers in full. */
export function formatNumber(value: number, digits: number = SIGNIFICANT_DIGITS): string {
  if (!Number.isFinite(value) || isExactInteger(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e9 ? rounded.toExponential() : String(rounded);
}

/** `3.6150 ± 0.0012`: the error to two digits, and the value to the same place. */
export function formatMeasurement(value: number, error: number | undefined): string {
  if (error === undefined || !Number.isFinite(error) || !Number.isFinite(value)) return formatNumber(value);
  const decimals = 1 - magnitude(Number(error.toPrecision(2)));
  if (error === 0 || decimals > 7 || decimals < -6) {
    const digits = value === 0 || error === 0 ? SIGNIFICANT_DIGITS : magnitude(value) + decimals + 1;
    return `${formatNumber(value, Math.min(8, Math.max(2, digits)))} ± ${formatNumber(error, 2)}`;
  }
  const places = Math.max(0, decimals);
  return `${value.toFixed(places)} ± ${error.toFixed(places)}`;
}

/** Any value as the text of one table cell. */
export function formatCell(value: unknown): string {
  let text: string;
  if (value === null || value === undefined) text = "";
  else if (typeof value === "number") text = formatNumber(value);
  else if (typeof value !== "object") text = String(value);
  else if (value instanceof Date) text = Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
  else if (isList(value)) {
    const entries = Array.from({ length: Math.min(value.length, MAX_LIST_ENTRIES) }, (_, i) =>
      typeof value[i] === "number" ? formatNumber(value[i]) : inspect(value[i], { depth: 0, breakLength: Infinity }),
    );
    text = `[${entries.join(", ")}${value.length > MAX_LIST_ENTRIES ? ", …" : ""}]`;
  } else text = inspect([value], { depth: 1, breakLength: Infinity }).slice(1, -1).trim().split("\n")[0];
  return text.length > MAX_CELL_CHARACTERS ? `${text.slice(0, MAX_CELL_CHARACTERS)}…` : text;
}

/**
 * The cells of one column. Its numbers share one count of decimals, so that they line up: six significant digits, more
 * if the values differ only beyond them, and fewer if the rest are zeros.
 */
export function formatColumn(values: readonly unknown[]): string[] {
  const numbers = values.filter((value): value is number => Number.isFinite(value));
  if (numbers.every(isExactInteger)) return values.map(formatCell);
  const largest = Math.max(...numbers.map(Math.abs));
  const spread = Math.max(...numbers) - Math.min(...numbers);
  // What is this far below the largest value is round-off, and does not choose the notation.
  const smallest = Math.min(...numbers.map(Math.abs).filter((size) => size >= largest * 1e-13 && size > 0));
  const needed = spread > largest * 1e-13 ? magnitude(largest) - magnitude(spread) + 4 : 0;
  const digits = Math.min(13, Math.max(SIGNIFICANT_DIGITS, needed));
  let decimals = Math.max(digits - 1 - magnitude(largest), 2 - magnitude(smallest), 0);
  let write = (value: number, places: number): string => value.toFixed(places).replace(/^-(?=[0.]+$)/, "");
  if (largest < 1e-3 || largest >= 1e9 || smallest < largest * 1e-7 || smallest < 1e-7) {
    decimals = digits - 1;
    write = (value, places) => value.toExponential(places);
  }
  while (decimals > 0 && numbers.every((value) => /0(e|$)/.test(write(value, decimals).replace(/e.*/, "e"))))
    decimals--;
  return values.map((value) => (Number.isFinite(value) ? write(value as number, decimals) : formatCell(value)));
}
