// The piece of a slender structure on which experiments are made.
import { checkPositive } from "../../../core/checks.ts";
import { bestRotation } from "../../../numerics/best-rotation.ts";
import { vec } from "../../../numerics/vectors.ts";
import { boundsOf, rotated, translated } from "../../../structure/edits.ts";
import { massesOf } from "../../../structure/masses.ts";
import { Structure } from "../../../structure/structure.ts";
import { aligned, centroidOf } from "./alignment.ts";
import type { Average } from "./averages.ts";
import type { Conditions } from "./conditions.ts";
import { referenceOf, type BeamReference } from "./reference.ts";
import { steadier } from "./snapshots.ts";

export interface SpecimenOptions {
  /** For a periodic structure: it is repeated to about this length in Å, and its ends are cut open. Default: seven radii, and at least 80 Å. */
  length?: number;
  /** The length that is held at an end, in Å. Default 5. */
  clampLength?: number;
}

export interface Specimen {
  readonly reference: BeamReference;
  /** The last state of the free beam, laid over the reference, which at 0 K it is. */
  readonly structure: Structure;
  /** The positions from which the reference was taken. */
  readonly average: Average;
  readonly period: number | undefined;
}

export const clampLengthOf = (caller: string, { clampLength = 5 }: SpecimenOptions): number =>
  checkPositive(caller, "clampLength", clampLength);

/** The aligned structure, at rest and with nothing held. */
export const freeOf = (caller: string, structure: Structure): Structure =>
  aligned(caller, structure.with({ columns: { fixed: null, velocities: null } }));

const MOST_ATOMS = 2e6;

export function repeatedTo(caller: string, unit: Structure, length: number): Structure {
  const count = Math.max(1, Math.round(checkPositive(caller, "length", length) / unit.cell![2][2]));
  if (count > 1 && count * unit.atomCount > MOST_ATOMS)
    throw new RangeError(
      `${caller}: a length of ${length} Å takes ${count * unit.atomCount} atoms, and the limit is ${MOST_ATOMS}.`,
    );
  return unit.repeat([1, 1, count]);
}

const centered = ({ data }: Structure): Structure =>
  new Structure(translated(data, vec.scale(centroidOf(data.positions), -1)));

/** The first structure, moved rigidly to where it is nearest to the second. */
function laidOver(moved: Structure, target: Structure): Structure {
  const [from, to] = [moved, target].map((own) => centered(own).data);
  return new Structure(
    translated(rotated(from, bestRotation(from.positions, to.positions)), centroidOf(target.data.positions)),
  );
}

/**
 * @param free From `freeOf`.
 * @param cold Relaxes a period before it is repeated.
 */
export function specimenOf(
  caller: string,
  free: Structure,
  cold: Conditions,
  conditions: Conditions,
  { length }: SpecimenOptions,
): Specimen {
  if (length !== undefined && !free.pbc[2])
    throw new TypeError(
      `${caller}: only a periodic structure takes a length. This one has ends, and is used as it is.`,
    );
  if (length !== undefined) checkPositive(caller, "length", length);
  const unit = free.pbc[2] ? aligned(caller, cold.rest(free, () => new Float64Array(0)).structure) : undefined;
  const whole = unit && repeatedTo(caller, unit, length ?? Math.max(80, 7 * referenceOf(caller, unit).radius));
  const open = whole?.with({ cell: null, pbc: false }) ?? free;
  const steady = steadier(open.atomCount);
  steady(open.data.positions.slice());
  const { structure, average } = conditions.rest(open, ({ data }) => steady(data.positions.slice()));
  const mean = open.with({ positions: average.mean });
  // The axis of a period is known better than that of a cylinder about its cut ends.
  const [x, y] = centroidOf(mean.data.positions, massesOf(caller, mean));
  const rest = unit ? mean.translate([-x, -y, -boundsOf(mean.data.positions).low[2]]) : aligned(caller, mean);
  return {
    reference: referenceOf(caller, rest),
    structure: laidOver(structure, rest),
    average,
    period: unit?.cell![2][2],
  };
}

/** The structure with these atoms fixed. */
export function holding(structure: Structure, held: readonly number[]): Structure {
  const fixed = structure.species.map(() => false);
  for (const atom of held) fixed[atom] = true;
  return structure.with({ columns: { fixed } });
}
