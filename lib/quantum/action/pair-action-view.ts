import type { Chart } from "../../present/chart.ts";
import { plot } from "../../present/plot.ts";
import { createTable, type Table } from "../../present/table.ts";

/** exp(−u₀), which is the pair distribution of a thin gas at the temperature 1/(kτ), beside its classical value. */
export function weightChart(table: Table): Chart {
  const weights = (name: string): number[] => table.array(name).map((action: number) => Math.exp(-action));
  return plot(
    createTable(
      { r: table.array("r"), pair: weights("diagonal"), primitive: weights("primitive") },
      { units: { r: "Å" } },
    ),
    {
      x: "r",
      y: ["pair", "primitive"],
      yTitle: "exp(−u₀)",
      colorTitle: "action",
      title: "The weight of a pair at rest",
    },
  );
}
