import { panels, plot, type Chart } from "../../../present/plot.ts";
import type { Description, Fact } from "../../../present/result.ts";
import type { Table } from "../../../present/table.ts";
import { CURVES, type Run } from "./result.ts";

const capitalized = (text: string): string => text[0].toUpperCase() + text.slice(1);

export function runChart({ experiment, table, loadedFrom }: Pick<Run, "experiment" | "table" | "loadedFrom">): Chart {
  const loaded = table.filter(`d.time > ${loadedFrom}`);
  const title = capitalized(experiment);
  if (loaded.numRows() < 2) {
    const y = table.columnNames().includes("temperature") ? "temperature" : "energy";
    return plot(table, { x: "time", y, mark: "line", title });
  }
  const { x, y } = CURVES[experiment];
  if (!table.get("brokenBonds", table.numRows() - 1)) return plot(loaded, { x, y, mark: "line", title });
  return panels(
    [
      plot(loaded, { x, y, mark: "line", height: 200 }),
      plot(loaded, { x, y: "brokenBonds", mark: "line", height: 100 }),
    ],
    { columns: 1, title },
  );
}

export const deflectionChart = ({ field, mode }: Run): Chart =>
  plot(field, { x: "x", y: "y", color: "deflection", mark: "heatmap", equalAspect: true, title: mode, width: 240 });

export function temperatureChart(profile: Table): Chart {
  if (profile.numRows() === 0)
    throw new RangeError("plotTemperature: the run has no temperatures. They need atoms, and an equilibration.");
  return plot(profile, {
    ...{ x: "distance", y: ["temperature", "fineTemperature"], mark: "line" },
    ...{ xTitle: "distance from the patch", yTitle: "temperature", title: "Temperature across the overlap" },
  });
}

export function describeRun(run: Run, modelName: string): Description {
  const { experiment, mode, atomCount, elementCount, time, brokenBonds, rupture, energyDrift } = run;
  const facts: Fact[] = [
    { label: "atoms", value: atomCount },
    { label: "elements", value: elementCount },
    { label: "time", value: time, unit: "fs" },
    { label: "broken bonds", value: brokenBonds },
  ];
  if (rupture) facts.push({ label: "greatest force", value: rupture.force, unit: "eV/Å" });
  if (energyDrift !== undefined) facts.push({ label: "energy drift", value: energyDrift, unit: "eV" });
  return {
    title: `${capitalized(experiment)} with ${modelName}, mode "${mode}"`,
    facts,
    chart: runChart(run),
  };
}
