// The table with which a paper's notebook ends.
import { checkText, describeValue } from "../core/checks.ts";
import { checkChoice, checkKeys, type Choice } from "../core/options.ts";
import { display } from "./display.ts";
import { formatNumber } from "./format.ts";
import { DISPLAY, type Displayable, type MimeBundle } from "./host.ts";
import { INSPECT } from "./showing.ts";
import { tableBundle, tableText } from "./table-view.ts";
import { createTable, type Table } from "./table.ts";

export const LABELS = ["reproduced", "differs", "substitute", "round trip", "not reproducible"] as const;
const SHOWN_DIGITS = 9;

/** One number of a paper beside ours. */
export interface ComparisonRow {
  /** What is compared, with its unit. */
  quantity: string;
  /** The paper's number, or words such as `"a plot"`. */
  printed?: number | string;
  /** A value from elsewhere: a closed form, or separate code. Where it is given, `ours` must meet it. */
  reference?: number;
  ours?: number;
  /** How far `ours` may be off: an amount, or a share such as `"3%"`. */
  tolerance?: number | string;
  /**
   * `"reproduced"`: computed, and meets the printed value. `"differs"`: the printed value is off. `"substitute"`: the method ran
   * on something else. `"round trip"`: printed constants went in and came out. `"not reproducible"`: the paper gives too little.
   */
  label: Choice<(typeof LABELS)[number]>;
  /** Why. Each label but `"reproduced"` and `"round trip"` needs it. */
  note?: string;
}

export interface Comparison extends Displayable {
  /** The rows, with each tolerance as an amount and `null` for what is missing. */
  readonly rows: readonly Record<keyof ComparisonRow, number | string | null>[];
  readonly table: Table;
}

/** Half a unit in the last place of a number as it is written. */
function roundingOf(value: number): number {
  const [digits, exponent = "0"] = String(value).split("e");
  return 0.5 * 10 ** (Number(exponent) - (digits.split(".")[1]?.length ?? 0));
}

function judged(row: ComparisonRow): { row: Comparison["rows"][number]; misses: string[] } {
  checkKeys("comparisonTable: a row", row, ["quantity", "printed", "reference", "ours", "tolerance", "label", "note"]);
  const { printed, reference, ours, tolerance: given, note } = row;
  const quantity = checkText("comparisonTable", "quantity", row.quantity);
  const caller = `comparisonTable: ${describeValue(quantity)}`;
  const label = checkChoice(caller, "label", row.label, LABELS);
  const meetsPrinted = label === "reproduced" || label === "round trip";
  if (!meetsPrinted) checkText(caller, `the note on why it is labeled "${label}"`, note);
  const plain = { quantity, printed: printed ?? null, reference: reference ?? null, ours: ours ?? null };
  if (label === "not reproducible") return { row: { ...plain, tolerance: null, label, note: note! }, misses: [] };

  const target = reference ?? printed;
  if (typeof target !== "number" || typeof ours !== "number")
    throw new TypeError(`${caller} needs numbers for ours, and for reference or printed.`);
  const tolerance =
    typeof given === "string" && given.endsWith("%") ? (Number(given.slice(0, -1)) / 100) * Math.abs(target) : given;
  if (!(typeof tolerance === "number" && tolerance >= 0 && tolerance < Infinity))
    throw new RangeError(`${caller}: tolerance must be such as 0.01 or "3%", but got ${describeValue(given)}.`);
  const goals = [[target, tolerance]];
  if (meetsPrinted && reference !== undefined && typeof printed === "number")
    goals.push([printed, tolerance + roundingOf(printed)]);
  return {
    row: { ...plain, tolerance, label, note: note ?? null },
    misses: goals
      .filter(([goal, most]) => !(Math.abs(ours - goal) <= most))
      .map(([goal, most]) => `${quantity} is ${ours}, which is not within ${formatNumber(most)} of ${goal}`),
  };
}

/**
 * Sets computed numbers beside those of a paper. It throws if one is outside its tolerance, after showing the table. A row
 * that is `"reproduced"` must also meet its printed value, as far as that has digits.
 *
 * @example
 * comparisonTable([{ quantity: "B (GPa)", printed: 76, ours: 75.8, tolerance: "1%", label: "reproduced" }]);
 */
export function comparisonTable(rows: readonly ComparisonRow[]): Comparison {
  if (!Array.isArray(rows) || rows.length === 0)
    throw new TypeError(`comparisonTable: rows must be a list of at least one row, but got ${describeValue(rows)}.`);
  const verdicts = rows.map(judged);
  const plain = verdicts.map(({ row }) => row);
  // The numbers of one column have nothing in common, so each keeps its own digits.
  const shown = createTable(
    plain.map((row) =>
      Object.fromEntries(
        Object.entries(row).map(([name, value]) => [
          name,
          typeof value === "number" ? formatNumber(value, name === "tolerance" ? 2 : SHOWN_DIGITS) : value,
        ]),
      ),
    ),
  );
  const comparison: Comparison = {
    rows: plain,
    table: createTable(plain),
    [DISPLAY]: (): MimeBundle => ({ ...tableBundle(shown, Infinity), "application/json": { rows: plain } }),
  };
  Object.defineProperty(comparison, INSPECT, { value: () => tableText(shown, Infinity) });
  const misses = verdicts.flatMap((verdict) => verdict.misses);
  if (misses.length === 0) return comparison;
  display(comparison);
  throw new RangeError(`comparisonTable: ${misses.join("; ")}.`);
}
