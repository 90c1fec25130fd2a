// The report of `unitcell reproduce`: a section for each paper, under a count of the labels.
import { LABELS, type Comparison } from "../../lib/present/comparison.ts";
import { formatNumber } from "../../lib/present/format.ts";
import { headingOf } from "./bundled.ts";
import type { Notebook } from "./notebook-file.ts";

const TITLE = "# The papers, reproduced";
const INTRODUCTION = `\`unitcell reproduce\` writes this page from the notebooks in \`notebooks/papers\`. Each row is a number
of a paper's table or figure, or an independent check, and is within its tolerance of the reference, or else of the printed value.

| Label | Meaning |
| --- | --- |
| reproduced | Computed from the model, and meets the printed value |
| differs | Computed and checked another way; the printed value is off |
| substitute | The paper's data or program is not available; the same method ran on something else |
| round trip | Printed constants went in and came out; this tests only the pipeline |
| not reproducible | The paper does not give what is needed |`;

const line = (cells: readonly unknown[]): string => `| ${cells.join(" | ")} |`;
const table = (heading: readonly string[], rows: readonly (readonly unknown[])[]): string =>
  [heading, heading.map(() => "---"), ...rows].map(line).join("\n");

const cellOf = (value: number | string | null, digits: number): string =>
  typeof value === "number"
    ? formatNumber(value, digits)
    : (value ?? "").replace(/[\\|<*_]/g, "\\$&").replace(/\s+/g, " ");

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
  const body = table(["Quantity", "Printed", "Reference", "Ours", "Tolerance", "Label", "Note"], rows);
  return `## ${name}\n\n${headingOf(notebook)}\n\nScale: ${scale}. Time: ${time}.\n\n${body}`;
}

export const isReport = (text: string): boolean => text.startsWith(TITLE);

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
  const counts = sections.map((text) => LABELS.map((label) => text.split(` | ${label} |`).length - 1));
  const rows = sections.map((text, k) => [
    `[${nameOf(text)}](#${nameOf(text)})`,
    ...text.match(/^Scale: (\w+)\. Time: (.*)\.$/m)!.slice(1),
    ...counts[k],
  ]);
  const total = ["All", "", "", ...LABELS.map((_, k) => counts.reduce((sum, own) => sum + own[k], 0))];
  return `${[TITLE, INTRODUCTION, table(["Paper", "Scale", "Time", ...LABELS], [...rows, total]), ...sections].join("\n\n")}\n`;
}
