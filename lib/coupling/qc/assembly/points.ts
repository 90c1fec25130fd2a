// The sites that some terms need, and how each follows the nodes: u = Ψ u_nodes.
import { growingFloats, growingIntegers, KeyIndex } from "../../../numerics/key-index.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Site } from "../problem/lattice.ts";

/** A few nodes with a factor each. */
export class Stencil {
  nodes: number[] = [];
  factors: number[] = [];
  length = 0;

  add(node: number, factor: number): void {
    let k = 0;
    while (k < this.length && this.nodes[k] !== node) k++;
    if (k === this.length) [this.nodes[k], this.factors[k], this.length] = [node, factor, k + 1];
    else this.factors[k] += factor;
  }
}

/** The nodes are the first points, in their order. */
export class Points {
  readonly mesh: Mesh;
  /** Whether the vacancies and cracks are left out of account. */
  readonly isPerfect: boolean;
  readonly #others = new KeyIndex();
  readonly #nodes = growingIntegers();
  readonly #shares = growingFloats();
  readonly #isEmpty: Uint8Array;

  constructor(mesh: Mesh, isPerfect: boolean) {
    [this.mesh, this.isPerfect, this.#isEmpty] = [mesh, isPerfect, new Uint8Array(mesh.nodeCount)];
    if (!isPerfect) for (const site of mesh.problem.vacancies) this.#isEmpty[mesh.nodeAt(site)] = 1;
  }

  get count(): number {
    return this.mesh.nodeCount + this.#others.size;
  }

  /** The point at a site, which is added if it is new; −1 if there is no atom. */
  at(site: Site): number {
    const { mesh } = this;
    const node = mesh.nodeAt(site);
    if (node >= 0) return this.#isEmpty[node] ? -1 : node;
    site = mesh.problem.body.wrap(site);
    const known = this.#others.find(site);
    if (known >= 0) return mesh.nodeCount + known;
    const locator = mesh.locator();
    const element = locator.elementOf(site);
    if (element < 0) return -1;
    for (let k = 0; k < mesh.size; k++) {
      this.#nodes.push(mesh.corners[mesh.size * element + k]);
      this.#shares.push(locator.shares[k]);
    }
    return mesh.nodeCount + this.#others.add(site);
  }

  isAtom(point: number): boolean {
    return !this.#isEmpty[point];
  }

  siteOf(point: number): Site {
    return point < this.mesh.nodeCount
      ? this.mesh.siteOf(point)
      : this.#others.keys.values[point - this.mesh.nodeCount];
  }

  /** Three numbers a point from three a node. */
  interpolate(atNodes: Float64Array, atPoints: Float64Array): Float64Array {
    const [{ size }, nodes, shares] = [this.mesh, this.#nodes.values, this.#shares.values];
    atPoints.set(atNodes);
    for (let at = atNodes.length, k = 0; at < atPoints.length; at += 3) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (const end = k + size; k < end; k++) {
        x += shares[k] * atNodes[3 * nodes[k]];
        y += shares[k] * atNodes[3 * nodes[k] + 1];
        z += shares[k] * atNodes[3 * nodes[k] + 2];
      }
      atPoints[at] = x;
      atPoints[at + 1] = y;
      atPoints[at + 2] = z;
    }
    return atPoints;
  }

  /** The transpose: adds forces at the points to their nodes. */
  spread(atPoints: Float64Array, atNodes: Float64Array): void {
    const [{ size }, nodes, shares] = [this.mesh, this.#nodes.values, this.#shares.values];
    for (let at = 0; at < atNodes.length; at++) atNodes[at] += atPoints[at];
    for (let at = atNodes.length, k = 0; at < atPoints.length; at += 3) {
      for (const end = k + size; k < end; k++) {
        atNodes[3 * nodes[k]] += shares[k] * atPoints[at];
        atNodes[3 * nodes[k] + 1] += shares[k] * atPoints[at + 1];
        atNodes[3 * nodes[k] + 2] += shares[k] * atPoints[at + 2];
      }
    }
  }

  /** Adds a point's row of Ψ, times a factor. */
  addTo(stencil: Stencil, point: number, factor: number): void {
    const { size, nodeCount } = this.mesh;
    if (factor === 0) return;
    if (point < nodeCount) return stencil.add(point, factor);
    for (let k = size * (point - nodeCount), end = k + size; k < end; k++)
      if (this.#shares.values[k] !== 0) stencil.add(this.#nodes.values[k], factor * this.#shares.values[k]);
  }
}
