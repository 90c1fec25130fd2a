import { vec } from "../../numerics/vectors.ts";
import { createChart, type Chart } from "../chart.ts";
import { formatNumber } from "../format.ts";
import { camera } from "./drawing.ts";
import { asIs, COLOR_SCALE, CONFIG, SCHEMA, titleOf, type Spec } from "./spec.ts";

/** A quadrilateral in pixels. Those of less depth lie farther away. */
export interface Face {
  readonly corners: readonly (readonly number[])[];
  readonly depth: number;
  readonly value: number;
}

/** Faces colored by their values under a legend, or plain without one. A face is one short row of numbers. */
export function facesLayer(faces: readonly Face[], legend: string | null | undefined): Spec {
  const ring = [0, 1, 2, 3, 0].map((k) => `[datum.c[${2 * k}] / 10, datum.c[${2 * k + 1}] / 10]`);
  const color = { field: "value", type: "quantitative", title: legend, ...COLOR_SCALE };
  return {
    data: {
      values: faces
        .toSorted((a, b) => a.depth - b.depth)
        .map(({ corners, value }) => ({
          value: Number(value.toPrecision(4)),
          c: corners.flat().map((part) => Math.round(10 * part)),
        })),
    },
    transform: [{ calculate: `{ type: "Polygon", coordinates: [[${ring.join(", ")}]] }`, as: "face" }],
    projection: { type: "identity", scale: 1, translate: [0, 0] },
    mark: {
      type: "geoshape",
      stroke: legend === undefined ? "#0072b2" : "#00000040",
      strokeWidth: 0.4,
      strokeJoin: "round",
      color: "#dbeaf4",
    },
    encoding: {
      shape: { field: "face", type: "geojson" },
      ...(legend !== undefined && { color, tooltip: [{ field: "value", type: "quantitative" }] }),
    },
  };
}

export interface SurfaceView {
  azimuth: number;
  elevation: number;
  legend?: string;
  title: string;
  notes?: readonly string[];
}

const [WIDTH, HEIGHT, MARGIN, ARM] = [400, 340, 6, 22];
const MOST_FACES = 40_000;

/** A surface in space through a grid of points in Å, colored by their values, with the directions of the axes and a scale. */
export function gridSurface(
  grid: readonly (readonly { point: readonly number[]; value: number }[])[],
  view: SurfaceView,
): Chart {
  if (grid.length * grid[0].length > MOST_FACES) throw new RangeError(`plot: a surface may have ${MOST_FACES} faces.`);
  const [right, up, eye] = camera(view.azimuth, view.elevation);
  const seen = grid.map((row) =>
    row.map(({ point, value }) => ({
      x: vec.dot(point, right),
      y: -vec.dot(point, up),
      z: vec.dot(point, eye),
      value,
    })),
  );
  const [[left, farRight], [top, bottom]] = (["x", "y"] as const).map((key) =>
    [Math.min, Math.max].map((pick) => seen.flat().reduce((best, at) => pick(best, at[key]), seen[0][0][key])),
  );
  const scale = Math.min(WIDTH / (farRight - left), HEIGHT / (bottom - top));
  const faces = seen.slice(1).flatMap((row, i) =>
    row.slice(1).map((_, j): Face => {
      const corners = [seen[i][j], row[j], row[j + 1], seen[i][j + 1]];
      const mean = (key: "z" | "value"): number => corners.reduce((sum, corner) => sum + corner[key], 0) / 4;
      return {
        corners: corners.map(({ x, y }) => [MARGIN + scale * (x - left), MARGIN + scale * (y - top)]),
        depth: mean("z"),
        value: mean("value"),
      };
    }),
  );
  const [x, y, bar] = [
    1.6 * ARM,
    2 * MARGIN + scale * (bottom - top) + 1.4 * ARM,
    10 ** Math.floor(Math.log10(110 / scale)),
  ];
  const marks = [
    ...[..."xyz"].flatMap((text, k) =>
      Math.abs(eye[k]) > 0.97
        ? []
        : [
            {
              text,
              x,
              y,
              u: x + ARM * right[k],
              v: y - ARM * up[k],
              p: x + 1.3 * ARM * right[k],
              q: y - 1.3 * ARM * up[k],
            },
          ],
    ),
    {
      text: `${formatNumber(bar)} Å`,
      x: 3 * x,
      y,
      u: 3 * x + bar * scale,
      v: y,
      p: 3 * x + (bar * scale) / 2,
      q: y + 10,
    },
  ];
  return createChart({
    $schema: SCHEMA,
    ...titleOf(view.title, view.notes ?? []),
    width: Math.round(Math.max(2 * MARGIN + scale * (farRight - left), 3 * x + bar * scale + ARM)),
    height: Math.round(y + ARM),
    view: { stroke: null },
    layer: [
      facesLayer(faces, view.legend),
      {
        data: { values: marks },
        mark: { type: "rule", color: "#444444" },
        encoding: { x: asIs("x"), y: asIs("y"), x2: { field: "u" }, y2: { field: "v" } },
      },
      {
        data: { values: marks },
        mark: { type: "text", fontSize: 11, color: "#444444" },
        encoding: { x: asIs("p"), y: asIs("q"), text: { field: "text" } },
      },
    ],
    config: CONFIG,
  });
}
