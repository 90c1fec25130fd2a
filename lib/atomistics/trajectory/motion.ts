// A trajectory turned from frames into one series in time for each coordinate.
import { checkBoolean, checkPositive } from "../../core/checks.ts";
import { numbersOf } from "../../io/format.ts";
import { invert3, multiplyRows, scaling3 } from "../../numerics/matrix3.ts";
import { massesOf } from "../../structure/masses.ts";
import { selectedAtoms, type Selection } from "../../structure/selection.ts";
import type { Structure } from "../../structure/structure.ts";
import { forEachFrame, FRAME_OPTIONS, type FrameOptions, type TrajectorySource } from "./frames.ts";

export interface MotionOptions extends FrameOptions {
  /** The time between two frames of the trajectory, in fs; POTIM × NBLOCK for an XDATCAR, POTIM for an OUTCAR. By default the frames' own `time`. */
  interval?: number;
  /** In place of `interval`: the time of one step in fs, such as POTIM, for frames that carry the number of their step. */
  timestep?: number;
  /** An element, indices, or a test of an atom in the first frame. Default: all. */
  atoms?: Selection;
  /** The longest lag, in fs. */
  maxTime?: number;
  /** Whether atoms take the shortest way from frame to frame, across the cell's faces. Default true, but for a result of `molecularDynamics`. */
  unwrap?: boolean;
  /** Subtracts the motion of the center of mass of all atoms. Default false. */
  removeDrift?: boolean;
}

export const MOTION_OPTIONS = [
  ...(["interval", "timestep", "atoms", "maxTime", "unwrap", "removeDrift"] as const),
  ...FRAME_OPTIONS,
];

export interface Motion {
  /** The first frame, and the chosen atoms of each element. */
  structure: Structure;
  elements: Map<string, number[]>;
  atomCount: number;
  /** The length of each series, and its step in fs. */
  length: number;
  interval: number;
  warnings: string[];
  /** Writes one coordinate of an atom of the structure: its displacement in Å, or its velocity in Å/fs. */
  fill(atom: number, axis: number, into: Float64Array): void;
}

/** Frames are kept in blocks of so many, within which each series is contiguous. A power of two would crowd the cache's sets. */
const BLOCK = 33;
const MOST_VALUES = 5e8;
/** A step of this share of the cell may be the image of a longer one. */
const DOUBTFUL_STEP = 0.35;

/** Follows atoms from frame to frame. Steps are taken in fractions of the cell, so that its breathing moves no atom. */
class Walker {
  /** The last step, and the sum of all, in Å. */
  readonly step: Float64Array;
  readonly displacement: Float64Array;
  longestStep = 0;
  readonly #fractions: Float64Array;
  #hasStarted = false;

  constructor(size: number) {
    [this.step, this.displacement, this.#fractions] = [0, 1, 2].map(() => new Float64Array(size));
  }

  advance({ data: { positions, cell, pbc } }: Structure, unwraps: boolean): void {
    const { step, displacement } = this;
    const fractions = this.#fractions;
    const axes = cell && pbc.includes(true) ? cell : scaling3(1);
    const inverse = invert3(axes);
    if (!this.#hasStarted) multiplyRows(positions, inverse, fractions);
    const [wrapsA, wrapsB, wrapsC] = pbc.map((isPeriodic) => Number(unwraps && isPeriodic));
    let longest = this.longestStep;
    for (let k = 0; k < step.length; k += 3) {
      const x = positions[k];
      const y = positions[k + 1];
      const z = positions[k + 2];
      let a = -fractions[k] + (fractions[k] = x * inverse[0] + y * inverse[3] + z * inverse[6]);
      let b = -fractions[k + 1] + (fractions[k + 1] = x * inverse[1] + y * inverse[4] + z * inverse[7]);
      let c = -fractions[k + 2] + (fractions[k + 2] = x * inverse[2] + y * inverse[5] + z * inverse[8]);
      a -= wrapsA * Math.floor(a + 0.5);
      b -= wrapsB * Math.floor(b + 0.5);
      c -= wrapsC * Math.floor(c + 0.5);
      if (wrapsA * Math.abs(a) > longest) longest = Math.abs(a);
      if (wrapsB * Math.abs(b) > longest) longest = Math.abs(b);
      if (wrapsC * Math.abs(c) > longest) longest = Math.abs(c);
      displacement[k] += step[k] = a * axes[0] + b * axes[3] + c * axes[6];
      displacement[k + 1] += step[k + 1] = a * axes[1] + b * axes[4] + c * axes[7];
      displacement[k + 2] += step[k + 2] = a * axes[2] + b * axes[5] + c * axes[8];
    }
    [this.#hasStarted, this.longestStep] = [true, longest];
  }
}

/** Puts one frame's rows of the chosen atoms, less the drift, at their place in a block. */
function storeFrame(rows: Float64Array, atoms: Int32Array, [x, y, z]: number[], block: Float64Array, at: number): void {
  for (let k = 0; k < atoms.length; k++, at += 3 * BLOCK) {
    const row = 3 * atoms[k];
    block[at] = rows[row] - x;
    block[at + BLOCK] = rows[row + 1] - y;
    block[at + 2 * BLOCK] = rows[row + 2] - z;
  }
}

function weightedMean(rows: Float64Array, masses: Float64Array): number[] {
  let [x, y, z, total] = [0, 0, 0, 0];
  for (let atom = 0; atom < masses.length; atom++) {
    x += masses[atom] * rows[3 * atom];
    y += masses[atom] * rows[3 * atom + 1];
    z += masses[atom] * rows[3 * atom + 2];
    total += masses[atom];
  }
  return [x / total, y / total, z / total];
}

/** The time between frames, and how many are evenly spaced: a run may end between two of its frames. */
function spacingOf(caller: string, infos: Structure["info"][], options: MotionOptions): [number, number] {
  const { interval, timestep, stride = 1 } = options;
  const times = infos.map(({ step, time }) => Number(timestep === undefined ? (time ?? step) : step) * (timestep ?? 1));
  const gap = times[1] - times[0];
  const uneven = times.findIndex((time, k) => k > 0 && !(Math.abs(time - times[k - 1] - gap) < 1e-4 * gap));
  const count = uneven > 1 && uneven === times.length - 1 ? uneven : times.length;
  if (interval !== undefined) return [interval * stride, count];
  if (Number.isNaN(gap) || (timestep === undefined && infos[0].time === undefined))
    throw new TypeError(
      `${caller}: the frames carry no time. Give the interval between them in fs: POTIM × NBLOCK for an XDATCAR, and POTIM for an OUTCAR, which has every step.`,
    );
  if (uneven > 0 && uneven < count)
    throw new RangeError(
      `${caller}: the frames are not evenly spaced: ${times[uneven]} fs follows ${times[uneven - 1]}. If runs were joined, give the interval.`,
    );
  return [gap, count];
}

function walkWarnings({ longestStep, displacement }: Walker, removesDrift: boolean): string[] {
  const count = displacement.length / 3;
  const drift = Math.hypot(...weightedMean(displacement, new Float64Array(count).fill(1)));
  const spread = displacement.reduce((sum, value) => sum + value * value, 0) / count;
  return [
    longestStep > DOUBTFUL_STEP &&
      `An atom moves ${longestStep.toFixed(2)} of the cell between two frames, so its way is in doubt. Save frames more often, or if they are not wrapped, give { unwrap: false }.`,
    !removesDrift &&
      count >= 20 &&
      drift ** 2 > 0.25 * spread + 1e-12 &&
      `The atoms drift together, by ${drift.toPrecision(2)} Å. Give { removeDrift: true }.`,
  ].filter((warning) => typeof warning === "string");
}

export function motionOf(
  caller: string,
  source: TrajectorySource,
  options: MotionOptions,
  quantity: "displacement" | "velocity",
): Motion {
  for (const name of ["interval", "timestep", "maxTime"] as const) checkPositive(caller, name, options[name] ?? 1);
  if (options.interval && options.timestep) throw new TypeError(`${caller}: give interval or timestep, not both.`);
  const isOwnRun = typeof source === "object" && source !== null && "trajectory" in source;
  const unwraps = checkBoolean(caller, "unwrap", options.unwrap ?? !isOwnRun);
  const removesDrift = checkBoolean(caller, "removeDrift", options.removeDrift ?? false);
  const [warnings, infos, blocks]: [string[], Structure["info"][], Float64Array[]] = [[], [], []];
  let start: { structure: Structure; atoms: Int32Array; walker: Walker; masses?: Float64Array } | undefined;
  forEachFrame(caller, source, options, warnings, (frame) => {
    start ??= {
      structure: frame,
      atoms: Int32Array.from(new Set(selectedAtoms(caller, frame, options.atoms ?? [...frame.species.keys()]))),
      walker: new Walker(3 * frame.atomCount),
      masses: removesDrift ? massesOf(caller, frame) : undefined,
    };
    const { structure, atoms, walker, masses } = start;
    if (atoms.length === 0) throw new RangeError(`${caller}: no atom is chosen.`);
    const readsVelocities = quantity === "velocity" && structure.data.columns.has("velocities");
    if (!readsVelocities) walker.advance(frame, unwraps);
    const rows = readsVelocities ? numbersOf(frame, "velocities") : walker[quantity === "velocity" ? "step" : quantity];
    if (!rows) throw new RangeError(`${caller}: frame ${infos.length} has no velocities, though the first has.`);
    const place = (infos.push(frame.info) - 1) % BLOCK;
    if (3 * atoms.length * infos.length > MOST_VALUES)
      throw new RangeError(`${caller}: the frames would take over 4 GB. Choose some atoms, or give a stride.`);
    if (place === 0) blocks.push(new Float64Array(3 * atoms.length * BLOCK));
    storeFrame(rows, atoms, masses ? weightedMean(rows, masses) : [0, 0, 0], blocks.at(-1)!, place);
  });
  if (infos.length < 4) throw new RangeError(`${caller}: it needs at least 4 frames, but has ${infos.length}.`);
  const { structure, atoms, walker } = start!;
  const [interval, count] = spacingOf(caller, infos, options);
  const isDifferenced = quantity === "velocity" && !structure.data.columns.has("velocities");
  const [first, scale] = isDifferenced ? [1, 1 / interval] : [0, 1];
  const [places, elements] = [new Map<number, number>(), new Map<string, number[]>()];
  atoms.forEach((atom, k) => {
    const element = structure.species[atom];
    places.set(atom, k);
    (elements.get(element) ?? elements.set(element, []).get(element)!).push(atom);
  });
  return {
    ...{ structure, elements, atomCount: atoms.length, length: count - first, interval },
    warnings: [...warnings, ...walkWarnings(walker, removesDrift)],
    fill(atom, axis, into) {
      const offset = (3 * places.get(atom)! + axis) * BLOCK;
      for (let frame = first; frame < count;) {
        const block = blocks[Math.floor(frame / BLOCK)];
        for (let place = frame % BLOCK; place < BLOCK && frame < count; place++)
          into[frame++ - first] = scale * block[offset + place];
      }
    },
  };
}

/** The number of lags from 0 to `maxTime`, which by default is this share of the run. */
export function lagCountOf({ length, interval }: Motion, maxTime: number | undefined, share: number): number {
  const longest = maxTime === undefined ? share * (length - 1) : maxTime / interval;
  return Math.min(length, Math.max(3, Math.floor(longest + 1e-9) + 1));
}
