import { linspace } from "../../numerics/vectors.ts";
import { layer, plot, type Chart } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { Definition } from "./model/definition.ts";
import { gridOf, zonesOf } from "./model/layout.ts";
import type { Problem } from "./problem.ts";

const units = { x: "Å", y: "Å" };
/** With more along a side, the lines of the mesh would hide the weights. */
const MOST_LINES = 60;
const PIXELS = 60;

export function zoneTable(definition: Definition): Table {
  const [grid, zones] = [gridOf(definition), zonesOf(definition, "three-layer")];
  const rows = Array.from({ length: grid.elementCount }, (_, index) => {
    const { x, y } = grid.element(index);
    return { x, y, zone: zones.distance(x, y) < 0 ? "atoms" : zones.depth(x, y) > 0 ? "overlap" : "elements" };
  });
  return createTable(rows, { units });
}

/** The centers of about `PIXELS` square pixels along the longer side. */
export function pixelsOf({ xs, ys, lattice }: Definition): { x: number; y: number }[] {
  const sides = [xs.at(-1)!, ys.at(-1)!];
  const pixel = Math.max(lattice.bond, ...sides.map((side) => side / PIXELS));
  const [alongX, alongY] = sides.map((side) => {
    const count = Math.max(2, Math.round(side / pixel));
    return linspace(side / count / 2, side - side / count / 2, count);
  });
  return alongY.flatMap((y) => alongX.map((x) => ({ x, y })));
}

export function problemChart(definition: Definition): Chart {
  const [{ xs, ys }, zones] = [definition, zonesOf(definition, "three-layer")];
  const pixels = pixelsOf(definition).map(({ x, y }) => ({ x, y, weight: zones.weight(x, y) }));
  const weights = plot(createTable(pixels, { units }), {
    ...{ x: "x", y: "y", color: "weight", colorTitle: "share of atoms" },
    ...{ mark: "heatmap", equalAspect: true, title: "The atoms and the mesh" },
  });
  if (Math.max(xs.length, ys.length) > MOST_LINES) return weights;
  const ends = [
    ...xs.flatMap((x, line) => [0, ys.at(-1)!].map((y) => ({ x, y, line }))),
    ...ys.flatMap((y, line) => [0, xs.at(-1)!].map((x) => ({ x, y, line: -1 - line }))),
  ];
  const { spec } = plot(createTable(ends, { units }), { x: "x", y: "y", group: "line", mark: "line" });
  return layer(weights, { ...spec, mark: { ...spec.mark, color: "#999999", opacity: 1 } });
}

export function describeProblem({ model, size, table, law, definition }: Problem, formula: string): Description {
  const zones = Array.from(table.array("zone") as string[]);
  const count = (...names: string[]): number => zones.filter((zone) => names.includes(zone)).length;
  return {
    title: `Bridging domain for a sheet of ${formula} with ${model.name}`,
    facts: [
      { label: "size", value: size.map((side) => side.toFixed(1)).join(" × "), unit: "Å" },
      { label: "elements", value: `${count("elements", "overlap")}, of which ${count("overlap")} overlap with atoms` },
      { label: "C11", value: law.constants.C11, unit: "N/m" },
      { label: "temperature", value: definition.temperature, unit: "K" },
    ],
    chart: problemChart(definition),
  };
}
