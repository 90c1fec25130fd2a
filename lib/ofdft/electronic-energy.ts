import { addScaled, dot, fillCubeRoots } from "../numerics/arrays.ts";
import type { Energy } from "../numerics/energy.ts";
import { scaling3 } from "../numerics/matrix3.ts";
import type { Basis } from "./grid/basis.ts";
import { Electrostatics, withoutHartree, type IonFields } from "./terms/electrostatics.ts";
import type { Fields, Functional, PreparedTerm } from "./terms/term.ts";
import { vonWeizsacker } from "./terms/von-weizsacker.ts";

/**
 * The total energy in hartree, as a function of the amplitudes of the modes of √ρ. Their length does not matter: they
 * are scaled to hold the electrons. In the modes, the gradient term and the preconditioner cost no transform.
 */
export class ElectronicEnergy implements Energy {
  readonly fields: Fields;
  /** The energy of each term, and μ, at the latest evaluation. */
  readonly parts = new Map<string, number>();
  chemicalPotential = NaN;
  readonly electrostatics: Electrostatics;
  readonly #terms: [string, PreparedTerm][];
  /** √weight · √ρ at the nodes. */
  readonly #nodal: Float64Array;

  constructor(
    grid: Basis,
    ions: IonFields,
    { localTerms, kernels, lambda, hasHartree }: Functional,
    electronCount: number,
  ) {
    const [amplitudes, density, cubeRoot, potential, amplitudeGradient, nodal] = Array.from(
      { length: 6 },
      () => new Float64Array(grid.size),
    );
    const fields = (this.fields = {
      grid,
      weights: grid.weights,
      electronCount,
      amplitudes,
      density,
      cubeRoot,
      potential,
      amplitudeGradient,
    });
    this.#nodal = nodal;
    this.electrostatics = new Electrostatics(fields, ions);
    this.#terms = [
      ...[vonWeizsacker(lambda), ...kernels].map((term): [string, PreparedTerm] => [term.name, term.prepare(fields)]),
      ...localTerms.map((term): [string, PreparedTerm] => [term.name, { evaluate: () => term.evaluate(fields) }]),
      ["electrostatic", this.electrostatics],
    ];
    if (!hasHartree) this.#terms.push(["electrostatic", withoutHartree(fields)]);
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
    }
    fillCubeRoots(density, cubeRoot);
    potential.fill(0);
    amplitudeGradient.fill(0);
    let total = 0;
    this.parts.clear();
    for (const [name, term] of this.#terms) {
      const energy = term.evaluate();
      this.parts.set(name, (this.parts.get(name) ?? 0) + energy);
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

  /** √ρ at the nodes. */
  rootDensity(): Float64Array {
    const { rootWeights } = this.fields.grid;
    return this.#nodal.map((value, i) => value / rootWeights[i]);
  }

  /** At a minimum: ∂E/∂ε as a 3 × 3 matrix, without what comes from moving the ions with the strain. */
  strainDerivative(): Float64Array {
    const strainDerivative = new Float64Array(9);
    for (const [name, term] of this.#terms) {
      addScaled(strainDerivative, 1, term.strainDerivative?.() ?? scaling3(this.parts.get(name)!));
    }
    // The electrons are conserved, so ρ falls as the volume grows.
    const { grid, density, potential } = this.fields;
    const dilution = grid.weights.reduce((sum, weight, i) => sum + weight * density[i] * potential[i], 0);
    addScaled(strainDerivative, -dilution, scaling3(1));
    return strainDerivative;
  }
}
