// Turns the grid of an isolated structure so that it has the fewest nodes. Lengths are in bohr.
import { multiplyRows, rowsOf3, scaling3, transpose3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { frameOf } from "../../structure/cell.ts";
import { boundsOf } from "../../structure/edits.ts";
import { MARGIN } from "./axis-plan.ts";
import { findMirror } from "./mirror.ts";
import { SAME_PLANE } from "./nuclear-mesh.ts";

interface Atoms {
  readonly species: readonly string[];
  /** Above zero for a bare nucleus. */
  readonly innermost: readonly number[];
  readonly usesMirrors: boolean;
}

/** A plane of nuclei adds about as many nodes to an axis as this length does. */
const LENGTH_PER_PLANE = 20;
/** The user's axes are left unless turning saves at least this share of the nodes. */
const LEAST_GAIN = 0.2;
const TINY = 1e-6;

/** Which axes of a frame are normal to a mirror plane, and a number that goes as the nodes. */
function assess(points: Float64Array, frame: Float64Array, atoms: Atoms): { isMirror: boolean[]; cost: number } {
  const turned = multiplyRows(points, transpose3(frame));
  const { low, high } = boundsOf(turned);
  const isMirror = [0, 1, 2].map((axis) => atoms.usesMirrors && Boolean(findMirror(turned, atoms.species, axis)));
  const lengths = [0, 1, 2].map((axis) => {
    const nuclei = turned.filter((_, k) => k % 3 === axis && atoms.innermost[(k - axis) / 3] > 0).sort();
    const planes = nuclei.filter((value, k) => k === 0 || value - nuclei[k - 1] >= SAME_PLANE).length;
    return (high[axis] - low[axis] + 2 * MARGIN + LENGTH_PER_PLANE * planes) / (isMirror[axis] ? 2 : 1);
  });
  return { isMirror, cost: lengths[0] * lengths[1] * lengths[2] };
}

/** A frame along `first`, with the first of `others`, or else of x, y and z, that is not in line with it. */
const frameAlong = (first: number[], others: number[][] = []): Float64Array =>
  transpose3(
    frameOf(
      first,
      [...others, ...rowsOf3(scaling3(1))].find((other) => vec.norm(vec.cross(vec.normalize(first), other)) > 0.01)!,
    ),
  );

/** A mirror takes the two outermost atoms to atoms as far from the middle, or holds both in its plane. */
function mirrorNormals(points: Float64Array, atoms: Atoms): number[][] {
  const rows = rowsOf3(points).map((row) => [...row]);
  const highest = (score: (row: number[]) => number): number[] =>
    rows.reduce((best, row) => (score(row) > score(best) ? row : best));
  const first = highest(vec.norm);
  const second = highest((row) => vec.norm(vec.cross(row, first)));
  const guesses = [first, second].flatMap((own) =>
    rows.filter((row) => Math.abs(vec.norm(row) - vec.norm(own)) < TINY).map((row) => vec.subtract(own, row)),
  );
  return [...guesses, vec.cross(first, second)]
    .filter((normal) => vec.norm(normal) > TINY)
    .map(vec.normalize)
    .filter((normal, k, all) => all.findIndex((other) => Math.abs(vec.dot(normal, other)) > 1 - TINY) === k)
    .filter((normal) => findMirror(multiplyRows(points, transpose3(frameAlong(normal))), atoms.species, 0));
}

/** Three unit vectors at right angles: along mirror planes where there are any, and along the bonds of bare nuclei. */
export function bestOrientation(positions: Float64Array, atoms: Atoms): Float64Array {
  const rows = rowsOf3(positions).map((row) => [...row]);
  const middle = vec.scale(rows.reduce(vec.add), 1 / rows.length);
  const [points, given] = [positions.map((value, k) => value - middle[k % 3]), scaling3(1)];
  const { isMirror, cost } = assess(points, given, atoms);
  if (!isMirror.includes(false) || rows.length === 1) return given;
  const bonds = rows
    .filter((_, atom) => atoms.innermost[atom] > 0)
    .map((row, _, all) => vec.subtract(row, all[0]))
    .filter((bond) => vec.norm(bond) > TINY);
  const normals = atoms.usesMirrors ? mirrorNormals(points, atoms) : [];
  const frames = [
    ...bonds.slice(0, 1).map((bond) => frameAlong(bond, bonds)),
    ...normals.flatMap((normal, k) => [
      frameAlong(normal, bonds),
      ...normals
        .slice(0, k)
        .flatMap((other) => (Math.abs(vec.dot(normal, other)) < TINY ? [frameAlong(normal, [other])] : [])),
    ]),
  ];
  return frames.reduce(
    (best, frame) => {
      const own = assess(points, frame, atoms).cost;
      return own < best.cost - TINY ? { frame, cost: own } : best;
    },
    { frame: given, cost: (1 - LEAST_GAIN) * cost },
  ).frame;
}
