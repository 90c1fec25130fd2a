import { checkNumbers, checkPositive } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { vec } from "../../../numerics/vectors.ts";
import { cornersOfBox, type Body } from "../problem/body.ts";
import { boxZone, type Zone } from "../problem/defects.ts";
import { ROUNDING, type Site } from "../problem/lattice.ts";
import { checkProblem, type Problem } from "../problem/problem.ts";
import { checkList } from "../problem/read-options.ts";
import { checkNodeCount, delaunayMesh } from "./build.ts";
import type { Mesh } from "./mesh.ts";

export interface GradedOptions {
  /** Every atom within this many Å of a defect, along each axis, is a node. Default: two spacings more than a force reaches. */
  halfWidth?: number;
  /** Further boxes in which every atom is a node, each as `[[x0, x1], [y0, y1], …]` in Å. */
  resolved?: readonly (readonly ArrayLike<number>[])[];
  /** An element may be this many times as long as it is far from those zones. Default 1. */
  growth?: number;
  /** The longest side of a block of elements, in Å. Default: no limit, or an eighth of the box if nothing is resolved. */
  largest?: number;
}

const CALLER = "qc.gradedMesh";

/** The whole number with the most factors of two in the middle half of a stretch. Neighboring blocks are so cut alike. */
function roundestWithin(from: number, to: number): number {
  const [low, high] = [from + (to - from) / 4, to - (to - from) / 4];
  for (let step = 2 ** 52; ; step /= 2)
    if (Math.ceil(low / step) * step <= high) return Math.ceil(low / step) * step + 0;
}

/** The cell at each line of the border, along an axis. */
export function borderLines({ body, borderCells }: Problem, axis: number): number[] {
  const [from, to] = [body.low[axis], body.high[axis]];
  return [
    ...new Set([from, from + Math.max(0, borderCells[2 * axis]), to - Math.max(0, borderCells[2 * axis + 1]), to]),
  ];
}

/** The site for a corner of a block. In a grain that is turned, one on a face of the box is taken as far out as can be. */
function siteAtCorner(body: Body, corner: number[]): Site | undefined {
  const [position, { lattice }] = [body.positionOfCell(corner), body.grains[0]];
  const [i, j, k] = lattice.coordinatesAt(position).map(Math.round);
  if (body.grains.length === 1) return lattice.siteAt(i, j, k);
  const outwards = body.positionOfCell(
    corner.map((x, axis) => Number(x === body.high[axis]) - Number(x === body.low[axis])),
  );
  const length = vec.norm(outwards) || 1;
  const cost = (site: Site, distance: number): number =>
    distance + (10 * vec.dot(vec.subtract(position, body.positionOf(site)), outwards)) / length;
  return body.nearestSite(position, cost, 2 * body.spacing);
}

function resolvedZones(caller: string, problem: Problem, resolved: GradedOptions["resolved"]): Zone[] {
  return checkList(caller, "resolved", resolved).map((box, k) => {
    const ranges = checkList(caller, `resolved[${k}]`, box).map((range) =>
      Array.from(checkNumbers(caller, `each range of resolved[${k}]`, range, 2)),
    );
    if (ranges.length !== problem.dimension || ranges.some(([from, to]) => from > to))
      throw new RangeError(
        `${caller}: resolved[${k}] needs a rising [from, to] for each of the ${problem.dimension} dimensions.`,
      );
    return boxZone(ranges);
  });
}

/**
 * A mesh that resolves every atom around the problem's defects, punch and grain boundaries, and whose elements double in size
 * ring by ring from there. Its cost does not depend on the number of atoms.
 *
 * @example
 * qc.gradedMesh(problem, { halfWidth: 12 });
 */
export function gradedMesh(problem: Problem, options: GradedOptions = {}): Mesh {
  checkProblem(CALLER, problem);
  checkOptions(CALLER, options, ["halfWidth", "resolved", "growth", "largest"]);
  const { body, dimension } = problem;
  const halfWidth = checkPositive(CALLER, "halfWidth", options.halfWidth ?? problem.reach + 2 * body.spacing);
  const zones = [...problem.zones(halfWidth), ...resolvedZones(CALLER, problem, options.resolved)];
  const growth = checkPositive(CALLER, "growth", options.growth ?? 1);
  const lengths = body.low.map((_, axis) => vec.norm(body.cell.subarray(3 * axis, 3 * axis + 3)));
  const longest = Math.max(...lengths.map((length, axis) => length * (body.high[axis] - body.low[axis])));
  const largest = checkPositive(CALLER, "largest", options.largest ?? longest / (zones.length > 0 ? 1 : 8));
  const leastBlocks = lengths.reduce(
    (count, length, axis) => count * Math.max(1, (body.high[axis] - body.low[axis]) * Math.min(1, length / largest)),
    1,
  );
  checkNodeCount(CALLER, leastBlocks, "Raise largest");
  const gapOf = (low: number[], high: number[]): number =>
    zones.reduce((gap, zone) => Math.min(gap, zone(low, high)), Infinity);
  const [sites, corners] = [new Set<Site>(), new Set<string>()];

  function fill(low: number[], high: number[]): void {
    const [least, most] = body.boundsOf(low, high);
    const gap = gapOf(least, most);
    const excess = lengths.map((length, k) =>
      high[k] - low[k] > 1 ? length * (high[k] - low[k]) - Math.min(largest, growth * gap + Math.min(...lengths)) : 0,
    );
    const axis = excess.indexOf(Math.max(...excess));
    if (excess[axis] > ROUNDING) {
      const cut = roundestWithin(low[axis], high[axis]);
      fill(low, high.with(axis, cut));
      return fill(low.with(axis, cut), high);
    }
    for (const corner of cornersOfBox(low, high)) {
      const site = corners.size < corners.add(corner.join()).size ? siteAtCorner(body, corner) : undefined;
      if (site !== undefined) sites.add(site);
    }
    checkNodeCount(CALLER, sites.size, "Resolve less, or give a larger growth");
    if (gap > ROUNDING) return;
    body.forEachSiteIn(low, high, (site) => {
      const position = body.positionOf(site).slice(0, dimension);
      if (gapOf(position, position) < ROUNDING) sites.add(site);
    });
  }

  let blocks: number[][][] = [[[], []]];
  for (let axis = 0; axis < dimension; axis++) {
    const lines = borderLines(problem, axis);
    blocks = blocks.flatMap(([low, high]) =>
      lines.slice(1).map((line, k) => [
        [...low, lines[k]],
        [...high, line],
      ]),
    );
  }
  for (const [low, high] of blocks) fill(low, high);
  return delaunayMesh(problem, sites);
}
