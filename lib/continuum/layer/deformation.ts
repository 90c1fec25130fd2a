// Strain and curvature at the atoms of a layer's middle plane, from their six nearest like neighbors (Choi, Pasetto, Shen,
// Tadmor and Kamensky, Eqs. 20 and 22).
import { linearSolver, type LinearSolver } from "../../numerics/linear-fit.ts";
import { invert3, multiplyRows } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { createTable, type Table } from "../../present/table.ts";
import { forEachPair } from "../../structure/find-pairs.ts";
import { typicalSpacing } from "../../structure/nearest-neighbors.ts";
import type { Structure } from "../../structure/structure.ts";

/** A neighbor, with the vectors to it before and after. */
interface Chord {
  neighbor: number;
  before: number[];
  after: number[];
}

/** xx, yy and xy of a symmetric tensor. */
type Tensor = number[];

const NEIGHBORS = 6;
/** Shares of the distance to the sixth neighbor. In a honeycomb, the three nearest belong to the other sublattice. */
const [NEAREST, FARTHEST] = [0.65, 1.1];

const lengthOf = ({ before }: Chord): number => Math.hypot(before[0], before[1]);

/** The chords of each of `atoms`, whose neighbors are numbered by their places in that list. */
function chordsOf(reference: Structure, deformed: Structure, atoms: readonly number[]): Chord[][] {
  const plane = {
    positions: Float64Array.from(atoms.flatMap((atom) => reference.positions[atom])),
    cell: reference.data.cell,
  };
  const { pbc } = reference;
  const [oldInverse, cell] = [pbc.includes(true) ? invert3(plane.cell!) : undefined, deformed.data.cell];
  const newInverse = oldInverse && invert3(cell!);
  const chords = atoms.map((): Chord[] => []);
  const spacing = typicalSpacing(plane, pbc);
  forEachPair(plane, pbc, spacing < Infinity ? 2.1 * spacing : 1, (first, second, ...before) => {
    let after = deformed.positions[atoms[second]].map((part, k) => part - deformed.positions[atoms[first]][k]);
    if (oldInverse) {
      // The image that is meant is the one that lies, in the new cell, most as it did in the old.
      const [was, is] = [multiplyRows(before, oldInverse), multiplyRows(after, newInverse!)];
      const shift = multiplyRows(
        was.map((share, k) => (pbc[k] ? Math.round(share - is[k]) : 0)),
        cell!,
      );
      after = after.map((part, k) => part + shift[k]);
    }
    chords[first].push({ neighbor: second, before, after });
    chords[second].push({ neighbor: first, before: before.map((part) => -part), after: after.map((part) => -part) });
  });
  const sixths = chords.map((own) => own.map(lengthOf).sort((a, b) => a - b)[NEIGHBORS - 1] ?? Infinity);
  // At an edge, the sixth is farther.
  const reach = sixths.sort((a, b) => a - b)[sixths.length >> 2];
  return chords.map((own) =>
    own.filter((chord) => lengthOf(chord) > NEAREST * reach && lengthOf(chord) < FARTHEST * reach),
  );
}

const fitOver = (chords: Chord[]): LinearSolver | undefined =>
  chords.length < 3 ? undefined : linearSolver(chords.map(({ before: [x, y] }) => [x * x, y * y, 2 * x * y]));

/** The least squares of D·E·D = ½(|d|² − |D|²). */
const strainOf = (chords: Chord[]): Tensor | undefined =>
  fitOver(chords)?.fit(chords.map(({ before, after }) => (vec.dot(after, after) - vec.dot(before, before)) / 2))
    .coefficients;

/** The derivatives by the reference x and y that best give the changes of a vector along the chords. */
function gradientOf(chords: Chord[], changes: number[][]): number[][] | undefined {
  return linearSolver(chords.map(({ before }) => before.slice(0, 2)))?.inverse.map((weights) =>
    [0, 1, 2].map((k) => weights.reduce((sum, weight, n) => sum + weight * changes[n][k], 0)),
  );
}

/** The principal axis of least spread of an atom and its neighbors, by inverse iteration from the normal of the tangents. */
function normalOf(chords: Chord[], [alongX, alongY]: number[][]): number[] {
  const points = [[0, 0, 0], ...chords.map(({ after }) => after)];
  const center = [0, 1, 2].map((k) => points.reduce((sum, point) => sum + point[k], 0) / points.length);
  const spread = new Float64Array(9).map((_, entry) => {
    const [p, q] = [entry % 3, Math.floor(entry / 3)];
    return points.reduce((sum, point) => sum + (point[p] - center[p]) * (point[q] - center[q]), p === q ? 1e-3 : 0);
  });
  const inverse = invert3(spread);
  let normal: ArrayLike<number> = vec.cross(alongX, alongY);
  for (let step = 0; step < 5; step++) normal = multiplyRows(normal, inverse);
  return vec.normalize(normal);
}

function principal([xx, yy, xy]: Tensor): { mean: number; radius: number } {
  return { mean: (xx + yy) / 2, radius: Math.hypot((xx - yy) / 2, xy) };
}

/** A row for each of `atoms`. A value is `null` where an atom has too few neighbors for it. */
export function deformationTable(reference: Structure, deformed: Structure, atoms: readonly number[]): Table {
  const chords = chordsOf(reference, deformed, atoms);
  const usual = chords.map((own) => own.length).sort((a, b) => a - b)[Math.floor(0.75 * chords.length)];
  // With neighbors on one side only, a normal belongs to a point beside the atom.
  const tangents = chords.map((own) =>
    own.length >= usual
      ? gradientOf(
          own,
          own.map(({ after }) => after),
        )
      : undefined,
  );
  const normals = tangents.map((pair, k) => pair && normalOf(chords[k], pair));
  const curvatureAt = (k: number): Tensor | undefined => {
    const [normal, tangent] = [normals[k], tangents[k]];
    if (!normal || !tangent) return undefined;
    const usable = chords[k].filter(({ neighbor }) => normals[neighbor]);
    const turns = gradientOf(
      usable,
      usable.map(({ neighbor }) => vec.subtract(normals[neighbor]!, normal)),
    );
    const form = (p: number, q: number): number => 0 - vec.dot(turns![p], tangent[q]);
    return turns && [form(0, 0), form(1, 1), (form(0, 1) + form(1, 0)) / 2];
  };
  const rows = atoms.map((atom, k) => {
    const [strain, curvature] = [strainOf(chords[k]), curvatureAt(k)];
    const [stretching, bending] = [strain && principal(strain), curvature && principal(curvature)];
    const [x, y, z] = deformed.positions[atom];
    return {
      atom,
      referenceX: reference.positions[atom][0],
      referenceY: reference.positions[atom][1],
      x,
      y,
      z,
      strainXX: strain?.[0] ?? null,
      strainYY: strain?.[1] ?? null,
      strainXY: strain?.[2] ?? null,
      strain: stretching ? stretching.mean + stretching.radius : null,
      curvatureXX: curvature?.[0] ?? null,
      curvatureYY: curvature?.[1] ?? null,
      curvatureXY: curvature?.[2] ?? null,
      curvature: bending ? Math.abs(bending.mean) + bending.radius : null,
    };
  });
  const units = Object.fromEntries([
    ...["referenceX", "referenceY", "x", "y", "z"].map((name) => [name, "Å"]),
    ...["XX", "YY", "XY", ""].map((part) => [`curvature${part}`, "1/Å"]),
  ]);
  return createTable(rows, { units });
}
