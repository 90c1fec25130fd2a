import { addScaled } from "../../numerics/arrays.ts";
import type { CubicSpline } from "../../numerics/cubic-spline.ts";
import type { Geometry } from "../../structure/find-pairs.ts";
import type { Periodicity } from "../../structure/structure-data.ts";
import { pairSum } from "../ions/pair-sum.ts";
import { SMEARING, SMEARING_RANGE, type SmearedIon } from "../ions/smeared-ion.ts";
import type { IonFields } from "../terms/electrostatics.ts";
import type { Grid } from "./grid.ts";
import { unfoldForces, type Mirror } from "./mirror.ts";
import { forEachRowNear } from "./nearby-nodes.ts";
import { inverseDistanceAtNucleus } from "./singular-quadrature.ts";

/** A node this near to a nucleus is on it. */
const ON_NUCLEUS = 1e-9;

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
    const [charges, potential] = [new Float64Array(grid.size), new Float64Array(grid.size)];
    kinds.forEach(({ charge, shortRange, pointCharge, range }, atom) =>
      forEachRowNear(grid, this.#positionOf(atom), range, ({ count, nodes, distances }) => {
        for (let k = 0; k < count; k++) {
          const r = distances[k];
          potential[nodes[k]] += shortRange.value(r);
          if (r < SMEARING_RANGE) charges[nodes[k]] += charge.value(r);
          if (pointCharge > 0)
            potential[nodes[k]] -= pointCharge * (r < ON_NUCLEUS ? inverseDistanceAtNucleus(grid, nodes[k]) : 1 / r);
        }
      }),
    );
    [this.smearedCharge, this.shortRangePotential] = [charges, potential];
  }

  /** The sum of a spherical function around each atom, at the nodes. */
  superpose(profiles: readonly { range: number; at: Pick<CubicSpline, "value"> }[]): Float64Array {
    const sum = new Float64Array(this.#grid.size);
    profiles.forEach(({ range, at }, atom) =>
      forEachRowNear(this.#grid, this.#positionOf(atom), range, ({ count, nodes, distances }) => {
        for (let k = 0; k < count; k++) sum[nodes[k]] += at.value(distances[k]);
      }),
    );
    return sum;
  }

  /** −∂E/∂R = −∫φ ∂b/∂R − ∫ρ ∂δV/∂R − ∂(pair sum)/∂R, and the same terms of ∂E/∂ε as a 3 × 3 matrix. */
  derivatives(density: Float64Array, coulomb: Float64Array): { forces: Float64Array; strainDerivative: Float64Array } {
    const grid = this.#grid;
    const { weights, frame } = grid;
    const [forces, strainDerivative] = [new Float64Array(this.#positions.length), this.#pairs.strainDerivative.slice()];
    const step = frame.basis.subarray(6);
    this.#kinds.forEach(({ charge, shortRange, pointCharge, range }, atom) =>
      forEachRowNear(grid, this.#positionOf(atom), range, ({ count, nodes, distances, offsets, start }) => {
        // The moments of the tension along the row, whose points are start + offset · step.
        let zeroth = 0;
        let first = 0;
        let second = 0;
        for (let k = 0; k < count; k++) {
          const node = nodes[k];
          const r = distances[k];
          if (r < ON_NUCLEUS) {
            const energy =
              pointCharge && weights[node] * density[node] * pointCharge * inverseDistanceAtNucleus(grid, node);
            for (let a = 0; a < 9; a += 4) strainDerivative[a] += energy / 3;
            continue;
          }
          shortRange.value(r);
          let slope = density[node] * (pointCharge > 0 ? shortRange.slope + pointCharge / (r * r) : shortRange.slope);
          if (r < SMEARING_RANGE) {
            charge.value(r);
            slope += coulomb[node] * charge.slope;
          }
          const tension = (weights[node] * slope) / r;
          zeroth += tension;
          first += tension * offsets[k];
          second += tension * offsets[k] * offsets[k];
        }
        for (let a = 0; a < 3; a++) {
          const along = zeroth * start[a] + first * step[a];
          forces[3 * atom + a] += along;
          for (let b = 0; b < 3; b++)
            strainDerivative[3 * a + b] += along * start[b] + (first * start[a] + second * step[a]) * step[b];
        }
      }),
    );
    for (const mirror of this.#mirrors) unfoldForces(mirror, frame.basis.subarray(3 * mirror.axis), forces);
    addScaled(forces, 1, this.#pairs.forces);
    return { forces, strainDerivative };
  }

  #positionOf(atom: number): Float64Array {
    return this.#positions.subarray(3 * atom, 3 * atom + 3);
  }
}
