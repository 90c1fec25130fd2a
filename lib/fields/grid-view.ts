import { withSubscripts } from "../present/chart/scripts.ts";
import { layer, plot, type Chart } from "../present/plot.ts";
import type { Description, Fact } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import type { Grid, GridData } from "./grid.ts";
import type { PlanarAverage } from "./planar-average.ts";
import type { WorkFunction } from "./work-function.ts";

const subjectOf = ({ title, structure }: GridData): string => `${title} of ${withSubscripts(structure.formula)}`;

function rangeFacts(values: ArrayLike<number>, unit: string): Fact[] {
  let [least, most] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    if (values[k] < least) least = values[k];
    if (values[k] > most) most = values[k];
  }
  return [
    { label: "least", value: least, unit },
    { label: "largest", value: most, unit },
  ];
}

export function describeGrid(grid: Grid, unit: string): Description {
  const { shape, integral, magnetization, structure } = grid;
  return {
    title: subjectOf(grid),
    facts: [
      { label: "points", value: shape.join(" × ") },
      grid.kind === "density"
        ? { label: "electrons", value: integral }
        : { label: "mean", value: integral / structure.volume, unit },
      ...(magnetization === undefined ? [] : [{ label: "magnetization", value: magnetization, unit: "μB" }]),
      ...rangeFacts(grid.values, unit),
    ],
    chart: grid.plot(),
  };
}

export const averageChart = (table: Table, grid: GridData, axis: string, quantity: string): Chart =>
  plot(table, {
    x: "distance",
    y: table.columnNames().includes("macroscopic") ? ["planar", "macroscopic"] : "planar",
    xTitle: `distance along ${axis}`,
    yTitle: quantity,
    title: `${subjectOf(grid)}, averaged over planes`,
  });

export const describeAverage = (average: PlanarAverage, grid: GridData, unit: string): Description => ({
  title: `${subjectOf(grid)}, averaged over planes`,
  facts: rangeFacts(average.table.array("planar"), unit),
  chart: average.plot(),
});

const isPolar = ({ vacuumLevel, bottomVacuumLevel }: WorkFunction): boolean =>
  Math.abs(vacuumLevel - bottomVacuumLevel) > 0.005;

export function workFunctionChart(result: WorkFunction, { structure }: GridData): Chart {
  const { table, axis } = result;
  const common = { x: "distance", y: "planar", xTitle: `distance along ${axis}`, yTitle: "potential", mark: "line" };
  const distance = [0, table.array("distance").at(-1)];
  const level = (label: string, value: number): Chart =>
    plot(createTable({ distance, planar: [value, value] }, { units: { distance: "Å", planar: "eV" } }), {
      ...common,
      label,
      title: `Work function of ${withSubscripts(structure.formula)}`,
    });
  return layer([
    level("Fermi level", result.fermiEnergy),
    level(isPolar(result) ? "vacuum, top" : "vacuum", result.vacuumLevel),
    ...(isPolar(result) ? [level("vacuum, bottom", result.bottomVacuumLevel)] : []),
    plot(table, { ...common, label: "planar average" }),
  ]);
}

export const describeWorkFunction = (result: WorkFunction, { structure }: GridData): Description => ({
  title: `Work function of ${structure.formula}`,
  facts: [
    { label: isPolar(result) ? "top surface" : "work function", value: result.workFunction, unit: "eV" },
    ...(isPolar(result) ? [{ label: "bottom surface", value: result.bottomWorkFunction, unit: "eV" }] : []),
    { label: "vacuum level", value: result.vacuumLevel, unit: "eV" },
    { label: "Fermi energy", value: result.fermiEnergy, unit: "eV" },
  ],
  chart: result.plot(),
});
