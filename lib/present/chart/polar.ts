import { createChart, type Chart } from "../chart.ts";
import { formatNumber } from "../format.ts";
import { asIs, CONFIG, SCHEMA } from "./spec.ts";

export interface PolarPoint {
  /** In degrees, counterclockwise from the right. */
  angle: number;
  value: number;
  series?: string;
}

export interface PolarLayout {
  /** The names of the directions at 0° and 90°. */
  axes: readonly string[];
  /** The least and the greatest value that the rings must hold. */
  extent: readonly [number, number];
  /** In pixels. */
  size: number;
  hasLegend: boolean;
}

const MARGIN = 16;

/** Round values from the center to the rim. The center is zero, unless there are negative values. */
function ringsOf([least, greatest]: readonly [number, number]): number[] {
  const [low, high] = [Math.min(0, least), Math.max(0, greatest)];
  const rough = (high - low || 1) / 4;
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
    .find((size) => size >= rough)!;
  const first = Math.floor(low / step + 1e-9);
  return Array.from({ length: Math.max(2, Math.ceil(high / step - 1e-9) - first + 1) }, (_, k) => (first + k) * step);
}

/** Closed curves of a value against the angle, over labeled rings. */
export function polar(points: readonly PolarPoint[], { axes, extent, size, hasLegend }: PolarLayout): Chart {
  const rings = ringsOf(extent);
  const [center, rim] = [size / 2 + MARGIN, size / 2];
  const radiusOf = (value: number): number => (rim * (value - rings[0])) / (rings.at(-1)! - rings[0]);
  const at = (angle: number, radius: number): { x: number; y: number } => ({
    x: Math.round(10 * (center + radius * Math.cos((angle * Math.PI) / 180))) / 10,
    y: Math.round(10 * (center - radius * Math.sin((angle * Math.PI) / 180))) / 10,
  });
  const place = { x: asIs("x"), y: asIs("y") };
  const spokes = [0, 30, 60, 90, 120, 150].map((angle) => ({
    ...at(angle, rim),
    u: at(angle, -rim).x,
    v: at(angle, -rim).y,
  }));
  const texts = [
    ...rings.map((value) => ({ ...at(72, radiusOf(value)), text: formatNumber(value, 3), size: 10 })),
    ...axes.map((text, k) => ({ ...at(90 * k, rim + 9), text, size: 13 })),
  ];
  const color = { field: "series", type: "nominal", sort: null, title: null, ...(!hasLegend && { legend: null }) };
  return createChart({
    $schema: SCHEMA,
    width: 2 * center,
    height: 2 * center,
    view: { stroke: null },
    layer: [
      {
        data: { values: spokes },
        mark: { type: "rule", color: "#e4e4e4" },
        encoding: { ...place, x2: { field: "u" }, y2: { field: "v" } },
      },
      {
        // The size of a circle is the area of the square around it.
        data: {
          values: rings.slice(1).map((value) => ({
            ...at(0, 0),
            size: (2 * radiusOf(value)) ** 2,
            shade: value === 0 ? "#777777" : "#d4d4d4",
          })),
        },
        mark: { type: "point", strokeWidth: 1, opacity: 1 },
        encoding: {
          ...place,
          size: { field: "size", type: "quantitative", scale: null },
          stroke: { field: "shade", type: "nominal", scale: null },
        },
      },
      {
        data: {
          values: points.map(({ angle, value, series }) => ({
            ...at(angle, radiusOf(value)),
            angle,
            value: Number(value.toPrecision(5)),
            ...(series && { series }),
          })),
        },
        mark: { type: "line", order: false, point: "transparent" },
        encoding: {
          ...place,
          ...(points[0].series && { color }),
          tooltip: ["angle", "value"].map((field) => ({ field, type: "quantitative" })),
        },
      },
      {
        data: { values: texts },
        mark: { type: "text", color: "#444444" },
        encoding: { ...place, text: { field: "text" }, size: { field: "size", type: "quantitative", scale: null } },
      },
    ],
    config: CONFIG,
  });
}
