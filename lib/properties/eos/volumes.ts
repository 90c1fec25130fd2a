// The cells of a crystal at a row of volumes.
import { relaxWith } from "../../atomistics/relax.ts";
import { checkBoolean, checkInteger, checkNumbers, checkPositive } from "../../core/checks.ts";
import type { Calculator } from "../../model/model.ts";
import { determinant3, scaling3 } from "../../numerics/matrix3.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Structure } from "../../structure/structure.ts";
import { withoutVacuumPeriods } from "../../structure/vacuum.ts";
import { relaxedResponse } from "../relaxed-response.ts";

export interface VolumeOptions {
  /** How far the volumes reach on each side, as a fraction. Default 0.04 about the minimum; for runs, 0.06 about the given cell. */
  range?: number;
  /** The number of volumes. Default 11. */
  points?: number;
  /** Your own volumes of the cell, in Å³, in place of these. */
  volumes?: ArrayLike<number>;
  /** Relaxes the atoms at each volume. Default true. */
  relaxAtoms?: boolean;
  /** Also relaxes the shape of the cell at each volume, such as c/a. Default false. */
  relaxShape?: boolean;
}

export const VOLUME_OPTIONS = ["range", "points", "volumes", "relaxAtoms", "relaxShape"] as const;

export interface VolumePlan {
  readonly range: number;
  readonly volumes: number[] | undefined;
  readonly relaxAtoms: boolean;
  readonly relaxShape: boolean;
  around(center: number): number[];
}

export function checkVolumeOptions(caller: string, structure: Structure, options: VolumeOptions): VolumePlan {
  const range = checkPositive(caller, "range", options.range ?? 0.04);
  if (range >= 1) throw new RangeError(`${caller}: range is a fraction of the volume, such as 0.04, but got ${range}.`);
  const count = checkInteger(caller, "points", options.points ?? 11, 4, 10000);
  const relaxAtoms = checkBoolean(caller, "relaxAtoms", options.relaxAtoms ?? true);
  const relaxShape = checkBoolean(caller, "relaxShape", options.relaxShape ?? false);
  if (relaxShape && !relaxAtoms)
    throw new RangeError(`${caller}: relaxShape relaxes the atoms too, so relaxAtoms cannot be false.`);
  const volumes =
    options.volumes &&
    Array.from(checkNumbers(caller, "volumes", options.volumes), (volume) =>
      checkPositive(caller, "each volume", volume),
    );
  if (structure.pbc.includes(false))
    throw new RangeError(`${caller}: ${structure.formula} must be periodic in all three directions to have a volume.`);
  return {
    range,
    volumes,
    relaxAtoms,
    relaxShape,
    around: (center) => linspace(center * (1 - range), center * (1 + range), count),
  };
}

/** A file gives a sheet, a wire or a molecule as periodic, but the volume of its cell is arbitrary. */
export const vacuumWarnings = (structure: Structure): string[] =>
  withoutVacuumPeriods(structure.data).pbc.includes(false)
    ? [
        `The cell of ${structure.formula} has vacuum, which counts as volume here, so the moduli depend on how much there is. For a sheet, elasticConstants gives them in N/m.`,
      ]
    : [];

export const atVolume = (structure: Structure, volume: number): Structure =>
  structure.deform(scaling3(Math.cbrt(volume / structure.volume)));

/** The energy of each geometry once it is scaled to `volume`. It does not change with the size of the cell, so only the shape relaxes. */
function atConstantVolume(calculator: Calculator, volume: number): Calculator {
  return {
    warnings: calculator.warnings,
    resolution: calculator.resolution,
    compute({ positions, cell }, need) {
      const factor = Math.cbrt(volume / Math.abs(determinant3(cell!)));
      const scaled = (values: Float64Array): Float64Array => values.map((value) => factor * value);
      const { energy, forces, strainDerivative } = calculator.compute(
        { positions: scaled(positions), cell: scaled(cell!) },
        need,
      );
      const mean = (strainDerivative[0] + strainDerivative[1] + strainDerivative[2]) / 3;
      return {
        energy,
        forces: scaled(forces),
        strainDerivative: strainDerivative.map((value, k) => (k < 3 ? value - mean : value)),
      };
    },
  };
}

export interface Cell {
  readonly volume: number;
  readonly energy: number;
  readonly structure: Structure;
}

/** `start` scaled to a volume, and relaxed there as the plan says. */
export function cellAt(
  start: Structure,
  volume: number,
  calculator: Calculator,
  { relaxAtoms, relaxShape }: VolumePlan,
  warnings: Set<string>,
): Cell {
  const scaled = atVolume(start, volume);
  if (relaxShape) {
    const { structure, energy, converged } = relaxWith(scaled, atConstantVolume(calculator, volume), "free");
    if (!converged) warnings.add("The shape of the cell did not relax fully at every volume.");
    return { volume, energy, structure: atVolume(structure, volume) };
  }
  const { structure, response } = relaxAtoms
    ? relaxedResponse(scaled, calculator, "energy", warnings)
    : { structure: scaled, response: calculator.compute(scaled.data, "energy") };
  return { volume, energy: response.energy, structure };
}
