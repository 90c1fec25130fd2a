import { checkInteger, checkNumbers, checkPositive } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { invert3, multiplyRows, rotation3 } from "../../numerics/matrix3.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { frameOfCell } from "../cell.ts";
import { boundsOf, inSupercell, joined, rotated, translated, wrapped } from "../edits.ts";
import { withoutForces, type StructureData } from "../structure-data.ts";
import { checkStructure, Structure } from "../structure.ts";
import { upright } from "../symmetry/sheet-lattice.ts";
import { findMatches, inverse, stretchesOf, times, type Match, type Plane } from "./lattice-match.ts";
import { tidied } from "./orient.ts";
import { USUAL_VACUUM } from "./slab.ts";

export interface HeterojunctionOptions {
  /** The largest mismatch, as a principal strain of the top layer on the bottom one. Default 0.02. */
  maxStrain?: number;
  /** The most atoms that the cell may have. Default 500. */
  maxAtoms?: number;
  /** Which row of the result's table to build. Default 0, the one with the fewest atoms. */
  match?: number;
  /** Which layer gives way. Default `"top"`; `"both"` meet half way. */
  strained?: Choice<"top" | "bottom" | "both">;
  /** From the highest atom of the bottom layer to the lowest of the top one, in Å. Default 3.3, for layers that do not bond. */
  gap?: number;
  /** Moves the top layer along x and y, in Å. */
  shift?: ArrayLike<number>;
  /** The gap between the stack and its image, in Å. Default 15. */
  vacuum?: number;
}

export interface Heterojunction {
  /** The stack, with its normal along z. The column `layer` is 0 for the bottom and 1 for the top. */
  readonly structure: Structure;
  /** The two principal strains of each layer, the larger in size first. Tension is positive. */
  readonly bottomStrain: readonly number[];
  readonly topStrain: readonly number[];
  /** The angle from the bottom layer's first cell vector to the top one's, in degrees. */
  readonly twist: number;
  /** The 2 × 2 integer matrices of the two supercells. */
  readonly bottomMatrix: readonly (readonly number[])[];
  readonly topMatrix: readonly (readonly number[])[];
  /** The smallest matches: `atoms`, `mismatch`, `twist`, and the cells of each layer in them. */
  readonly table: Table;
  readonly warnings: string[];
}

const CALLER = "heterojunction";
const MATCHES_LISTED = 10;
/** The search's time grows with the fourth power of this. */
const MOST_ATOMS = 5000;

const planeOf = ({ cell }: StructureData): Plane => [cell![0], cell![1], cell![3], cell![4]];
const inSpace = ([a, b, c, d]: Plane): Float64Array => Float64Array.of(a, b, 0, c, d, 0, 0, 0, 1);
const rowsOf = ([a, b, c, d]: Plane): number[][] => [
  [a + 0, b + 0],
  [c + 0, d + 0],
];

function tableOf(matches: Match[]): Table {
  const cellsIn = ([a, b, c, d]: Plane): number => a * d - b * c;
  const rows = matches.map(({ atomCount, strains, twist, bottom, top }, match) => ({
    match,
    atoms: atomCount,
    mismatch: strains[0],
    twist: Number(twist.toFixed(9)) + 0,
    bottomCells: cellsIn(bottom),
    topCells: cellsIn(top),
  }));
  return createTable(rows, { units: { twist: "deg" } });
}

/** A layer whose cell in the plane becomes `plane`, with its lowest atom at the height `base`. */
function fitted(data: StructureData, plane: Plane, base: number, layer: number): StructureData {
  const map = multiplyRows(invert3(inSpace(planeOf(data))), inSpace(plane));
  const columns = new Map(withoutForces(data.columns)).set("layer", {
    width: 1,
    values: new Float64Array(data.species.length).fill(layer),
  });
  const moved = { ...data, positions: multiplyRows(data.positions, map), cell: inSpace(plane), columns };
  return translated(moved, [0, 0, base - boundsOf(data.positions).low[2]]);
}

/**
 * Two sheets or slabs stacked in the smallest common cell that needs little strain (Zur and McGill, 1984, J. Appl. Phys.
 * 55, 378). Give them in their smallest cells. Their thicknesses stay as they are.
 *
 * @example
 * heterojunction(monolayer("graphene"), monolayer("MoS2"), { maxStrain: 0.03 }).structure;
 */
export function heterojunction(bottom: Structure, top: Structure, options: HeterojunctionOptions = {}): Heterojunction {
  checkOptions(CALLER, options, ["maxStrain", "maxAtoms", "match", "strained", "gap", "shift", "vacuum"]);
  const layers = [bottom, top].map((layer) => (checkStructure(CALLER, layer), upright(CALLER, layer).sheet.data));
  const maxStrain = checkPositive(CALLER, "maxStrain", options.maxStrain ?? 0.02);
  if (maxStrain > 0.3)
    throw new RangeError(`${CALLER}: maxStrain is a fraction, at most 0.3, but got ${maxStrain}. For 2%, give 0.02.`);
  const maxAtoms = checkInteger(CALLER, "maxAtoms", options.maxAtoms ?? 500, 2, MOST_ATOMS);
  const index = checkInteger(CALLER, "match", options.match ?? 0, 0);
  const [lower, upper] = layers.map((data) => ({ cell: planeOf(data), atomCount: data.species.length }));
  const matches = findMatches(lower, upper, maxStrain, maxAtoms, Math.max(MATCHES_LISTED, index + 1));
  if (index >= matches.length) {
    throw new RangeError(
      `${CALLER}: ${matches.length === 0 ? "no cell has" : `only ${matches.length} cells have`} at most ${maxAtoms} atoms and a strain within ${maxStrain}. Raise maxAtoms or maxStrain.`,
    );
  }
  const match = matches[index];
  const supercells = [match.bottom, match.top].map((matrix, k) => inSupercell(CALLER, layers[k], inSpace(matrix)));
  supercells[1] = rotated(supercells[1], rotation3([0, 0, 1], (match.twist * Math.PI) / 180));
  const share = { top: 0, both: 0.5, bottom: 1 }[
    checkChoice(CALLER, "strained", options.strained ?? "top", ["top", "bottom", "both"])
  ];
  const planes = supercells.map(planeOf);
  const common = planes[0].map((value, k) => value + share * (planes[1][k] - value)) as unknown as Plane;
  const [bottomStrain, topStrain] = planes.map((plane) =>
    stretchesOf(times(inverse(plane), common))
      .stretches.map((stretch) => Number((stretch - 1).toFixed(12)) + 0)
      .sort((a, b) => Math.abs(b) - Math.abs(a)),
  );

  const base = fitted(supercells[0], common, 0, 0);
  const lid = fitted(
    supercells[1],
    common,
    boundsOf(base.positions).high[2] + checkPositive(CALLER, "gap", options.gap ?? 3.3),
    1,
  );
  const shift = checkNumbers(CALLER, "shift", options.shift ?? [0, 0], 2);
  const stack = rotated(joined(base, translated(lid, [shift[0], shift[1], 0])), frameOfCell(base.cell!));
  const structure = new Structure(wrapped({ ...stack, cell: tidied(stack.cell!) })).withVacuum(
    checkPositive(CALLER, "vacuum", options.vacuum ?? USUAL_VACUUM),
  );
  const table = tableOf(matches);
  const result: Heterojunction = {
    structure,
    bottomStrain,
    topStrain,
    twist: table.object(index).twist,
    bottomMatrix: rowsOf(match.bottom),
    topMatrix: rowsOf(match.top),
    table,
    warnings: [],
  };
  const percent = (strains: number[]): string => strains.map((strain) => `${(100 * strain).toFixed(2)}%`).join(", ");
  return asResult(result, () => ({
    title: `${top.formula} on ${bottom.formula}: ${structure.formula}`,
    facts: [
      { label: "Strain of the bottom", value: percent(bottomStrain) },
      { label: "Strain of the top", value: percent(topStrain) },
      { label: "Twist", value: result.twist, unit: "deg" },
    ],
    table,
  }));
}
