// The straight lines among a list of k-points, with their lengths and labels.
import { checkInteger } from "../core/checks.ts";
import { multiplyRows, rowsOf3, scaling3, type Vector3 } from "../numerics/matrix3.ts";
import { linspace, vec } from "../numerics/vectors.ts";
import { kPath } from "../structure/reciprocal/k-path.ts";
import { runsOf, type PathOption } from "../structure/reciprocal/path-runs.ts";
import { reciprocalOf } from "../structure/reciprocal/zone.ts";
import type { Structure } from "../structure/structure.ts";

export interface BandPath {
  /** Of each k-point along the path, in 1/Å with the 2π; NaN for one that is not on it. It does not advance at a jump. */
  readonly distances: readonly number[];
  /** The indices of the first and last k-point of each straight line, and their labels. */
  readonly segments: readonly Segment[];
  /** The two ends of a jump share a corner, such as `U|K`. */
  readonly corners: readonly { label: string; distance: number }[];
}

export interface Segment {
  readonly first: number;
  readonly last: number;
  readonly labels: readonly string[];
}

export interface PathOptions {
  /** Labels of `kPath`, such as `"Γ-X|K-Γ"`, or corners such as `[["Γ", [0, 0, 0]], ["X", [0.5, 0, 0.5]]]`. Default: the standard path. */
  path?: PathOption;
  /** About how many k-points the whole path has. Default 150. */
  points?: number;
}

export const indicesOf = ({ first, last }: Pick<Segment, "first" | "last">): number[] =>
  Array.from({ length: last - first + 1 }, (_, k) => first + k);

/** Without a cell, lengths are in units of the reciprocal vectors. */
export function pathAlong(
  kpoints: readonly Vector3[],
  cell: Float64Array | undefined,
  segments: readonly Segment[],
): BandPath {
  const [reciprocal, distances] = [cell ? reciprocalOf(cell) : scaling3(1), kpoints.map(() => NaN)];
  const corners = [{ label: segments[0].labels[0], distance: 0 }];
  for (const segment of segments) {
    const [start, [from, to]] = [corners.at(-1)!, segment.labels];
    if (start.label !== from) start.label += `|${from}`;
    for (const k of indicesOf(segment))
      distances[k] =
        start.distance + vec.norm(multiplyRows(vec.subtract(kpoints[k], kpoints[segment.first]), reciprocal));
    corners.push({ label: to, distance: distances[segment.last] });
  }
  return { distances, segments, corners };
}

/** Evenly spaced points along a path. Each line has both its ends, as in VASP. */
export function samplePath(
  caller: string,
  structure: Structure,
  options: PathOptions,
): { kpoints: readonly Vector3[]; path: BandPath } {
  const [cell, count] = [structure.data.cell!, checkInteger(caller, "points", options.points ?? 150, 2, 1e5)];
  const lines = runsOf(caller, structure, options.path).flatMap((run) => run.slice(1).map((to, k) => [run[k], to]));
  const lengths = lines.map(([from, to]) =>
    vec.norm(multiplyRows(vec.subtract(to.point, from.point), reciprocalOf(cell))),
  );
  if (lengths.includes(0))
    throw new RangeError(`${caller}: two corners of the path that follow each other are the same point.`);
  const [total, flat] = [lengths.reduce((sum, length) => sum + length), [] as number[]];
  const segments = lines.map(([from, to], line) => {
    const first = flat.length / 3;
    for (const t of linspace(0, 1, Math.max(2, Math.round((count * lengths[line]) / total))))
      flat.push(...vec.add(vec.scale(from.point, 1 - t), vec.scale(to.point, t)));
    return { first, last: flat.length / 3 - 1, labels: [from.label, to.label] };
  });
  const kpoints = rowsOf3(flat);
  return { kpoints, path: pathAlong(kpoints, cell, segments) };
}

/** The runs of three or more evenly spaced points from `start` on. Any other step is a jump. */
export function straightRuns(kpoints: readonly Vector3[], start: number): { first: number; last: number }[] {
  const [runs, step] = [
    [] as { first: number; last: number }[],
    (k: number): number[] => vec.subtract(kpoints[k + 1], kpoints[k]),
  ];
  for (let first = start; first < kpoints.length - 2;) {
    let last = first + 1;
    while (last < kpoints.length - 1 && vec.distance(step(last), step(first)) < 0.05 * vec.norm(step(first))) last++;
    if (last > first + 1) runs.push({ first, last });
    first = last;
  }
  return runs;
}

/** The points of the standard path, or Γ alone if the structure has none. */
export function specialPoints(structure: Structure | undefined): Readonly<Record<string, Vector3>> {
  try {
    if (structure) return kPath(structure).pointsInGivenCell;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return { Γ: [0, 0, 0] };
}

/** The name of a special point, or else the coordinates. */
export const labelOf = (points: Readonly<Record<string, Vector3>>, kpoint: Vector3): string =>
  Object.keys(points).find((label) => vec.distance(points[label], kpoint) < 1e-3) ??
  `(${kpoint.map((value) => Number(value.toFixed(3))).join(", ")})`;
