import { addScaled } from "../../numerics/arrays.ts";
import { scaling3 } from "../../numerics/matrix3.ts";
import type { Geometry } from "../../structure/find-pairs.ts";
import type { Periodicity } from "../../structure/structure-data.ts";
import { pairSum } from "../ions/pair-sum.ts";
import { SMEARING, type SmearedIon } from "../ions/smeared-ion.ts";
import type { IonFields } from "../terms/electrostatics.ts";
import type { Grid } from "./grid.ts";
import { unfoldForces, type Mirror } from "./mirror.ts";
import { inverseDistanceAtNucleus } from "./singular-quadrature.ts";
import { pullOn, superpose } from "./spheres.ts";

/** The node at a point that is known to have one. */
function nodeAt(grid: Grid, point: Float64Array): number {
  const coordinates = grid.coordinatesOf(point);
  return grid.axes.reduce((node, axis, a) => {
    const { nodes, weights } = axis.stencilAt(coordinates[a]);
    return node * axis.weights.length + nodes[weights.indexOf(Math.max(...weights))];
  }, 0);
}

/** The ions at one geometry, in bohr, and what they put on a grid. */
export class GridIons implements IonFields {
  readonly valence: number;
  readonly smearedCharge: Float64Array;
  readonly shortRangePotential: Float64Array;
  readonly pairEnergy: number;
  readonly #grid: Grid;
  readonly #mirrors: readonly Mirror[];
  readonly #kinds: readonly SmearedIon[];
  readonly #positions: Float64Array;
  readonly #pairs: ReturnType<typeof pairSum>;
  /** The potential of each bare nucleus at its own node. */
  readonly #atNuclei = new Map<number, number>();

  /** @param kinds One for each atom. */
  constructor(
    grid: Grid,
    mirrors: readonly Mirror[],
    kinds: readonly SmearedIon[],
    geometry: Geometry,
    pbc: Periodicity,
  ) {
    [this.#grid, this.#mirrors, this.#kinds, this.#positions] = [grid, mirrors, kinds, geometry.positions];
    this.valence = kinds.reduce((sum, kind) => sum + kind.valence, 0);
    this.#pairs = pairSum(
      kinds,
      kinds.map(() => SMEARING),
      geometry,
      pbc,
    );
    this.pairEnergy = this.#pairs.energy;
    [this.shortRangePotential, this.smearedCharge] = superpose(grid, geometry.positions, kinds);
    kinds.forEach(({ pointCharge }, atom) => {
      if (pointCharge === 0) return;
      // A nucleus beyond a mirror gets the node of its image, which has the same potential.
      const node = nodeAt(grid, geometry.positions.subarray(3 * atom, 3 * atom + 3));
      this.#atNuclei.set(node, -pointCharge * inverseDistanceAtNucleus(grid, node));
    });
    for (const [node, potential] of this.#atNuclei) this.shortRangePotential[node] += potential;
  }

  /** −∂E/∂R = −∫φ ∂b/∂R − ∫ρ ∂δV/∂R − ∂(pair sum)/∂R, and the same terms of ∂E/∂ε as a 3 × 3 matrix. */
  derivatives(density: Float64Array, coulomb: Float64Array): { forces: Float64Array; strainDerivative: Float64Array } {
    const { weights, frame } = this.#grid;
    const { forces, strainDerivative } = pullOn(this.#grid, this.#positions, this.#kinds, [density, coulomb]);
    for (const [node, potential] of this.#atNuclei)
      addScaled(strainDerivative, -weights[node] * density[node] * potential, scaling3(1 / 3));
    for (const mirror of this.#mirrors) unfoldForces(mirror, frame.basis.subarray(3 * mirror.axis), forces);
    addScaled(forces, 1, this.#pairs.forces);
    addScaled(strainDerivative, 1, this.#pairs.strainDerivative);
    return { forces, strainDerivative };
  }
}
