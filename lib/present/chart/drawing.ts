import { vec } from "../../numerics/vectors.ts";
import { createChart, type Chart } from "../chart.ts";
import { asIs, CONFIG, SCHEMA, titleOf, type Spec } from "./spec.ts";

export type Point = readonly [number, number];

export interface Stroke {
  from: Point;
  to: Point;
  color: string;
  /** In pixels. */
  width: number;
  isDashed?: boolean;
}

export interface Caption {
  text: string;
  at: Point;
  color: string;
  hasDot?: boolean;
}

const SIZE = 340;
const CAPTION_OFFSET = 13;

/** The directions to the right, upwards and to the eye, for a view from angles in degrees. */
export function camera(azimuth: number, elevation: number): number[][] {
  const [p, q] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
  const [right, eye] = [
    [-Math.sin(p), Math.cos(p), 0],
    [Math.cos(p) * Math.cos(q), Math.sin(p) * Math.cos(q), Math.sin(q)],
  ];
  return [right, vec.cross(eye, right), eye];
}

/** The place of a caption, in pixels: beside its point, where it is farthest from lines and from other points. */
function besidePoint([x, y]: Point, strokes: [Point, Point][], taken: Point[]): Point {
  const clearance = ([u, v]: Point): number =>
    Math.min(
      ...taken.map(([p, q]) => (p === x && q === y ? Infinity : Math.hypot(u - p, v - q) - 6)),
      ...strokes.map(([[x1, y1], [x2, y2]]) => {
        const along = ((u - x1) * (x2 - x1) + (v - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2 || 1);
        const t = Math.max(0, Math.min(1, along));
        return Math.hypot(u - x1 - t * (x2 - x1), v - y1 - t * (y2 - y1));
      }),
    );
  return Array.from({ length: 16 }, (_, k): Point => [
    x + CAPTION_OFFSET * Math.cos((k * Math.PI) / 8),
    y + CAPTION_OFFSET * Math.sin((k * Math.PI) / 8),
  ]).reduce((best, place) => (clearance(place) > clearance(best) ? place : best));
}

/** Lines and named points, to scale and without axes. */
export function drawing(
  strokes: readonly Stroke[],
  captions: readonly Caption[],
  title: string,
  notes: readonly string[],
  dotArea = 50,
): Chart {
  const all = [...strokes.flatMap(({ from, to }) => [from, to]), ...captions.map(({ at }) => at)];
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((k) => all.reduce((best, point) => pick(best, point[k]), all[0][k])),
  );
  const [scale, margin] = [SIZE / Math.max(high[0] - low[0], high[1] - low[1]), 2 * CAPTION_OFFSET];
  const pixels = ([x, y]: Point): Point => [margin + scale * (x - low[0]), margin + scale * (high[1] - y)];
  const lines = strokes.map(({ from, to }): [Point, Point] => [pixels(from), pixels(to)]);
  const taken = captions.map(({ at }) => pixels(at));
  const texts = captions.flatMap(({ text, color }, k) => {
    if (text === "") return [];
    const [x, y] = taken[taken.push(besidePoint(taken[k], lines, taken)) - 1];
    return { x, y, text, color };
  });
  const encoding = { x: asIs("x"), y: asIs("y"), color: { field: "color", type: "nominal", scale: null } };
  // One layer for each kind of line keeps the data short.
  const kinds = new Map<string, Spec>();
  strokes.forEach(({ color, width, isDashed }, k) => {
    const key = `${color} ${width} ${isDashed}`;
    const mark = {
      type: "rule",
      color,
      strokeWidth: width,
      strokeCap: "round",
      ...(isDashed && { strokeDash: [3, 4] }),
    };
    if (!kinds.has(key))
      kinds.set(key, {
        data: { values: [] },
        mark,
        encoding: { x: asIs("x"), y: asIs("y"), x2: { field: "u" }, y2: { field: "v" } },
      });
    const [x, y, u, v] = lines[k].flat().map((value) => Math.round(10 * value) / 10);
    kinds.get(key)!.data.values.push({ x, y, u, v });
  });
  const dots = captions.flatMap(({ color, hasDot }, k) => (hasDot ? [{ x: taken[k][0], y: taken[k][1], color }] : []));
  return createChart({
    $schema: SCHEMA,
    ...titleOf(title, notes),
    width: Math.round(2 * margin + scale * (high[0] - low[0])),
    height: Math.round(2 * margin + scale * (high[1] - low[1])),
    layer: [
      ...kinds.values(),
      { data: { values: dots }, mark: { type: "circle", size: dotArea, opacity: 1 }, encoding },
      {
        data: { values: texts },
        mark: { type: "text", fontSize: 14 },
        encoding: { ...encoding, text: { field: "text" } },
      },
    ],
    view: { stroke: null },
    config: CONFIG,
  });
}
