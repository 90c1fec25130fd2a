import { createChart, type Chart } from "../chart.ts";
import { plot } from "../plot.ts";
import type { Table } from "../table.ts";
import type { Spec } from "./spec.ts";

/** A rule at each corner of a path, with its name beneath the chart. */
export function cornerLayers(corners: readonly { label: string; distance: number }[], x: Spec, height: number): Spec[] {
  const data = { values: corners };
  // Corners without a name have their coordinates, which side by side would overlap.
  const placing = corners.some(({ label }) => label.includes("("))
    ? { angle: 315, align: "right", baseline: "top", dx: -4, dy: 2, fontSize: 10 }
    : { baseline: "top", dy: 6, fontSize: 13 };
  const text = { type: "text", ...placing, color: "black", clip: false };
  return [
    { data, mark: { type: "rule", color: "#bbbbbb" }, encoding: { x } },
    { data, mark: text, encoding: { x, y: { value: height }, text: { field: "label" } } },
  ];
}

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
  return createChart({ ...frame, layer: [...cornerLayers(corners, x, frame.height), lines] });
}
