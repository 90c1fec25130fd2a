import { inspect } from "node:util";
import { checkFinite, describeValue } from "../../../core/checks.ts";
import { once } from "../../../core/on-demand.ts";
import type { KeyIndex } from "../../../numerics/key-index.ts";
import { simplexPlanes } from "../../../numerics/mesh/lattice-points.ts";
import type { Chart } from "../../../present/chart.ts";
import { formatCount } from "../../../present/format.ts";
import { DISPLAY, type MimeBundle } from "../../../present/host.ts";
import type { Lattice, Site } from "../problem/lattice.ts";
import type { Point } from "../problem/options.ts";
import type { Problem } from "../problem/problem.ts";
import { checkPoint } from "../problem/read-options.ts";
import { Locator } from "./locator.ts";
import { meshChart, type ViewOptions } from "./mesh-view.ts";
import { forEachSiteOf, strataOf, type Stratum } from "./strata.ts";

const MOST_NEAR_SITES = 1e7;

/**
 * Segments, triangles or tetrahedra whose nodes are sites. The atoms of the body are the sites that it covers, and they
 * follow the nodes by linear interpolation. A node may also stand alone, as a free atom.
 */
export class Mesh {
  readonly problem: Problem;
  readonly nodeCount: number;
  readonly elementCount: number;
  /** @internal The corners of an element: one more than the dimension. */ readonly size: number;
  /** @internal */ readonly nodes: KeyIndex;
  /** @internal The node at each corner, and its site, which across a periodic face is another. */ readonly corners: Int32Array;
  /** @internal */ readonly cornerSites: Float64Array;
  /** @internal Four numbers a corner, as `simplexPlanes` gives them. */ readonly planes: Float64Array;
  /** @internal It is 1 for the smallest elements. */ readonly determinants: Float64Array;
  /** @internal */ readonly locator: () => Locator = once(() => new Locator(this));
  /** @internal */ readonly strata: () => Stratum[] = once(() => strataOf(this));
  /** @internal Three numbers a corner: the gradient of its shape function, in 1/Å. */
  readonly gradients: () => Float64Array = once(() => this.#findGradients());
  /** @internal */ readonly atomsByNode: () => Float64Array = once(() => this.#countAtoms());
  /** @internal 1 for each node that is a corner of an element. */ readonly hasElement: Uint8Array;
  readonly #isCoarse: Uint8Array;

  /** @internal The nodes must be wrapped into the box, and be all of the corners. */
  constructor(problem: Problem, nodes: KeyIndex, cornerSites: Float64Array) {
    const { body } = problem;
    const size = (this.size = problem.dimension + 1);
    [this.problem, this.nodes, this.cornerSites] = [problem, nodes, cornerSites];
    [this.nodeCount, this.elementCount] = [nodes.size, cornerSites.length / size];
    this.corners = new Int32Array(cornerSites.length).map((_, k) => nodes.find(body.wrap(cornerSites[k])));
    this.hasElement = new Uint8Array(nodes.size);
    for (let k = 0; k < this.corners.length; k++) this.hasElement[this.corners[k]] = 1;
    [this.planes, this.#isCoarse] = [new Float64Array(4 * cornerSites.length), new Uint8Array(nodes.size)];
    this.determinants = new Float64Array(this.elementCount).map((_, element) => {
      const determinant = simplexPlanes(this.coordinatesOf(element), this.planesOf(element));
      if (determinant === 0) throw new RangeError(`qc: element ${element} of the mesh is flat.`);
      if (determinant > 1) for (let k = 0; k < size; k++) this.#isCoarse[this.corners[size * element + k]] = 1;
      return determinant;
    });
  }

  /** The sites that the mesh covers, less the vacancies. They are counted without being listed. */
  get atomCount(): number {
    const { body, vacancies } = this.problem;
    const fillsBox =
      body.grains.length === 1 &&
      this.determinants.reduce((sum, own) => sum + own, 0) === body.siteCount(false) * [1, 1, 2, 6][this.size - 1];
    if (fillsBox) return body.siteCount(true) - vacancies.size;
    return this.strata().reduce((sum, { count }) => sum + count, this.nodeCount) - this.problem.vacancies.size;
  }

  siteOf(node: number): Site {
    return this.nodes.keys.values[node];
  }

  /** −1 if the site is not a node. */
  nodeAt(site: Site): number {
    const { body } = this.problem;
    const node = this.nodes.find(site);
    return node >= 0 || body.periods.length === 0 ? node : this.nodes.find(body.wrap(site));
  }

  /** In the undeformed crystal, in Å. */
  positionOf(site: Site): number[] {
    return this.problem.body.positionOf(site);
  }

  /** The nodes of an element. */
  cornersOf(element: number): number[] {
    const nodes: number[] = [];
    for (let k = this.size * element; k < this.size * (element + 1); k++) nodes.push(this.corners[k]);
    return nodes;
  }

  /** In units of the volume of one site. */
  volumeOf(element: number): number {
    return this.determinants[element] / [1, 1, 2, 6][this.size - 1];
  }

  /** The middle of an element, in Å. */
  centerOf(element: number): number[] {
    const places = this.positionsOf(element);
    return [0, 1, 2].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / this.size);
  }

  /** The sites that a node stands for: the sum of its shape function over all of them. */
  atomsOf(node: number): number {
    return this.atomsByNode()[node];
  }

  /** Whether all elements at a node are as small as the lattice allows. */
  isResolved(node: number): boolean {
    return !this.#isCoarse[node];
  }

  /** Whether the mesh covers a site, be it empty or not. */
  covers(site: Site): boolean {
    return this.nodeAt(site) >= 0 || this.locator().elementOf(site) >= 0;
  }

  /** The nodes that a site follows, with the value of each one's shape function there. */
  sharesAt(site: Site): { node: number; share: number }[] {
    const node = this.nodeAt(site);
    if (node >= 0) return [{ node, share: 1 }];
    const locator = this.locator();
    const element = locator.elementOf(site);
    const shares = [];
    for (let k = 0; element >= 0 && k < this.size; k++)
      shares.push({ node: this.corners[this.size * element + k], share: locator.shares[k] });
    return shares;
  }

  /** The covered sites within `radius` Å of a point, the nearest first. */
  sitesNear(position: Point, radius: number): Site[] {
    const [{ body }, found]: [Problem, number[][]] = [this.problem, []];
    const center = checkPoint("qc", "the center", position);
    if (checkFinite("qc", "the radius", radius) < 0 || body.grains[0].lattice.countNear(radius) > MOST_NEAR_SITES)
      throw new RangeError(
        `qc: the radius must hold from 0 to ${formatCount(MOST_NEAR_SITES)} sites, but is ${radius} Å.`,
      );
    for (const { lattice } of body.grains)
      lattice.forEachSiteNear(
        center,
        radius,
        (site, distance) => this.covers(site) && found.push([body.wrap(site), distance]),
      );
    return [...new Set(found.sort((a, b) => a[1] - b[1]).map(([site]) => site))];
  }

  /** The atom nearest to a point. It throws if the point is outside. */
  nearestSite(position: Point): Site {
    const { body, vacancies } = this.problem;
    const cost = (site: Site, distance: number): number =>
      this.covers(site) && !vacancies.has(site) ? distance : Infinity;
    const site = body.nearestSite(checkPoint("qc", "position", position), cost);
    if (site === undefined) throw new RangeError(`qc: there is no atom near ${describeValue(position)}.`);
    return body.wrap(site);
  }

  /** Visits every site once, the nodes first. Unlike the rest, this takes time in proportion to the atoms. */
  forEachSite(visit: (site: Site) => void): void {
    for (let node = 0; node < this.nodeCount; node++) visit(this.siteOf(node));
    for (const stratum of this.strata()) forEachSiteOf(this, stratum, visit);
  }

  /** The elements and nodes; of a mesh in three dimensions, those in one plane. */
  plot(options: ViewOptions = {}): Chart {
    return meshChart(this, options);
  }

  /** @internal */
  latticeOf(element: number): Lattice {
    return this.problem.body.latticeOf(this.cornerSites[this.size * element]);
  }

  /** @internal Of each corner, in the lattice. */
  coordinatesOf(element: number): number[][] {
    const lattice = this.latticeOf(element);
    const rows: number[][] = [];
    for (let k = 0; k < this.size; k++) rows.push(lattice.coordinatesOf(this.cornerSites[this.size * element + k]));
    return rows;
  }

  /** @internal Of each corner, in Å, with zeros for the dimensions that the mesh lacks. */
  positionsOf(element: number): number[][] {
    const rows: number[][] = [];
    for (let k = 0; k < this.size; k++)
      rows.push(this.positionOf(this.cornerSites[this.size * element + k]).fill(0, this.size - 1));
    return rows;
  }

  /** @internal */
  planesOf(element: number): Float64Array {
    return this.planes.subarray(4 * this.size * element, 4 * this.size * (element + 1));
  }

  /** @internal */
  [inspect.custom](): string {
    const [nodes, elements, atoms] = [this.nodeCount, this.elementCount, this.atomCount].map(formatCount);
    return `Mesh: ${nodes} nodes and ${elements} elements for ${atoms} atoms`;
  }

  /** @internal */
  [DISPLAY](): MimeBundle {
    return this.plot()[DISPLAY]();
  }

  #findGradients(): Float64Array {
    const [{ planes, size }, gradients] = [this, new Float64Array(3 * this.corners.length)];
    for (let element = 0; element < this.elementCount; element++) {
      const { inverse } = this.latticeOf(element);
      for (let corner = size * element; corner < size * (element + 1); corner++)
        for (let axis = 0; axis < size - 1; axis++)
          for (let k = 0; k < size - 1; k++)
            gradients[3 * corner + axis] +=
              (inverse[3 * axis + k] * planes[4 * corner + k]) / this.determinants[element];
    }
    return gradients;
  }

  #countAtoms(): Float64Array {
    const counts = new Float64Array(this.nodeCount).fill(1);
    for (const { elements, shares } of this.strata())
      shares.forEach((share, k) => (counts[this.corners[this.size * elements[0] + k]] += share));
    return counts;
  }
}

export function checkMesh(caller: string, value: unknown): asserts value is Mesh {
  if (!(value instanceof Mesh))
    throw new TypeError(
      `${caller}: expected a mesh, such as qc.gradedMesh(problem) gives, but got ${describeValue(value)}.`,
    );
}
