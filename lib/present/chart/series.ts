// Lines, points and bars: one mark for each row.
import { formatCount } from "../format.ts";
import {
  axisOf,
  colorOf,
  datumOf,
  extentOf,
  fieldOf,
  numbersOf,
  seriesOf,
  shortened,
  tooltipOf,
  type Channel,
  type Drawing,
} from "./channel.ts";
import { PALETTE, ROOM, type Spec } from "./spec.ts";
import { thinLine, thinPoints } from "./thin.ts";

export type SeriesMark = "line" | "point" | "bar";

/** So many letters of labels fit side by side under a narrow panel. */
const LETTERS_ACROSS = 40;
const MOST_MARKS: Record<SeriesMark, number> = { line: 5000, point: 5000, bar: 500 };
/** A line with no more points than this shows them. */
const FEW_POINTS = 40;

/** A line's series are its colors and groups; points and bars may have a color scale instead. */
const groupsOf = ({ rows, facet, color, group }: Drawing, mark: SeriesMark): number[][] =>
  seriesOf(rows, [facet, mark === "line" || color?.type === "nominal" ? color : undefined, group]);

export function usualMark(drawing: Drawing): SeriesMark {
  const { x, y, xError, yError, rows } = drawing;
  if (drawing.group) return "line";
  if (x.type === "nominal" || y!.type === "nominal") {
    const category = x.type === "nominal" ? x : y;
    const hasOneValueEach = (): boolean =>
      seriesOf(rows, [drawing.facet, drawing.color, category]).length === rows.length;
    return x.type !== y!.type && hasOneValueEach() ? "bar" : "point";
  }
  const values = numbersOf(x);
  const isMonotonic = (group: number[]): boolean =>
    group.length > 2 &&
    [1, -1].some((sign) => group.every((row, k) => k === 0 || sign * (values[row] - values[group[k - 1]]) > 0));
  return !xError && !yError && groupsOf(drawing, "line").every(isMonotonic) ? "line" : "point";
}

function rowsToDraw(drawing: Drawing, mark: SeriesMark, groups: number[][]): number[] {
  const { x, y, rows, notes } = drawing;
  if (rows.length <= MOST_MARKS[mark]) return rows;
  const share = Math.max(4, Math.floor(MOST_MARKS[mark] / groups.length));
  const kept =
    mark === "bar"
      ? rows.slice(0, MOST_MARKS.bar)
      : groups.flatMap((group) => (mark === "line" ? thinLine(group, y!, share) : thinPoints(group, x, y!, share)));
  const how = { line: "peaks are kept", point: "outliers are kept", bar: "only the first are drawn" }[mark];
  notes.push(`Thinned to ${formatCount(kept.length)} of ${formatCount(rows.length)} rows; ${how}.`);
  return kept;
}

function errorBars(
  axis: "x" | "y",
  channel: Channel,
  error: Channel,
  rows: number[],
  values: Spec[],
  encoding: Spec,
): Spec {
  const [low, high] = [`_${axis}Low`, `_${axis}High`];
  rows.forEach((row, k) => {
    const [center, half] = [numbersOf(channel)[row], Math.abs(numbersOf(error)[row]) || 0];
    // On a log axis, a bar that reaches zero is drawn a decade long.
    values[k][low] = shortened(channel.isLog && half >= center ? center / 10 : center - half);
    values[k][high] = shortened(center + half);
  });
  const ends = { [axis]: { ...encoding[axis], field: low }, [`${axis}2`]: { field: high } };
  return {
    mark: { type: "rule", strokeWidth: 1.5, ...(encoding.xOffset || encoding.yOffset ? {} : { opacity: 0.8 }) },
    encoding: { ...encoding, ...ends },
  };
}

/** The data, and the layers that draw them. */
export function seriesView(drawing: Drawing, mark: SeriesMark): { values: Spec[]; layers: Spec[] } {
  const { x, color, group, facet, xError, yError } = drawing;
  const y = drawing.y!;
  const groups = groupsOf(drawing, mark);
  if (groups.length > MOST_MARKS.line / 4)
    throw new RangeError(
      `plot: ${group ? "group" : "color"} makes ${groups.length} series, too many to draw. ${group ? "Take fewer" : 'Use mark: "point"'}.`,
    );
  const rows = rowsToDraw(drawing, mark, groups);
  const channels = [x, y, color, group, facet, xError, yError];
  const values = rows.map((row) => datumOf(row, channels));
  const isSideways = mark === "bar" && y.type === "nominal";
  const hasFewPoints = groups.every((group) => group.length <= FEW_POINTS);
  // Points need room at the edges, and round ends would add up to a decade to a log axis.
  const scaleOf = ({ isLog }: Channel, isLength: boolean): Spec => {
    if (mark === "bar" && isLength) return { zero: true };
    return mark === "line" && !hasFewPoints && !isLog ? {} : ROOM;
  };
  const encoding: Spec = {
    x: axisOf(x, rows, scaleOf(x, isSideways)),
    y: axisOf(y, rows, scaleOf(y, !isSideways)),
    ...(color && { color: colorOf(color) }),
    tooltip: tooltipOf(channels),
  };
  if (x.type === "nominal") {
    const lengths = [...new Set(values.map((datum) => datum[x.field]))].map((label) => label.length);
    if (lengths.length <= 8)
      encoding.x.axis = { labelAngle: lengths.length * Math.max(...lengths) <= LETTERS_ACROSS ? 0 : -30 };
  }
  // A series that is left out keeps its color from the others, so that panels agree.
  if (color?.type === "nominal") {
    const domain = [...new Set(color.values)];
    if (new Set(rows.map((row) => color.values[row])).size < domain.length) encoding.color.scale = { domain };
  }
  let main: Spec;
  if (mark === "bar") {
    encoding[isSideways ? "x" : "y"].stack = null;
    const [length, axis] = isSideways ? [x, "x"] : [y, "y"];
    // On a log axis, bars rise from a decade below the least.
    if (length.isLog) encoding[axis].scale.domainMin = 10 ** Math.ceil(extentOf(length, rows)[0] - 1);
    const category = isSideways ? y : x;
    if (color?.type === "nominal" && category.type === "nominal" && color.field !== category.field) {
      encoding[isSideways ? "yOffset" : "xOffset"] = { field: color.field, type: "nominal", sort: null };
    }
    main = { mark: { type: "bar", ...((xError || yError) && { fillOpacity: 0.6 }) }, encoding };
  } else if (mark === "line") {
    // Points are joined in the order of the rows, so that loops and snaking curves are drawn as such.
    const splitters = [color?.type === "nominal" ? undefined : color, group].filter((own) => own !== undefined);
    const detail = splitters.length > 0 && { detail: splitters.map(({ field }) => ({ field, type: "nominal" })) };
    const style = group ? { strokeWidth: 1, opacity: 0.35 } : { point: hasFewPoints || "transparent" };
    if (color?.type === "quantitative" && groups.length <= 10)
      encoding.color = { ...fieldOf(color), type: "ordinal", scale: { range: PALETTE } };
    main = {
      mark: { type: "line", order: false, ...style },
      encoding: { ...encoding, ...detail },
    };
  } else {
    const isCrowded = rows.length > 300;
    main = {
      mark: { type: "point", filled: true, size: isCrowded ? 12 : 45, opacity: isCrowded ? 0.5 : 0.9 },
      encoding,
    };
  }
  const bars = [
    xError && errorBars("x", x, xError, rows, values, encoding),
    yError && errorBars("y", y, yError, rows, values, encoding),
  ];
  return { values, layers: [main, ...bars.filter((layer) => layer !== undefined)] };
}
