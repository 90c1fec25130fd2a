import type { Need, Response } from "./model.ts";

/** Sums the response of a model that is written in TypeScript. What belongs to a pair goes half to each of its atoms. */
export class Tally {
  readonly #forces: Float64Array;
  /** The energy, then the virial in Voigt order. */
  readonly #sums = new Float64Array(7);
  #needsVirial = false;
  #siteEnergies: Float64Array | undefined;
  #virials: Float64Array | undefined;

  constructor(atomCount: number) {
    this.#forces = new Float64Array(3 * atomCount);
  }

  start(need: Need): void {
    this.#forces.fill(0);
    this.#sums.fill(0);
    this.#needsVirial = need === "stress" || need === "atoms";
    this.#siteEnergies = need === "atoms" ? new Float64Array(this.#forces.length / 3) : undefined;
    this.#virials = need === "atoms" ? new Float64Array(2 * this.#forces.length) : undefined;
  }

  addEnergy(first: number, second: number, energy: number): void {
    this.#sums[0] += energy;
    if (!this.#siteEnergies) return;
    this.#siteEnergies[first] += energy / 2;
    this.#siteEnergies[second] += energy / 2;
  }

  /** Applies the derivative (gx, gy, gz) of the energy by the vector (x, y, z) from one atom to another. */
  addGradient(from: number, to: number, x: number, y: number, z: number, gx: number, gy: number, gz: number): void {
    const forces = this.#forces;
    forces[3 * from] += gx;
    forces[3 * from + 1] += gy;
    forces[3 * from + 2] += gz;
    forces[3 * to] -= gx;
    forces[3 * to + 1] -= gy;
    forces[3 * to + 2] -= gz;
    if (this.#needsVirial)
      this.#addVirial(from, to, [
        x * gx,
        y * gy,
        z * gz,
        (y * gz + z * gy) / 2,
        (x * gz + z * gx) / 2,
        (x * gy + y * gx) / 2,
      ]);
  }

  response(): Response {
    const [siteEnergies, virials] = [this.#siteEnergies, this.#virials];
    return {
      energy: this.#sums[0],
      forces: this.#forces,
      strainDerivative: this.#sums.subarray(1),
      siteEnergies,
      virials,
    };
  }

  #addVirial(from: number, to: number, virial: number[]): void {
    for (let k = 0; k < 6; k++) {
      this.#sums[1 + k] += virial[k];
      if (!this.#virials) continue;
      this.#virials[6 * from + k] += virial[k] / 2;
      this.#virials[6 * to + k] += virial[k] / 2;
    }
  }
}
