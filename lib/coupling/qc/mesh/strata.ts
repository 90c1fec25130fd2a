// The sites between the nodes. Each lies strictly inside just one edge, face or element: its stratum.
import { once } from "../../../core/on-demand.ts";
import { gcd } from "../../../numerics/integer-lattice.ts";
import { KeyIndex } from "../../../numerics/key-index.ts";
import { forEachInnerPoint, innerMoments } from "../../../numerics/mesh/lattice-points.ts";
import { grainOf, type Site } from "../problem/lattice.ts";
import type { Mesh } from "./mesh.ts";

export interface Stratum {
  /** The elements that share it, and which corners of each span it, as bits. */
  elements: number[];
  masks: number[];
  readonly count: number;
  /** The sum over its sites of each shape function of the first element. */
  readonly shares: number[];
  /** Of its sites from the first element's first corner, if they are few. */
  readonly offsets: (() => number[]) | undefined;
}

/** An edge, a face or the inside of all elements of one shape. */
interface Facet extends Omit<Stratum, "elements"> {
  /** Its lowest corner, and a number for its shape. That corner's node and this number name it, from whichever element it is seen. */
  readonly anchor: number;
  readonly shape: number;
}

const FEW_SITES = 64;

export const picked = <T>(items: readonly T[], mask: number): T[] => items.filter((_, k) => (mask >> k) & 1);

/** The same for all simplices that differ by a translation. */
export function shapeOf(corners: number[][]): string {
  let name = "";
  for (let k = 1; k < corners.length; k++)
    for (let axis = 0; axis < corners.length - 1; axis++) name += `${corners[k][axis] - corners[0][axis]},`;
  return name;
}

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

/** Those facets of an element that hold any site. `shapes` numbers their shapes. */
function facetsOf(mesh: Mesh, element: number, shapes: Map<string, number>): Facet[] {
  const [corners, lattice, facets] = [mesh.coordinatesOf(element), mesh.latticeOf(element), [] as Facet[]];
  const edges = corners.map((corner) => corner.map((x, k) => x - corners[0][k]));
  const sites = mesh.cornerSites.subarray(mesh.size * element, mesh.size * (element + 1));
  for (let mask = 3; mask < 2 ** mesh.size; mask++) {
    const found = mask & (mask - 1) ? momentsOf(picked(edges, mask)) : undefined;
    if (!found?.count) continue;
    const own = picked([...corners.keys()], mask);
    const rising = own.toSorted((a, b) => sites[a] - sites[b]);
    const name = rising.map((k) => sites[k] - sites[rising[0]]).join();
    if (!shapes.has(name)) shapes.set(name, shapes.size);
    const listOffsets = (): number[] => {
      const offsets: number[] = [];
      forEachInnerPoint(picked(edges, mask), (i, j, k) =>
        offsets.push(lattice.siteAt(i, j, k) - lattice.siteAt(0, 0, 0)),
      );
      return offsets;
    };
    facets.push({
      masks: [mask],
      count: found.count,
      shares: corners.map((_, k) => found.shares[own.indexOf(k)] ?? 0),
      offsets: found.count <= FEW_SITES ? once(listOffsets) : undefined,
      anchor: rising[0],
      shape: shapes.get(name)!,
    });
  }
  return facets;
}

/** Those that hold any site. */
export function strataOf(mesh: Mesh): Stratum[] {
  const [strata, keys] = [[] as Stratum[], new KeyIndex()];
  const [byShape, shapes] = [new Map<string, Facet[]>(), new Map<string, number>()];
  for (let element = 0; element < mesh.elementCount; element++) {
    if (mesh.determinants[element] === 1) continue;
    const name = shapeOf(mesh.coordinatesOf(element));
    const facets = byShape.get(name) ?? byShape.set(name, facetsOf(mesh, element, shapes)).get(name)!;
    for (const { masks, count, shares, offsets, anchor, shape } of facets) {
      const index = keys.add(shape * mesh.nodeCount + mesh.corners[mesh.size * element + anchor]);
      if (index === strata.length) strata.push({ elements: [element], masks, count, shares, offsets });
      else {
        strata[index].elements = strata[index].elements.concat(element);
        strata[index].masks = strata[index].masks.concat(masks);
      }
    }
  }
  return strata;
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

export function forEachSiteOf(mesh: Mesh, { elements, masks, offsets }: Stratum, visit: (site: Site) => void): void {
  const { body } = mesh.problem;
  const element = elements[0];
  if (offsets) return offsets().forEach((offset) => visit(body.wrap(mesh.cornerSites[mesh.size * element] + offset)));
  const lattice = mesh.latticeOf(element);
  forEachInnerPoint(picked(mesh.coordinatesOf(element), masks[0]), (i, j, k) =>
    visit(body.wrap(lattice.siteAt(i, j, k))),
  );
}

/** Which corners' shape functions are not zero at a site, as bits; 0 if the site is outside the element. */
function maskAt(mesh: Mesh, element: number, site: Site): number {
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
