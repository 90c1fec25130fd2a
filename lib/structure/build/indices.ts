// Directions and planes of a crystal, by their indices.
import { checkNumbers, describeValue } from "../../core/checks.ts";
import { checkChoice, type Choice } from "../../core/options.ts";
import { wholeVectorAlong } from "../../numerics/integer-lattice.ts";
import { determinant3, invert3, multiplyRows, transpose3 } from "../../numerics/matrix3.ts";
import { parametersOfCell } from "../cell.ts";
import { checkStructure, type Structure } from "../structure.ts";
import { analyzeSymmetry, cartesianRotations } from "../symmetry/analysis.ts";
import { findGroup, SYMMETRY_OPTIONS, type SymmetryOptions } from "../symmetry/find-group.ts";
import { foldedStructure } from "../symmetry/fold.ts";

export interface IndexOptions extends SymmetryOptions {
  /**
   * The cell that indices refer to. Default `"conventional"`: the given cell if it is a conventional one in any setting,
   * and else that of `conventionalCell`. So (111) of `bulk("Cu")` is that of the cube.
   */
  indices?: Choice<"conventional" | "given">;
}

export const INDEX_OPTIONS = ["indices", ...SYMMETRY_OPTIONS] as const;

/** A crystal whose directions and planes can be named. All vectors are Cartesian, in the frame of the given structure. */
export interface IndexedCrystal {
  primitive: Structure;
  /** The point group, acting on rows. */
  rotations: Float64Array[];
  /** Of [u v w], or of [u v t w] in a hexagonal cell. */
  direction(name: string, indices: unknown): number[];
  /** Of (h k l), or of (h k i l) in a hexagonal cell. */
  normal(name: string, indices: unknown): number[];
  /** The shortest lattice vector along a direction, in units of the primitive cell. */
  period(direction: readonly number[]): number[] | undefined;
}

/** A relaxed or rounded crystal keeps the indices of the perfect one that it is within this many Å of. */
const INDEX_TOLERANCE = 0.1;
const MAGNETIC_COLUMN = /magmom|magnetic|spin|^sp[xyz]?$/i;

function isConventional(cell: Float64Array, axes: Float64Array, group: number): boolean {
  const isNear = (a: number, b: number): boolean => Math.abs(a / b - 1) < 0.01;
  const [own, standard] = [cell, axes].map((rows) =>
    parametersOfCell(rows)
      .slice(0, 3)
      .sort((a, b) => a - b),
  );
  // A cube that is strained or ordered, as that of L1₀ is, keeps its axes.
  const isPseudocubic =
    own[2] < 1.25 * own[0] &&
    parametersOfCell(cell)
      .slice(3)
      .every((angle) => Math.abs(angle - 90) < 3);
  if (
    isPseudocubic &&
    group < 143 &&
    multiplyRows(cell, invert3(axes)).filter((entry) => Math.abs(entry) > 0.1).length > 3
  )
    return true;
  return (
    isNear(Math.abs(determinant3(cell)), determinant3(axes)) &&
    (group <= 15 || own.every((length, k) => isNear(length, standard[k])))
  );
}

export function indexedCrystal(caller: string, structure: Structure, options: IndexOptions): IndexedCrystal {
  checkStructure(caller, structure);
  if (structure.pbc.includes(false))
    throw new RangeError(`${caller}: ${structure.formula} is not periodic in all directions. Give the bulk crystal.`);
  const choice = checkChoice(caller, "indices", options.indices ?? "conventional", ["conventional", "given"]);
  const [analysis, cell] = [
    analyzeSymmetry(caller, structure, { tolerance: options.tolerance ?? INDEX_TOLERANCE }),
    structure.data.cell!,
  ];
  const distinguish = options.distinguish ?? structure.columnNames.filter((name) => MAGNETIC_COLUMN.test(name));
  const { folded } = findGroup(caller, structure, { tolerance: options.tolerance, distinguish });
  const axes = choice === "given" || isConventional(cell, analysis.axes, analysis.type.number) ? cell : analysis.axes;
  const parsed = (name: string, indices: unknown, ofFour: (four: number[]) => number[]): number[] => {
    const given = Array.from(checkNumbers(caller, name, indices));
    const isFour = given.length === 4 && given[0] + given[1] + given[2] === 0;
    if ((given.length !== 3 && !isFour) || !given.every(Number.isInteger) || !given.some(Boolean)) {
      throw new RangeError(
        `${caller}: ${name} must be three whole numbers, not all zero, or four of which the first three sum to zero, but got ${describeValue(indices)}.`,
      );
    }
    if (isFour && Math.abs(parametersOfCell(axes)[5] - 120) > 0.5)
      throw new RangeError(`${caller}: ${name} has four indices, which needs a hexagonal cell with γ = 120°.`);
    return isFour ? ofFour(given) : given;
  };
  return {
    primitive: foldedStructure(structure, folded),
    rotations: cartesianRotations(analysis),
    direction: (name, indices) => [
      ...multiplyRows(
        parsed(name, indices, ([u, v, t, w]) => [u - t, v - t, w]),
        axes,
      ),
    ],
    normal: (name, indices) => [
      ...multiplyRows(
        parsed(name, indices, ([h, k, , l]) => [h, k, l]),
        transpose3(invert3(axes)),
      ),
    ],
    period: (direction) => wholeVectorAlong(multiplyRows(direction, invert3(folded.cell))),
  };
}
