import { escapeMarkup, formatColumn, formatCount, formatUnit, titleWithUnit } from "./format.ts";
import type { MimeBundle } from "./host.ts";
import { storedUnits } from "./table-units.ts";
import type { Table } from "./table.ts";

/** A table of up to this many rows shows whole; a longer one shows its first and last `END_ROWS`. */
const WHOLE_ROWS = 40;
const END_ROWS = 8;
const MAX_COLUMNS = 40;
const GAP = "⋮";

interface ShownColumn {
  name: string;
  unit: string | undefined;
  isNumeric: boolean;
  cells: string[];
}

/** `20 rows × 3 columns` */
export function tableSize(table: Table): string {
  const counted = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
  return `${counted(table.numRows(), "row")} × ${counted(table.numCols(), "column")}`;
}

function excerpt(table: Table, limit: number | undefined): { columns: ShownColumn[]; footer: string } {
  const total = table.numRows();
  const count = total <= (limit ?? WHOLE_ROWS) ? total : (limit ?? 2 * END_ROWS);
  const head = count < total ? Math.ceil(count / 2) : total;
  const rows = Array.from({ length: count }, (_, i) => (i < head ? i : total - count + i));
  const names = table.columnNames().slice(0, MAX_COLUMNS);
  const columns = names.map((name) => {
    const values = rows.map((row): unknown => table.get(name, row));
    const cells = formatColumn(values);
    if (count < total) cells.splice(head, 0, GAP);
    const isNumeric = values.every((value) => value == null || typeof value === "number" || typeof value === "bigint");
    return { name, unit: storedUnits(table).get(name), isNumeric, cells };
  });
  const notes = [tableSize(table)];
  if (table.isGrouped()) notes.push(`grouped by ${table.groups().names.join(", ")}`);
  if (count < total) notes.push(`${count} rows shown; display(table, { rows }) shows more`);
  if (names.length < table.numCols()) notes.push(`the first ${names.length} columns shown`);
  return { columns, footer: notes.join(" · ") };
}

/** A table as aligned text. `limit` is the most rows to show. */
export function tableText(table: Table, limit?: number): string {
  const { columns, footer } = excerpt(table, limit);
  const padded = columns.map(({ name, unit, isNumeric, cells }) => {
    const lines = [titleWithUnit(name, unit), ...cells].map((cell) => cell.replace(/\s/g, " "));
    const width = lines.reduce((widest, line) => Math.max(widest, line.length), 0);
    return lines.map((line) => (isNumeric ? line.padStart(width) : line.padEnd(width)));
  });
  const lines = (padded[0] ?? []).map((_, row) => padded.map((column) => column[row]).join("  "));
  return [...lines.map((line) => line.trimEnd()), footer].join("\n");
}

/** JupyterLab typesets what stands between dollar signs, except within an element of these classes. */
export const NOT_MATH = 'class="tex2jax_ignore mathjax_ignore"';

/** A table as HTML, which takes its colors from the page. `limit` is the most rows to show. */
export function tableHtml(table: Table, limit?: number): string {
  const { columns, footer } = excerpt(table, limit);
  const align = (column: ShownColumn): string => (column.isNumeric ? "" : ' style="text-align:left"');
  // A narrow column of long messages would make every row tall.
  const headStyle = (column: ShownColumn): string =>
    column.cells.some((cell) => cell.length > 80) ? ' style="text-align:left;min-width:30em"' : align(column);
  const header = columns.map((column) => {
    const unit = column.unit && ` <span style="font-weight:normal">(${escapeMarkup(formatUnit(column.unit))})</span>`;
    return `<th${headStyle(column)}>${escapeMarkup(column.name)}${unit ?? ""}</th>`;
  });
  const body = (columns[0]?.cells ?? []).map(
    (_, row) =>
      `<tr>${columns.map((column) => `<td${align(column)}>${escapeMarkup(column.cells[row])}</td>`).join("")}</tr>`,
  );
  return (
    `<div ${NOT_MATH} style="overflow-x:auto">` +
    `<table style="margin:0;text-align:right;font-variant-numeric:tabular-nums">` +
    `<thead><tr>${header.join("")}</tr></thead><tbody>${body.join("\n")}</tbody></table>` +
    `<div style="font-size:85%;opacity:.7;margin-top:4px">${escapeMarkup(footer)}</div></div>`
  );
}

export function tableBundle(table: Table, limit?: number): MimeBundle {
  return { "text/html": tableHtml(table, limit), "text/plain": tableText(table, limit) };
}
