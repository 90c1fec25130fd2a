import { createTable, type Table } from "../present/table.ts";
import { STANDARD_COLUMNS, type Column } from "./columns.ts";
import type { StructureData } from "./structure-data.ts";

const AXES = ["x", "y", "z"];

/** A row an atom. A column of vectors becomes NAME_x, NAME_y, NAME_z; one of other rows, NAME_0, NAME_1, … */
export function atomTable({
  species,
  positions,
  columns,
}: Pick<StructureData, "species" | "positions" | "columns">): Table {
  const tableColumns = new Map<string, unknown[]>([["species", [...species]]]);
  const units: Record<string, string> = {};
  const add = (wanted: string, { width, values }: Column, component: number, unit?: string): void => {
    let name = wanted;
    while (tableColumns.has(name)) name += "_";
    tableColumns.set(
      name,
      species.map((_, atom) => values[width * atom + component]),
    );
    if (unit) units[name] = unit;
  };
  AXES.forEach((axis, k) => add(axis, { width: 3, values: positions }, k, "Å"));
  for (const [name, column] of columns) {
    for (let k = 0; k < column.width; k++) {
      const suffix = column.width === 1 ? "" : `_${column.width === 3 ? AXES[k] : k}`;
      add(name + suffix, column, k, STANDARD_COLUMNS.get(name)?.unit);
    }
  }
  return createTable(Object.fromEntries(tableColumns), { units });
}
