import { checkFinite, checkText } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { linspace } from "../../../numerics/vectors.ts";
import type { Chart } from "../../../present/chart.ts";
import { gridSurface } from "../../../present/chart/grid-surface.ts";
import { titleFor } from "../../../present/chart/channel.ts";
import type { Description } from "../../../present/result.ts";
import { unitsOf } from "../../../present/table.ts";
import type { BeamSystem } from "../beam-system.ts";
import { locate } from "../rod.ts";
import { plus } from "../rotations.ts";
import { MEASURES } from "../strains.ts";
import type { BeamState } from "./state.ts";

export interface BeamShapeOptions {
  /** What colors the beam. Default `"energyDensity"`. */
  field?: Choice<(typeof MEASURES)[number] | "energyDensity">;
  /** Where the eye is, in degrees about z and above the xy plane. */
  azimuth?: number;
  elevation?: number;
  title?: string;
}

const [RINGS, SIDES] = [61, 16];

/** The beam as a tube of the section's radius, or else of that of a solid disk with its EI/EA. */
export function shapeChart(
  state: BeamState,
  { rod, section }: BeamSystem,
  title: string,
  options: BeamShapeOptions,
): Chart {
  const caller = "plot";
  checkOptions(caller, options, ["field", "azimuth", "elevation", "title"]);
  const field = checkChoice(caller, "field", options.field ?? "energyDensity", [...MEASURES, "energyDensity"]);
  const [fields, solid] = [state.fields(), Math.sqrt((2 * (section.EI1 + section.EI2)) / section.EA)];
  const [values, radius] = [fields.array(field), section.radius ?? Math.max(solid, rod.length / 100)];
  const grid = linspace(0, rod.length, RINGS).map((arc) => {
    const [{ position, frame }, value] = [state.at(arc), values[locate(caller, rod, arc)[0]] as number];
    return linspace(0, 2 * Math.PI, SIDES + 1).map((angle) => ({
      point: plus(plus(position, frame[0], radius * Math.cos(angle)), frame[1], radius * Math.sin(angle)),
      value,
    }));
  });
  return gridSurface(grid, {
    azimuth: checkFinite(caller, "azimuth", options.azimuth ?? -60),
    elevation: checkFinite(caller, "elevation", options.elevation ?? 15),
    legend: titleFor(field, unitsOf(fields)[field]),
    title: checkText(caller, "title", options.title ?? title),
  });
}

export const describeState = (state: BeamState, title: string): Description => ({
  title,
  facts: [
    { label: "strain energy", value: state.strainEnergy, unit: "eV" },
    { label: "largest displacement", value: state.maxDisplacement, unit: "Å" },
    ...(state.gap === undefined ? [] : [{ label: "gap", value: state.gap, unit: "Å" }]),
  ],
  chart: state.plot(),
});
