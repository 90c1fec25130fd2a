import { checkBoolean, checkInteger, describeValue } from "../core/checks.ts";
import { checkChoice, checkOptions } from "../core/options.ts";
import { createChart, type Chart } from "./chart.ts";
import {
  channelOf,
  drawableRows,
  extentOf,
  fieldOf,
  inWords,
  seriesOf,
  titleFor,
  type Channel,
  type Drawing,
} from "./chart/channel.ts";
import { heatMapView } from "./chart/heat-map.ts";
import { histogramView } from "./chart/histogram.ts";
import { seriesView, usualMark } from "./chart/series.ts";
import { withScriptLetters } from "./chart/scripts.ts";
import { CONFIG, PAN_AND_ZOOM, SCHEMA, titleOf, type Spec } from "./chart/spec.ts";
import { MARKS, type PlotOptions } from "./plot-options.ts";
import { toTable, unitsOf, type Table, type TableData } from "./table.ts";

export { layer, panels } from "./chart/compose.ts";
export type { Chart, PlotOptions };

const TEXTS = ["title", "label", "xTitle", "yTitle", "colorTitle"] as const;
const FLAGS = ["density", "equalAspect", "logX", "logY"] as const;
const MOST_CATEGORIES = { x: 500, y: 500, color: 100, facet: 48 };

function checkPlotOptions(options: PlotOptions): void {
  checkOptions("plot", options, [
    "x",
    "y",
    "color",
    "group",
    "mark",
    "xError",
    "yError",
    "facet",
    "bins",
    "width",
    "height",
    ...TEXTS,
    ...FLAGS,
  ]);
  for (const name of TEXTS) {
    if (typeof (options[name] ?? "") !== "string")
      throw new TypeError(`plot: ${name} must be text, but got ${describeValue(options[name])}.`);
  }
  for (const name of FLAGS) checkBoolean("plot", name, options[name] ?? false);
  for (const name of ["width", "height"] as const) checkInteger("plot", name, options[name] ?? 100, 20, 4000);
  const { mark, y, bins = 1 } = options;
  checkInteger("plot", "bins", bins, 1, mark === "heatmap" ? 200 : 2000);
  if (mark !== undefined) checkChoice("plot", "mark", mark, MARKS);
  if (mark === "histogram" && y !== undefined)
    throw new RangeError("plot: a histogram counts the values of x. Leave y out.");
  if (options.group !== undefined && (y === undefined || (mark ?? "line") !== "line"))
    throw new RangeError("plot: group makes a line for each of its values. Give y, and no other mark.");
  if (mark && mark !== "histogram" && y === undefined) throw new RangeError(`plot: the mark "${mark}" needs y.`);
  if (
    Array.isArray(y) &&
    (y.length === 0 || (y.length > 1 && (options.color !== undefined || options.yError !== undefined)))
  ) {
    throw new RangeError(
      "plot: a list for y needs at least one column, and with several, neither color nor yError. Use layer for those.",
    );
  }
}

/** Stacks several columns of y into one, with their names as its colors. */
function stackColumns(table: Table, names: readonly string[], options: PlotOptions): Pick<Drawing, "y" | "color"> {
  const parts = names.map((name) => channelOf(table, "y", name, undefined, options.logY));
  const text = parts.findIndex(({ type }) => type !== "quantitative");
  if (text >= 0) throw new TypeError(`plot: several columns for y must all be numbers, but "${names[text]}" is not.`);
  const units = new Set(names.map((name) => unitsOf(table)[name]));
  const title = titleFor(
    names.length > 3 ? "value" : names.map(inWords).join(", "),
    units.size === 1 ? [...units][0] : undefined,
    options.yTitle,
  );
  const labels = parts.flatMap((part, k) => part.values.map(() => (units.size === 1 ? inWords(names[k]) : part.title)));
  return {
    y: { ...parts[0], field: "_y", title, values: parts.flatMap(({ values }) => values) },
    color: { field: "_color", title: options.colorTitle ?? "", type: "nominal", isLog: false, values: labels },
  };
}

function drawingOf(table: Table, options: PlotOptions): Drawing {
  const names = [options.y ?? []].flat();
  const channel = (
    role: "x" | "color" | "group" | "facet" | "xError" | "yError",
    title?: string,
    isLog?: boolean,
  ): Channel | undefined => {
    if (options[role] === undefined && role !== "x") return undefined;
    const one = channelOf(table, role, options[role]!, title, isLog);
    if (role.endsWith("Error") && one.type !== "quantitative")
      throw new TypeError(`plot: ${role} must be a column of numbers.`);
    return names.length > 1 ? { ...one, values: names.flatMap(() => one.values) } : one;
  };
  const channels = {
    x: channel("x", options.xTitle, options.logX)!,
    y: names.length === 1 ? channelOf(table, "y", names[0], options.yTitle, options.logY) : undefined,
    color: channel("color", options.colorTitle),
    group: channel("group"),
    facet: channel("facet"),
    xError: channel("xError"),
    yError: channel("yError"),
    ...(names.length > 1 && stackColumns(table, names, options)),
  };
  const notes: string[] = [];
  const rows = drawableRows([channels.x, channels.y ?? [], channels.color ?? [], channels.facet ?? []].flat(), notes);
  for (const [role, most] of Object.entries(MOST_CATEGORIES)) {
    const { type, values, title } = channels[role as keyof typeof MOST_CATEGORIES] ?? {};
    const isCategorical = type === "nominal" || role === "facet" || (role === "color" && names.length === 0);
    if (isCategorical && new Set(values).size > most) {
      throw new RangeError(
        `plot: ${role} is "${title}", which has more than ${most} different values. Filter or group the table first.`,
      );
    }
  }
  return { ...channels, rows, notes };
}

/** A histogram of text is a bar for each category. */
function countedCategories({ x, color, facet, rows, notes }: Drawing, title: string, isLog: boolean): Drawing {
  const groups = seriesOf(rows, [facet, color, x]);
  const firstOfEach = (channel?: Channel): Channel | undefined =>
    channel && { ...channel, values: groups.map(([row]) => channel.values[row]) };
  const y: Channel = {
    field: "_count",
    title,
    type: "quantitative",
    isLog,
    values: groups.map((group) => group.length),
  };
  return {
    x: firstOfEach(x)!,
    y,
    color: firstOfEach(color),
    facet: firstOfEach(facet),
    rows: [...groups.keys()],
    notes,
  };
}

function viewOf(table: Table, drawing: Drawing, options: PlotOptions): { values: Spec[]; layers: Spec[] } {
  const { mark, bins, density = false, logY = false } = options;
  if (mark === "heatmap") return heatMapView(drawing, bins);
  if (drawing.y) return seriesView(drawing, (mark as "line" | undefined) ?? usualMark(drawing));
  if (drawing.x.type === "nominal")
    return seriesView(countedCategories(drawing, options.yTitle ?? "count", logY), "bar");
  const unit = unitsOf(table)[options.x];
  const inverse = typeof unit === "string" ? (/[/ ]/.test(unit) ? `1/(${unit})` : `1/${unit}`) : undefined;
  const title = density ? titleFor("probability density", inverse, options.yTitle) : (options.yTitle ?? "count");
  return histogramView(drawing, { bins, isDensity: density, isLog: logY, title });
}

function sizeOf(
  { x, y, facet, rows }: Drawing,
  options: PlotOptions,
  layers: Spec[],
): { width: number; height: number } {
  const { width = facet ? 240 : 480, height = facet ? 180 : 300 } = options;
  if (!options.equalAspect) return { width, height };
  if (x.type !== "quantitative" || y?.type !== "quantitative")
    throw new TypeError("plot: equalAspect needs numbers for x and y.");
  // Marks other than the cells of a heat map get a margin, which must be the same length on both axes.
  const extents = [x, y].map((channel) => extentOf(channel, rows));
  const longest = Math.max(...extents.map(([low, high]) => high - low)) || 1;
  const margin = options.mark === "heatmap" ? 0 : 0.05 * longest;
  const spans = extents.map(([low, high]) => high - low + 2 * margin || longest);
  for (const { encoding } of margin > 0 ? layers : []) {
    [x, y].forEach((channel, k) => {
      const domain = [extents[k][0] - margin, extents[k][1] + margin].map((place) =>
        channel.isLog ? 10 ** place : place,
      );
      Object.assign(encoding[k === 0 ? "x" : "y"].scale, { domain, nice: false, padding: 0 });
    });
  }
  const pixels = Math.min(width / spans[0], (options.height ?? Math.min(width, 1.2 * height)) / spans[1]);
  return { width: Math.round(pixels * spans[0]), height: Math.round(pixels * spans[1]) };
}

/**
 * Draws columns of a table as a line, points, bars, a histogram or a heat map, with tooltips, pan and zoom. Axes carry
 * the columns' units. A large table is thinned or binned first, and the chart says so. In titles, `C_{11}` and `m^{-2}` are set low and high.
 *
 * @example
 * const table = { volume: [15, 16, 17, 15, 16, 17], energy: [-3.9, -4, -3.9, -3.7, -3.9, -3.85], phase: ["α", "α", "α", "β", "β", "β"] };
 * plot(table, { x: "volume", y: "energy", color: "phase" });
 */
export function plot(table: TableData, options: PlotOptions): Chart {
  const source = toTable("plot", table);
  checkPlotOptions(options);
  options = { ...options };
  for (const name of ["title", "label", "xTitle", "yTitle", "colorTitle"] as const)
    options[name] &&= withScriptLetters(options[name]);
  const drawing = drawingOf(source, options);
  const { values, layers } = viewOf(source, drawing, options);
  if (options.label && !layers[0].encoding.color) {
    for (const { encoding } of layers) encoding.color = { field: "_label", type: "nominal", title: null, sort: null };
    for (const datum of values) datum._label = options.label;
  }
  const axes = ["x", "y"].filter((axis) => layers[0].encoding[axis].type !== "nominal");
  if (axes.length > 0) layers[0].params = [{ ...PAN_AND_ZOOM, select: { type: "interval", encodings: axes } }];
  const view = { ...sizeOf(drawing, options, layers), ...(layers.length === 1 ? layers[0] : { layer: layers }) };
  const { facet, notes } = drawing;
  const facets = facet && { facet: { ...fieldOf(facet), type: "ordinal" }, columns: 3, spec: view };
  const spec = {
    $schema: SCHEMA,
    ...titleOf(options.title, notes),
    data: { values },
    ...(facets ?? view),
    config: CONFIG,
  };
  return createChart(JSON.parse(JSON.stringify(spec)));
}
