import { checkFinite } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { vec } from "../../numerics/vectors.ts";
import { createChart, type Chart } from "../chart.ts";
import { camera } from "./drawing.ts";
import { asIs, CONFIG, SCHEMA, titleOf, type Spec } from "./spec.ts";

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

/** Shaded surfaces in space, with the lines that are nearer than the origin over them. */
export function facetChart({ facets, lines, texts, title, notes, legend }: FacetScene, view: ViewAngles, usual: Required<ViewAngles>): Chart {
  checkOptions("plot", view, ["azimuth", "elevation"]);
  const axes = camera(checkFinite("plot", "azimuth", view.azimuth ?? usual.azimuth), checkFinite("plot", "elevation", view.elevation ?? usual.elevation));
  const seen = (point: Point): number[] => axes.map(([x, y, z]) => x * point[0] + y * point[1] + z * point[2]);
  const all = [...facets.flatMap(({ corners }) => corners), ...lines.flat(), ...texts.map(({ at }) => at)].map(seen);
  const [low, high] = [Math.min, Math.max].map((pick) => [0, 1].map((k) => all.reduce((best, point) => pick(best, point[k]), all[0][k])));
  const scale = SIZE / Math.max(high[0] - low[0], high[1] - low[1]);
  const pixels = ([x, y]: Point): number[] => [x - low[0], high[1] - y].map((value) => Math.round(10 * (MARGIN + scale * value)) / 10);
  const shapes = facets
    .map(({ corners, value }) => {
      const points = corners.map(seen);
      const normal = vec.cross(vec.subtract(points[2], points[0]), vec.subtract(points.at(-1)!, points[1]));
      const shade = Number((0.55 * (1 - Math.abs(vec.dot(normal, [-0.3, 0.4, 0.866])) / (vec.norm(normal) || 1))).toFixed(2));
      const geometry = { type: "Polygon", coordinates: [[...points, points[0]].map(pixels)] };
      const depth = points.reduce((sum, point) => sum + point[2], 0) / points.length;
      return { depth, shape: { type: "Feature", value: typeof value === "number" ? Number(value.toPrecision(3)) : value, shade, geometry } };
    })
    .sort((a, b) => a.depth - b.depth)
    .map(({ shape }) => shape);
  const type = typeof facets[0].value === "number" ? "quantitative" : "nominal";
  const color = { field: "value", type, title: legend, ...(type === "quantitative" && { scale: { scheme: "viridis" } }) };
  const strokes = (isInFront: boolean): Spec => ({
    data: {
      values: lines.map((ends) => ends.map(seen)).filter(([from, to]) => from[2] + to[2] > -1e-9 === isInFront).map((ends) => {
        const [x, y, u, v] = ends.flatMap(pixels);
        return { x, y, u, v };
      }),
    },
    mark: { type: "rule", color: isInFront ? "#333333" : "#aaaaaa" },
    encoding: { x: asIs("x"), y: asIs("y"), x2: { field: "u" }, y2: { field: "v" } },
  });
  const isFlat = Math.abs(axes[2][2]) > 0.9999;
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
        // The edges of facets that face away are darker, which shows the shape. Seen from above, walls are lines.
        mark: { type: "geoshape", strokeWidth: isFlat ? 2.5 : 0.6, strokeJoin: "round", ...(!isFlat && { stroke: "black" }) },
        encoding: { fill: color, ...(isFlat ? { stroke: color } : { strokeOpacity: { field: "shade", type: "quantitative", scale: null } }), tooltip: [{ field: "value", type }] },
      },
      strokes(true),
      {
        data: { values: texts.map(({ at, text }) => ({ x: pixels(seen(at))[0], y: pixels(seen(at))[1], text })) },
        mark: { type: "text", fontSize: 12, color: "#333333" },
        encoding: { x: asIs("x"), y: asIs("y"), text: { field: "text" } },
      },
    ],
    config: { ...CONFIG, view: { stroke: null } },
  });
}
