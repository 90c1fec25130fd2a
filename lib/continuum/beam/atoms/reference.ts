import { FRAME_OPTIONS, type FrameOptions, type TrajectorySource } from "../../../atomistics/trajectory/frames.ts";
import { checkOptions } from "../../../core/options.ts";
import { asResult, type Fact } from "../../../present/result.ts";
import { boundsOf } from "../../../structure/edits.ts";
import { massesOf } from "../../../structure/masses.ts";
import { checkStructure, type Structure } from "../../../structure/structure.ts";
import { aligned, secondMomentsOf } from "./alignment.ts";
import { Average } from "./averages.ts";
import { forEachWholeFrame, steadier } from "./snapshots.ts";

export interface MassProperties {
  /** M0 in amu/Å, and the atoms in 1/Å. */
  readonly massPerLength: number;
  readonly atomsPerLength: number;
  /** M2 = Σ m x²/L and Σ m y²/L, in amu Å. */
  readonly inertia: readonly [number, number];
  /** How far the outermost and the innermost atom are from the axis, in Å. */
  readonly radius: number;
  readonly innerRadius: number;
}

/** A slender structure in its canonical position, from which strains are measured. */
export interface BeamReference extends MassProperties {
  readonly structure: Structure;
  /** The period, or else the distance from the first atom to the last along z, in Å. */
  readonly length: number;
  readonly warnings: string[];
}

const lengthOf = ({ data, pbc }: Structure): number => (pbc[2] ? data.cell![8] : boundsOf(data.positions).high[2]);

/** @param weightAt The share for each length, in 1/Å, that an atom has at its z. */
export function massPropertiesOf(
  caller: string,
  structure: Structure,
  weightAt: (z: number) => number,
): MassProperties {
  const [{ positions }, masses] = [structure.data, massesOf(caller, structure)];
  const weights = masses.map((_, atom) => weightAt(positions[3 * atom + 2]));
  const weighted = masses.map((mass, atom) => mass * weights[atom]);
  const moments = secondMomentsOf(positions, weighted);
  const distances = masses
    .map((_, atom) => Math.hypot(positions[3 * atom], positions[3 * atom + 1]))
    .filter((_, atom) => weights[atom] > 0)
    .sort();
  return {
    massPerLength: weighted.reduce((sum, own) => sum + own),
    atomsPerLength: weights.reduce((sum, own) => sum + own),
    inertia: [moments[0][0], moments[1][1]],
    radius: distances.at(-1)!,
    innerRadius: distances[0],
  };
}

export const massFacts = ({ massPerLength, inertia }: MassProperties): Fact[] => [
  { label: "mass for each length", value: massPerLength, unit: "amu/Å" },
  ...inertia.map((value, k) => ({ label: `inertia along ${"xy"[k]}`, value, unit: "amu*Å" })),
];

/** @param structure Aligned. */
export function referenceOf(caller: string, structure: Structure, warnings: string[] = []): BeamReference {
  const length = lengthOf(structure);
  const result = { structure, length, ...massPropertiesOf(caller, structure, () => 1 / length), warnings };
  return asResult(result, () => ({
    title: `${structure.formula} as a beam`,
    facts: [
      { label: "length", value: length, unit: "Å" },
      { label: "radius", value: result.radius, unit: "Å" },
      ...massFacts(result),
    ],
  }));
}

/**
 * Puts a wire, a tube or any slender structure along z, from z = 0: the axis is that of its period, or else of its thinnest
 * enclosing cylinder. The center of mass lies on it, and the principal axes are x and y. Of a trajectory it takes the mean
 * positions, less the rigid motion.
 *
 * @example
 * beam.reference(nanowire(bulk("Si"), { direction: [0, 0, 1], radius: 13.6 })).inertia;
 */
export function reference(source: Structure | TrajectorySource, options: FrameOptions = {}): BeamReference {
  const caller = "beam.reference";
  checkOptions(caller, options, FRAME_OPTIONS);
  const [warnings, positions, cells] = [[] as string[], new Average(), new Average()];
  let first: Structure | undefined;
  let steady: ReturnType<typeof steadier> | undefined;
  forEachWholeFrame(caller, source, options, warnings, (frame) => {
    first ??= frame;
    positions.add((steady ??= steadier(frame.atomCount))(frame.data.positions.slice()));
    if (first.data.cell) cells.add(frame.data.cell!);
  });
  const mean = first!.with({
    positions: positions.mean,
    cell: cells.count > 0 ? cells.mean : null,
    columns: { velocities: null },
  });
  return referenceOf(caller, aligned(caller, mean), warnings);
}

/** A result of `reference` as it is, and a structure through it. */
export const asReference = (caller: string, given: BeamReference | Structure): BeamReference => {
  const structure = (given as BeamReference)?.structure ?? given;
  checkStructure(caller, structure);
  return "inertia" in given ? given : referenceOf(caller, aligned(caller, structure));
};
