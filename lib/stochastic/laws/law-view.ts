import { checkNumbers } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { layer, plot, type Chart, type PlotOptions } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable } from "../../present/table.ts";
import type { Law } from "./law.ts";

export interface LawPlotOptions extends Pick<PlotOptions, "title" | "xTitle" | "width" | "height" | "bins"> {
  /** Values to set against the law, such as `table.array("K")`. */
  samples?: ArrayLike<number>;
}

export function lawChart(law: Law, options: LawPlotOptions): Chart {
  checkOptions("plot", options, ["samples", "title", "xTitle", "width", "height", "bins"]);
  const { samples, bins, ...frame } = options;
  const axes = { x: "value", yTitle: "probability density", ...frame, title: frame.title ?? law.name };
  if (samples === undefined) return plot(law.curve(), { ...axes, y: "density" });
  const table = createTable({ value: checkNumbers("plot", "samples", samples) }, { units: { value: law.unit } });
  return layer(
    plot(table, { ...axes, bins, density: true, label: "samples" }),
    plot(law.curve({ points: 100 }), { ...axes, y: "density", label: "law" }),
  );
}

export const describeLaw = (law: Law): Description => ({
  title: law.name,
  facts: [
    { label: "mean", value: law.mean, unit: law.unit },
    { label: "deviation", value: law.deviation, unit: law.unit },
  ],
  chart: law.plot(),
});
