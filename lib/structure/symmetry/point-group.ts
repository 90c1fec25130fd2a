// The point group of a molecule. An operation is fixed by where it takes two atoms that are not in line with the center.
import { checkOptions } from "../../core/options.ts";
import { symmetricEigen } from "../../numerics/dense.ts";
import {
  determinant3,
  invert3,
  multiplyRows,
  rowsOf3,
  scaling3,
  transpose3,
  type Matrix3,
} from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { asResult } from "../../present/result.ts";
import { frameOf } from "../cell.ts";
import { checkStructure, type Structure } from "../structure.ts";
import { withoutVacuumPeriods } from "../vacuum.ts";
import { kindsOf, SYMMETRY_OPTIONS, toleranceWarnings, usableTolerance, type SymmetryOptions } from "./find-group.ts";
import { SiteFinder } from "./site-finder.ts";

export interface PointGroup {
  /** Schoenflies's symbol, such as `C2v`, `Td` or `D∞h`; `Kh` for one atom. */
  readonly symbol: string;
  /** σ of the rotational partition function: the number of rotations that turn the molecule into itself. */
  readonly symmetryNumber: number;
  readonly linear: boolean;
  /** The operations, as Cartesian matrices about the mean position. Of a linear molecule, only identity and inversion. */
  readonly operations: readonly Matrix3[];
  /** The tolerance that was used, in Å. */
  readonly tolerance: number;
  readonly warnings: string[];
}

/** A molecule in a periodic box is taken to be cut where it leaves a gap of this many Å. */
export const MOLECULE_GAP = 3;

/** An operation, acting on rows, and the atom that it takes each atom to. */
interface Found {
  matrix: Float64Array;
  targets: number[];
}

/** The orthogonal matrix nearest to `m`, by Newton's iteration for the polar decomposition. */
function orthogonalPart(m: Float64Array): Float64Array {
  for (let iteration = 0; iteration < 60; iteration++) m = transpose3(invert3(m)).map((value, k) => (value + m[k]) / 2);
  return m;
}

/** A test of guessed operations, which it improves by least squares. */
function verifier(
  points: Float64Array,
  kinds: number[],
  tolerance: number,
): (guess: Float64Array) => Found | undefined {
  const size = 4 * points.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  // A guess from two atoms is rougher than the tolerance.
  const finder = new SiteFinder(
    points.map((value) => value / size),
    scaling3(size),
    6 * tolerance,
  );
  return (guess) => {
    const [targets, image]: [number[], Float64Array] = [[], new Float64Array(3)];
    for (const [atom, kind] of kinds.entries()) {
      multiplyRows(points.subarray(3 * atom, 3 * atom + 3), guess, image);
      if (targets[targets.push(finder.find(image[0] / size, image[1] / size, image[2] / size, kinds, kind)) - 1] < 0)
        return undefined;
    }
    // A little of the guess settles what a flat molecule leaves open.
    const moments = guess.map((value, k) =>
      targets.reduce(
        (sum, target, atom) => sum + points[3 * atom + Math.floor(k / 3)] * points[3 * target + (k % 3)],
        100 * targets.length * tolerance ** 2 * value + 1e-6 * value,
      ),
    );
    const matrix = orthogonalPart(moments);
    const moved = multiplyRows(points, matrix);
    const fits = targets.every(
      (target, atom) => Math.hypot(...[0, 1, 2].map((k) => moved[3 * atom + k] - points[3 * target + k])) <= tolerance,
    );
    return fits && new Set(targets).size === targets.length ? { matrix, targets } : undefined;
  };
}

function findOperations(points: Float64Array, kinds: number[], tolerance: number): Found[] {
  const [rows, verify] = [rowsOf3(points), verifier(points, kinds, tolerance)];
  const radii = rows.map((row) => Math.hypot(...row));
  const highest = (values: number[]): number => values.reduce((best, value, k) => (value > values[best] ? k : best), 0);
  const first = highest(radii);
  const second = highest(rows.map((row) => vec.norm(vec.cross(row, rows[first]))));
  const peersOf = (atom: number): number[] =>
    [...kinds.keys()].filter(
      (other) => kinds[other] === kinds[atom] && Math.abs(radii[other] - radii[atom]) <= tolerance,
    );
  const [frame, span, seconds] = [
    frameOf(rows[first], rows[second]),
    vec.distance(rows[first], rows[second]),
    peersOf(second),
  ];
  return peersOf(first).flatMap((i) =>
    seconds
      .filter(
        (j) =>
          Math.abs(vec.distance(rows[i], rows[j]) - span) <= 2 * tolerance && vec.norm(vec.cross(rows[i], rows[j])) > 0,
      )
      .flatMap((j) =>
        [1, -1].flatMap((hand) => {
          const back = transpose3(frameOf(rows[i], rows[j])).map((value, k) => (k < 6 ? value : hand * value));
          const found = verify(multiplyRows(frame, back));
          return found && found.targets[first] === i && found.targets[second] === j ? [found] : [];
        }),
      ),
  );
}

function isGroup(found: Found[]): boolean {
  const keyOf = (targets: number[], hand: number): string => `${hand > 0} ${targets}`;
  const keys = new Set(found.map(({ targets, matrix }) => keyOf(targets, determinant3(matrix))));
  return (
    found.length > 0 &&
    found.every((a) =>
      found.every((b) =>
        keys.has(
          keyOf(
            a.targets.map((atom) => b.targets[atom]),
            determinant3(a.matrix) * determinant3(b.matrix),
          ),
        ),
      ),
    )
  );
}

function symbolOf(found: Found[]): string {
  const trace = ({ matrix }: Found): number => matrix[0] + matrix[4] + matrix[8];
  const orderOf = ({ targets }: Found): number => {
    let order = 1;
    for (let power = targets; power.some((target, atom) => target !== atom); order++)
      power = power.map((atom) => targets[atom]);
    return order;
  };
  const [proper, improper] = [1, -1].map((hand) => found.filter(({ matrix }) => hand * determinant3(matrix) > 0));
  const n = Math.max(...proper.map(orderOf));
  const mirrors = improper.filter((operation) => orderOf(operation) <= 2 && trace(operation) > 0).length;
  const hasInversion = improper.some((operation) => orderOf(operation) <= 2 && trace(operation) < 0);
  if (proper.length > 2 * n) return { 3: "T", 4: "O", 5: "I" }[n] + (hasInversion ? "h" : mirrors > 0 ? "d" : "");
  if (proper.length === 2 * n) return `D${n}${mirrors === 0 ? "" : mirrors > n ? "h" : "d"}`;
  if (improper.length === 0) return `C${n}`;
  if (n === 1) return mirrors > 0 ? "Cs" : "Ci";
  return mirrors === 0 ? `S${2 * n}` : `C${n}${mirrors === 1 ? "h" : "v"}`;
}

/** The farthest that an atom lies from the best line through the center. */
function widthOf(points: Float64Array): number {
  const rows = rowsOf3(points);
  const moments = [0, 1, 2].map((i) => [0, 1, 2].map((j) => rows.reduce((sum, row) => sum + row[i] * row[j], 0)));
  const axis = symmetricEigen(moments).vectors.map((row) => row[2]);
  return rows.reduce((most, row) => Math.max(most, vec.norm(vec.cross(row, axis))), 0);
}

function classify(
  points: Float64Array,
  kinds: number[],
  tolerance: number,
): { symbol: string; found: Found[] } | undefined {
  if (widthOf(points) > tolerance) {
    const found = findOperations(points, kinds, tolerance);
    return isGroup(found) ? { symbol: symbolOf(found), found } : undefined;
  }
  const found = [1, -1].flatMap((sign) => verifier(points, kinds, tolerance)(scaling3(sign)) ?? []);
  return { symbol: kinds.length === 1 ? "Kh" : found.length === 2 ? "D∞h" : "C∞v", found };
}

/**
 * The point group and the symmetry number of a molecule or cluster, which may sit in a periodic box. The tolerance is
 * 0.05 Å by default.
 *
 * @example
 * pointGroup(readStructure("methane.xyz")).symmetryNumber; // 12
 */
export function pointGroup(structure: Structure, options: SymmetryOptions = {}): PointGroup {
  checkStructure("pointGroup", structure);
  checkOptions("pointGroup", options, SYMMETRY_OPTIONS);
  const { positions, pbc } = withoutVacuumPeriods(structure.data, MOLECULE_GAP);
  if (pbc.includes(true))
    throw new RangeError(
      `pointGroup: ${structure.formula} is periodic, with no vacuum around it. For a crystal, use spaceGroup.`,
    );
  const center = [0, 1, 2].map(
    (axis) => positions.reduce((sum, x, k) => (k % 3 === axis ? sum + x : sum), 0) / structure.atomCount,
  );
  const [points, kinds] = [
    positions.map((value, k) => value - center[k % 3]),
    kindsOf("pointGroup", structure, options),
  ];
  const asked = { tolerance: options.tolerance ?? 0.05 };
  let tolerance = usableTolerance("pointGroup", structure, kinds, asked, false);
  let answer = classify(points, kinds, tolerance);
  while (!answer && tolerance > 1e-12) answer = classify(points, kinds, (tolerance *= 0.7));
  if (!answer) throw new Error("pointGroup: no tolerance gives a consistent group.");
  const { symbol, found } = answer;
  const linear = symbol.includes("∞");
  const group: PointGroup = {
    symbol,
    symmetryNumber: linear ? found.length : found.filter(({ matrix }) => determinant3(matrix) > 0).length,
    linear,
    operations: found.map(({ matrix }) => rowsOf3(transpose3(matrix)) as Matrix3),
    tolerance,
    warnings: toleranceWarnings(tolerance, asked),
  };
  return asResult(group, () => ({
    title: `Point group of ${structure.formula}: ${symbol}`,
    facts: [
      { label: "Symmetry number", value: group.symmetryNumber },
      { label: "Tolerance", value: tolerance, unit: "Å" },
    ],
  }));
}
