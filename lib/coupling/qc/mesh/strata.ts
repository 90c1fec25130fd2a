// The sites between the nodes. Each lies strictly inside just one edge, face or element: its stratum.
import { gcd } from "../../../numerics/integer-lattice.ts";
import { forEachInnerPoint, innerMoments } from "../../../numerics/mesh/lattice-points.ts";
import { grainOf, type Site } from "../problem/lattice.ts";
import type { Mesh } from "./mesh.ts";

export interface Stratum {
  /** The elements that share it, and which corners of each span it, as bits. */
  readonly elements: number[];
  readonly masks: number[];
  readonly count: number;
  /** The sum over its sites of each shape function of the first element. */
  readonly shares: number[];
}

export const picked = <T>(items: readonly T[], mask: number): T[] => items.filter((_, k) => (mask >> k) & 1);

/** The same for an edge or a face from whichever element it is seen, also across a periodic face. */
export function facetKey(mesh: Mesh, element: number, mask: number): string {
  const { size, corners, problem } = mesh;
  const nodes = [];
  for (let k = 0; k < size; k++) if ((mask >> k) & 1) nodes.push(corners[size * element + k]);
  if (problem.body.periods.length === 0) return nodes.sort((a, b) => a - b).join();
  const own = picked(mesh.coordinatesOf(element), mask);
  const center = [0, 1, 2].map((axis) => own.reduce((sum, corner) => sum + corner[axis], 0) / own.length);
  const wrapped = problem.body.wrapCoordinates(center).map((x) => Math.round(12 * x) + 0);
  return `${own.length} ${grainOf(mesh.cornerSites[size * element])} ${wrapped}`;
}

/** Those that hold any site. */
export function strataOf(mesh: Mesh): Stratum[] {
  const [strata, byShape] = [new Map<string, Stratum>(), new Map<string, ReturnType<typeof innerMoments>[]>()];
  const masks = [...new Array(2 ** mesh.size).keys()].filter((mask) => mask & (mask - 1));
  for (let element = 0; element < mesh.elementCount; element++) {
    if (mesh.determinants[element] === 1) continue;
    const corners = mesh.coordinatesOf(element);
    const edges = corners.map((corner) => corner.map((x, k) => x - corners[0][k]));
    const shape = edges.join();
    if (!byShape.has(shape))
      byShape.set(
        shape,
        masks.map((mask) => momentsOf(picked(edges, mask))),
      );
    byShape.get(shape)!.forEach(({ count, shares }, k) => {
      if (count === 0) return;
      const [mask, key] = [masks[k], facetKey(mesh, element, masks[k])];
      let next = 0;
      if (!strata.has(key))
        strata.set(key, {
          elements: [],
          masks: [],
          count,
          shares: corners.map((_, at) => ((mask >> at) & 1 ? shares[next++] : 0)),
        });
      strata.get(key)!.elements.push(element);
      strata.get(key)!.masks.push(mask);
    });
  }
  return [...strata.values()];
}

function momentsOf(corners: number[][]): ReturnType<typeof innerMoments> {
  if (corners.length === 3) {
    // Pick's theorem tells an empty triangle at once.
    const [a, b, c] = corners.map((corner, k) => corner.map((x, axis) => x - corners[(k + 1) % 3][axis]));
    const area = [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]).reduce(gcd);
    if (area + 2 === a.reduce(gcd) + b.reduce(gcd) + c.reduce(gcd)) return { count: 0, shares: [0, 0, 0] };
  }
  if (corners.length > 2) return innerMoments(corners);
  const count = corners[0].map((x, k) => x - corners[1][k]).reduce(gcd) - 1;
  return { count, shares: [count / 2, count / 2] };
}

export function forEachSiteOf(
  mesh: Mesh,
  { elements: [element], masks: [mask] }: Stratum,
  visit: (site: Site) => void,
): void {
  const [lattice, { body }] = [mesh.latticeOf(element), mesh.problem];
  forEachInnerPoint(picked(mesh.coordinatesOf(element), mask), (i, j, k) => visit(body.wrap(lattice.siteAt(i, j, k))));
}

/** Which corners' shape functions are not zero at a site, as bits; 0 if the site is outside the element. */
export function maskAt(mesh: Mesh, element: number, site: Site): number {
  const [planes, [i, j, k]] = [mesh.planesOf(element), mesh.latticeOf(element).coordinatesOf(site)];
  let mask = 0;
  for (let p = 0; p < planes.length; p += 4) {
    const value = planes[p] * i + planes[p + 1] * j + planes[p + 2] * k + planes[p + 3];
    if (value < 0) return 0;
    if (value > 0) mask |= 1 << (p / 4);
  }
  return mask;
}

/** The site of an element that is nearest to a point, among those that pass a test, of which there must be one. Of equally near ones, the first. */
export function nearestWithin(
  mesh: Mesh,
  element: number,
  point: number[],
  accepts: (site: Site, mask: number) => boolean,
): Site {
  let [best, least]: [Site | undefined, number] = [undefined, Infinity];
  for (let radius = mesh.problem.body.spacing; best === undefined; radius *= 2) {
    mesh.latticeOf(element).forEachSiteNear(point, radius, (site, distance) => {
      if (distance < least - 1e-9 && accepts(site, maskAt(mesh, element, site))) [best, least] = [site, distance];
    });
  }
  return best;
}

/** The point of an element with these barycentric weights, in Å. */
export function pointOf(mesh: Mesh, element: number, weights: readonly number[]): number[] {
  const [places, total] = [mesh.positionsOf(element), weights.reduce((a, b) => a + b)];
  return [0, 1, 2].map((axis) => places.reduce((sum, place, k) => sum + weights[k] * place[axis], 0) / total);
}
