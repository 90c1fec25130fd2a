// The form that a structure's own symmetry operations leave to its stiffness.
import type { Rows } from "../../numerics/linear-fit.ts";
import { conjugateBy, multiplyRows, rotation3, scaling3, transpose3 } from "../../numerics/matrix3.ts";
import { frameOfCell } from "../../structure/cell.ts";
import { analyzeSymmetry, cartesianRotations } from "../../structure/symmetry/analysis.ts";
import { cubicFrame } from "../../structure/symmetry/cubic-frame.ts";
import { findGroup, toleranceWarnings, type SymmetryOptions } from "../../structure/symmetry/find-group.ts";
import { classifySheet } from "../../structure/symmetry/sheet-lattice.ts";
import { COMPONENTS, type Body, type Dimension } from "../strain/body.ts";
import { stiffnessOfConstants } from "./named-constants.ts";
import { entriesOf, rotatedStiffness, stressRotation } from "./voigt.ts";

/** In `I`, there are twofold axes or mirrors beside the main axis; in `II` there are none. */
export type CrystalClass =
  | "cubic"
  | "hexagonal"
  | "trigonal I"
  | "trigonal II"
  | "tetragonal I"
  | "tetragonal II"
  | "orthorhombic"
  | "monoclinic"
  | "triclinic";

export type SheetClass = "hexagonal" | "square" | "rectangular" | "oblique";

export interface ElasticSymmetryOptions extends SymmetryOptions {
  /** With `false`, all 21 constants are computed, or all 6 of a sheet, in the frame of the cell. A model with less symmetry than the atoms needs that. */
  symmetry?: boolean;
}

export interface ElasticSymmetry {
  readonly name: CrystalClass | SheetClass;
  /** The rotation, acting on rows, from the body's frame to the standard one. */
  readonly toStandard: Float64Array;
  /** The independent constants in the standard frame, and the stiffness that a unit of each makes in the body's frame. */
  readonly constants: readonly string[];
  readonly basis: readonly Rows[];
  readonly warnings: readonly string[];
}

/** Each class, after the last space group in it. */
// prettier-ignore
const CLASSES: [number, CrystalClass][] = [
  [2, "triclinic"], [15, "monoclinic"], [74, "orthorhombic"], [88, "tetragonal II"], [142, "tetragonal I"],
  [148, "trigonal II"], [167, "trigonal I"], [194, "hexagonal"], [230, "cubic"],
];

/** The matrices that the rotations leave unchanged, each with 1 in its own constant and 0 in those of the others. */
function invariantBasis(
  rotations: readonly Float64Array[],
  dimension: Dimension,
): { constants: string[]; basis: number[][][] } {
  const entries = entriesOf(dimension);
  const turns = rotations.map((rotation) => stressRotation(rotation, dimension));
  // Each row is the mean, over the group, of a matrix with one pair of entries.
  const rows = entries.map(({ i: k, j: l }) =>
    entries.map(({ i, j }) => turns.reduce((sum, m) => sum + m[i][k] * m[j][l] + m[i][l] * m[j][k], 0) / turns.length),
  );
  const constants: string[] = [];
  entries.forEach(({ name }, column) => {
    const rank = constants.length;
    const best = rows.reduce(
      (most, row, k) => (k > rank && Math.abs(row[column]) > Math.abs(rows[most][column]) ? k : most),
      rank,
    );
    if (Math.abs(rows[best][column]) < 1e-3) return;
    const pivot = rows[best].map((value) => value / rows[best][column]);
    rows[best] = rows[rank];
    rows.forEach((row, k) => (rows[k] = k === rank ? pivot : row.map((value, c) => value - row[column] * pivot[c])));
    constants.push(name);
  });
  const basis = constants.map((_, k) => {
    const matrix = COMPONENTS[dimension].map((_, __, all) => all.map(() => 0));
    // In a standard frame the ties are 0, ±½ and ±1.
    entries.forEach(({ i, j }, c) => (matrix[i][j] = matrix[j][i] = Math.round(2 * rows[k][c]) / 2));
    return matrix;
  });
  return { constants, basis };
}

/** The class, the rotation from the structure to the standard frame, and the independent constants in that frame. */
type Finding = Pick<ElasticSymmetry, "name" | "warnings" | "constants" | "basis"> & { frame: Float64Array };

function fixedForm(constants: string[]): Pick<Finding, "constants" | "basis"> {
  const unitOf = (own: string): object => Object.fromEntries(constants.map((each) => [each, Number(each === own)]));
  return { constants, basis: constants.map((own) => stiffnessOfConstants("fixedForm", unitOf(own))) };
}

/** The classes whose tensor is the same in all their settings. To choose among those would take longer than all the rest. */
const FIXED_FORMS = {
  cubic: fixedForm(["C11", "C12", "C44"]),
  hexagonal: fixedForm(["C11", "C12", "C13", "C33", "C44"]),
};

function findInCrystal(caller: string, { structure }: Body, options: SymmetryOptions): Finding {
  const cube = cubicFrame(caller, structure, options);
  if (cube) return { name: "cubic", frame: cube, ...FIXED_FORMS.cubic, warnings: [] };
  const group = findGroup(caller, structure, options);
  const name = CLASSES.find(([last]) => group.dataset.number <= last)![1];
  const warnings = toleranceWarnings(group.tolerance, options);
  if (name === "cubic" || name === "hexagonal")
    return {
      name,
      frame: frameOfCell(multiplyRows(group.dataset.std_linear, group.folded.cell)),
      ...FIXED_FORMS[name],
      warnings,
    };
  const analysis = analyzeSymmetry(caller, structure, options, group);
  const frame = frameOfCell(analysis.axes);
  return {
    name,
    frame,
    ...invariantBasis(
      cartesianRotations(analysis).map((rotation) => conjugateBy(frame, rotation)),
      3,
    ),
    warnings,
  };
}

/** Whether an operation on a sheet mirrors its plane in a line. */
export const isMirrorInPlane = (r: Float64Array): boolean => r[0] * r[4] - r[1] * r[3] < 0;

function findInSheet(caller: string, { structure }: Body, options: SymmetryOptions): Finding {
  const { lattice, frame, rotations, warnings } = classifySheet(caller, structure, options);
  if (lattice !== "centered-rectangular") return { name: lattice, frame, ...invariantBasis(rotations, 2), warnings };
  // The axes of the centered cell are the mirror lines.
  const mirror = rotations.find(isMirrorInPlane)!;
  const turn = rotation3([0, 0, 1], -Math.atan2(mirror[1], mirror[0]) / 2);
  return {
    name: "rectangular",
    frame: multiplyRows(frame, turn),
    ...invariantBasis(
      rotations.map((rotation) => conjugateBy(turn, rotation)),
      2,
    ),
    warnings,
  };
}

export function elasticSymmetry(
  caller: string,
  body: Body,
  { symmetry = true, tolerance, distinguish }: ElasticSymmetryOptions,
): ElasticSymmetry {
  const { structure, dimension } = body;
  const options = {
    tolerance,
    distinguish: distinguish ?? structure.columnNames.filter((name) => name === "initial_magmoms"),
  };
  const { name, frame, constants, basis, warnings }: Finding = symmetry
    ? (dimension === 3 ? findInCrystal : findInSheet)(caller, body, options)
    : {
        name: dimension === 3 ? "triclinic" : "oblique",
        frame: body.frame,
        ...invariantBasis([scaling3(1)], dimension),
        warnings: [],
      };
  const toStandard = multiplyRows(transpose3(body.frame), frame);

  return {
    name,
    toStandard,
    constants,
    basis: basis.map((matrix) => rotatedStiffness(matrix, transpose3(toStandard))),
    warnings,
  };
}
