// A beam's run is a shell's, with other states: the same tables, load curve and summary.
import type { Run } from "../../shell/results/run.ts";
import type { BeamShapeOptions } from "./state-view.ts";
import type { BeamState } from "./state.ts";

/** The states of a beam along a list of loads. */
export type BeamRun = Run<BeamState, BeamShapeOptions>;
