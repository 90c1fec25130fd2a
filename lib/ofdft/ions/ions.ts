import { erfc } from "../../numerics/special.ts";
import { forEachPair, type Geometry } from "../../structure/find-pairs.ts";
import type { Periodicity } from "../../structure/structure-data.ts";
import type { Grid } from "../grid/grid.ts";
import { unfoldForces, type Mirror } from "../grid/mirror.ts";
import { NearbyNodes } from "../grid/nearby-nodes.ts";
import { SMEARING, SMEARING_RANGE, type SmearedIon } from "./smeared-ion.ts";

/** erfc(R/2σ) is 2e-12 here. */
const PAIR_RANGE = 10 * SMEARING;
const OVERLAP_DISTANCE = 2e-3;

/** The ions at one geometry, in bohr, and what they put on a grid. */
export class Ions {
  /** The sum of their charges. */
  readonly valence: number;
  /** Σ b and Σ δV at the nodes. */
  readonly smearedCharge: Float64Array;
  readonly shortRangePotential: Float64Array;
  /** What point charges have and Gaussians lack: Σ Z Z′ erfc(R/2σ)/R over pairs, less each self-energy Z²/(2√π σ). */
  pairEnergy = 0;
  readonly #grid: Grid;
  readonly #mirrors: readonly Mirror[];
  readonly #kinds: readonly SmearedIon[];
  readonly #positions: Float64Array;
  readonly #pairForces: Float64Array;
  readonly #pairStrainDerivative = new Float64Array(9);

  /** @param kinds One for each atom. */
  constructor(
    grid: Grid,
    mirrors: readonly Mirror[],
    kinds: readonly SmearedIon[],
    geometry: Geometry,
    pbc: Periodicity,
  ) {
    this.#grid = grid;
    this.#mirrors = mirrors;
    this.#kinds = kinds;
    this.#positions = geometry.positions;
    this.#pairForces = new Float64Array(geometry.positions.length);
    this.valence = kinds.reduce((sum, kind) => sum + kind.valence, 0);
    this.#sumPairs(geometry, pbc);
    const [charge, potential] = [new Float64Array(grid.size), new Float64Array(grid.size)];
    this.#aroundEach((kind, { count, nodes, distances }) => {
      for (let k = 0; k < count; k++) {
        potential[nodes[k]] += kind.shortRange.value(distances[k]);
        if (distances[k] < SMEARING_RANGE) charge[nodes[k]] += kind.charge.value(distances[k]);
      }
    });
    [this.smearedCharge, this.shortRangePotential] = [charge, potential];
  }

  /** A first guess of the density of atoms in a vacuum, up to a factor: a soft sphere around each. */
  guessDensity(): Float64Array {
    const density = new Float64Array(this.#grid.size);
    this.#aroundEach(({ valence, range }, { count, nodes, distances }) => {
      const profile = (r: number): number => valence / (1 + Math.exp((r - 2.6) / 0.55));
      const floor = profile(range);
      for (let k = 0; k < count; k++) density[nodes[k]] += profile(distances[k]) - floor;
    });
    return density;
  }

  /** −∂E/∂R = −∫φ ∂b/∂R − ∫ρ ∂δV/∂R − ∂(pair sum)/∂R, and the same terms of ∂E/∂ε as a 3 × 3 matrix. */
  derivatives(density: Float64Array, coulomb: Float64Array): { forces: Float64Array; strainDerivative: Float64Array } {
    const { weights, frame } = this.#grid;
    const forces = new Float64Array(this.#positions.length);
    let [xx, yy, zz, yz, xz, xy] = [0, 0, 0, 0, 0, 0];
    this.#aroundEach(({ charge, shortRange }, { count, nodes, distances, vectors }, atom) => {
      let [fx, fy, fz, sxx, syy, szz, syz, sxz, sxy] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
      for (let k = 0; k < count; k++) {
        const node = nodes[k];
        const r = distances[k];
        if (r < 1e-10) continue;
        shortRange.value(r);
        let slope = density[node] * shortRange.slope;
        if (r < SMEARING_RANGE) {
          charge.value(r);
          slope += coulomb[node] * charge.slope;
        }
        const tension = (weights[node] * slope) / r;
        const x = vectors[3 * k];
        const y = vectors[3 * k + 1];
        const z = vectors[3 * k + 2];
        fx += tension * x;
        fy += tension * y;
        fz += tension * z;
        sxx += tension * x * x;
        syy += tension * y * y;
        szz += tension * z * z;
        syz += tension * y * z;
        sxz += tension * x * z;
        sxy += tension * x * y;
      }
      forces.set([fx, fy, fz], 3 * atom);
      [xx, yy, zz, yz, xz, xy] = [xx + sxx, yy + syy, zz + szz, yz + syz, xz + sxz, xy + sxy];
    });
    for (const mirror of this.#mirrors) unfoldForces(mirror, frame.basis.subarray(3 * mirror.axis), forces);
    return {
      forces: forces.map((force, k) => force + this.#pairForces[k]),
      strainDerivative: Float64Array.of(xx, xy, xz, xy, yy, yz, xz, yz, zz).map(
        (sum, k) => sum + this.#pairStrainDerivative[k],
      ),
    };
  }

  #aroundEach(visit: (kind: SmearedIon, nearby: NearbyNodes, atom: number) => void): void {
    const nearby = new NearbyNodes();
    this.#kinds.forEach((kind, atom) =>
      visit(kind, nearby.find(this.#grid, this.#positions.subarray(3 * atom), kind.range), atom),
    );
  }

  #sumPairs(geometry: Geometry, pbc: Periodicity): void {
    for (const { valence } of this.#kinds) this.pairEnergy -= valence ** 2 / (2 * Math.sqrt(Math.PI) * SMEARING);
    forEachPair(geometry, pbc, PAIR_RANGE, (atom, other, ...bond) => {
      const r = Math.hypot(...bond);
      if (r < OVERLAP_DISTANCE) {
        throw new RangeError(
          `Atoms ${atom} and ${other} overlap. Remove one; an atom on a face of the cell is listed only once.`,
        );
      }
      const charges = this.#kinds[atom].valence * this.#kinds[other].valence;
      const energy = (charges * erfc(r / (2 * SMEARING))) / r;
      const tension =
        -(energy + (charges * Math.exp(-((r / (2 * SMEARING)) ** 2))) / (Math.sqrt(Math.PI) * SMEARING)) / (r * r);
      this.pairEnergy += energy;
      for (let a = 0; a < 3; a++) {
        this.#pairForces[3 * atom + a] += tension * bond[a];
        this.#pairForces[3 * other + a] -= tension * bond[a];
        for (let b = 0; b < 3; b++) this.#pairStrainDerivative[3 * a + b] += tension * bond[a] * bond[b];
      }
    });
  }
}
