import { checkChoice } from "../../core/options.ts";
import type { Chart } from "../../present/chart.ts";
import { plot } from "../../present/plot.ts";
import type { Fact } from "../../present/result.ts";
import type { Table } from "../../present/table.ts";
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

export function plotLayer(table: Table, field: string | undefined): Chart {
  const [width, depth] = ["referenceX", "referenceY"].map((name) => {
    const sorted = Float64Array.from(table.array(name) as number[]).sort();
    return sorted.at(-1)! - sorted[0];
  });
  const isStrip = depth < 8 && width > 4 * depth;
  const column = checkChoice("plot", "field", field ?? (isStrip ? "z" : "strain"), FIELDS);
  const known = table.filter(`d.${column} !== null`);
  if (isStrip) return plot(known, { x: column === "z" ? "x" : "referenceX", y: column, mark: "line" });
  // No cell is so small that it could lie between the atoms.
  const bins = Math.max(
    4,
    Math.min(100, Math.floor(Math.sqrt((table.numRows() * Math.min(width / depth, depth / width)) / 1.5))),
  );
  return plot(known, { x: "x", y: "y", color: column, mark: "heatmap", bins, equalAspect: true });
}

export const deformationFacts = (layer: Omit<LayerDeformation, "warnings">): Fact[] => [
  { label: "lowest z", value: layer.lowest, unit: "Å" },
  { label: "mean strain", value: 100 * layer.meanStrain, unit: "%" },
  { label: "largest strain", value: 100 * layer.maxStrain, unit: "%" },
  { label: "largest curvature", value: layer.maxCurvature, unit: "1/Å" },
];
