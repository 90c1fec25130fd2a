import type { Calculator, Model } from "../../../model/model.ts";
import { createStructure, type Structure } from "../../../structure/structure.ts";
import type { Definition } from "./definition.ts";
import { interpolate, spread } from "./grid.ts";
import type { Layout } from "./layout.ts";
import { shellMaterial } from "./material.ts";
import { SolidShell } from "./solid-shell.ts";

/** The forces of the atoms' model and of the elements, each with its weight. */
export class SheetForces {
  /** The unstrained atoms, with the pad atoms. */
  readonly structure: Structure | undefined;
  readonly calculator: Calculator | undefined;
  /** The largest size of a principal strain of an element, at the latest call. */
  elementStrain = 0;
  readonly #layout: Layout;
  readonly #elements: SolidShell[];
  readonly #atSites: Float64Array;

  constructor(caller: string, definition: Definition, layout: Layout, model: Model) {
    const { grid, sites, points, weights, atomCount, nodeCount } = layout;
    const material = shellMaterial(definition.constants, definition.isArmchair);
    this.#layout = layout;
    this.#atSites = points.slice();
    this.#elements = layout.elements.map(({ index, moments }) => {
      const { nodes, a, b } = grid.element(index);
      const places = [atomCount, atomCount + nodeCount].flatMap((first) => nodes.map((node) => 3 * (first + node)));
      return new SolidShell(material, places, [a, b, definition.thickness / 2], moments);
    });
    if (sites.length === 0) return;
    this.structure = createStructure({
      species: sites.map(({ species }) => species),
      positions: points,
      ...(grid.isPeriodic && {
        cell: Float64Array.of(grid.xs.at(-1)!, 0, 0, 0, grid.ys.at(-1)!, 0, 0, 0, 20),
        pbc: [false, true, false],
      }),
    });
    this.calculator = model.prepare(this.structure, { motion: true, weights: nodeCount > 0 ? weights : undefined });
    if (nodeCount > 0 && !this.calculator.compute(this.structure.data, "forces").weighted)
      throw new TypeError(
        `${caller}: ${model.name} does not give its forces pair by pair, as the overlap needs. Use one of the library's potentials, or the mode "atoms".`,
      );
  }

  /** A field of the unknowns, at the atoms and the pad atoms. The array is used again. */
  atSites(field: Float64Array): Float64Array {
    const { pads, atomCount } = this.#layout;
    this.#atSites.set(field.subarray(0, 3 * atomCount));
    interpolate(pads, field.subarray(3 * atomCount), this.#atSites.subarray(3 * atomCount));
    return this.#atSites;
  }

  positionsAt(displacements: Float64Array): Float64Array {
    const [{ points }, positions] = [this.#layout, this.atSites(displacements)];
    for (let k = 0; k < points.length; k++) positions[k] += points[k];
    return positions;
  }

  /** Writes the weighted forces on all rows, and the plain ones on the atoms of the overlap. Gives the weighted energy. */
  compute(displacements: Float64Array, weighted: Float64Array, plain: Float64Array): number {
    const { pads, atomCount } = this.#layout;
    let energy = 0;
    weighted.fill(0);
    if (this.calculator) {
      const geometry = { positions: this.positionsAt(displacements), cell: this.structure!.data.cell };
      const response = this.calculator.compute(geometry, "forces");
      const own = response.weighted ?? response;
      plain.set(response.forces.subarray(0, plain.length));
      weighted.set(own.forces.subarray(0, 3 * atomCount));
      spread(pads, own.forces.subarray(3 * atomCount), weighted.subarray(3 * atomCount));
      energy = own.energy;
    }
    this.elementStrain = 0;
    for (const element of this.#elements) {
      energy += element.addForces(displacements, weighted);
      this.elementStrain = Math.max(this.elementStrain, Math.abs(element.strain));
    }
    return energy;
  }
}
