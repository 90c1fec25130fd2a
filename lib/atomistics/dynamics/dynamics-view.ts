import { panels, plot, type Chart } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import type { Table } from "../../present/table.ts";
import type { Dynamics } from "./run.ts";

export function dynamicsChart(table: Table): Chart {
  const names = table.columnNames();
  const quantities = [
    "temperature",
    "potentialEnergy",
    names.includes("volume") ? "volume" : names.includes("pressure") ? "pressure" : "totalEnergy",
  ];
  return panels(
    quantities.map((y) => plot(table, { x: "time", y, mark: "line", height: 110 })),
    { columns: 1, title: "Molecular dynamics" },
  );
}

export function describeDynamics({ structure, table, steps, time }: Dynamics, modelName: string): Description {
  const later = table.slice(Math.floor(table.numRows() / 2));
  const means = [
    ["temperature", "K"],
    ["pressure", "GPa"],
    ["volume", "Å^3"],
  ]
    .filter(([name]) => table.columnNames().includes(name))
    .map(([name, unit]) => ({
      label: `mean ${name}, second half`,
      value: later.array(name).reduce((sum, value) => sum + value, 0) / later.numRows(),
      unit,
    }));
  return {
    title: `Molecular dynamics of ${structure.formula} with ${modelName}`,
    facts: [{ label: "steps", value: steps }, { label: "time", value: time, unit: "fs" }, ...means],
    chart: dynamicsChart(table),
  };
}
