// The phonons of a crystal at any wavevector.
import { usualStep } from "../../atomistics/hessian.ts";
import { checkNumbers, checkPositive } from "../../core/checks.ts";
import type { Model } from "../../model/model.ts";
import { maxRowNorm } from "../../numerics/arrays.ts";
import { cellHeights, invert3, multiplyRows, transpose3 } from "../../numerics/matrix3.ts";
import { massesOf } from "../../structure/masses.ts";
import type { Structure } from "../../structure/structure.ts";
import { eigenvaluesAt, forceConstants } from "./force-constants.ts";
import { frequencyOf } from "./frequency.ts";

export interface PhononOptions {
  /** The copies of the cell in which forces are computed. By default enough for a potential's range, or else 10 Å. */
  supercell?: number | ArrayLike<number>;
  /** The step of the differences, in Å. Default 1e-5, or for DFT 0.01. */
  step?: number;
}

export interface Phonons {
  /** The reciprocal vectors, with the 2π. */
  readonly reciprocal: Float64Array;
  /** In eV/Å. */
  readonly maxForce: number;
  readonly warnings: ReadonlySet<string>;
  /** In THz, at a wavevector in units of the reciprocal vectors. */
  frequenciesAt(wavevector: ArrayLike<number>): number[];
}

/** For a model with no finite range: the least height of the supercell, in Å. */
const USUAL_HEIGHT = 10;

export function supercellFor(
  caller: string,
  structure: Structure,
  model: Model,
  { supercell }: PhononOptions,
): number[] {
  const { range } = model.prepare(structure);
  const usual = cellHeights(structure.data.cell!).map((height) =>
    Math.ceil((range === undefined ? USUAL_HEIGHT : 2 * range + 0.1) / height),
  );
  const given = typeof supercell === "number" ? usual.map(() => supercell) : (supercell ?? usual);
  return Array.from(checkNumbers(caller, "supercell", given, 3), (count, axis) => (structure.pbc[axis] ? count : 1));
}

export function phononsOf(
  caller: string,
  structure: Structure,
  model: Model,
  counts: readonly number[],
  { step }: PhononOptions,
): Phonons {
  const supercell = structure.repeat(counts);
  const calculator = model.prepare(supercell, { motion: true });
  const maxForce = maxRowNorm(calculator.compute(supercell.data, "forces").forces);
  const constants = forceConstants(
    supercell,
    calculator,
    massesOf(caller, structure),
    checkPositive(caller, "step", step ?? usualStep(calculator)),
  );
  const reciprocal = transpose3(invert3(structure.data.cell!)).map((value) => 2 * Math.PI * value);
  return {
    reciprocal,
    maxForce,
    warnings: calculator.warnings,
    frequenciesAt: (wavevector) =>
      eigenvaluesAt(
        constants,
        structure.atomCount,
        multiplyRows(checkNumbers("frequenciesAt", "wavevector", wavevector, 3), reciprocal),
      ).map(frequencyOf),
  };
}
