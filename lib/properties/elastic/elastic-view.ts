import { linspace } from "../../numerics/vectors.ts";
import { plot, type Chart } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable, unitsOf } from "../../present/table.ts";
import type { ElasticTensor } from "./elastic-tensor.ts";

export function youngChart(tensor: ElasticTensor): Chart {
  const rows = ["xy", "yz", "zx"].flatMap((plane, first) =>
    linspace(0, 180, 91).map((angle) => {
      const radians = (angle * Math.PI) / 180;
      const direction = [0, 0, 0].with(first, Math.cos(radians)).with((first + 1) % 3, Math.sin(radians));
      return { plane, angle, E: tensor.youngModulus(direction) };
    }),
  );
  const table = createTable(rows, { units: { angle: "°", E: "GPa" } });
  return plot(table, {
    x: "angle",
    y: "E",
    color: "plane",
    title: "Young's modulus by direction",
    xTitle: "angle from the plane's first axis",
  });
}

export function describeTensor({ hill, stable, table, stiffness }: ElasticTensor, title: string): Description {
  // Rounding keeps the noise in the entries that vanish by symmetry out of the view.
  const decimals = Math.max(0, 4 - Math.floor(Math.log10(Math.max(...stiffness.flat(), 1e-9))));
  const rounded = (value: unknown): unknown => (typeof value === "number" ? Number(value.toFixed(decimals)) : value);
  const columns = Object.fromEntries(table.columnNames().map((name) => [name, table.array(name).map(rounded)]));
  return {
    title,
    facts: [
      { label: "bulk modulus (Hill)", value: hill.bulkModulus, unit: "GPa" },
      { label: "shear modulus (Hill)", value: hill.shearModulus, unit: "GPa" },
      { label: "Young's modulus (Hill)", value: hill.youngModulus, unit: "GPa" },
      { label: "Poisson's ratio (Hill)", value: hill.poissonRatio },
      { label: "stable", value: stable },
    ],
    table: createTable(columns, { units: unitsOf(table) }),
  };
}
