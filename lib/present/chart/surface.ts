import { linspace, vec } from "../../numerics/vectors.ts";
import { createChart, type Chart } from "../chart.ts";
import { camera } from "./drawing.ts";
import { facesLayer } from "./grid-surface.ts";
import { asIs, CONFIG, SCHEMA, type Spec } from "./spec.ts";

const [SIZE, BANDS] = [320, 30];
/** The length of the axes, over the largest radius. */
const REACH = 1.25;

const directionAt = (polar: number, around: number): number[] => [
  Math.sin(polar) * Math.cos(around),
  Math.sin(polar) * Math.sin(around),
  Math.cos(polar),
];

/** The surface whose distance from the origin is the size of a function of the direction, colored by its value. */
export function radialSurface(
  valueAlong: (direction: number[]) => number,
  view: { azimuth: number; elevation: number; legend?: string },
): Chart {
  const [right, up, eye] = camera(view.azimuth, view.elevation);
  const grid = linspace(0, Math.PI, BANDS + 1).map((polar) =>
    linspace(0, 2 * Math.PI, 2 * BANDS + 1).map((around) => {
      const value = valueAlong(directionAt(polar, around));
      return { value, point: vec.scale(directionAt(polar, around), Math.abs(value)) };
    }),
  );
  const largest = Math.max(...grid.flat().map(({ value }) => Math.abs(value))) || 1;
  const scale = SIZE / (2 * 1.08 * REACH * largest);
  const pixels = (point: number[]): number[] =>
    [vec.dot(point, right), -vec.dot(point, up)].map((value) => Math.round(10 * (SIZE / 2 + scale * value)) / 10);
  const faces = grid.slice(1).flatMap((row, i) =>
    row.slice(1).flatMap((_, j) => {
      const corners = [grid[i][j], row[j], row[j + 1], grid[i][j + 1]];
      const points = corners.map(({ point }) => point);
      const normal = vec.cross(vec.subtract(points[2], points[0]), vec.subtract(points[3], points[1]));
      if (vec.dot(normal, eye) <= 0) return [];
      const depth = points.reduce((sum, point) => sum + vec.dot(point, eye), 0);
      return [
        { corners: points.map(pixels), depth, value: corners.reduce((sum, corner) => sum + corner.value, 0) / 4 },
      ];
    }),
  );
  const axes = [..."xyz"].map((text, k) => {
    const along = (length: number): number[] => pixels([0, 0, 0].with(k, length));
    const [[x, y], [u, v], [p, q]] = [
      Math.abs(valueAlong([0, 0, 0].with(k, 1))),
      REACH * largest,
      1.06 * REACH * largest,
    ].map(along);
    return { text, x, y, u, v, p, q, isInFront: eye[k] >= 0 };
  });
  const lines = (isInFront: boolean): Spec => ({
    data: { values: axes.filter((axis) => axis.isInFront === isInFront) },
    mark: { type: "rule", color: "#444444" },
    encoding: { x: asIs("x"), y: asIs("y"), x2: { field: "u" }, y2: { field: "v" } },
  });
  return createChart({
    $schema: SCHEMA,
    width: SIZE,
    height: SIZE,
    view: { stroke: null },
    layer: [
      lines(false),
      facesLayer(faces, view.legend ?? null),
      lines(true),
      {
        data: { values: axes },
        mark: { type: "text", fontSize: 13, color: "#444444" },
        encoding: { x: asIs("p"), y: asIs("q"), text: { field: "text" } },
      },
    ],
    config: CONFIG,
  });
}
