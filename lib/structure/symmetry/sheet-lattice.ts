import { checkOptions } from "../../core/options.ts";
import { conjugate3, determinant3, multiplyRows, rowsOf3, transpose3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { asResult } from "../../present/result.ts";
import { frameOf } from "../cell.ts";
import { boundsOf, padded, rotated, wrapped } from "../edits.ts";
import { checkStructure, Structure } from "../structure.ts";
import { LEAST_VACUUM, withoutVacuumPeriods } from "../vacuum.ts";
import { analyzeSymmetry, cartesianRotations, type Analysis } from "./analysis.ts";
import { SYMMETRY_OPTIONS, type SymmetryOptions } from "./find-group.ts";
import { foldedStructure } from "./fold.ts";
import { describeParameters } from "./space-group.ts";
import { leastBy } from "./standard-setting.ts";

export type SheetLatticeName = "hexagonal" | "square" | "rectangular" | "centered-rectangular" | "oblique";

export interface SheetLattice {
  /** The lattice that the symmetry of the atoms demands: a square cell whose atoms lack a fourfold axis is rectangular. */
  readonly lattice: SheetLatticeName;
  /** The primitive sheet, with a along x, the normal along z, and γ ≥ 90°. */
  readonly structure: Structure;
  /** The area of its cell, in Å². */
  readonly area: number;
  /** The tolerance that was used, in Å. */
  readonly tolerance: number;
  readonly warnings: string[];
}

/** A sheet or slab in one piece, with its normal along z and c, and the rotation (acting on rows) that put it there. */
export function upright(caller: string, structure: Structure): { sheet: Structure; frame: Float64Array } {
  const isDeclared = structure.pbc.filter(Boolean).length === 2;
  const data = isDeclared ? structure.data : withoutVacuumPeriods(structure.data);
  const open = data.pbc.indexOf(false);
  if (data.pbc.filter(Boolean).length !== 2) {
    throw new RangeError(
      `${caller}: ${structure.formula} is not a sheet or slab. It needs ${LEAST_VACUUM} Å of vacuum along one cell vector, or with({ pbc: [true, true, false] }).`,
    );
  }
  const [a, b, c] = [1, 2, 0].map((k) => rowsOf3(data.cell!)[(open + k) % 3]);
  const [first, second] = determinant3([...a, ...b, ...c]) > 0 ? [a, b] : [b, a];
  const frame = frameOf(first, second);
  const cell = multiplyRows([...first, ...second, ...c], frame).map((value, k) =>
    [1, 2, 5, 6, 7].includes(k) ? 0 : value,
  );
  return {
    sheet: new Structure({ ...rotated(data, frame), cell, pbc: Object.freeze([true, true, false] as const) }),
    frame,
  };
}

/** The symmetry of an upright sheet, in a stack so loose that it adds none. */
function analyzeSheet(caller: string, sheet: Structure, options: SymmetryOptions): Analysis {
  const { low, high } = boundsOf(sheet.data.positions);
  const [a, b] = sheet.cellParameters!;
  const cell = sheet.data.cell!.with(8, 2 * (high[2] - low[2] + Math.max(a, b)) + 10);
  return analyzeSymmetry(caller, sheet.with({ cell, pbc: true }), options);
}

function latticeOf(rotations: Float64Array[], a: readonly number[], b: readonly number[]): SheetLatticeName {
  const inPlane = (sign: number): Float64Array[] => rotations.filter((r) => sign * (r[0] * r[4] - r[1] * r[3]) > 0);
  const hasTurn = (cosine: number): boolean => inPlane(1).some((r) => Math.abs(r[0] - cosine) < 0.1);
  if (hasTurn(-0.5)) return "hexagonal";
  if (hasTurn(0)) return "square";
  const [mirror] = inPlane(-1);
  if (!mirror) return "oblique";
  const keeps = (v: readonly number[]): boolean =>
    Math.abs(Math.cos((vec.angle(v, multiplyRows(v, mirror)) * Math.PI) / 180)) > 0.999;
  const isSquared = Math.abs(vec.dot(a, b)) < 0.25 * vec.dot(a, a);
  return isSquared && keeps(a) && keeps(b) ? "rectangular" : "centered-rectangular";
}

/**
 * `sheetLattice`, with the rotation from the frame of the structure to that of the result, and the point group in the
 * latter. All act on rows.
 */
export function classifySheet(
  caller: string,
  structure: Structure,
  options: SymmetryOptions,
): SheetLattice & { frame: Float64Array; rotations: Float64Array[] } {
  const { sheet, frame } = upright(caller, structure);
  const analysis = analyzeSheet(caller, sheet, options);
  const [u, v] = rowsOf3(analysis.folded.cell).filter((row) => Math.abs(row[2]) < 1);
  const short = [u, v, vec.add(u, v), vec.subtract(u, v)].flatMap((w) => [[...w], vec.scale(w, -1)]);
  const area = Math.abs(vec.cross(u, v)[2]);
  const pairs = short.flatMap((a) =>
    short.filter((b) => Math.abs(vec.cross(a, b)[2] / area - 1) < 1e-6).map((b) => [a, b]),
  );
  const [shortest] = leastBy(pairs, ([a, b]) => [vec.norm(a), vec.norm(b)]);
  const rotations = cartesianRotations(analysis);
  const lattice = latticeOf(rotations, shortest[0], shortest[1]);
  const isRegular = lattice === "hexagonal" || lattice === "square";
  const angle = lattice === "hexagonal" ? 120 : 90;
  // An oblique sheet whose shortest pair is acute has its obtuse one in the order b, a.
  const obtuse = pairs.filter(([a, b]) => vec.angle(a, b) > (lattice === "rectangular" ? 85 : 90 - 1e-6));
  const [[a, b]] = isRegular
    ? leastBy(pairs, ([a, b]) => [Math.round(Math.abs(vec.angle(a, b) - angle) / 10), -a[0]])
    : leastBy(obtuse, ([a, b]) => [vec.norm(a) + vec.norm(b), vec.norm(a), -a[0]]);

  const primitive = foldedStructure(sheet, analysis.folded).data;
  const [turn, height] = [frameOf(a, b), sheet.data.cell![8]];
  const { low, high } = boundsOf(primitive.positions);
  const turned = wrapped(
    rotated({ ...primitive, pbc: sheet.pbc, cell: Float64Array.of(...a, ...b, 0, 0, height) }, turn),
  );
  const vacuum = height > high[2] - low[2] ? height - (high[2] - low[2]) : LEAST_VACUUM;
  return {
    lattice,
    structure: new Structure(padded(turned, vacuum, [false, false, true])),
    area,
    tolerance: analysis.tolerance,
    warnings: analysis.warnings,
    frame: multiplyRows(frame, turn),
    rotations: rotations.map((rotation) => conjugate3(transpose3(turn), rotation)),
  };
}

/**
 * Which of the five plane lattices a sheet or slab has, and its primitive cell. The vacuum may lie along any cell vector.
 *
 * @example
 * sheetLattice(readStructure("phosphorene.vasp")).lattice; // "rectangular"
 */
export function sheetLattice(structure: Structure, options: SymmetryOptions = {}): SheetLattice {
  checkStructure("sheetLattice", structure);
  checkOptions("sheetLattice", options, SYMMETRY_OPTIONS);
  const {
    lattice,
    structure: primitive,
    area,
    tolerance,
    warnings,
  } = classifySheet("sheetLattice", structure, options);
  return asResult({ lattice, structure: primitive, area, tolerance, warnings }, () => ({
    title: `Lattice of the sheet ${structure.formula}: ${lattice}`,
    facts: [
      { label: "Primitive cell", value: `${primitive.formula}; ${describeParameters(primitive.cellParameters!)}` },
      { label: "Area", value: area, unit: "Å^2" },
    ],
  }));
}
