// A beam's run is a shell's, with other states: the same tables, load curve and summary.
import type { Chart } from "../../../present/chart.ts";
import { runOf, type Presentation, type RunParts, type ShellRun } from "../../shell/results/run.ts";
import type { ShapeOptions } from "./state-view.ts";
import type { BeamState } from "./state.ts";

/** Where a stable branch ends: at a `"bifurcation"` it goes on unstable, and at a `"snap"` the beam jumps. */
export interface BeamInstability {
  readonly kind: "bifurcation" | "snap";
  readonly load: number;
  /** The last stable state, bent along the mode in which it gives way. */
  plot(options?: ShapeOptions): Chart;
}

/** The states of a beam along a list of loads. */
export interface BeamRun extends Omit<ShellRun, "states" | "final" | "instabilities" | "writeVtk"> {
  readonly states: readonly BeamState[];
  readonly final: BeamState;
  readonly instabilities: readonly BeamInstability[];
}

export interface BeamPresentation extends Pick<Presentation, "title" | "load" | "curve" | "units"> {
  columns?(state: BeamState): Record<string, number>;
  readonly shape?: ShapeOptions;
}

export interface BeamRunParts extends Omit<RunParts, "steps" | "instabilities"> {
  readonly steps: { state: BeamState; iterations: number }[];
  readonly instabilities: BeamInstability[];
}

/** What a beam's state lacks of a shell's stays out of the table. It has no surface to write. */
export function beamRunOf(parts: BeamRunParts, shown: BeamPresentation): BeamRun {
  const run: Partial<ShellRun> = runOf(parts as unknown as RunParts, shown as unknown as Presentation);
  delete run.writeVtk;
  return run as unknown as BeamRun;
}
