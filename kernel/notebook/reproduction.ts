// The report of `unitcell reproduce`: a section for each paper, under a count of the labels.
import { LABELS, type Comparison } from "../../lib/present/comparison.ts";
import { formatNumber } from "../../lib/present/format.ts";
import { headingOf } from "./bundled.ts";
import { joined, type Notebook } from "./notebook-file.ts";

const TITLE = "# The papers, reproduced";
const INTRODUCTION = `\`unitcell reproduce\` writes this page from the notebooks in \`notebooks/papers\`. Each section lists the paper's tables and
figures, and then the numbers that check them, with further checks of the method.

*Printed* is the paper's value. *Reference* is a value from outside unitcell: a closed form, a peer program, or "separate code", a
second program that was written from the paper's equations and is not part of this project. In a few rows it is unitcell's own result
by another method, which the row names. *Ours* is within the tolerance of the reference, or else of the printed value. Where only a
range can be asked for, the reference is its middle. Where the paper has only a plot, or no number, "reproduced" says that its model was
solved and meets the reference; the plot itself was not digitized.

| Label | Meaning |
| --- | --- |
| reproduced | Computed from the model, and meets the printed value |
| differs | Computed and checked another way; the printed value is off |
| substitute | The paper's data or program is not available; the same method ran on something else |
| round trip | Printed constants went in and came out; this tests only the pipeline |
| not reproducible | The paper does not give what is needed |
| drawn | A figure that the notebook draws, and no number checks |
| left out | A table or figure that the notebook does not compute |`;

/** Those of a table or figure. */
export const ITEM_LABELS = [...LABELS, "drawn", "left out"] as const;
const ITEMS_HEADING = "| In the paper | What it shows | Label |";
const NUMBERS_HEADING = ["Quantity", "Printed", "Reference", "Ours", "Tolerance", "Label", "Note"];

const line = (cells: readonly unknown[]): string => `| ${cells.join(" | ")} |`;
const table = (heading: readonly string[], rows: readonly (readonly unknown[])[]): string =>
  [heading, heading.map(() => "---"), ...rows].map(line).join("\n");

const cellOf = (value: number | string | null, digits: number): string =>
  typeof value === "number"
    ? formatNumber(value, digits)
    : (value ?? "").replace(/[\\|<*_]/g, "\\$&").replace(/\s+/g, " ");

/** The list of the paper's tables and figures, from the cell that holds it. */
export function itemsOf({ cells }: Notebook): string | undefined {
  const text = cells.map(({ source }) => joined(source)).find((own) => own.includes(`\n${ITEMS_HEADING}`));
  return text?.slice(text.indexOf(ITEMS_HEADING)).trim();
}

/** @param notebook It has run to its end. */
export function sectionOf(name: string, notebook: Notebook, scale: string, seconds: number): string {
  const last = notebook.cells.findLast((cell) => cell.cell_type === "code")!.outputs!.at(-1)!;
  const rows = (last.data["application/json"].rows as Comparison["rows"]).map((row) => [
    ...[row.quantity, row.printed, row.reference, row.ours].map((value) => cellOf(value, 7)),
    cellOf(row.tolerance, 2),
    row.label,
    cellOf(row.note, 7),
  ]);
  const time = seconds < 120 ? `${Math.round(seconds)} s` : `${Math.round(seconds / 60)} min`;
  const parts = [
    headingOf(notebook),
    `Scale: ${scale}. Time: ${time}.`,
    itemsOf(notebook),
    table(NUMBERS_HEADING, rows),
  ];
  return [`## ${name}`, ...parts].filter(Boolean).join("\n\n");
}

export const isReport = (text: string): boolean => text.startsWith(TITLE);

/** Whether the report has a run of this paper at its full scale. */
export const hasFullRun = (report: string, name: string): boolean => report.includes(`(#${name}) | paper |`);

/** The report with one section added or replaced. */
export function reportWith(report: string, section: string): string {
  const nameOf = (text: string): string => text.split("\n")[0].slice(3);
  const earlier = report
    .replaceAll("\r\n", "\n")
    .split(/^(?=## )/m)
    .slice(1);
  const sections = [...earlier.filter((text) => nameOf(text) !== nameOf(section)), section]
    .map((text) => text.trim())
    .sort();
  const parts = sections.map((text) => text.split(line(NUMBERS_HEADING)));
  const countOf = (text: string, label: string): number => text.split(` | ${label} |`).length - 1;
  const counts = parts.map(([, numbers]) => LABELS.map((label) => countOf(numbers, label)));
  const items = parts.map(([own]) => own).join("");
  const rows = sections.map((text, k) => [
    `[${nameOf(text)}](#${nameOf(text)})`,
    ...text.match(/^Scale: (\w+)\. Time: (.*)\.$/m)!.slice(1),
    ...counts[k],
  ]);
  const total = ["All", "", "", ...LABELS.map((_, k) => counts.reduce((sum, own) => sum + own[k], 0))];
  const summary = [
    "The tables and figures that hold a result:",
    table(ITEM_LABELS, [ITEM_LABELS.map((label) => countOf(items, label))]),
    "The numbers:",
    table(["Paper", "Scale", "Time", ...LABELS], [...rows, total]),
  ];
  return `${[TITLE, INTRODUCTION, ...summary, ...sections].join("\n\n")}\n`;
}
