import type { Chart } from "../../../present/chart.ts";
import { layer, plot } from "../../../present/plot.ts";
import type { Description } from "../../../present/result.ts";
import type { Table } from "../../../present/table.ts";
import type { Engine, System } from "../system.ts";
import type { Solution } from "./solve.ts";

export const profileChart = ({ name }: System, profiles: readonly [label: string, profile: Table][]): Chart =>
  layer(
    profiles.map(([label, profile]) =>
      plot(profile, { x: "x", y: "density", mark: "line", label, title: `${name}: density` }),
    ),
  );

export const chargeChart = ({ name }: System, table: Table): Chart =>
  plot(table, { x: "cell", y: "charge", color: "role", mark: "point", yTitle: "electrons", title: `${name}: cells` });

export const errorChart = ({ name }: System, table: Table): Chart =>
  plot(table, {
    x: "cell",
    y: "error",
    color: "variant",
    mark: "line",
    yTitle: "error of the cell's charge",
    title: `${name}, against the direct solve`,
  });

export const forceChart = ({ name }: System, table: Table): Chart =>
  plot(table, {
    x: "step",
    y: "force",
    logY: true,
    mark: "line",
    yTitle: "largest force",
    title: `${name}: relaxation`,
  });

export const describeSolution = (
  solution: Solution,
  { name }: System,
  { energyName: unit }: Engine["units"],
): Description => ({
  title: `${name}, by the method "${solution.method}"`,
  facts: [
    { label: "energy", value: solution.energy.toFixed(6), unit },
    ...(solution.electronicEnergy === undefined
      ? []
      : [{ label: "without the nuclei's repulsion", value: solution.electronicEnergy.toFixed(6), unit }]),
    { label: "chemical potential", value: solution.chemicalPotential, unit },
    { label: "reference cells", value: `${solution.referenceCells.length} of ${solution.cellCharges.length}` },
    { label: "unknowns", value: solution.unknowns },
    { label: "iterations", value: solution.iterations },
  ],
  chart: solution.plotCharges(),
});
