import { addScaled, dot } from "../../numerics/arrays.ts";
import { scaling3 } from "../../numerics/matrix3.ts";
import { conjugateGradient } from "../../numerics/sparse/conjugate-gradient.ts";
import type { Basis } from "../grid/basis.ts";
import { gaussianDensity, gaussianPotential } from "../ions/smeared-ion.ts";
import type { Fields, PreparedTerm } from "./term.ts";

/** The width of the Gaussian that carries a net charge. */
const NET_CHARGE_WIDTH = 1.5;

/** δ²E/δρ², as for the other terms. */
export const coulombStiffness = (squaredWavenumber: number): number =>
  squaredWavenumber > 0 ? (4 * Math.PI) / squaredWavenumber : 0;

/** The residual of Poisson's equation on skewed elements, relative to the charge. */
const POISSON_TOLERANCE = 1e-9;

/** Sets the amplitudes of φ, where −Δφ = 4π charge, and gives ½ ∫ charge φ. Skewed elements iterate, from the φ that is there. */
export function solvePoisson({ eigenvalues, addShear }: Basis, charge: Float64Array, potential: Float64Array): number {
  if (!addShear) {
    for (let i = 0; i < charge.length; i++) potential[i] = coulombStiffness(eigenvalues[i]) * charge[i];
    return dot(potential, charge) / 2;
  }
  const apply = (vector: Float64Array, out: Float64Array): void => {
    for (let i = 0; i < out.length; i++) out[i] = (eigenvalues[i] * vector[i]) / (4 * Math.PI);
    addShear(vector, 1 / (4 * Math.PI), out);
  };
  const residualOf = (): Float64Array => {
    const residual = new Float64Array(charge.length);
    apply(potential, residual);
    return residual.map((value, i) => (eigenvalues[i] > 0 ? charge[i] - value : 0));
  };
  const residual = residualOf();
  const { x, outcome } = conjugateGradient(apply, residual, {
    tolerance: POISSON_TOLERANCE * Math.sqrt(dot(charge, charge) / dot(residual, residual)),
    maxSteps: 200,
    precondition(vector) {
      for (let i = 0; i < vector.length; i++) vector[i] *= coulombStiffness(eigenvalues[i]);
    },
  });
  if (outcome !== "converged") throw new Error("ofdft: Poisson's equation did not converge on the skewed elements.");
  addScaled(potential, 1, x);
  // With the residual, the error is of second order.
  return (dot(potential, charge) + dot(potential, residualOf())) / 2;
}

/** What the ions put on a basis. */
export interface IonFields {
  /** The sum of their charges. */
  readonly valence: number;
  /** Σ b and Σ δV at the nodes. */
  readonly smearedCharge: Float64Array;
  readonly shortRangePotential: Float64Array;
  /** What point charges have and Gaussians lack: Σ Z Z′ erfc(R/2σ)/R over pairs, less each self-energy Z²/(2√π σ). */
  readonly pairEnergy: number;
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
  readonly #ions: IonFields;
  /** φ at the nodes, as electrons feel it. */
  readonly coulomb: Float64Array;
  readonly #modes: Float64Array;
  readonly #background: Float64Array;
  readonly #netPotential: Float64Array | undefined;
  readonly #constant: number;
  #gridEnergy = 0;

  constructor(fields: Fields, ions: IonFields) {
    const { grid, electronCount } = fields;
    this.#fields = fields;
    this.#ions = ions;
    [this.coulomb, this.#modes] = [new Float64Array(grid.size), new Float64Array(grid.size)];
    this.#background = ions.smearedCharge;
    this.#constant = ions.pairEnergy;
    const net = electronCount - ions.valence;
    if (net === 0) return;
    const distances = grid.distancesFromCenter();
    this.#background = distances.map((r, i) => ions.smearedCharge[i] - net * gaussianDensity(r, NET_CHARGE_WIDTH));
    this.#netPotential = distances.map((r) => net * gaussianPotential(r, NET_CHARGE_WIDTH));
    this.#constant += (net * net) / (2 * Math.sqrt(Math.PI) * NET_CHARGE_WIDTH);
  }

  evaluate(): number {
    const { grid, density, potential } = this.#fields;
    const { size, weights, rootWeights } = grid;
    const [coulomb, modes, background, net] = [this.coulomb, this.#modes, this.#background, this.#netPotential];
    const { shortRangePotential } = this.#ions;
    for (let i = 0; i < size; i++) coulomb[i] = rootWeights[i] * (density[i] + background[i]);
    grid.toModes(coulomb, coulomb);
    let energy = solvePoisson(grid, coulomb, modes);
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

  /** The electrons' repulsion alone, ½ ∫ρ φ[ρ], after `evaluate`. It follows from ∫b φ and the Gaussians' own energy. */
  hartreeEnergy(gaussianEnergy: number): number {
    const { weights, density } = this.#fields;
    const { smearedCharge } = this.#ions;
    return (
      gaussianEnergy +
      this.coulomb.reduce((sum, potential, i) => sum + weights[i] * (density[i] - smearedCharge[i]) * potential, 0) / 2
    );
  }
}

/** Takes the electrons' repulsion out again, for a functional without it. */
export function withoutHartree(fields: Fields): PreparedTerm {
  const [none, own] = [new Float64Array(fields.grid.size), new Float64Array(fields.grid.size)];
  const repulsion = new Electrostatics(
    { ...fields, potential: own },
    { valence: 0, smearedCharge: none, shortRangePotential: none, pairEnergy: 0 },
  );
  return {
    evaluate() {
      own.fill(0);
      const energy = repulsion.evaluate();
      addScaled(fields.potential, -1, own);
      return -energy;
    },
  };
}
