import { addScaled, dot } from "../../numerics/arrays.ts";
import { scaling3 } from "../../numerics/matrix3.ts";
import type { Ions } from "../ions/ions.ts";
import { gaussianDensity, gaussianPotential } from "../ions/smeared-ion.ts";
import type { Grid } from "../grid/grid.ts";
import type { Fields, PreparedTerm } from "./term.ts";

/** The width of the Gaussian that carries a net charge. */
const NET_CHARGE_WIDTH = 1.5;

/** δ²E/δρ², as for the other terms. */
export const coulombStiffness = (squaredWavenumber: number): number =>
  squaredWavenumber > 0 ? (4 * Math.PI) / squaredWavenumber : 0;

/** The distance of each node from the center of an isolated grid. */
function distancesFromCenter(grid: Grid): Float64Array {
  const [x, y, z] = grid.axes.map((axis) => axis.coordinates);
  return grid.tabulate((i, j, k) => Math.sqrt(x[i] ** 2 + y[j] ** 2 + z[k] ** 2));
}

/**
 * The Coulomb energy of electrons and ions together: ½ ∫(ρ + b) φ + ∫ρ δV + the ions' pair sum, with −Δφ = 4π (ρ + b).
 * Each ion is a Gaussian in b, and the short-ranged rest of its potential is in δV.
 *
 * The grid's walls hold φ at zero, which suits a neutral system only. So a Gaussian with the net charge is taken out of
 * ρ + b, and its potential is added in closed form.
 */
export class Electrostatics implements PreparedTerm {
  readonly #fields: Fields;
  readonly #ions: Ions;
  /** φ at the nodes, as electrons feel it. */
  readonly #coulomb: Float64Array;
  readonly #modes: Float64Array;
  readonly #background: Float64Array;
  readonly #netPotential: Float64Array | undefined;
  readonly #constant: number;
  #gridEnergy = 0;

  constructor(fields: Fields, ions: Ions) {
    const { grid, electronCount } = fields;
    this.#fields = fields;
    this.#ions = ions;
    [this.#coulomb, this.#modes] = [new Float64Array(grid.size), new Float64Array(grid.size)];
    this.#background = ions.smearedCharge;
    this.#constant = ions.pairEnergy;
    const net = electronCount - ions.valence;
    if (net === 0) return;
    const distances = distancesFromCenter(grid);
    this.#background = distances.map((r, i) => ions.smearedCharge[i] - net * gaussianDensity(r, NET_CHARGE_WIDTH));
    this.#netPotential = distances.map((r) => net * gaussianPotential(r, NET_CHARGE_WIDTH));
    this.#constant += (net * net) / (2 * Math.sqrt(Math.PI) * NET_CHARGE_WIDTH);
  }

  evaluate(): number {
    const { grid, density, potential } = this.#fields;
    const { size, weights, rootWeights, eigenvalues } = grid;
    const [coulomb, modes, background, net] = [this.#coulomb, this.#modes, this.#background, this.#netPotential];
    const { shortRangePotential } = this.#ions;
    for (let i = 0; i < size; i++) coulomb[i] = rootWeights[i] * (density[i] + background[i]);
    grid.toModes(coulomb, coulomb);
    for (let i = 0; i < size; i++) modes[i] = coulombStiffness(eigenvalues[i]) * coulomb[i];
    let energy = dot(modes, coulomb) / 2;
    grid.toNodes(modes, coulomb);
    for (let i = 0; i < size; i++) {
      coulomb[i] /= rootWeights[i];
      if (net) {
        coulomb[i] += net[i];
        energy += weights[i] * (density[i] + background[i]) * net[i];
      }
      potential[i] += coulomb[i] + shortRangePotential[i];
      energy += weights[i] * density[i] * shortRangePotential[i];
    }
    this.#gridEnergy = energy;
    return energy + this.#constant;
  }

  /** The part from the grid. The ions' own part comes with their forces. */
  strainDerivative(): Float64Array {
    const derivative = scaling3(this.#gridEnergy);
    addScaled(derivative, 1 / (4 * Math.PI), this.#fields.grid.gradientProducts(this.#modes, this.#modes));
    return derivative;
  }

  /** The forces on the ions after `evaluate`, and the part of ∂E/∂ε that comes from moving them with the strain. */
  ionDerivatives(): { forces: Float64Array; strainDerivative: Float64Array } {
    return this.#ions.derivatives(this.#fields.density, this.#coulomb);
  }
}
