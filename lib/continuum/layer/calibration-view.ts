import type { Chart } from "../../present/chart.ts";
import { layer, plot } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import { createTable, unitsOf, type Table } from "../../present/table.ts";
import type { ShellCalibration } from "./calibrate.ts";

export function plotCalibration(table: Table, [intercept, slope]: number[]): Chart {
  const squaredCurvature = [0, Math.max(...(table.array("squaredCurvature") as number[]))];
  const line = createTable(
    { squaredCurvature, strain: squaredCurvature.map((squared) => intercept + slope * squared) },
    { units: { squaredCurvature: unitsOf(table).squaredCurvature } },
  );
  const axes = { x: "squaredCurvature", y: "strain", xTitle: "1/R²", yTitle: "strain of the middle plane" };
  return layer(
    plot(table, { ...axes, mark: "point", label: "atoms", title: "The layer rolled into tubes" }),
    plot(line, { ...axes, mark: "line", label: "fit" }),
  );
}

export const describeCalibration = (shell: ShellCalibration, conditions: string): Description => ({
  title: `Shell for ${shell.structure.formula} (${conditions})`,
  facts: [
    { label: "Young's modulus", value: shell.youngModulus, unit: "GPa" },
    { label: "Poisson's ratio", value: shell.poissonRatio },
    { label: "thickness", value: shell.thickness, unit: "Å" },
    { label: "stretching stiffness", value: shell.stretchingStiffness, unit: "N/m" },
    { label: "bending stiffness, plate", value: shell.bendingStiffness, unit: "eV" },
    { label: "bending stiffness, uniform", value: shell.uniformBendingStiffness, unit: "eV" },
    { label: "bending strain", value: shell.bendingStrain, unit: "Å^2" },
    { label: "lattice constant", value: shell.latticeConstant, unit: "Å" },
  ],
  table: createTable(shell.sublayers, { units: { offset: "Å", density: "1/Å^2" } }),
});
