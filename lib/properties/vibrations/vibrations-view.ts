import type { Model } from "../../model/model.ts";
import { bandChart } from "../../present/chart/bands.ts";
import { plot, type Chart } from "../../present/plot.ts";
import type { Description } from "../../present/result.ts";
import type { Structure } from "../../structure/structure.ts";
import type { NormalModes } from "./normal-modes.ts";
import type { PhononBands } from "./phonon-bands.ts";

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
