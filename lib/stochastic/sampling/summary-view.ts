import { inWords } from "../../present/chart/channel.ts";
import { formatCount, formatMeasurement, formatUnit } from "../../present/format.ts";
import { panels, plot, type Chart, type PlotOptions } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { Sensitivity } from "./sensitivity-indices.ts";
import type { SampleSummary } from "./summarize-samples.ts";

type Frame = Pick<PlotOptions, "title" | "width" | "height">;

const MOST_PANELS = 12;

/** One chart, or small ones side by side. */
export function eachOf(names: readonly string[], title: string, chartOf: (name: string, frame: Frame) => Chart): Chart {
  if (names.length === 1) return chartOf(names[0], { title });
  return panels(
    names.slice(0, MOST_PANELS).map((name) => chartOf(name, { width: 220, height: 150 })),
    {
      columns: names.length === 4 ? 2 : 3,
      title: names.length > MOST_PANELS ? `${title}: the first ${MOST_PANELS} of ${names.length} quantities` : title,
    },
  );
}

export const histogramChart = (name: string, value: Float64Array, unit: string | undefined, frame: Frame): Chart =>
  plot(createTable({ value }, { units: { value: unit } }), { x: "value", xTitle: inWords(name), ...frame });

export const convergenceChart = (name: string, table: Table, frame: Frame): Chart =>
  plot(table, {
    x: "count",
    y: "mean",
    yError: "error",
    logX: true,
    xTitle: "samples",
    yTitle: `mean ${inWords(name)}`,
    ...frame,
  });

export function describeSummary(summary: SampleSummary): Description {
  const { table, coverage } = summary;
  const rows = [...table].map((row) => ({
    quantity: row.quantity,
    unit: formatUnit(row.unit),
    ...Object.fromEntries(
      ["mean", "deviation", "low", "median", "high"].map((name) => [
        name,
        formatMeasurement(row[name], row[`${name}Error`] || undefined),
      ]),
    ),
  }));
  return {
    title: `Summary of ${formatCount(Math.max(...table.array("count")))} samples, with Monte Carlo errors`,
    facts: [{ label: "from low to high", value: `${Number((100 * coverage).toPrecision(6))}% of the samples` }],
    table: createTable(rows),
    chart: summary.plot(),
  };
}

export function describeSensitivity(sensitivity: Sensitivity, evaluations: number): Description {
  const share = (value: number, error: number): string =>
    `${(100 * value).toFixed(1)}${Number.isNaN(error) ? "" : ` ± ${(100 * error).toFixed(1)}`}`;
  const rows = [...sensitivity.table].map((row) => ({
    quantity: row.quantity,
    parameter: row.parameter,
    "first order": share(row.firstOrder, row.firstOrderError),
    total: share(row.total, row.totalError),
  }));
  return {
    title: "Sensitivity indices, in % of the variance",
    facts: [{ label: "evaluations", value: evaluations }],
    table: createTable(rows),
    chart: sensitivity.plot(),
  };
}

export function sensitivityChart({ indices }: Sensitivity, name: string, frame: Frame): Chart {
  const rows = Object.entries(indices[name]).flatMap(([parameter, own]) => [
    { parameter, index: "first order", share: own.firstOrder, error: own.firstOrderError },
    { parameter, index: "total", share: own.total, error: own.totalError },
  ]);
  const axes = {
    x: "parameter",
    y: "share",
    yError: "error",
    color: "index",
    yTitle: `share of the variance of ${inWords(name)}`,
  };
  return plot(rows, { ...axes, mark: "bar", ...frame });
}
