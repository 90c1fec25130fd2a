import { checkBoolean, checkInteger, checkNumbers, checkPositive } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { multiplyRows, rowsOf3, transpose3, type Vector3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { checkStructure, type Structure } from "../structure.ts";
import { analyzeSymmetry } from "../symmetry/analysis.ts";
import { SYMMETRY_OPTIONS, type SymmetryOptions } from "../symmetry/find-group.ts";
import { IDENTITY } from "../symmetry/operations.ts";
import { operationsOnCell } from "../symmetry/space-group.ts";
import { withoutVacuumPeriods } from "../vacuum.ts";
import { reciprocalOf } from "./zone.ts";

export interface KMeshOptions extends SymmetryOptions {
  /** The number of points along each reciprocal vector; one number serves all directions without vacuum. */
  size?: number | ArrayLike<number>;
  /** In place of `size`: the largest step, in 1/Å with the 2π, as VASP's KSPACING. VASPKIT's 0.04 is 0.25, the default. */
  spacing?: number;
  /** `"monkhorst-pack"` shifts the directions of even size by half a step. Default `"gamma"`. */
  centering?: Choice<"gamma" | "monkhorst-pack">;
  /** Whether k and −k are equivalent. Default true. */
  timeReversal?: boolean;
  /** Whether the crystal's rotations reduce the mesh. Default true. */
  symmetry?: boolean;
}

export interface KMesh {
  readonly size: Vector3;
  /** In steps of the mesh: 0 or 0.5. */
  readonly shift: Vector3;
  /** The irreducible points, in units of the reciprocal vectors of the given cell, from above −½ up to ½. */
  readonly points: readonly Vector3[];
  /** They sum to 1. */
  readonly weights: readonly number[];
  /** For the point (i, j, k) of the full mesh, at index i + size[0] · (j + size[1] · k), the index of its irreducible point. */
  readonly irreducibleOf: Int32Array;
  /** A row for each irreducible point: `k1`, `k2`, `k3`, `multiplicity` and `weight`. */
  readonly table: Table;
  readonly warnings: string[];
}

const MOST_POINTS = 1e7;

/** The sizes that keep the steps within `spacing`, rounded up; 1 along vacuum. */
export function meshSize(structure: Structure, spacing: number = 0.25): number[] {
  const { pbc, cell } = withoutVacuumPeriods(structure.data);
  return rowsOf3(reciprocalOf(cell!)).map((vector, axis) =>
    pbc[axis] ? Math.max(1, Math.ceil(vec.norm(vector) / spacing - 1e-9)) : 1,
  );
}

function sizeOf(structure: Structure, { size, spacing }: KMeshOptions): number[] {
  if (size === undefined)
    return meshSize(structure, spacing === undefined ? undefined : checkPositive("kMesh", "spacing", spacing));
  if (spacing !== undefined) throw new TypeError("kMesh: give size or spacing, not both.");
  const given =
    typeof size === "number" ? withoutVacuumPeriods(structure.data).pbc.map((flag) => (flag ? size : 1)) : size;
  return Array.from(checkNumbers("kMesh", "size", given, 3), (count) => checkInteger("kMesh", "size", count, 1));
}

/**
 * A regular mesh of k-points in the given cell, reduced by symmetry (Monkhorst and Pack, 1976, Phys. Rev. B 13, 5188).
 *
 * @example
 * kMesh(bulk("Cu"), { size: 8 }).points.length; // 29
 */
export function kMesh(structure: Structure, options: KMeshOptions = {}): KMesh {
  checkStructure("kMesh", structure);
  checkOptions("kMesh", options, ["size", "spacing", "centering", "timeReversal", "symmetry", ...SYMMETRY_OPTIONS]);
  const { cell } = structure.data;
  if (!cell) throw new RangeError(`kMesh: ${structure.formula} has no cell.`);
  const size = sizeOf(structure, options);
  const total = size[0] * size[1] * size[2];
  if (total > MOST_POINTS)
    throw new RangeError(`kMesh: ${size.join(" × ")} points are more than the limit of ${MOST_POINTS}.`);
  const centering = checkChoice("kMesh", "centering", options.centering ?? "gamma", ["gamma", "monkhorst-pack"]);
  const shift = size.map((count) => (centering !== "gamma" && count % 2 === 0 ? 0.5 : 0));
  const analysis =
    checkBoolean("kMesh", "symmetry", options.symmetry ?? true) && analyzeSymmetry("kMesh", structure, options);
  const signs = checkBoolean("kMesh", "timeReversal", options.timeReversal ?? true) ? [1, -1] : [1];
  const matrices = (analysis ? operationsOnCell(analysis, cell) : [IDENTITY]).flatMap(({ matrix }) =>
    signs.map((sign) => transpose3(matrix).map((entry) => sign * entry)),
  );

  const [irreducibleOf, image] = [new Int32Array(total).fill(-1), new Float64Array(3)];
  const [points, counts]: number[][] = [[], []];
  let leavesMesh = false;
  for (let index = 0; index < total; index++) {
    if (irreducibleOf[index] >= 0) continue;
    const steps = [index % size[0], Math.floor(index / size[0]) % size[1], Math.floor(index / (size[0] * size[1]))];
    const point = steps
      .map((step, axis) => (step + shift[axis]) / size[axis])
      .map((value) => (value > 0.5 ? value - 1 : value));
    let count = 0;
    for (const matrix of matrices) {
      multiplyRows(point, matrix, image);
      let target = 0;
      for (let axis = 2; axis >= 0; axis--) {
        const step = image[axis] * size[axis] - shift[axis];
        const isOnMesh = Math.abs(step - Math.round(step)) < 1e-7;
        target = isOnMesh ? size[axis] * target + (((Math.round(step) % size[axis]) + size[axis]) % size[axis]) : NaN;
      }
      leavesMesh ||= Number.isNaN(target);
      if (irreducibleOf[target] === -1) [irreducibleOf[target], count] = [counts.length, count + 1];
    }
    points.push(...point);
    counts.push(count);
  }
  const [rows, weights] = [rowsOf3(points), counts.map((count) => count / total)];
  const [k1, k2, k3] = [0, 1, 2].map((axis) => rows.map((row) => row[axis]));
  const broken = "The mesh has less symmetry than the crystal. Center it on Γ, with equal sizes along equivalent axes.";
  const mesh: KMesh = {
    size: rowsOf3(size)[0],
    shift: rowsOf3(shift)[0],
    points: rows,
    weights,
    irreducibleOf,
    table: createTable({ k1, k2, k3, multiplicity: counts, weight: weights }),
    warnings: [...(analysis ? analysis.warnings : []), ...(leavesMesh ? [broken] : [])],
  };
  return asResult(mesh, () => ({
    title: `k-mesh of ${structure.formula}`,
    facts: [
      {
        label: "Mesh",
        value: `${size.join(" × ")}, ${shift.some(Boolean) ? "shifted by half a step" : "centered on Γ"}`,
      },
      { label: "Irreducible points", value: `${rows.length} of ${total}` },
    ],
    table: mesh.table,
  }));
}
