// Adaptive refinement by the estimate of Zienkiewicz and Zhu (1987, Int. J. Numer. Methods Eng. 24, 337).
import { displacementGradient } from "../assembly/element-part.ts";
import { checkNodeCount, delaunayMesh } from "../mesh/build.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { forEachSiteOf } from "../mesh/strata.ts";
import type { Site } from "../problem/lattice.ts";
import type { Field } from "./field.ts";

/** For each element: the root mean square of its deformation gradient less that interpolated from the nodes' averages. */
export function strainErrors({ mesh, u }: Field): Float64Array {
  const { size, corners } = mesh;
  const [own, nodal, counts] = [
    new Float64Array(9 * mesh.elementCount),
    new Float64Array(9 * mesh.nodeCount),
    new Int32Array(mesh.nodeCount),
  ];
  for (let element = 0; element < mesh.elementCount; element++)
    displacementGradient(mesh, element, u, own.subarray(9 * element, 9 * element + 9));
  corners.forEach((node, corner) => {
    counts[node]++;
    for (let k = 0; k < 9; k++) nodal[9 * node + k] += own[9 * Math.floor(corner / size) + k];
  });
  return mesh.determinants.map((_, element) => {
    let total = 0;
    for (let k = 0; k < 9; k++) {
      const gaps = mesh.cornersOf(element).map((node) => nodal[9 * node + k] / counts[node] - own[9 * element + k]);
      total += gaps.reduce((sum, gap) => sum + gap * gap, 0) + gaps.reduce((a, b) => a + b) ** 2;
    }
    return Math.sqrt(total / (size * (size + 1)));
  });
}

/** The mesh with new nodes at the middles of some elements' edges, or at all sites of a small element. The same mesh if there are none. */
export function refined(mesh: Mesh, isChosen: (element: number) => boolean): Mesh {
  const [{ body }, sites] = [mesh.problem, new Set<Site>(mesh.nodes.keys.used)];
  const stuck = new Set<number>();
  mesh.determinants.forEach((determinant, element) => {
    if (determinant === 1 || !isChosen(element)) return;
    const [places, lattice] = [mesh.positionsOf(element), mesh.latticeOf(element)];
    stuck.add(element);
    places.forEach((from, k) => {
      for (const to of places.slice(0, k)) {
        const middle = from.map((x, axis) => (x + to[axis]) / 2);
        // A new node on a face of the body must stay on it, or slivers are left outside.
        const depthOf = (site: Site): number =>
          body
            .cellsOf(site)
            ?.reduce(
              (sum, x, axis) => sum + faceGap(x, body.cellsAt(middle)[axis], body.low[axis], body.high[axis]),
              0,
            ) ?? Infinity;
        const cost = (site: Site, distance: number): number =>
          body.latticeOf(site) === lattice && mesh.covers(site)
            ? distance + 1e3 * body.spacing * depthOf(site)
            : Infinity;
        const site = body.nearestSite(middle, cost);
        if (site !== undefined && mesh.nodeAt(site) < 0) stuck.delete(element);
        if (site !== undefined) sites.add(body.wrap(site));
      }
    });
  });
  if (stuck.size > 0)
    for (const stratum of mesh.strata())
      if (stratum.elements.some((element) => stuck.has(element)))
        forEachSiteOf(mesh, stratum, (site) => sites.add(site));
  checkNodeCount("qc", sites.size, "Give a larger tolerance");
  return sites.size > mesh.nodeCount ? delaunayMesh(mesh.problem, sites) : mesh;
}

/** How far a site is from the face on which its target lies, if that lies on one. */
const faceGap = (x: number, target: number, low: number, high: number): number =>
  Math.min(Math.abs(target - low), Math.abs(target - high)) < 1e-6 ? Math.abs(x - target) : 0;
