import type { Model } from "../../model/model.ts";
import { bandChart } from "../../present/chart/bands.ts";
import { panels, plot, type Chart } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import type { Structure } from "../../structure/structure.ts";
import type { NormalModes } from "./normal-modes.ts";
import type { PhononBands } from "./phonon-bands.ts";
import type { ThermalExpansion, ThermalState } from "./thermal-expansion.ts";

export const spectrumChart = ({ table }: NormalModes): Chart => plot(table, { x: "frequency", title: "Normal modes" });

export function describeModes({ table, frequencies }: NormalModes, structure: Structure, model: Model): Description {
  return {
    title: `Normal modes of ${structure.formula} with ${model.name}`,
    facts: [{ label: "modes", value: frequencies.length }],
    table,
  };
}

export const bandsChart = ({ table, corners }: PhononBands, title: string): Chart =>
  bandChart(table, "frequency", "branch", corners, title);

export function describeBands(bands: PhononBands, structure: Structure, model: Model): Description {
  const highest = bands.table.array("frequency").reduce((most, frequency) => Math.max(most, frequency));
  return {
    title: `Phonons of ${structure.formula} with ${model.name}`,
    facts: [
      { label: "highest frequency", value: highest, unit: "THz" },
      { label: "supercell", value: bands.supercell.join(" × ") },
    ],
    chart: bands.plot(),
  };
}

export function expansionChart({ table }: ThermalExpansion): Chart {
  const common = { x: "temperature", mark: "line", width: 300, height: 220 };
  return panels(
    [
      plot(table, { ...common, y: "volume" }),
      plot(table, { ...common, y: "linearExpansion", yTitle: "linear expansion" }),
    ],
    { title: "Thermal expansion" },
  );
}

export function describeExpansion(
  result: ThermalExpansion,
  states: readonly ThermalState[],
  subject: string,
): Description {
  const state = states.reduce((best, each) =>
    Math.abs(each.temperature - 300) < Math.abs(best.temperature - 300) ? each : best,
  );
  return {
    title: `Quasi-harmonic ${subject}, at ${state.temperature} K`,
    facts: [
      { label: "volume", value: state.volume, unit: "Å^3" },
      { label: "linear expansion", value: Number(state.linearExpansion.toPrecision(4)), unit: "1/K" },
      { label: "bulk modulus", value: state.bulkModulus, unit: "GPa" },
      { label: "Grüneisen parameter", value: Number(state.gruneisen.toPrecision(4)) },
      { label: "supercell, and mesh", value: `${result.supercell.join(" × ")}, and ${result.mesh.join(" × ")}` },
    ],
    chart: result.plot(),
  };
}
