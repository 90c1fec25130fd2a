import { checkOptions } from "../../core/options.ts";
import { isWhole, triangularBasis } from "../../numerics/integer-lattice.ts";
import {
  conjugate3,
  invert3,
  multiplyRows,
  rowsOf3,
  transpose3,
  type Matrix3,
  type Vector3,
} from "../../numerics/matrix3.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { frameOfCell, intoUnit, parametersOfCell, type CellParameters } from "../cell.ts";
import { checkStructure, type Structure } from "../structure.ts";
import { analyzeSymmetry, cartesianRotations, type Analysis, type Orbit } from "./analysis.ts";
import { SYMMETRY_OPTIONS, type SymmetryOptions } from "./find-group.ts";
import type { Operation } from "./operations.ts";
import { shortSymbolOf } from "./settings.ts";
import { bravaisLatticeOf } from "./standard-cells.ts";
import { imagesOf, leastBy } from "./standard-setting.ts";

/** A column x of fractional coordinates becomes rotation · x + translation. */
export interface SymmetryOperation {
  readonly rotation: Matrix3;
  readonly translation: Vector3;
}

export interface SpaceGroup {
  /** From 1 to 230. */
  readonly number: number;
  /** The short Hermann-Mauguin symbol, such as `Fm-3m` or `P6_3/mmc`. */
  readonly symbol: string;
  /** Such as `cubic` or `trigonal`. */
  readonly crystalSystem: string;
  /** Such as `cF`. */
  readonly bravaisLattice: string;
  /** Such as `-43m`. */
  readonly pointGroup: string;
  /** The point group with inversion added, which sets the form of the elastic tensor. Such as `m-3m`. */
  readonly laueClass: string;
  /** The operations that keep the given cell, in its fractional coordinates. A supercell may lack some of the crystal's rotations. */
  readonly operations: readonly SymmetryOperation[];
  /** The whole point group of the crystal, as Cartesian matrices in the frame of the structure. */
  readonly rotations: readonly Matrix3[];
  /** The Wyckoff letter of each atom. Of equivalent origins, the one with the earliest letters is taken. */
  readonly wyckoff: readonly string[];
  /** For each atom, the first atom that is equivalent to it. */
  readonly equivalentAtoms: readonly number[];
  /** Those of the conventional cell. */
  readonly cellParameters: CellParameters;
  /** The rotation R that takes a vector v of the structure to R v in the frame of `conventionalCell`. */
  readonly toStandardFrame: Matrix3;
  /** A row for each set of equivalent atoms: `species`, `wyckoff`, `siteSymmetry`, and `x`, `y`, `z` in the conventional cell. */
  readonly table: Table;
  /** The tolerance that was used, in Å. */
  readonly tolerance: number;
  readonly warnings: string[];
}

/** Each Laue class, after the last space group in it. */
// prettier-ignore
const LAUE_CLASSES: [number, string][] = [
  [2, "-1"], [15, "2/m"], [74, "mmm"], [88, "4/m"], [142, "4/mmm"], [148, "-3"], [167, "-3m"], [176, "6/m"],
  [194, "6/mmm"], [206, "m-3"], [230, "m-3m"],
];

const asColumns = (matrix: ArrayLike<number>): Matrix3 =>
  rowsOf3(transpose3(matrix).map((value) => value + 0)) as Matrix3;

/** The operations of the primitive cell that keep the lattice `cell`, in its coordinates. */
export function operationsOnCell({ folded, primitiveOperations }: Analysis, cell: Float64Array): Operation[] {
  const multiple = multiplyRows(cell, invert3(folded.cell)).map(Math.round);
  return primitiveOperations
    .map(({ matrix, shift }) => ({
      matrix: conjugate3(multiple, matrix),
      shift: [...multiplyRows(shift, invert3(multiple))],
    }))
    .filter(({ matrix }) => isWhole(matrix))
    .map(({ matrix, shift }) => ({ matrix: matrix.map(Math.round), shift }));
}

function allOperations(analysis: Analysis, cell: Float64Array): SymmetryOperation[] {
  const multiple = multiplyRows(cell, invert3(analysis.folded.cell)).map(Math.round);
  const [basis, inverse] = [triangularBasis(rowsOf3(multiple)), invert3(multiple)];
  const kept = operationsOnCell(analysis, cell).map(({ matrix, shift }) => ({ rotation: asColumns(matrix), shift }));
  return Array.from({ length: basis[0] * basis[4] * basis[8] }, (_, n) =>
    multiplyRows([n % basis[0], Math.floor(n / basis[0]) % basis[4], Math.floor(n / (basis[0] * basis[4]))], inverse),
  ).flatMap((step) =>
    kept.map(({ rotation, shift }) => ({
      rotation,
      translation: shift.map((value, k) => intoUnit(value + step[k])) as unknown as Vector3,
    })),
  );
}

function orbitRow({ atom, site, position }: Orbit, { species }: Structure, operations: Operation[]): object {
  const images = imagesOf(operations, site).map((image) => image.map((value) => Number(intoUnit(value).toFixed(10))));
  const [[x, y, z]] = leastBy(images, (image) => [
    position.fits(image) ? 0 : 1,
    image[0] + image[1] + image[2],
    ...image.toReversed(),
  ]);
  return {
    species: species[atom],
    wyckoff: position.multiplicity + position.letter,
    siteSymmetry: position.siteSymmetry,
    x,
    y,
    z,
  };
}

/**
 * The space group of a crystal, whatever cell, origin and orientation it is given in. A slab counts as a stack of slabs;
 * see `sheetLattice`.
 *
 * @example
 * spaceGroup(readStructure("CONTCAR"), { tolerance: 0.01 }).symbol;
 */
export function spaceGroup(structure: Structure, options: SymmetryOptions = {}): SpaceGroup {
  checkStructure("spaceGroup", structure);
  checkOptions("spaceGroup", options, SYMMETRY_OPTIONS);
  const analysis = analyzeSymmetry("spaceGroup", structure, options);
  const { type, orbits, orbitOf, tolerance, warnings } = analysis;
  let operations: SymmetryOperation[] | undefined;
  const group: SpaceGroup = {
    number: type.number,
    symbol: shortSymbolOf(type.number),
    crystalSystem: type.crystal_system.toLowerCase(),
    bravaisLattice: bravaisLatticeOf(analysis),
    pointGroup: type.geometric_crystal_class,
    laueClass: LAUE_CLASSES.find(([last]) => type.number <= last)![1],
    // A large supercell has millions.
    get operations() {
      return (operations ??= allOperations(analysis, structure.data.cell!));
    },
    rotations: cartesianRotations(analysis).map(asColumns),
    wyckoff: structure.species.map((_, atom) => orbitOf(atom).position.letter),
    equivalentAtoms: structure.species.map((_, atom) => orbitOf(atom).atom),
    cellParameters: parametersOfCell(analysis.cell),
    toStandardFrame: asColumns(frameOfCell(analysis.axes)),
    table: createTable(orbits.map((orbit) => orbitRow(orbit, structure, analysis.operations))),
    tolerance,
    warnings,
  };
  return asResult(group, () => ({
    title: `Space group of ${structure.formula}: ${group.symbol} (${group.number})`,
    facts: [
      { label: "Lattice", value: `${group.crystalSystem}, ${group.bravaisLattice}` },
      { label: "Point group", value: group.pointGroup },
      { label: "Laue class", value: group.laueClass },
      { label: "Conventional cell", value: describeParameters(group.cellParameters) },
      { label: "Tolerance", value: tolerance, unit: "Å" },
    ],
    table: group.table,
  }));
}

/** `3.21, 3.21, 5.21 Å; 90°, 90°, 120°`. */
export function describeParameters(parameters: CellParameters): string {
  const texts = parameters.map((value) => Number(value.toPrecision(6)));
  return `${texts.slice(0, 3).join(", ")} Å; ${texts.slice(3).join("°, ")}°`;
}
