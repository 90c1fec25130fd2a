import { addScaled } from "../../numerics/arrays.ts";
import type { Geometry } from "../../structure/find-pairs.ts";
import type { Periodicity } from "../../structure/structure-data.ts";
import { pairSum } from "../ions/pair-sum.ts";
import type { SmearedIon } from "../ions/smeared-ion.ts";
import type { IonFields } from "../terms/electrostatics.ts";
import type { Grid } from "./grid.ts";
import { unfoldForces, type Mirror } from "./mirror.ts";
import { inverseDistanceAtNucleus, inverseDistanceSlopes } from "./singular-quadrature.ts";
import { pullOn, superpose } from "./spheres.ts";

/** The node at a point that is known to have one. */
function nodeAt(grid: Grid, point: Float64Array): number {
  const coordinates = grid.coordinatesOf(point);
  return grid.axes.reduce((node, axis, a) => {
    const { nodes, weights } = axis.stencilAt(coordinates[a]);
    return node * axis.weights.length + nodes[weights.indexOf(Math.max(...weights))];
  }, 0);
}

/**
 * The mesh moves with the nuclei, so the forces must sum to zero. What is left is the error of the pull of a nucleus's own
 * electrons, which grows steeply with its charge: each gives up a share that goes as Z³.
 */
function removeNetForce(forces: Float64Array, kinds: readonly SmearedIon[]): void {
  const shares = kinds.map(({ pointCharge }) => pointCharge ** 3);
  const total = shares.reduce((sum, share) => sum + share);
  for (let axis = 0; axis < 3; axis++) {
    const net = shares.reduce((sum, _, atom) => sum + forces[3 * atom + axis], 0);
    shares.forEach((share, atom) => (forces[3 * atom + axis] -= (net * share) / total));
  }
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
  /** The charge of each bare nucleus, by its node. */
  readonly #nuclei = new Map<number, number>();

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
      kinds.map(({ width }) => width),
      geometry,
      pbc,
    );
    this.pairEnergy = this.#pairs.energy;
    [this.shortRangePotential, this.smearedCharge] = superpose(grid, geometry.positions, kinds);
    kinds.forEach(({ pointCharge }, atom) => {
      if (pointCharge === 0) return;
      // A nucleus beyond a mirror gets the node of its image, which has the same charge.
      const node = nodeAt(grid, geometry.positions.subarray(3 * atom, 3 * atom + 3));
      this.#nuclei.set(node, pointCharge);
    });
    for (const [node, charge] of this.#nuclei)
      this.shortRangePotential[node] -= charge * inverseDistanceAtNucleus(grid, node);
  }

  /** −∂E/∂R = −∫φ ∂b/∂R − ∫ρ ∂δV/∂R − ∂(pair sum)/∂R, and the same terms of ∂E/∂ε as a 3 × 3 matrix. */
  derivatives(
    density: Float64Array,
    coulomb: Float64Array,
    needsStress: boolean,
  ): { forces: Float64Array; strainDerivative: Float64Array } {
    const { weights, frame } = this.#grid;
    const { forces, strainDerivative } = pullOn(this.#grid, this.#positions, this.#kinds, [density, coulomb]);
    for (const [node, charge] of needsStress ? this.#nuclei : [])
      addScaled(strainDerivative, -weights[node] * density[node] * charge, inverseDistanceSlopes(this.#grid, node));
    for (const mirror of this.#mirrors) unfoldForces(mirror, frame.basis.subarray(3 * mirror.axis), forces);
    addScaled(forces, 1, this.#pairs.forces);
    addScaled(strainDerivative, 1, this.#pairs.strainDerivative);
    if (this.#nuclei.size > 0) removeNetForce(forces, this.#kinds);
    return { forces, strainDerivative };
  }
}
