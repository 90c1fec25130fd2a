import { formatCount } from "../format.ts";
import { evenBins } from "./bins.ts";
import {
  axisOf,
  colorOf,
  datumOf,
  numbersOf,
  seriesOf,
  shortened,
  tooltipOf,
  type Channel,
  type Drawing,
} from "./channel.ts";
import type { Spec } from "./spec.ts";

export interface HistogramSettings {
  bins: number | undefined;
  isDensity: boolean;
  isLog: boolean;
  title: string;
}

/** The rows are counted here, so that only the bins enter the notebook. */
export function histogramView(
  drawing: Drawing,
  { bins: wanted, isDensity, isLog, title }: HistogramSettings,
): { values: Spec[]; layers: Spec[] } {
  const { x, color, facet, rows, notes } = drawing;
  // Rice's rule.
  const bins = evenBins(
    x,
    rows,
    wanted ?? Math.max(5, Math.min(70, Math.ceil(2 * Math.cbrt(rows.length)))),
    wanted === undefined,
  );
  const groups = seriesOf(rows, [facet, color]);
  const xs = numbersOf(x);
  const field = isDensity ? "_density" : "_count";
  const values = groups.flatMap((group) => {
    const counts = new Array<number>(bins.count).fill(0);
    for (const row of group) counts[bins.indexOf(xs[row])]++;
    return counts.flatMap((count, bin) => {
      const [from, to] = [bins.edge(bin), bins.edge(bin + 1)];
      const height = isDensity ? shortened(count / (group.length * (to - from))) : count;
      return count === 0 ? [] : [{ ...datumOf(group[0], [color, facet]), [x.field]: from, _end: to, [field]: height }];
    });
  });
  if (rows.length > 5000) notes.push(`${formatCount(rows.length)} rows, binned.`);
  const height: Channel = { field, title, type: "quantitative", isLog, values: values.map((datum) => datum[field]) };
  const floor = isLog ? values.reduce((least, datum) => Math.min(least, datum[field] as number), Infinity) / 2 : 0;
  const encoding = {
    x: axisOf(x, rows),
    x2: { field: "_end" },
    y: axisOf(height, [...values.keys()], isLog ? { nice: false } : { zero: true }),
    y2: { datum: values.length > 0 ? floor : 1 },
    ...(color && { color: colorOf(color) }),
    tooltip: tooltipOf([x, { ...x, field: "_end", title: "up to" }, height, color]),
  };
  return {
    values,
    layers: [{ mark: { type: "rect", fillOpacity: color ? 0.5 : 0.65, stroke: "white", strokeWidth: 0.5 }, encoding }],
  };
}
