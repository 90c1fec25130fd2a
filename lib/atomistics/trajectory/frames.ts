// What every analysis takes as a trajectory.
import { checkInteger, describeValue } from "../../core/checks.ts";
import { checkSpeciesOption, framesOf, openFile } from "../../io/read-structure.ts";
import { withProgress } from "../../present/progress.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";

/** The path of a trajectory, a result of `molecularDynamics`, or any sequence of structures. */
export type TrajectorySource = string | { readonly trajectory: Iterable<Structure> } | Iterable<Structure>;

export interface FrameOptions {
  /** How many of the first frames to leave out, as not yet in equilibrium. Default 0. */
  skip?: number;
  /** Takes only every so many frames. Default 1. */
  stride?: number;
  /** For a path: the elements, if the file does not name them. For other options of reading, give `readTrajectory(path, …)`. */
  species?: readonly string[];
}

export const FRAME_OPTIONS = ["skip", "stride", "species"] as const;

/** Visits the chosen frames, which must all have the same atoms. Of a file that was cut off, the whole frames serve. */
export function forEachFrame(
  caller: string,
  source: TrajectorySource,
  options: FrameOptions,
  warnings: string[],
  visit: (frame: Structure) => void,
): void {
  const skip = checkInteger(caller, "skip", options.skip ?? 0, 0);
  const stride = checkInteger(caller, "stride", options.stride ?? 1, 1);
  checkSpeciesOption(caller, options.species);
  const reading = { species: options.species, allowCutOff: true };
  const file = typeof source === "string" ? openFile(caller, source, reading) : undefined;
  const frames = file ? framesOf(file, reading) : ((source as { trajectory?: unknown })?.trajectory ?? source);
  if (typeof frames !== "object" || frames === null || !(Symbol.iterator in frames))
    throw new TypeError(
      `${caller}: expected a path, a result of molecularDynamics or a list of structures, but got ${describeValue(source)}.`,
    );
  let [index, known]: [number, (readonly string[])?] = [-1];
  withProgress("Reading the frames", (progress) => {
    for (const frame of frames as Iterable<Structure>) {
      progress.update(file?.reader.fractionRead ?? (Array.isArray(frames) ? index / frames.length : NaN));
      if (++index < skip || (index - skip) % stride !== 0) continue;
      checkStructure(caller, frame);
      const { species } = frame;
      known ??= species;
      if (species !== known && (species.length !== known.length || species.some((own, atom) => own !== known![atom])))
        throw new RangeError(`${caller}: frame ${index} has other atoms than the first, or another order of them.`);
      visit(frame);
    }
  });
  if (!known) throw new RangeError(`${caller}: the trajectory has ${index + 1} frames, and skip is ${skip}.`);
  warnings.push(...(file?.reader.warnings ?? []));
}
