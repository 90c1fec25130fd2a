import type { Chart } from "../../present/chart.ts";
import { panels, plot } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable, unitsOf, type Row, type Table } from "../../present/table.ts";
import { describeTensor } from "../../properties/elastic/elastic-view.ts";
import type { QuantumElasticConstants } from "./elastic-constants.ts";

export function describeConstants(tensor: QuantumElasticConstants, title: string): Description {
  const { temperature, symmetry, unstrained, constants, constantErrors, tail } = tensor;
  return describeTensor(tensor, title, [
    { label: "class", value: symmetry },
    { label: "temperature", value: temperature, unit: "K" },
    { label: "pressure", value: unstrained.pressure, error: unstrained.errors.pressure, unit: "GPa" },
    ...Object.entries(constants).map(([label, value]) => ({ label, value, error: constantErrors[label], unit: "GPa" })),
    { label: "the tail's part of C11 to C33", value: Number(tail.toPrecision(4)), unit: "GPa" },
    { label: "Cauchy deviation", value: tensor.cauchyDeviation, error: tensor.cauchyDeviationError },
  ]);
}

export function scanChart(table: Table, x: string, constants: readonly string[], title: string): Chart {
  const moduli = ["bulkModulus", ...constants].flatMap((name) =>
    table.objects().map((row: Row) => ({
      [x]: row[x],
      constant: name === "bulkModulus" ? "B" : name,
      modulus: row[name],
      error: row[`${name}Error`],
    })),
  );
  const long = createTable(moduli, { units: { [x]: unitsOf(table)[x], modulus: "GPa", error: "GPa" } });
  const common = {
    x,
    xTitle: x === "volume" ? "volume of an atom" : "molar volume",
    mark: "point",
    width: 300,
    height: 260,
  };
  const pressure = plot(table, { ...common, y: "pressure", yError: "pressureError" });
  return panels([pressure, plot(long, { ...common, y: "modulus", yError: "error", color: "constant" })], { title });
}
