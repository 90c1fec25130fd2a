import { formatCount } from "../format.ts";
import { binsAround, evenBins } from "./bins.ts";
import {
  axisOf,
  colorOf,
  datumOf,
  fieldOf,
  numbersOf,
  seriesOf,
  tooltipOf,
  type Channel,
  type Drawing,
  type Value,
} from "./channel.ts";
import type { Spec } from "./spec.ts";

const MOST_CELLS = 12_000;

interface Side {
  count: number;
  isBinned: boolean;
  indexOf(value: Value): number;
  datumAt(index: number): Spec;
  encoding: Spec;
}

/** The cells along one axis: its categories, the values of a grid, or else even bins. */
function sideOf(axis: "x" | "y", channel: Channel, rows: number[], wanted: number | undefined, most: number): Side {
  const distinct = new Set<Value>();
  for (const row of rows) if (distinct.add(channel.values[row]).size > MOST_CELLS) break;
  if (channel.type === "nominal") {
    const indices = new Map([...distinct].map((value, index) => [value, index]));
    const names = [...distinct];
    return {
      count: names.length,
      isBinned: false,
      indexOf: (value) => indices.get(value)!,
      datumAt: (index) => ({ [channel.field]: names[index] }),
      encoding: { [axis]: fieldOf(channel) },
    };
  }
  const isGrid =
    wanted === undefined && distinct.size <= most && distinct.size <= Math.max(1, rows.length / 2) && rows.length > 0;
  const usual = Math.max(4, Math.min(most, 80, Math.ceil(Math.sqrt(rows.length) / 3)));
  const bins = isGrid
    ? binsAround(channel, Float64Array.from(distinct as Set<number>).sort())
    : evenBins(channel, rows, wanted ?? usual, false);
  const end = `_${axis}End`;
  const position = axisOf(channel, rows, { nice: false });
  return {
    count: bins.count,
    isBinned: !isGrid,
    indexOf: bins.indexOf as Side["indexOf"],
    datumAt: (index) => ({ [channel.field]: bins.edge(index), [end]: bins.edge(index + 1) }),
    encoding: { [axis]: { ...position, axis: { ...position.axis, grid: false } }, [`${axis}2`]: { field: end } },
  };
}

/** The mean of `color` in each cell, or without it, the number of rows. */
export function heatMapView(drawing: Drawing, bins: number | undefined): { values: Spec[]; layers: Spec[] } {
  const { x, color, facet, rows, notes } = drawing;
  const y = drawing.y!;
  if (color?.type === "nominal")
    throw new TypeError(`plot: the color of a heat map must be numbers, but "${color.title}" is text.`);
  const groups = seriesOf(rows, [facet]);
  const budget = MOST_CELLS / Math.max(1, groups.length);
  let [across, up] = [sideOf("x", x, rows, bins, budget), sideOf("y", y, rows, bins, budget)];
  if (bins === undefined && across.count * up.count > budget) {
    const most = Math.floor(Math.sqrt(budget));
    [across, up] = [sideOf("x", x, rows, bins, most), sideOf("y", y, rows, bins, most)];
  }
  const shade: Channel = color ?? { field: "_count", title: "count", type: "quantitative", isLog: false, values: [] };
  const field = [x.field, y.field].includes(shade.field) ? "_color" : shade.field;
  const values = groups.flatMap((group) => {
    const [counts, sums] = [new Float64Array(across.count * up.count), new Float64Array(across.count * up.count)];
    for (const row of group) {
      const cell = across.indexOf(x.values[row]) * up.count + up.indexOf(y.values[row]);
      counts[cell]++;
      if (color) sums[cell] += numbersOf(color)[row];
    }
    return [...counts].flatMap((count, cell) => {
      if (count === 0) return [];
      const value = color ? Number((sums[cell] / count).toPrecision(9)) : count;
      return [
        {
          ...datumOf(group[0], [facet]),
          ...across.datumAt(Math.floor(cell / up.count)),
          ...up.datumAt(cell % up.count),
          [field]: value,
        },
      ];
    });
  });
  if (across.isBinned || up.isBinned || (color && values.length < rows.length)) {
    notes.push(
      `${formatCount(rows.length)} rows, binned into ${across.count} × ${up.count} cells${color ? "; the color is their mean" : ""}.`,
    );
  }
  const fill = colorOf({ ...shade, field });
  // An outline in the cell's own color hides the seams between cells. Its domain is written out, or Vega-Lite would merge
  // its legend with the color bar, and draw dots or nothing.
  const shades = Float64Array.from(values, (datum) => datum[field]).sort();
  const domain = [shades[0] ?? 0, shades.at(-1) ?? 0];
  const encoding = {
    ...across.encoding,
    ...up.encoding,
    color: fill,
    stroke: { ...fill, scale: { ...fill.scale, domain }, legend: null },
    tooltip: tooltipOf([x, y, { ...shade, field }]),
  };
  return { values, layers: [{ mark: { type: "rect", strokeWidth: 1 }, encoding }] };
}
