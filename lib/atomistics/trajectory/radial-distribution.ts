import { checkInteger, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { forEachPair } from "../../structure/find-pairs.ts";
import { Structure } from "../../structure/structure.ts";
import { forEachFrame, FRAME_OPTIONS, type FrameOptions, type TrajectorySource } from "./frames.ts";
import { describeDistribution, distributionChart } from "./trajectory-view.ts";

export interface RadialDistributionOptions extends FrameOptions {
  /** The largest distance, in Å. It may exceed the cell. Default 8. */
  cutoff?: number;
  /** The number of shells. Default 160. */
  bins?: number;
}

export interface RadialDistribution {
  /** A row a shell: its middle `r`, the total `g`, and with several elements, each partial one under a name such as `Na-Cl`. */
  readonly table: Table;
  /** The mean number of neighbors within `r`, the outer edge of each shell: `total`, and as `Na-Cl`, of Cl around one Na. */
  readonly coordination: Table;
  readonly frameCount: number;
  readonly warnings: string[];
  plot(): Chart;
}

const MOST_KINDS = 30;

/**
 * The pair distribution g_AB(r) = V/(N_A N_B) × (ordered A-B pairs in a shell)/(its volume), for each pair of elements and for
 * all atoms, averaged over the frames. Any cell works, also one that changes.
 *
 * @example
 * radialDistribution("XDATCAR", { cutoff: 7, skip: 100, stride: 10 });
 */
export function radialDistribution(
  source: TrajectorySource | Structure,
  options: RadialDistributionOptions = {},
): RadialDistribution {
  const caller = "radialDistribution";
  checkOptions(caller, options, ["cutoff", "bins", ...FRAME_OPTIONS]);
  const cutoff = checkPositive(caller, "cutoff", options.cutoff ?? 8);
  const bins = checkInteger(caller, "bins", options.bins ?? 160, 1, 10000);
  const [warnings, elements]: string[][] = [[], []];
  let [kinds, pairs, timesVolume] = [new Int32Array(), new Float64Array(), new Float64Array()];
  let frameCount = 0;
  forEachFrame(caller, source instanceof Structure ? [source] : source, options, warnings, (frame) => {
    if (!frame.data.cell) throw new RangeError(`${caller}: ${frame.formula} has no cell, and so no density.`);
    if (frameCount++ === 0) {
      elements.push(...new Set(frame.species));
      checkInteger(caller, "the number of elements", elements.length, 1, MOST_KINDS);
      kinds = Int32Array.from(frame.species, (element) => elements.indexOf(element));
      [pairs, timesVolume] = [0, 1].map(() => new Float64Array(elements.length ** 2 * bins));
      if (frame.pbc.includes(false))
        warnings.push("The structure has open directions, so g counts its vacuum as volume.");
    }
    const { volume } = frame;
    forEachPair(frame.data, frame.pbc, cutoff, (first, second, x, y, z) => {
      const bin = Math.min(bins - 1, Math.floor((Math.sqrt(x * x + y * y + z * z) * bins) / cutoff));
      const at = (kinds[first] * elements.length + kinds[second]) * bins + bin;
      pairs[at]++;
      timesVolume[at] += volume;
    });
  });
  const edges = new Float64Array(bins).map((_, bin) => ((bin + 1) * cutoff) / bins);
  const shells = edges.map((edge, bin) => ((4 * Math.PI) / 3) * (edge ** 3 - (edges[bin - 1] ?? 0) ** 3));
  const countOf = (some: number[]): number => kinds.filter((kind) => some.includes(kind)).length;
  /** Of the kinds `others` around one atom of the kinds `centers`, in a frame. */
  const around = (sums: Float64Array, centers: number[], others: number[]): Float64Array => {
    const starts = centers.flatMap((a) => others.flatMap((b) => [a * elements.length + b, b * elements.length + a]));
    const total = frameCount * countOf(centers);
    return edges.map((_, bin) => starts.reduce((sum, start) => sum + sums[start * bins + bin], 0) / total);
  };
  const distribution = (centers: number[], others: number[]): Float64Array => {
    const count = countOf(others);
    return around(timesVolume, centers, others).map((value, bin) => value / (count * shells[bin]));
  };
  const neighbors = (centers: number[], others: number[]): Float64Array => {
    let sum = 0;
    return around(pairs, centers, others).map((value) => (sum += value));
  };
  const all = [...elements.keys()];
  const table: Record<string, Float64Array> = {
    r: edges.map((edge) => edge - cutoff / (2 * bins)),
    g: distribution(all, all),
  };
  const coordination: Record<string, Float64Array> = { r: edges, total: neighbors(all, all) };
  for (const a of all.length > 1 ? all : []) {
    for (const b of all) {
      const name = `${elements[a]}-${elements[b]}`;
      if (a <= b) table[name] = distribution([a], [b]);
      coordination[name] = neighbors([a], [b]);
    }
  }
  const result: RadialDistribution = {
    table: createTable(table, { units: { r: "Å" } }),
    coordination: createTable(coordination, { units: { r: "Å" } }),
    frameCount,
    warnings,
    plot: () => distributionChart(result),
  };
  return asResult(result, () => describeDistribution(result));
}
