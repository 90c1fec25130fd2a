import { interpolate, spread, type Shapes } from "./grid.ts";
import { pointsOf, type Site } from "./lattice.ts";
import type { Layout } from "./layout.ts";

/** Some sites of the sheet, read and loaded alike in every mode: through the atom where there is one, and else through the elements. */
export class Probe {
  readonly points: Float64Array;
  readonly #layout: Layout;
  /** The atom of each site, or −1. */
  readonly #atoms: Int32Array;
  readonly #shapes: Shapes;
  readonly #values: Float64Array;

  constructor(layout: Layout, sites: readonly Site[]) {
    const atomOf = new Map(layout.sites.slice(0, layout.atomCount).map(({ key }, atom) => [key, atom]));
    this.#layout = layout;
    this.#atoms = Int32Array.from(sites, ({ key }) => atomOf.get(key) ?? -1);
    this.points = pointsOf(sites);
    this.#shapes = layout.grid.shapesAt(this.points);
    this.#values = new Float64Array(this.points.length);
  }

  /** The array is used again. */
  read(displacements: Float64Array): Float64Array {
    const [values, atoms, { atomCount, nodeCount }] = [this.#values, this.#atoms, this.#layout];
    if (nodeCount > 0) interpolate(this.#shapes, displacements.subarray(3 * atomCount), values);
    for (let site = 0; site < atoms.length; site++)
      for (let k = 0; k < 3 && atoms[site] >= 0; k++) values[3 * site + k] = displacements[3 * atoms[site] + k];
    return values;
  }

  /** Shares the forces on the sites between atoms and nodes, by their weights. */
  load(forces: Float64Array, weighted: Float64Array, plain: Float64Array): void {
    const [rest, atoms, { atomCount, nodeCount, overlapCount, weights }] = [this.#values, this.#atoms, this.#layout];
    rest.set(forces);
    for (let site = 0; site < atoms.length; site++) {
      const atom = atoms[site];
      for (let k = 0; k < 3 && atom >= 0; k++) {
        weighted[3 * atom + k] += weights[atom] * forces[3 * site + k];
        rest[3 * site + k] *= 1 - weights[atom];
        if (atom < overlapCount) plain[3 * atom + k] += forces[3 * site + k];
      }
    }
    if (nodeCount > 0) spread(this.#shapes, rest, weighted.subarray(3 * atomCount));
  }
}
