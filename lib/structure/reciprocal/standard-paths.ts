// Which path a crystal, a sheet or a wire gets, and in which cell.
import { multiplyRows, invert3, rowsOf3, scaling3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { frameOfCell, parametersOfCell, rightHanded } from "../cell.ts";
import { reducingMatrix } from "../reduce-cell.ts";
import type { Structure } from "../structure.ts";
import { analyzeSymmetry } from "../symmetry/analysis.ts";
import type { SymmetryOptions } from "../symmetry/find-group.ts";
import { classifySheet } from "../symmetry/sheet-lattice.ts";
import { bravaisLatticeOf, idealStructure, primitiveAxesOf } from "../symmetry/standard-cells.ts";
import { leastBy, metricOf, niggliMatrices } from "../symmetry/standard-setting.ts";
import { PATHS, type Shape } from "./path-tables.ts";
import { reciprocalOf } from "./zone.ts";

export interface StandardPath {
  lattice: string;
  structure: Structure;
  /** The rotation, acting on rows, from the frame of the given structure to that of `structure`. */
  frame: Float64Array;
  /** Without Γ. */
  points: Record<string, number[]>;
  path: string;
  warnings: string[];
}

/** The trigonal groups in which the line K-H₂ is not equivalent to K-H. */
const HP1_GROUPS = [143, 144, 145, 147, 149, 151, 153, 157, 159, 162, 163];

/** The number of the extended Bravais lattice (Hinuma et al., 2017). */
function caseOf(lattice: string, group: number, { a, b, c, cos, sin }: Shape): number {
  const firstTrue = (...conditions: boolean[]): number => [...conditions, true].indexOf(true) + 1;
  const cases: Record<string, number> = {
    cP: firstTrue(group <= 206),
    cF: firstTrue(group <= 206),
    tI: firstTrue(c <= a),
    oF: firstTrue(a ** -2 > b ** -2 + c ** -2, c ** -2 > a ** -2 + b ** -2),
    oI: firstTrue(c >= Math.max(a, b), a >= b),
    oC: firstTrue(a <= b),
    oA: firstTrue(b <= c),
    hP: firstTrue(HP1_GROUPS.includes(group)),
    hR: firstTrue(Math.sqrt(3) * a <= Math.SQRT2 * c),
    mC: firstTrue(b < a * sin, (-a * cos) / c + ((a * sin) / b) ** 2 <= 1),
  };
  return cases[lattice] ?? 1;
}

/** The triclinic cell whose reciprocal is Niggli's, with the angle nearest to a right one between its first two vectors. */
function triclinicAxes(cell: Float64Array): { axes: Float64Array; number: number } {
  const rough = reciprocalOf(cell);
  const short = rightHanded(multiplyRows(reducingMatrix(rough, [true, true, true]), rough));
  const rows = rowsOf3(multiplyRows(niggliMatrices(short)[0], short));
  const cycles = [0, 1, 2].map((start) => [0, 1, 2].flatMap((k) => rows[(start + k) % 3]));
  const [reciprocal] = leastBy(cycles, (cycle) => [Math.abs(metricOf(cycle)[1]) / vec.dot(rows[0], rows[0])]);
  const g = metricOf(reciprocal);
  return {
    axes: multiplyRows(reciprocalOf(reciprocal), invert3(cell)).map(Math.round),
    number: g[1] + g[2] + g[5] > 0 ? 3 : 2,
  };
}

export function pathOfCrystal(caller: string, structure: Structure, options: SymmetryOptions): StandardPath {
  const analysis = analyzeSymmetry(caller, structure, options);
  const [a, b, c, , beta] = parametersOfCell(analysis.cell);
  const shape = { a, b, c, cos: Math.cos((beta * Math.PI) / 180), sin: Math.sin((beta * Math.PI) / 180) };
  const bravais = bravaisLatticeOf(analysis);
  const { axes, number } =
    bravais === "aP"
      ? triclinicAxes(analysis.cell)
      : { axes: primitiveAxesOf(analysis), number: caseOf(bravais, analysis.type.number, shape) };
  const { points, path } = PATHS[bravais + number];
  return {
    lattice: bravais + number,
    structure: idealStructure(structure, analysis, axes, options),
    frame: frameOfCell(analysis.axes),
    points: points(shape),
    path,
    warnings: analysis.warnings,
  };
}

// prettier-ignore
const SHEET_PATHS: Record<string, Pick<StandardPath, "points" | "path">> = {
  hexagonal: { points: { M: [1/2, 0, 0], K: [1/3, 1/3, 0] }, path: "Γ-M-K-Γ" },
  square: { points: { X: [1/2, 0, 0], M: [1/2, 1/2, 0] }, path: "Γ-X-M-Γ" },
  rectangular: { points: { X: [1/2, 0, 0], S: [1/2, 1/2, 0], Y: [0, 1/2, 0] }, path: "Γ-X-S-Y-Γ" },
};

/** Half of the rim of a six-sided zone: over the middles of three sides and the two corners between them. */
function obliquePath(cell: Float64Array): Pick<StandardPath, "points" | "path"> {
  const reciprocal = reciprocalOf(cell);
  const reduced = rowsOf3(reducingMatrix(reciprocal, [true, true, false]));
  const g = metricOf(reciprocal, reduced.flat());
  const [first, second] = [reduced[0], vec.scale(reduced[1], g[1] > 0 ? -1 : 1)];
  const both = vec.add(first, second);
  // The point k with k · b = b · b / 2 for both vectors.
  const corner = (side: readonly number[]): number[] => {
    const [p, q] = [side, both].map((vector) => multiplyRows(vector, reciprocal));
    const [pp, pq, qq] = [vec.dot(p, p), vec.dot(p, q), vec.dot(q, q)];
    const twice = 2 * (pp * qq - pq * pq);
    return vec.add(vec.scale(side, (qq * (pp - pq)) / twice), vec.scale(both, (pp * (qq - pq)) / twice));
  };
  const [X, C, Y] = [first, both, second].map((vector) => vec.scale(vector, 0.5));
  return { points: { X, H1: corner(first), C, H: corner(second), Y }, path: "Γ-X-H1-C-H-Y-Γ" };
}

export function pathOfSheet(caller: string, structure: Structure, options: SymmetryOptions): StandardPath {
  const sheet = classifySheet(caller, structure, options);
  return { ...sheet, ...(SHEET_PATHS[sheet.lattice] ?? obliquePath(sheet.structure.data.cell!)) };
}

/** Γ to the edge of the zone of the cell as it is given. */
export const pathOfWire = (structure: Structure, axis: number): StandardPath => ({
  lattice: "line",
  structure: structure.with({ pbc: [0, 1, 2].map((k) => k === axis) }),
  frame: scaling3(1),
  points: { X: [0, 0, 0].with(axis, 0.5) },
  path: "Γ-X",
  warnings: [],
});
