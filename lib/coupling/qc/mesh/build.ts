// Meshes from given nodes.
import { checkInteger, checkNumbers } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { KeyIndex } from "../../../numerics/key-index.ts";
import { multiplyRows } from "../../../numerics/matrix3.ts";
import { delaunay } from "../../../numerics/mesh/delaunay.ts";
import { formatCount } from "../../../present/format.ts";
import { grainOf, ROUNDING, type Site } from "../problem/lattice.ts";
import type { Point } from "../problem/options.ts";
import { checkProblem, type Problem } from "../problem/problem.ts";
import { checkList, checkPoint } from "../problem/read-options.ts";
import { checkConforming } from "./conforming.ts";
import { Mesh } from "./mesh.ts";

const MOST_NODES = 5e6;
/** A slight shear settles all ties between equally good elements in the same way, so that periodic faces match. */
const SHEAR = [1, 0, 0, -0.0011, 1, 0, -0.0007, -0.0017, 1];

export function checkNodeCount(caller: string, count: number, remedy: string): void {
  if (count > MOST_NODES)
    throw new RangeError(`${caller}: this makes over ${formatCount(MOST_NODES)} nodes, which is the limit. ${remedy}.`);
}

export function meshOf(problem: Problem, sites: Iterable<Site>, cornerSites: Float64Array): Mesh {
  const nodes = new KeyIndex();
  for (const site of sites) nodes.add(problem.body.wrap(site));
  return new Mesh(problem, nodes, cornerSites);
}

/** The sites, with their images on the far periodic faces. */
function withImages({ body }: Problem, sites: Iterable<Site>): Site[] {
  const all = [...new Set(Array.from(sites, (site) => body.wrap(site)))];
  for (const { axis, step } of body.periods) {
    const { offset } = body.grains[0].lattice.stepOf(step);
    for (const site of all.slice()) if (body.cellsOf(site)![axis] < body.low[axis] + ROUNDING) all.push(site + offset);
  }
  return all;
}

/** Each grain has its own Delaunay mesh. Its basis is rounded to whole numbers, so that sites in one plane stay exactly so. */
export function delaunayMesh(problem: Problem, sites: Iterable<Site>): Mesh {
  const [all, { body, dimension }] = [withImages(problem, sites), problem];
  const corners = body.grains.flatMap(({ lattice }, grain) => {
    const own = all.filter((site) => grainOf(site) === grain);
    const basis = multiplyRows(lattice.basis, SHEAR).map((x, k) =>
      k % 3 < dimension ? Math.round((2 ** 16 * x) / body.spacing) : 0,
    );
    const coordinates = Float64Array.from(own.flatMap((site) => lattice.coordinatesOf(site)));
    const { cells } = delaunay(dimension === 1 ? coordinates : multiplyRows(coordinates, basis), dimension);
    return Array.from(cells, (node) => own[node]);
  });
  return meshOf(problem, all, Float64Array.from(corners));
}

/**
 * Your own mesh. Each node goes to the nearest site, and the body is what the elements cover. In a periodic box, give nodes
 * at the corners.
 *
 * @param options.elements The numbers of each element's nodes. Default: Delaunay's elements.
 * @example
 * const chain = qc.problem(qc.chain(), lennardJones({ epsilon: 1, sigma: 0.89, cutoff: 2.5 }), { size: [[0, 16]] });
 * qc.mesh(chain, [[0], [1], [2], [4], [8], [16]]);
 */
export function mesh(
  problem: Problem,
  nodes: readonly Point[],
  options: { elements?: readonly ArrayLike<number>[] } = {},
): Mesh {
  const caller = "qc.mesh";
  checkProblem(caller, problem);
  checkOptions(caller, options, ["elements"]);
  const sites = checkList(caller, "nodes", nodes).map((point, k) => {
    const site = problem.body.nearestSite(checkPoint(caller, `nodes[${k}]`, point));
    if (site === undefined)
      throw new RangeError(`${caller}: nodes[${k}], at ${Array.from(point)}, lies outside the box.`);
    return site;
  });
  const corners = checkList(caller, "elements", options.elements).flatMap((row, k) => {
    const own = Array.from(
      checkNumbers(caller, `elements[${k}]`, row, problem.dimension + 1),
      (node) => sites[checkInteger(caller, `a node of elements[${k}]`, node, 0, sites.length - 1)],
    );
    if (new Set(own.map(grainOf)).size > 1) throw new RangeError(`${caller}: elements[${k}] lies in two grains.`);
    return own;
  });
  const made = options.elements ? meshOf(problem, sites, Float64Array.from(corners)) : delaunayMesh(problem, sites);
  if (made.elementCount === 0) throw new RangeError(`${caller}: the nodes span no element.`);
  if (options.elements) checkConforming(caller, made);
  const { body } = problem;
  if (body.periods.length === problem.dimension && made.nodeAt(body.nearestSite(body.positionOfCell(body.low))!) < 0)
    throw new RangeError(`${caller}: the mesh does not fill the periodic box. Put a node at its corner.`);
  return made;
}

/**
 * A mesh in which every atom is a node, and which has no elements: full atomistics, as the reference for the others. Give a
 * problem for its whole box, or a mesh for the atoms that it covers.
 *
 * @example
 * qc.solve(qc.atomisticMesh(problem), qc.allAtoms());
 */
export function atomisticMesh(source: Problem | Mesh): Mesh {
  const [caller, nodes] = ["qc.atomisticMesh", new KeyIndex()];
  const problem = source instanceof Mesh ? source.problem : source;
  checkProblem(caller, problem);
  const { body } = problem;
  const add = (site: Site): void => checkNodeCount(caller, nodes.add(body.wrap(site)), "Give a smaller box");
  if (source instanceof Mesh) source.forEachSite(add);
  else body.forEachSiteIn(body.low, body.high, add);
  return new Mesh(problem, nodes, new Float64Array());
}
