import { resolve } from "node:path";
import {
  checkBoolean,
  checkFinite,
  checkInteger,
  checkNotNegative,
  checkNumbers,
  checkPositive,
  checkText,
  describeValue,
  MOST_TIME_STEPS,
} from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import type { Vector3 } from "../../numerics/matrix3.ts";
import type { Structure } from "../../structure/structure.ts";

/** What an observer sees. */
export interface DynamicsFrame {
  readonly step: number;
  /** In fs. */
  readonly time: number;
  /** With the columns `velocities` and `forces`. Its positions are not wrapped into the cell. */
  readonly structure: Structure;
}

/** The options that do not change the run itself, and that a resumed run takes anew. */
export interface WatchOptions {
  /** Functions of each recorded frame. What each returns becomes a column of the table, under its name. */
  observers?: Readonly<Record<string, (frame: DynamicsFrame) => unknown>>;
  /** The number of threads for a potential's forces. Default 1. Runs with different numbers differ in their rounding. */
  threads?: number;
  /** Whether a long run shows a chart while it goes. Default true. */
  liveChart?: boolean;
}

export interface DynamicsOptions extends WatchOptions {
  steps: number;
  /** In fs. */
  timestep: number;
  /** Draws velocities for this temperature, in K. By default the structure's own are used, or else `temperature`. */
  initialTemperature?: number;
  /** Asks for a thermostat, in K. Two numbers give a ramp over the run. */
  temperature?: number | readonly number[];
  /** `"nose-hoover"` (default), a chain of three; or `"langevin"`. */
  thermostat?: Choice<"nose-hoover" | "langevin">;
  /** The thermostat's time, in fs. Default: 100 steps. */
  thermostatTime?: number;
  /** Asks for a barostat, in GPa. One number scales the cell evenly. Three act along x, y and z, and `null` holds that length. */
  pressure?: number | readonly (number | null)[];
  /** The barostat's time, in fs. Default: 1000 steps. */
  barostatTime?: number;
  /** Atoms that move at a set velocity, in Å/fs, whatever their forces. Give their indices, or a test. */
  moving?: readonly {
    atoms: ArrayLike<number> | ((atom: { index: number; species: string; position: Vector3 }) => boolean);
    velocity: ArrayLike<number>;
  }[];
  /** For the first velocities and the Langevin noise. Default 1. */
  seed?: number;
  /** The steps between rows of the table. By default it gets about 200. */
  every?: number;
  /** An extended XYZ file, perhaps `.gz`, to which the frames are streamed. Without it, they are kept in memory. */
  trajectory?: string;
  /** The steps between frames. By default there are about 100, or fewer if they would fill the memory. */
  frameEvery?: number;
  /** A file from which `resumeDynamics` goes on. It is written at the end, and at every `checkpointEvery`. */
  checkpoint?: string;
  /** Default: a tenth of the steps. */
  checkpointEvery?: number;
}

/** A run's options, checked and complete, as plain data. */
export interface Settings {
  steps: number;
  timestep: number;
  /** At the first step and at the last. */
  temperatures?: number[];
  isLangevin: boolean;
  thermostatTime: number;
  pressures?: (number | null)[];
  isIsotropic: boolean;
  barostatTime: number;
  moving: { atoms: number[]; velocity: number[] }[];
  every: number;
  frameEvery: number;
  checkpointEvery: number;
  trajectory?: string;
}

export const WATCH_OPTIONS = ["observers", "threads", "liveChart"] as const;
const CALLER = "molecularDynamics";
/** The most atoms that the frames in memory hold together, unless the user asks for more. */
const KEPT_ATOMS = 2e6;

export function checkWatchOptions(
  caller: string,
  { observers = {}, threads = 1, liveChart = true }: WatchOptions,
): void {
  checkInteger(caller, "threads", threads, 1, 256);
  checkBoolean(caller, "liveChart", liveChart);
  if (
    typeof observers !== "object" ||
    Array.isArray(observers) ||
    Object.values(observers).some((observer) => typeof observer !== "function")
  ) {
    throw new TypeError(
      `${caller}: observers must be functions by name, as in { height: ({ structure }) => … }, but got ${describeValue(observers)}.`,
    );
  }
}

/** The whole path, so that a run can be resumed from any folder. */
export function trajectoryPath(caller: string, path: string, checkpoint: string | undefined): string {
  if (
    !/\.(ext)?xyz(\.gz)?$/i.test(checkText(caller, "trajectory", path)) ||
    (checkpoint && resolve(checkpoint) === resolve(path))
  ) {
    throw new RangeError(`${caller}: the trajectory needs a file of its own whose name ends in .xyz, but got ${path}.`);
  }
  return resolve(path);
}

function pressuresOf({ pressure, temperature }: DynamicsOptions, { pbc, cell }: Structure): Settings["pressures"] {
  if (pressure === undefined) return undefined;
  if (temperature === undefined) throw new TypeError(`${CALLER}: pressure needs a temperature too.`);
  const pressures = Array.isArray(pressure) ? [...pressure] : [pressure, pressure, pressure];
  if (pressures.length !== 3 || pressures.every((one) => one === null))
    throw new RangeError(`${CALLER}: pressure must be a number, or three of which some may be null.`);
  pressures.forEach((one, axis) => {
    if (one === null) return;
    checkFinite(CALLER, "pressure", one);
    if (!cell || cell.some((vector, k) => !pbc[k] && Math.abs(vector[axis]) > 1e-9)) {
      throw new RangeError(
        `${CALLER}: the structure is not periodic along ${"xyz"[axis]}. Give null for that direction, as in pressure: [0, 0, null].`,
      );
    }
  });
  return pressures;
}

export function settingsOf(structure: Structure, options: DynamicsOptions): Settings {
  checkOptions(CALLER, options, [
    "steps",
    "timestep",
    "initialTemperature",
    "temperature",
    "thermostat",
    "thermostatTime",
    "pressure",
    "barostatTime",
    "moving",
    "seed",
    "every",
    "trajectory",
    "frameEvery",
    "checkpoint",
    "checkpointEvery",
    ...WATCH_OPTIONS,
  ]);
  checkWatchOptions(CALLER, options);
  const steps = checkInteger(CALLER, "steps", options.steps, 0, MOST_TIME_STEPS);
  const timestep = checkPositive(CALLER, "timestep", options.timestep);
  const { temperature, trajectory, moving = [] } = options;
  const isLangevin =
    checkChoice(CALLER, "thermostat", options.thermostat ?? "nose-hoover", ["nose-hoover", "langevin"]) === "langevin";
  if (temperature === undefined && (options.thermostat ?? options.thermostatTime) !== undefined)
    throw new TypeError(`${CALLER}: a thermostat needs a temperature.`);
  const ramp =
    temperature === undefined
      ? undefined
      : Array.from(
          checkNumbers(
            CALLER,
            "temperature",
            typeof temperature === "number" ? [temperature, temperature] : temperature,
            2,
          ),
        );
  const mayBeZero = isLangevin && options.pressure === undefined;
  if (options.checkpoint !== undefined) checkText(CALLER, "checkpoint", options.checkpoint);
  if (options.pressure === undefined && options.barostatTime !== undefined)
    throw new TypeError(`${CALLER}: barostatTime needs a pressure.`);
  for (const name of isLangevin ? (["barostatTime"] as const) : (["thermostatTime", "barostatTime"] as const)) {
    if ((options[name] ?? Infinity) < 4 * timestep)
      throw new RangeError(`${CALLER}: ${name} is in fs and must span many steps, but is ${options[name]}.`);
  }
  const driven = new Set<number>();
  if (!Array.isArray(moving)) throw new TypeError(`${CALLER}: moving must be a list of { atoms, velocity }.`);
  const interval = (name: "every" | "frameEvery" | "checkpointEvery", count: number): number =>
    checkInteger(CALLER, name, options[name] ?? Math.max(1, Math.ceil(steps / count)), 1);
  // Recording a row costs about as much as a step, so a short run of many atoms gets few.
  const rowCount = Math.min(200, Math.max(steps / 25, 2e5 / structure.atomCount));
  return {
    steps,
    timestep,
    temperatures: ramp?.map((value) =>
      mayBeZero ? checkNotNegative(CALLER, "temperature", value, "K") : checkPositive(CALLER, "temperature", value),
    ),
    isLangevin,
    thermostatTime: checkPositive(CALLER, "thermostatTime", options.thermostatTime ?? 100 * timestep),
    pressures: pressuresOf(options, structure),
    isIsotropic: typeof options.pressure === "number",
    barostatTime: checkPositive(CALLER, "barostatTime", options.barostatTime ?? 1000 * timestep),
    moving: (moving as NonNullable<DynamicsOptions["moving"]>).map((group) => {
      checkOptions(`${CALLER}: moving`, group, ["atoms", "velocity"]);
      const indexed = structure.with({ columns: { index: [...structure.species.keys()] } });
      const atoms = indexed.select(group.atoms).column<number>("index");
      if (atoms.length === 0 || atoms.some((atom) => driven.size === driven.add(atom).size)) {
        throw new RangeError(`${CALLER}: each moving group needs atoms, and no atom may be listed twice.`);
      }
      return { atoms, velocity: Array.from(checkNumbers(CALLER, "velocity", group.velocity, 3)) };
    }),
    every: interval("every", Math.max(1, rowCount)),
    frameEvery: interval(
      "frameEvery",
      Math.max(1, Math.min(100, rowCount, trajectory ? 100 : Math.floor(KEPT_ATOMS / structure.atomCount / 2))),
    ),
    checkpointEvery: interval("checkpointEvery", 10),
    trajectory: trajectory === undefined ? undefined : trajectoryPath(CALLER, trajectory, options.checkpoint),
  };
}
