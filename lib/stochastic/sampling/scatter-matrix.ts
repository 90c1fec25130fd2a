import { checkInteger } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { createChart, type Chart } from "../../present/chart.ts";
import { titleOf, type Spec } from "../../present/chart/spec.ts";
import { formatCount } from "../../present/format.ts";
import { panels, plot } from "../../present/plot.ts";
import { checkColumn, createTable, toTable, unitsOf, type TableData } from "../../present/table.ts";
import { numericColumns, samplesOf } from "./monte-carlo-error.ts";

export interface ScatterMatrixOptions {
  /** From 2 to 8 columns. Default: all that hold numbers and vary. */
  columns?: readonly string[];
  title?: string;
  /** The side of each small chart, in pixels. Default 130. */
  size?: number;
}

const [MOST_COLUMNS, MOST_POINTS] = [8, 1000];

/**
 * Each column against each other one, with their histograms on the diagonal.
 *
 * @example
 * const samples = sampleLennardJones({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05, count: 100 });
 * scatterMatrix(samples, { columns: ["epsilon", "sigma"] });
 */
export function scatterMatrix(samples: TableData, options: ScatterMatrixOptions = {}): Chart {
  const caller = "scatterMatrix";
  const source = toTable(caller, samples);
  checkOptions(caller, options, ["columns", "title", "size"]);
  const varying = (): string[] => numericColumns(source).filter((name) => new Set(source.array(name)).size > 1);
  const names = [options.columns ?? varying()].flat().map((name) => checkColumn(caller, source, "columns", name));
  if (names.length < 2 || names.length > MOST_COLUMNS)
    throw new RangeError(`${caller}: give from 2 to ${MOST_COLUMNS} columns, but there are ${names.length}.`);
  const size = checkInteger(caller, "size", options.size ?? 130, 40, 1000);
  const [notes, units]: [string[], Map<string, string>] = [[], new Map(Object.entries(unitsOf(source)))];
  const found = samplesOf(
    caller,
    source.select(source.columnNames().filter((name) => names.includes(name))),
    names,
    notes,
  );
  const fields = names.map((_, k) => `c${k}`);
  const all = createTable(Object.fromEntries(fields.map((field, k) => [field, found[k].values])), {
    units: Object.fromEntries(fields.map((field, k) => [field, units.get(names[k])])),
  });
  const count = all.numRows();
  const shown = all.slice(0, MOST_POINTS);
  if (count > MOST_POINTS)
    notes.push(`The points are the first ${formatCount(shown.numRows())} of ${formatCount(count)} rows.`);
  // The points are stored once, for all the small charts.
  const values: Spec[] = Array.from({ length: shown.numRows() }, () => ({}));
  const charts = fields.flatMap((y, row) =>
    fields.map((x, column) => {
      const frame = { x, xTitle: names[column], width: size, height: size };
      const { data, ...spec } = plot(row === column ? all : shown, {
        ...frame,
        ...(row !== column && { y, yTitle: names[row], mark: "point" }),
      }).spec;
      delete spec.title;
      if (row < names.length - 1) spec.encoding.x.title = null;
      if (column > (row === 0 ? 1 : 0) && row !== column) spec.encoding.y.title = null;
      if (row === column) return { ...spec, data };
      data.values.forEach((datum: Spec, k: number) => Object.assign(values[k], datum));
      return spec;
    }),
  );
  const { spec } = panels(charts, { columns: names.length, title: options.title });
  return createChart({ ...spec, ...titleOf(options.title ?? "Scatter matrix", notes), data: { values }, spacing: 8 });
}
