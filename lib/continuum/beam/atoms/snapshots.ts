// What is averaged of a frame, in one list: three positions an atom, then three forces, and then six virials.
import { forEachFrame, type FrameOptions, type TrajectorySource } from "../../../atomistics/trajectory/frames.ts";
import { ACCELERATION_UNIT } from "../../../core/constants.ts";
import { bestRotation } from "../../../numerics/best-rotation.ts";
import {
  conjugateBy,
  invert3,
  matrixOfVoigtStress,
  multiplyRows,
  VOIGT_PAIRS,
  voigtOfStress,
} from "../../../numerics/matrix3.ts";
import { Structure } from "../../../structure/structure.ts";
import { centroidOf, slenderOf } from "./alignment.ts";

export interface Snapshot {
  readonly positions: Float64Array;
  /** Each is empty if it is not known. */
  readonly forces: Float64Array;
  readonly virials: Float64Array;
}

export const partsOf = (list: Float64Array, atomCount: number): Snapshot => ({
  positions: list.subarray(0, 3 * atomCount),
  forces: list.subarray(3 * atomCount, 6 * atomCount),
  virials: list.subarray(6 * atomCount),
});

/** The virials get their kinetic part, −m v ⊗ v, if the frame has velocities. */
export function snapshotOf(
  { data, atomCount }: Structure,
  masses: Float64Array,
  forces?: Float64Array,
  virials?: Float64Array,
): Float64Array {
  const list = new Float64Array((virials ? 12 : forces ? 6 : 3) * atomCount);
  const [parts, v] = [partsOf(list, atomCount), data.columns.get("velocities")?.values as Float64Array | undefined];
  parts.positions.set(data.positions);
  parts.forces.set(forces ?? []);
  parts.virials.set(virials ?? []);
  if (v && virials)
    VOIGT_PAIRS.forEach(([a, b], k) => {
      for (let atom = 0; atom < atomCount; atom++)
        parts.virials[6 * atom + k] -= (masses[atom] / ACCELERATION_UNIT) * v[3 * atom + a] * v[3 * atom + b];
    });
  return list;
}

/** Gives a function that takes the rigid motion since the first snapshot out of each, in place. Forces are left as they are. */
export function steadier(atomCount: number): (list: Float64Array) => Float64Array {
  let first: Float64Array | undefined;
  return (list) => {
    const { positions, virials } = partsOf(list, atomCount);
    const center = centroidOf(positions);
    for (let k = 0; k < positions.length; k++) positions[k] -= center[k % 3];
    const rotation = bestRotation(positions, (first ??= positions.slice()));
    multiplyRows(positions, rotation, positions);
    for (let at = 0; at < virials.length; at += 6)
      virials.set(voigtOfStress(conjugateBy(rotation, matrixOfVoigtStress(virials.subarray(at, at + 6)))), at);
    return list;
  };
}

/** Visits one structure, or the frames of a trajectory. Each atom stays in the image of the cell in which it began. */
export function forEachWholeFrame(
  caller: string,
  source: Structure | TrajectorySource,
  options: FrameOptions,
  warnings: string[],
  visit: (frame: Structure) => void,
): void {
  let last: Float64Array | undefined;
  let pbc: Structure["pbc"] | undefined;
  forEachFrame(caller, source instanceof Structure ? [source] : source, options, warnings, (frame) => {
    const data = pbc ? frame.data : slenderOf(caller, frame).data;
    pbc ??= data.pbc;
    if (!frame.pbc.includes(true)) return visit(frame);
    const fractions = multiplyRows(data.positions, invert3(data.cell!));
    for (let k = 0; last && k < fractions.length; k++)
      if (frame.pbc[k % 3]) fractions[k] -= Math.round(fractions[k] - last[k]);
    last = fractions;
    visit(new Structure({ ...data, positions: multiplyRows(fractions, data.cell!), pbc }));
  });
}
