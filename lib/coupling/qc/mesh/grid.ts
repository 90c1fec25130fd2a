import { checkInteger, checkNumbers } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { growingFloats } from "../../../numerics/key-index.ts";
import { checkProblem, type Problem } from "../problem/problem.ts";
import { checkList } from "../problem/read-options.ts";
import { checkNodeCount, meshOf } from "./build.ts";
import { borderLines } from "./graded.ts";
import type { Mesh } from "./mesh.ts";

const ordersOf = (axes: number[]): number[][] =>
  axes.length < 2 ? [axes] : axes.flatMap((axis, k) => ordersOf(axes.toSpliced(k, 1)).map((rest) => [axis, ...rest]));

/**
 * The mesh of a grid. Each block is cut into simplices around its diagonal along (+, +, +).
 *
 * @param lines For each axis, the cells at which its lines lie. Those of the faces and of the border are added.
 * @param options.hole The blocks within `[[first, last], …]`, in cells, get no elements. Every atom strictly inside is a node.
 * @example
 * const block = qc.problem(qc.square(), lennardJones({ epsilon: 1, sigma: 0.89, cutoff: 1.5 }), { size: [[-8, 8], [-8, 8]] });
 * qc.gridMesh(block, [[-8, -4, -2, 0, 2, 4, 8], [-8, -4, -2, 0, 2, 4, 8]], { hole: [[-2, 2], [-2, 2]] });
 */
export function gridMesh(
  problem: Problem,
  lines: readonly ArrayLike<number>[],
  options: { hole?: readonly ArrayLike<number>[] } = {},
): Mesh {
  const caller = "qc.gridMesh";
  checkProblem(caller, problem);
  checkOptions(caller, options, ["hole"]);
  const { body, dimension } = problem;
  if (body.grains.length > 1)
    throw new RangeError(`${caller}: a grid cannot follow several grains. Use qc.gradedMesh.`);
  for (const [name, rows] of Object.entries({ lines, hole: options.hole ?? lines }))
    if (checkList(caller, name, rows).length !== dimension)
      throw new RangeError(`${caller}: ${name} needs a list for each of the ${dimension} dimensions.`);
  const cellsOf = (name: string, axis: number, values: unknown, count?: number): number[] =>
    Array.from(checkNumbers(caller, `${name}[${axis}]`, values, count), (cell) =>
      checkInteger(caller, `each of ${name}[${axis}]`, cell, body.low[axis], body.high[axis]),
    );
  const hole = options.hole?.map((range, axis) => cellsOf("hole", axis, range, 2));
  const all = lines.map((own, axis) =>
    [...new Set([...cellsOf("lines", axis, own), ...borderLines(problem, axis), ...(hole?.[axis] ?? [])])].sort(
      (a, b) => a - b,
    ),
  );
  const strides = [0, 1, 2, 3].map((end) => all.slice(0, end).reduce((count, own) => count * (own.length - 1), 1));
  const blockCount = strides[3];
  checkNodeCount(caller, blockCount, "Give fewer lines");
  const { lattice } = body.grains[0];
  const offsets = all.map(
    (_, axis) =>
      lattice.stepOf(lattice.coordinatesAt(body.cell.subarray(3 * axis, 3 * axis + 3)).map(Math.round)).offset,
  );
  const [corners, loose, orders] = [growingFloats(), growingFloats(), ordersOf([...all.keys()])];
  for (let block = 0; block < blockCount; block++) {
    const index = all.map(({ length }, axis) => Math.floor(block / strides[axis]) % (length - 1));
    if (hole?.every(([from, to], axis) => all[axis][index[axis]] >= from && all[axis][index[axis]] < to)) continue;
    const start = index.reduce((site, k, axis) => site + all[axis][k] * offsets[axis], lattice.siteAt(0, 0, 0));
    for (const order of orders) {
      let site = start;
      corners.push(site);
      for (const axis of order)
        corners.push((site += (all[axis][index[axis] + 1] - all[axis][index[axis]]) * offsets[axis]));
    }
  }
  if (hole)
    body.forEachSiteIn(
      hole.map(([from]) => from + 1e-4),
      hole.map(([, to]) => to - 1e-4),
      (site) => loose.push(site),
    );
  for (const site of corners.used) loose.push(site);
  return meshOf(problem, loose.used, corners.used.slice());
}
