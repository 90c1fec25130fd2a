import type { Chart } from "./chart.ts";
import { escapeMarkup, formatMeasurement, formatUnit } from "./format.ts";
import { DISPLAY, type MimeBundle } from "./host.ts";
import { activeHost, INSPECT, printed } from "./showing.ts";
import { NOT_MATH, tableHtml, tableText } from "./table-view.ts";
import type { Table } from "./table.ts";

/** One line of a result's summary. */
export interface Fact {
  label: string;
  value: number | string | boolean;
  /** The standard error of `value`. */
  error?: number;
  unit?: string;
}

/** What a result shows: a summary, then perhaps a table and a chart. */
export interface Description {
  title: string;
  facts: Fact[];
  table?: Table;
  chart?: Chart;
}

interface Result {
  readonly warnings: readonly string[];
}

const MAX_WARNINGS = 20;

function factText({ value, error, unit }: Fact): string {
  const text = typeof value === "boolean" ? (value ? "yes" : "no") : value;
  return `${typeof text === "number" ? formatMeasurement(text, error) : text}${unit ? ` ${formatUnit(unit)}` : ""}`;
}

function warningLines({ warnings = [] }: Result): string[] {
  const lines = warnings.slice(0, MAX_WARNINGS).map((warning) => `Warning: ${warning}`);
  const more = warnings.length - lines.length;
  return more > 0 ? [...lines, `… and ${more} more, in .warnings`] : lines;
}

function summaryText(result: Result, { title, facts, table }: Description): string {
  const width = Math.max(0, ...facts.map((fact) => fact.label.length));
  return [
    title,
    ...facts.map((fact) => `  ${fact.label.padEnd(width)}  ${factText(fact)}`),
    ...warningLines(result),
    ...(table ? [tableText(table)] : []),
  ].join("\n");
}

const fieldsLine = (result: Result): string => `Fields: ${Object.keys(result).join(", ")}`;

function summaryHtml(result: Result, { title, facts, table }: Description): string {
  const cell = (text: string): string => `<td style="text-align:left">${escapeMarkup(text)}</td>`;
  const rows = facts.map((fact) => `<tr>${cell(fact.label)}${cell(factText(fact))}</tr>`);
  const warnings = warningLines(result).map(
    (line) => `<div style="border-left:4px solid #e69f00;padding:2px 8px;margin:4px 0">${escapeMarkup(line)}</div>`,
  );
  return (
    `<div ${NOT_MATH}><strong>${escapeMarkup(title)}</strong>` +
    `<table style="margin:4px 0"><tbody>${rows.join("\n")}</tbody></table>${warnings.join("")}` +
    `${table ? tableHtml(table) : ""}` +
    `<div style="font-size:85%;opacity:.7">${escapeMarkup(fieldsLine(result))}</div></div>`
  );
}

/** A constructor that returns its argument lets a subclass put a private field on any object, invisibly and cheaply. */
class Adopter {
  constructor(target: object) {
    return target;
  }
}

class Described extends Adopter {
  #describe: () => Description;

  constructor(target: object, describe: () => Description) {
    super(target);
    this.#describe = describe;
  }

  static attach(target: object, describe: () => Description): void {
    if (#describe in target) target.#describe = describe;
    else new Described(target, describe);
  }

  static describe(target: object): Description | undefined {
    return #describe in target ? target.#describe() : undefined;
  }
}

/** What a value shows, if it is a result. */
export const descriptionOf = (value: unknown): Description | undefined =>
  typeof value === "object" && value !== null ? Described.describe(value) : undefined;

const displayMethod: PropertyDescriptor = {
  value(this: Result): MimeBundle {
    const description = Described.describe(this)!;
    const summary = { "text/html": summaryHtml(this, description), "text/plain": summaryText(this, description) };
    const host = activeHost();
    if (!description.chart || !host) return summary;
    host.display(summary);
    return description.chart[DISPLAY]();
  },
};

const inspectMethod: PropertyDescriptor = {
  value(this: Result, depth: number | null): string {
    const brief = `[Result: ${Object.keys(this).join(", ")}]`;
    return printed(this, depth, brief, () => `${summaryText(this, Described.describe(this)!)}\n${fieldsLine(this)}`);
  },
};

/** Makes the plain object `data` show itself in a cell and in `console.log`. `describe` runs only when it is shown. */
export function asResult<T extends Result>(data: T, describe: () => Description): T {
  Described.attach(data, describe);
  Object.defineProperty(data, DISPLAY, displayMethod);
  return Object.defineProperty(data, INSPECT, inspectMethod);
}
