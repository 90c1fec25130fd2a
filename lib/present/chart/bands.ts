import { createChart, type Chart } from "../chart.ts";
import { plot } from "../plot.ts";
import type { Table } from "../table.ts";

/** A line of `y` against the column `distance` for each value of `band` and of the column `piece`, with the corners of the path marked and named. */
export function bandChart(
  table: Table,
  y: string,
  band: string,
  corners: readonly { label: string; distance: number }[],
  title: string,
): Chart {
  const { data, mark, encoding, params, ...frame } = plot(table, {
    x: "distance",
    y,
    color: band,
    mark: "line",
    title,
  }).spec;
  const x = { ...encoding.x, axis: null, scale: { nice: false, zero: false } };
  const lines = {
    data,
    mark: { ...mark, point: "transparent", strokeWidth: 1.5 },
    params,
    encoding: {
      x,
      y: encoding.y,
      detail: [band, "piece"].map((field) => ({ field, type: "nominal" })),
      tooltip: encoding.tooltip,
    },
  };
  const ofCorners = { data: { values: corners } };
  const rules = { ...ofCorners, mark: { type: "rule", color: "#bbbbbb" }, encoding: { x } };
  const text = { type: "text", baseline: "top", dy: 6, fontSize: 13, color: "black", clip: false };
  const labels = { ...ofCorners, mark: text, encoding: { x, y: { value: frame.height }, text: { field: "label" } } };
  return createChart({ ...frame, layer: [rules, lines, labels] });
}
