import { meanOf } from "../../numerics/arrays.ts";
import { formatCount } from "../../present/format.ts";
import type { Table } from "../../present/table.ts";
import { REPLICATE } from "./sample-parameters.ts";

/** Values of one quantity, and the independent set that each belongs to. Without `sets`, each value is independent. */
export interface Samples {
  readonly values: Float64Array;
  readonly sets: ArrayLike<unknown> | undefined;
}

/**
 * The standard error of the mean, from the scatter of the sets' sums; NaN for a single set. Any smooth statistic gets its
 * error this way, from the values of its influence function.
 */
export function errorOfMean({ values, sets }: Samples): number {
  const mean = meanOf(values);
  let deviations: Float64Array = values.map((value) => value - mean);
  if (sets) {
    const sums = new Map<unknown, number>();
    deviations.forEach((deviation, k) => sums.set(sets[k], (sums.get(sets[k]) ?? 0) + deviation));
    deviations = Float64Array.from(sums.values());
  }
  const { length } = deviations;
  const squares = deviations.reduce((sum, deviation) => sum + deviation * deviation, 0);
  return length > 1 ? Math.sqrt((squares * length) / (length - 1)) / values.length : NaN;
}

export const isSample = (value: unknown): value is number | boolean =>
  Number.isFinite(value) || typeof value === "boolean";

/** The columns with numbers, or with true and false. */
export const numericColumns = (table: Table): string[] =>
  table.columnNames().filter((name) => name !== REPLICATE && table.array(name).some(isSample));

/** The columns' values in the rows where all of them have one. Those left out are reported in `warnings`. */
export function samplesOf(caller: string, table: Table, names: readonly string[], warnings: string[]): Samples[] {
  const columns = names.map((name) => table.array(name));
  const rows: number[] = [];
  for (let row = 0; row < table.numRows(); row++) if (columns.every((column) => isSample(column[row]))) rows.push(row);
  if (rows.length < 2)
    throw new RangeError(
      `${caller}: ${names.join(" and ")} must have numbers in at least 2 rows, but has ${rows.length}.`,
    );
  if (rows.length < table.numRows())
    warnings.push(
      `${formatCount(table.numRows() - rows.length)} of ${formatCount(table.numRows())} rows have no value of ${names.join(" or ")}. They are left out, which biases the result if they are not like the others.`,
    );
  const replicate = table.columnNames().includes(REPLICATE) ? table.array(REPLICATE) : undefined;
  const sets = replicate && rows.map((row) => replicate[row]);
  if (sets?.every((set) => set === sets[0]) && !warnings.includes(ONE_SET)) warnings.push(ONE_SET);
  return columns.map((column) => ({
    values: new Float64Array(rows.length).map((_, k) => Number(column[rows[k]])),
    sets,
  }));
}

export const ONE_SET = "A single replicate gives no error bars. Sample with at least 2.";
