import { checkFinite } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { vec } from "../../numerics/vectors.ts";
import { createChart, type Chart } from "../chart.ts";
import { camera } from "./drawing.ts";
import { asIs, COLOR_SCALE, CONFIG, PALETTE, SCHEMA, titleOf, type Spec } from "./spec.ts";

type Point = readonly number[];

/** From where a surface is seen, in degrees. */
export interface ViewAngles {
  /** From the x axis towards y. */
  azimuth?: number;
  /** Above the xy plane. */
  elevation?: number;
}

export interface FacetScene {
  /** Flat polygons, colored by a number or by a name. */
  facets: readonly { corners: readonly Point[]; value: number | string }[];
  lines: readonly (readonly Point[])[];
  texts: readonly { at: Point; text: string }[];
  title: string;
  notes: readonly string[];
  legend: string;
}

const [SIZE, MARGIN] = [340, 24];

/** A color of the palette, from light at a shade of 0 to dark at 0.55. */
function shaded(index: number, shade: number): string {
  const parts = PALETTE[index % PALETTE.length]
    .match(/\w\w/g)!
    .map((hex) => (0.75 * parseInt(hex, 16) + 64) * (1 - 1.1 * shade));
  return `rgb(${parts.map(Math.round)})`;
}

/** Shaded surfaces in space, with the lines that are nearer than the origin over them. */
export function facetChart(
  { facets, lines, texts, title, notes, legend }: FacetScene,
  view: ViewAngles,
  usual: Required<ViewAngles>,
): Chart {
  checkOptions("plot", view, ["azimuth", "elevation"]);
  const axes = camera(
    checkFinite("plot", "azimuth", view.azimuth ?? usual.azimuth),
    checkFinite("plot", "elevation", view.elevation ?? usual.elevation),
  );
  const seen = (point: Point): number[] => axes.map(([x, y, z]) => x * point[0] + y * point[1] + z * point[2]);
  const all = [...facets.flatMap(({ corners }) => corners), ...lines.flat(), ...texts.map(({ at }) => at)].map(seen);
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((k) => all.reduce((best, point) => pick(best, point[k]), all[0][k])),
  );
  const scale = SIZE / Math.max(high[0] - low[0], high[1] - low[1]);
  const pixels = ([x, y]: Point): number[] =>
    [x - low[0], high[1] - y].map((value) => Math.round(10 * (MARGIN + scale * value)) / 10);
  const names = [...new Set(facets.map(({ value }) => value).filter((value) => typeof value === "string"))];
  const shapes = facets
    .map(({ corners, value }) => {
      const points = corners.map(seen);
      const normal = vec.cross(vec.subtract(points[2], points[0]), vec.subtract(points.at(-1)!, points[1]));
      const shade = Number(
        (0.55 * (1 - Math.abs(vec.dot(normal, [-0.3, 0.4, 0.866])) / (vec.norm(normal) || 1))).toFixed(2),
      );
      const geometry = { type: "Polygon", coordinates: [[...points, points[0]].map(pixels)] };
      const depth = points.reduce((sum, point) => sum + point[2], 0) / points.length;
      const look =
        typeof value === "number"
          ? { value: Number(value.toPrecision(3)), shade }
          : { value, paint: shaded(names.indexOf(value), shade) };
      return { depth, shape: { type: "Feature", ...look, geometry } };
    })
    .sort((a, b) => a.depth - b.depth)
    .map(({ shape }) => shape);
  const [type, isFlat] = [names.length > 0 ? "nominal" : "quantitative", Math.abs(axes[2][2]) > 0.9999];
  const color =
    names.length > 0 ? { field: "paint", type, scale: null } : { field: "value", type, title: legend, ...COLOR_SCALE };
  // A color scale must not be shaded, so there the edges of facets that face away are darker. From above, walls are lines.
  const edges =
    isFlat || names.length > 0
      ? { stroke: color }
      : { stroke: { value: "black" }, strokeOpacity: { field: "shade", type, scale: null } };
  const key = {
    data: { values: names.map((name) => ({ name })) },
    mark: { type: "circle", size: 0, opacity: 1 },
    encoding: { color: { field: "name", type, title: legend, sort: null, legend: { symbolSize: 100 } } },
  };
  const strokes = (isInFront: boolean): Spec => ({
    data: {
      values: lines
        .map((ends) => ends.map(seen))
        .filter(([from, to]) => from[2] + to[2] > -1e-9 === isInFront)
        .map((ends) => {
          const [x, y, u, v] = ends.flatMap(pixels);
          return { x, y, u, v };
        }),
    },
    mark: { type: "rule", color: isInFront ? "#333333" : "#aaaaaa" },
    encoding: { x: asIs("x"), y: asIs("y"), x2: { field: "u" }, y2: { field: "v" } },
  });
  return createChart({
    $schema: SCHEMA,
    ...titleOf(title, notes),
    width: Math.round(2 * MARGIN + scale * (high[0] - low[0])),
    height: Math.round(2 * MARGIN + scale * (high[1] - low[1])),
    layer: [
      strokes(false),
      {
        data: { values: shapes },
        projection: { type: "identity", scale: 1, translate: [0, 0] },
        mark: { type: "geoshape", strokeWidth: isFlat ? 2.5 : 0.6, strokeJoin: "round" },
        encoding: { fill: color, ...edges, tooltip: [{ field: "value", type }] },
      },
      strokes(true),
      ...(names.length > 0 ? [key] : []),
      {
        data: { values: texts.map(({ at, text }) => ({ x: pixels(seen(at))[0], y: pixels(seen(at))[1], text })) },
        mark: { type: "text", fontSize: 12, color: "#333333" },
        encoding: { x: asIs("x"), y: asIs("y"), text: { field: "text" } },
      },
    ],
    view: { stroke: null },
    config: CONFIG,
  });
}
