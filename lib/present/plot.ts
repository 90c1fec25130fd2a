import { chartFromSpec, type Chart } from "./chart.ts";
import type { PanelOptions, PlotOptions } from "./plot-options.ts";
import { toTable, type TableData } from "./table.ts";

export type { Chart, PanelOptions, PlotOptions };

export function plot(table: TableData, options: PlotOptions): Chart {
  const x = { field: options.x, type: "quantitative", bin: !options.y };
  const y = options.y ? { field: [options.y].flat()[0], type: "quantitative" } : { aggregate: "count" };
  const values = toTable("plot", table).objects({ limit: 2000 });
  return chartFromSpec({ data: { values }, mark: options.y ? "point" : "bar", encoding: { x, y } });
}
export function layer(...charts: Chart[]): Chart {
  return chartFromSpec({ layer: charts.map((chart) => chart.spec) });
}
export function panels(charts: readonly Chart[], options: PanelOptions = {}): Chart {
  return chartFromSpec({ concat: charts.map((chart) => chart.spec), columns: options.columns ?? 2 });
}
