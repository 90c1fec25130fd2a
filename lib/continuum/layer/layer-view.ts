import { checkChoice } from "../../core/options.ts";
import type { Chart } from "../../present/chart.ts";
import { plot } from "../../present/plot.ts";
import type { Fact } from "../../present/result.ts";
import { createTable, unitsOf, type Table } from "../../present/table.ts";
import type { LayerDeformation } from "./layer-deformation.ts";

const FIELDS = [
  "z",
  "strain",
  "strainXX",
  "strainYY",
  "strainXY",
  "curvature",
  "curvatureXX",
  "curvatureYY",
  "curvatureXY",
] as const;

export type LayerField = (typeof FIELDS)[number];

const PIXELS = 100;

/** A column on a grid of pixels, each a Gaussian mean of the atoms near it. Binning would leave gaps or be coarse. */
function pixelsOf(table: Table, column: string): Table {
  const [xs, ys, values] = ["x", "y", column].map((name) => Float64Array.from(table.array(name) as number[]));
  const [[left, right], [low, high]] = [xs, ys].map((all) => [all.toSorted()[0], all.toSorted().at(-1)!]);
  const pixel = Math.max(right - left, high - low, 1) / PIXELS;
  const middle = xs.length >> 1;
  const spacing = xs.map((x, k) => Math.hypot(x - xs[middle], ys[k] - ys[middle])).sort()[1] ?? pixel;
  const width = Math.max(0.7 * spacing, pixel);
  const [weights, sums] = [0, 0].map(() => new Float64Array((PIXELS + 1) ** 2));
  const near = (offset: number): [number, number] => [
    Math.max(0, Math.ceil((offset - 2 * width) / pixel)),
    Math.min(PIXELS, Math.floor((offset + 2 * width) / pixel)),
  ];
  values.forEach((value, k) => {
    const [x, y] = [xs[k] - left, ys[k] - low];
    const [[firstI, lastI], [firstJ, lastJ]] = [near(x), near(y)];
    for (let i = firstI; i <= lastI; i++) {
      for (let j = firstJ; j <= lastJ; j++) {
        const weight = Math.exp(-((i * pixel - x) ** 2 + (j * pixel - y) ** 2) / width ** 2);
        weights[i * (PIXELS + 1) + j] += weight;
        sums[i * (PIXELS + 1) + j] += weight * value;
      }
    }
  });
  const rows = [...weights.keys()]
    .filter((at) => weights[at] > 0.5)
    .map((at) => ({
      x: left + pixel * Math.floor(at / (PIXELS + 1)),
      y: low + pixel * (at % (PIXELS + 1)),
      [column]: sums[at] / weights[at],
    }));
  const unit = unitsOf(table)[column];
  return createTable(rows, { units: { x: "Å", y: "Å", ...(unit && { [column]: unit }) } });
}

export function plotLayer(table: Table, field: string | undefined): Chart {
  const [width, depth] = ["referenceX", "referenceY"].map((name) => {
    const sorted = Float64Array.from(table.array(name) as number[]).sort();
    return sorted.at(-1)! - sorted[0];
  });
  const isStrip = depth < 8 && width > 4 * depth;
  const column = checkChoice("plot", "field", field ?? (isStrip ? "z" : "strain"), FIELDS);
  const known = table.filter(`d.${column} !== null`);
  if (isStrip)
    return plot(known, {
      x: column === "z" ? "x" : "referenceX",
      y: column,
      mark: "line",
      title: `The atoms: ${column}`,
    });
  return plot(pixelsOf(known, column), {
    x: "x",
    y: "y",
    color: column,
    mark: "heatmap",
    equalAspect: true,
    title: `The atoms: ${column}`,
  });
}

export const deformationFacts = (layer: Omit<LayerDeformation, "warnings">): Fact[] => [
  { label: "lowest z", value: layer.lowest, unit: "Å" },
  { label: "mean strain", value: 100 * layer.meanStrain, unit: "%" },
  { label: "largest strain", value: 100 * layer.maxStrain, unit: "%" },
  { label: "largest curvature", value: layer.maxCurvature, unit: "1/Å" },
];
