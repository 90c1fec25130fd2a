import { checkBoolean, checkInteger, checkNotNegative, checkPositive, checkText } from "../../../core/checks.ts";
import { checkChoice, type Choice } from "../../../core/options.ts";
import { MODES, type Definition, type Mode } from "../model/definition.ts";
import type { Coupling } from "../motion/overlap.ts";
import { THERMOSTATS, type Bath } from "../motion/thermostats.ts";
import { LEAST_ELEMENT } from "../problem.ts";

export interface CouplingOptions {
  /** `"row-sum"` (default) makes the constraint matrix diagonal, which absorbs short waves. `"consistent"` solves with all of it. */
  multipliers?: Choice<"row-sum" | "consistent">;
  /** The size of the meso mesh in Å, rounded to a whole part of each element. Default: three bonds. */
  mesoSize?: number;
  /**
   * The masses in which the fine motion is orthogonal to the meso mesh: the atoms' `"plain"` ones (default), or the
   * `"weighted"` ones, with which the fine motion grows unless thermostats hold it.
   */
  split?: Choice<"plain" | "weighted">;
  /** The rate at which the meso motion is damped, ξ over the weighted mass, in 1/fs. Default 0.01, or 0 if `"conventional"`. */
  damping?: number;
  /** The time in which the multipliers close a gap in displacement, in fs. Default 50. With `Infinity` they tie only the velocities. */
  gapTime?: number;
}

export interface RunOptions extends CouplingOptions {
  /** `"three-layer"` (default), `"conventional"`, `"atoms"` or `"elements"`. */
  mode?: Choice<Mode>;
  /** In fs. Default 0.25. One above the stable limit is refused. */
  timestep?: number;
  /** Keeps z fixed everywhere, so that no wrinkles form. Default false, but true in shear. */
  planar?: boolean;
  /**
   * What the thermostat of the patch acts on: the velocities `"relative"` to the flow on the mesh (default), or the
   * `"absolute"` ones, which brakes the sheet. `"none"` also turns off those of the overlap.
   */
  thermostat?: Choice<Bath["thermostat"]>;
  /** 1/ν of all thermostats, in fs. Default 50. */
  thermostatTime?: number;
  /** For the first velocities. Default 1. */
  seed?: number;
  /** The steps that each row of the table is the mean of. By default there are about 100 rows. */
  every?: number;
  /** A file from which `bridging.resume` goes on. It is written at the end, and at every `checkpointEvery`. */
  checkpoint?: string;
  /** In steps, rounded to whole rows. Default: a tenth of the run. */
  checkpointEvery?: number;
  /** Whether a long run shows a chart while it goes. Default true. */
  liveChart?: boolean;
}

export const COUPLING_OPTIONS = ["multipliers", "mesoSize", "split", "damping", "gapTime"] as const;
// prettier-ignore
export const RUN_OPTIONS = [
  "mode", "timestep", "planar", "thermostat", "thermostatTime", "seed", "every", "checkpoint", "checkpointEvery", "liveChart",
  ...COUPLING_OPTIONS,
] as const;

/** A run's options, checked and complete, as plain data. */
export interface Settings extends Coupling, Bath {
  readonly mode: Mode;
  readonly timestep: number;
  readonly axes: number;
  readonly seed: number;
  /** The load begins after `unloadedSteps`. */
  unloadedSteps: number;
  steps: number;
  readonly every: number;
  readonly checkpointEvery: number;
}

export const USUAL_TIMESTEP = 0.25;
export const MOST_STEPS = 1e9;

function checkSlow(caller: string, name: string, time: number, timestep: number): number {
  if (time >= 20 * timestep) return time;
  throw new RangeError(`${caller}: ${name} is in fs and must span at least 20 steps, but is ${time}.`);
}

export function couplingOf(
  caller: string,
  { lattice }: Definition,
  mode: Mode,
  timestep: number,
  options: CouplingOptions,
): Coupling {
  const { multipliers = "row-sum", gapTime = 50 } = options;
  const mesoSize = checkPositive(caller, "mesoSize", options.mesoSize ?? 3 * lattice.bond);
  if (mesoSize < LEAST_ELEMENT * lattice.bond)
    throw new RangeError(`${caller}: mesoSize must be at least ${(LEAST_ELEMENT * lattice.bond).toFixed(1)} Å.`);
  const damping = checkNotNegative(caller, "damping", options.damping ?? (mode === "three-layer" ? 0.01 : 0));
  checkSlow(caller, "1/damping", 1 / damping, timestep);
  return {
    mesoSize: mode === "three-layer" ? mesoSize : undefined,
    isConsistent: checkChoice(caller, "multipliers", multipliers, ["row-sum", "consistent"]) === "consistent",
    isSplitWeighted: checkChoice(caller, "split", options.split ?? "plain", ["plain", "weighted"]) === "weighted",
    damping,
    gapTime:
      gapTime === Infinity
        ? gapTime
        : checkSlow(caller, "gapTime", checkPositive(caller, "gapTime", gapTime), timestep),
  };
}

/** @param durations Without and with the load, in fs. */
export function settingsOf(caller: string, definition: Definition, options: RunOptions, durations: number[]): Settings {
  const mode = checkChoice(caller, "mode", options.mode ?? "three-layer", MODES);
  const timestep = checkPositive(caller, "timestep", options.timestep ?? USUAL_TIMESTEP);
  const [unloadedSteps, loadedSteps] = durations.map((duration) => Math.round(duration / timestep));
  const steps = unloadedSteps + loadedSteps;
  if (!(steps <= MOST_STEPS))
    throw new RangeError(`${caller}: this takes ${steps.toPrecision(2)} steps. Times are in fs, and rates are per fs.`);
  if (options.checkpoint !== undefined) checkText(caller, "checkpoint", options.checkpoint);
  checkBoolean(caller, "liveChart", options.liveChart ?? true);
  const every = checkInteger(caller, "every", options.every ?? Math.max(1, Math.round(steps / 100)), 1);
  const saveEvery = checkInteger(caller, "checkpointEvery", options.checkpointEvery ?? Math.ceil((steps + 1) / 10), 1);
  const thermostatTime = checkPositive(caller, "thermostatTime", options.thermostatTime ?? 50);
  return {
    ...{ mode, timestep, unloadedSteps, steps, every, temperature: definition.temperature },
    axes: checkBoolean(caller, "planar", options.planar ?? false) ? 2 : 3,
    seed: checkInteger(caller, "seed", options.seed ?? 1, 0),
    checkpointEvery: every * Math.max(1, Math.round(saveEvery / every)),
    thermostat: checkChoice(caller, "thermostat", options.thermostat ?? "relative", THERMOSTATS),
    // A step that is too long is refused later, with its limit.
    thermostatTime: checkSlow(caller, "thermostatTime", thermostatTime, Math.min(timestep, 1)),
    ...couplingOf(caller, definition, mode, Math.min(timestep, 1), options),
  };
}

export function checkTimestep(caller: string, timestep: number, limit: number): void {
  if (timestep <= limit) return;
  const shown = Number((0.995 * limit).toPrecision(3));
  throw new RangeError(
    `${caller}: the timestep of ${timestep} fs is above the stable limit of ${shown} fs, which the fastest vibration sets. Give a shorter one.`,
  );
}
