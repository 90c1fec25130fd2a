// Finds the element that holds a point.
import { BoxTree } from "../../../numerics/mesh/box-tree.ts";
import { grainOf, type Site } from "../problem/lattice.ts";
import type { Mesh } from "./mesh.ts";

/** Boxes are widened by this, in Å. */
const MARGIN = 1e-6;

export class Locator {
  /** The barycentric coordinates of the latest point that was found. */
  readonly shares: Float64Array = new Float64Array(4);
  readonly #mesh: Mesh;
  readonly #tree: BoxTree;
  readonly #box = new Float64Array(6);
  readonly #at = [0, 0, 0];
  #latest = 0;

  constructor(mesh: Mesh) {
    const boxes = new Float64Array(6 * mesh.elementCount);
    this.#mesh = mesh;
    for (let element = 0; element < mesh.elementCount; element++)
      boxes.set(
        this.#boxAround(grainOf(mesh.cornerSites[mesh.size * element]), mesh.coordinatesOf(element)),
        6 * element,
      );
    this.#tree = new BoxTree(boxes);
  }

  /** −1 if there is none. */
  elementOf(site: Site): number {
    return this.elementAt(grainOf(site), this.#mesh.problem.body.latticeOf(site).coordinatesOf(site, this.#at));
  }

  /** @param at Lattice coordinates, which need not be whole. They are wrapped in place. */
  elementAt(grain: number, at: number[], accepts?: (element: number) => boolean): number {
    if (this.#mesh.elementCount === 0) return -1;
    this.#mesh.problem.body.wrapCoordinates(at);
    if (this.#holds(this.#latest, grain, at) && (accepts?.(this.#latest) ?? true)) return this.#latest;
    const test = (element: number): boolean => this.#holds(element, grain, at) && (accepts?.(element) ?? true);
    const found = this.#tree.find(this.#boxAround(grain, [at]), test);
    if (found >= 0) this.#latest = found;
    return found;
  }

  /** Visits the elements that a segment may touch, each with the start of the segment's periodic image that does. */
  forEachAlong(
    grain: number,
    start: number[],
    step: readonly number[],
    visit: (element: number, start: number[]) => void,
  ): void {
    let starts = [start];
    for (const { step: period } of this.#mesh.problem.body.periods)
      starts = [-1, 0, 1].flatMap((turns) => starts.map((own) => own.map((x, k) => x + turns * period[k])));
    for (const own of starts) {
      const box = this.#boxAround(grain, [own, own.map((x, k) => x + step[k])]);
      this.#tree.find(box, (element) => (visit(element, own), false));
    }
  }

  #holds(element: number, grain: number, at: number[]): boolean {
    const { planes, size, determinants, cornerSites } = this.#mesh;
    for (let k = 0, p = 4 * size * element; k < size; k++, p += 4) {
      const value = planes[p] * at[0] + planes[p + 1] * at[1] + planes[p + 2] * at[2] + planes[p + 3];
      if (value < 0) return false;
      this.shares[k] = value / determinants[element];
    }
    return grainOf(cornerSites[size * element]) === grain;
  }

  #boxAround(grain: number, points: number[][]): Float64Array {
    const { basis, dimension, origin } = this.#mesh.problem.body.grains[grain].lattice;
    const box = this.#box;
    for (let axis = 0; axis < dimension; axis++) {
      box[axis] = Infinity;
      box[axis + 3] = -Infinity;
      for (let k = 0; k < points.length; k++) {
        const at = points[k];
        const x =
          origin[axis] + at[0] * basis[axis] + at[1] * basis[3 + axis] + (dimension > 2 ? at[2] * basis[6 + axis] : 0);
        box[axis] = Math.min(box[axis], x - MARGIN);
        box[axis + 3] = Math.max(box[axis + 3], x + MARGIN);
      }
    }
    return box;
  }
}
