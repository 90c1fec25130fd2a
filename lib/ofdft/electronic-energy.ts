import { addScaled, dot } from "../numerics/arrays.ts";
import type { Energy } from "../numerics/energy.ts";
import { scaling3 } from "../numerics/matrix3.ts";
import type { Grid } from "./grid/grid.ts";
import type { Ions } from "./ions/ions.ts";
import { coulombStiffness, Electrostatics } from "./terms/electrostatics.ts";
import type { Fields, PreparedTerm, Term } from "./terms/term.ts";

/** A choice of terms besides electrostatics. */
export interface Functional {
  readonly terms: readonly Term[];
  /** The weight of the von Weizsäcker term. */
  readonly lambda: number;
}

/** Below this mean density, in 1/bohr³, a periodic cell is mostly vacuum and unlike a uniform gas. */
const LEAST_BULK_DENSITY = 2e-3;

/**
 * The total energy in hartree, as a function of the amplitudes of the modes of √ρ. Their length does not matter: they
 * are scaled to hold the electrons. In the modes, the gradient term and the preconditioner cost no transform.
 */
export class ElectronicEnergy implements Energy {
  readonly fields: Fields;
  /** The energy of each term, and μ, at the latest evaluation. */
  readonly parts = new Map<string, number>();
  chemicalPotential = NaN;
  readonly #terms: Map<string, PreparedTerm>;
  readonly #electrostatics: Electrostatics;
  /** √weight · √ρ at the nodes. */
  readonly #nodal: Float64Array;
  readonly #inverseStiffness: Float64Array;

  constructor(grid: Grid, ions: Ions, functional: Functional, electronCount: number) {
    const array = (): Float64Array => new Float64Array(grid.size);
    const arrays = {
      amplitudes: array(),
      density: array(),
      cubeRoot: array(),
      potential: array(),
      amplitudeGradient: array(),
    };
    const fields = (this.fields = { grid, electronCount, ...arrays });
    this.#nodal = array();
    this.#electrostatics = new Electrostatics(fields, ions);
    this.#terms = new Map(functional.terms.map((term) => [term.name, term.prepare(fields)]));
    this.#terms.set("electrostatic", this.#electrostatics);

    const density = electronCount / dot(grid.rootWeights, grid.rootWeights);
    const stiffnesses = [coulombStiffness, ...functional.terms.flatMap((term) => term.stiffness?.(density) ?? [])];
    const ofUniformGas = (squared: number): number => {
      let sum = 0;
      for (const stiffness of stiffnesses) sum += stiffness(squared);
      return 1 / (4 * density * sum);
    };
    const ofAtomsInVacuum = (squared: number): number =>
      1 / (functional.lambda * squared + 0.6 + 0.2 / (squared + 0.05));
    this.#inverseStiffness = grid.eigenvalues.map(
      grid.isPeriodic && density > LEAST_BULK_DENSITY ? ofUniformGas : ofAtomsInVacuum,
    );
  }

  evaluate(x: Float64Array, gradient: Float64Array): number {
    const { grid, electronCount, amplitudes, density, cubeRoot, potential, amplitudeGradient } = this.fields;
    const { size, weights } = grid;
    const nodal = this.#nodal;
    const scale = Math.sqrt(electronCount / dot(x, x));
    for (let i = 0; i < size; i++) amplitudes[i] = scale * x[i];
    grid.toNodes(amplitudes, nodal);
    for (let i = 0; i < size; i++) {
      density[i] = (nodal[i] * nodal[i]) / weights[i];
      cubeRoot[i] = Math.cbrt(density[i]);
    }
    potential.fill(0);
    amplitudeGradient.fill(0);
    let total = 0;
    for (const [name, term] of this.#terms) {
      const energy = term.evaluate();
      this.parts.set(name, energy);
      total += energy;
    }
    // The gradient on the sphere is 2 (H − μ) √ρ.
    for (let i = 0; i < size; i++) gradient[i] = 2 * potential[i] * nodal[i];
    grid.toModes(gradient, gradient);
    addScaled(gradient, 1, amplitudeGradient);
    const mu = (this.chemicalPotential = dot(gradient, amplitudes) / (2 * electronCount));
    for (let i = 0; i < size; i++) gradient[i] = scale * (gradient[i] - 2 * mu * amplitudes[i]);
    return total;
  }

  precondition(vector: Float64Array): void {
    const inverse = this.#inverseStiffness;
    for (let i = 0; i < vector.length; i++) vector[i] *= inverse[i];
  }

  /** An estimate of how far the energy lies above its minimum. */
  excessOf(gradient: Float64Array): number {
    const inverse = this.#inverseStiffness;
    let sum = 0;
    for (let i = 0; i < gradient.length; i++) sum += inverse[i] * gradient[i] * gradient[i];
    return sum / 2;
  }

  /** √ρ at the nodes. */
  rootDensity(): Float64Array {
    const { rootWeights } = this.fields.grid;
    return this.#nodal.map((value, i) => value / rootWeights[i]);
  }

  /** At a minimum: the forces on the ions, and with `needsStress`, ∂E/∂ε as a 3 × 3 matrix. */
  derivatives(needsStress: boolean): { forces: Float64Array; strainDerivative: Float64Array } {
    const { forces, strainDerivative } = this.#electrostatics.ionDerivatives();
    if (!needsStress) return { forces, strainDerivative };
    for (const [name, term] of this.#terms) {
      addScaled(strainDerivative, 1, term.strainDerivative?.() ?? scaling3(this.parts.get(name)!));
    }
    // The electrons are conserved, so ρ falls as the volume grows.
    const { grid, density, potential } = this.fields;
    const dilution = grid.weights.reduce((sum, weight, i) => sum + weight * density[i] * potential[i], 0);
    addScaled(strainDerivative, -dilution, scaling3(1));
    return { forces, strainDerivative };
  }
}
