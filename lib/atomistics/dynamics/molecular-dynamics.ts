import { existsSync } from "node:fs";
import { checkInteger, checkText, MOST_TIME_STEPS } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { checkModel, type Model } from "../../model/model.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { readCheckpoint } from "./checkpoint.ts";
import { firstState } from "./first-state.ts";
import {
  checkWatchOptions,
  settingsOf,
  trajectoryPath,
  WATCH_OPTIONS,
  type DynamicsOptions,
  type WatchOptions,
} from "./options.ts";
import { runDynamics, type Dynamics } from "./run.ts";

/**
 * Molecular dynamics under any model: at constant energy, or with `temperature` and `pressure`, in those ensembles.
 * Directions marked in the structure's `fixed` column stay. After an interrupt, `lastRun()` gives the run so far.
 *
 * @example
 * molecularDynamics(bulk("Cu", { cubic: true }).repeat(5), builtinPotential("zhou-2004"), { steps: 2000, timestep: 4, temperature: 600 });
 */
export function molecularDynamics(structure: Structure, model: Model, options: DynamicsOptions): Dynamics {
  checkStructure("molecularDynamics", structure);
  checkModel("molecularDynamics", model);
  const settings = settingsOf(structure, options);
  const start = {
    structure,
    modelName: model.name,
    settings,
    state: firstState(structure, settings, options),
    rows: [],
  };
  return runDynamics(start, model, options, settings.steps, options.checkpoint);
}

export interface ResumeOptions extends WatchOptions {
  /** How many more steps to take. Default: those that the run had left. */
  steps?: number;
  /** Where the run's trajectory is now, or a new file for the frames from here on. By default the run's own is continued from the checkpoint's step. */
  trajectory?: string;
}

/**
 * Goes on with the run that wrote a checkpoint, as if it had never stopped, and keeps that file up to date. The table
 * covers the whole run.
 *
 * @example
 * resumeDynamics("melt.checkpoint", builtinPotential("zhou-2004"));
 */
export function resumeDynamics(path: string, model: Model, options: ResumeOptions = {}): Dynamics {
  checkModel("resumeDynamics", model);
  checkOptions("resumeDynamics", options, ["steps", "trajectory", ...WATCH_OPTIONS]);
  checkWatchOptions("resumeDynamics", options);
  const start = readCheckpoint(checkText("resumeDynamics", "path", path));
  if (start.modelName !== model.name) {
    throw new RangeError(
      `resumeDynamics: the run used ${start.modelName}, not ${model.name}. To change the model, start a new run from its last structure.`,
    );
  }
  const steps = checkInteger(
    "resumeDynamics",
    "steps",
    options.steps ?? Math.max(0, start.settings.steps - start.state.step),
    0,
    MOST_TIME_STEPS,
  );
  if (options.trajectory !== undefined) {
    start.settings.trajectory = trajectoryPath("resumeDynamics", options.trajectory, path);
    if (!existsSync(start.settings.trajectory)) start.trajectoryMark = undefined;
  }
  return runDynamics(start, model, options, start.state.step + steps, path);
}
