import { addScaled, dot, fillCubeRoots } from "../../../numerics/arrays.ts";
import type { LocalTerm } from "../../../ofdft/terms/term.ts";

/** A function of the electrons at some nodes. It writes its slope by each. */
export type ElectronEnergy = (electrons: Float64Array, slope: Float64Array) => number;

/** Σ quadrature · f(n / weight): the library's local terms. Infinity if an n is negative. */
export function localEnergy(
  terms: readonly LocalTerm[],
  weights: Float64Array,
  quadrature: Float64Array = weights,
): ElectronEnergy {
  const [density, cubeRoot] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  return (electrons, potential) => {
    for (let i = 0; i < density.length; i++) if ((density[i] = electrons[i] / weights[i]) < 0) return Infinity;
    fillCubeRoots(density, cubeRoot);
    potential.fill(0);
    const energy = terms.reduce(
      (sum, term) => sum + term.evaluate({ weights: quadrature, density, cubeRoot, potential }),
      0,
    );
    if (quadrature !== weights) for (let i = 0; i < density.length; i++) potential[i] *= quadrature[i] / weights[i];
    return energy;
  };
}

/** ½ n·K n + field·n + local(n), where n is the squares of the roots, scaled so that counts·n is the number of electrons. */
export class FoldedEnergy {
  /** Of the latest evaluation. */
  chemicalPotential = NaN;
  readonly electrons: Float64Array;
  readonly #slope: Float64Array;
  readonly #parts;

  constructor(parts: {
    coulomb: readonly Float64Array[];
    field: Float64Array;
    local: ElectronEnergy;
    counts: Float64Array;
    total: number;
  }) {
    this.#parts = parts;
    [this.electrons, this.#slope] = [new Float64Array(parts.field.length), new Float64Array(parts.field.length)];
  }

  /** Sets `electrons`, and gives the factor that the squares needed. */
  fill(roots: Float64Array): number {
    const [{ counts, total }, { electrons }] = [this.#parts, this];
    for (let i = 0; i < roots.length; i++) electrons[i] = roots[i] * roots[i];
    const scale = total / dot(counts, electrons);
    for (let i = 0; i < roots.length; i++) electrons[i] *= scale;
    return scale;
  }

  evaluate(roots: Float64Array, gradient: Float64Array): number {
    const [{ coulomb, field, local, counts, total }, { electrons }, slope] = [this.#parts, this, this.#slope];
    const scale = this.fill(roots);
    let energy = local(electrons, slope) + dot(field, electrons);
    if (energy === Infinity) return energy;
    addScaled(slope, 1, field);
    for (let i = 0; i < roots.length; i++) {
      const hartree = dot(coulomb[i], electrons);
      slope[i] += hartree;
      energy += (hartree * electrons[i]) / 2;
    }
    const mu = (this.chemicalPotential = dot(slope, electrons) / total);
    for (let i = 0; i < roots.length; i++) gradient[i] = 2 * scale * roots[i] * (slope[i] - mu * counts[i]);
    return energy;
  }
}
