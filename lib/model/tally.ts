import type { Need, Response } from "./model.ts";

function pull(forces: Float64Array, from: number, to: number, x: number, y: number, z: number): void {
  forces[3 * from] += x;
  forces[3 * from + 1] += y;
  forces[3 * from + 2] += z;
  forces[3 * to] -= x;
  forces[3 * to + 1] -= y;
  forces[3 * to + 2] -= z;
}

/** Adds the symmetric product of a vector and a gradient to six sums, in Voigt order. */
function addVirial(
  sums: Float64Array,
  at: number,
  x: number,
  y: number,
  z: number,
  gx: number,
  gy: number,
  gz: number,
): void {
  sums[at] += x * gx;
  sums[at + 1] += y * gy;
  sums[at + 2] += z * gz;
  sums[at + 3] += (y * gz + z * gy) / 2;
  sums[at + 4] += (x * gz + z * gx) / 2;
  sums[at + 5] += (x * gy + y * gx) / 2;
}

/** A central pair is its vector, (∂E/∂r)/r and its energy. */
export const PAIR_STRIDE = 5;

/** Applies an atom's central pairs, and gives their energy. */
function pullCentrally(
  forces: Float64Array,
  weights: Float64Array | undefined,
  atom: number,
  count: number,
  others: Int32Array,
  pairs: Float64Array,
): number {
  let sumX = 0;
  let sumY = 0;
  let sumZ = 0;
  let energy = 0;
  for (let k = 0, at = 0; k < count; k++, at += PAIR_STRIDE) {
    const other = others[k];
    const weight = weights ? 0.5 * (weights[atom] + weights[other]) : 1;
    const tension = weight * pairs[at + 3];
    const x = tension * pairs[at];
    const y = tension * pairs[at + 1];
    const z = tension * pairs[at + 2];
    forces[3 * other] -= x;
    forces[3 * other + 1] -= y;
    forces[3 * other + 2] -= z;
    sumX += x;
    sumY += y;
    sumZ += z;
    energy += weight * pairs[at + 4];
  }
  forces[3 * atom] += sumX;
  forces[3 * atom + 1] += sumY;
  forces[3 * atom + 2] += sumZ;
  return energy;
}

function addCentralVirial(sums: Float64Array, count: number, pairs: Float64Array): void {
  let [xx, yy, zz, yz, xz, xy] = [0, 0, 0, 0, 0, 0];
  for (let at = 0, end = PAIR_STRIDE * count; at < end; at += PAIR_STRIDE) {
    const x = pairs[at];
    const y = pairs[at + 1];
    const z = pairs[at + 2];
    const tension = pairs[at + 3];
    xx += tension * x * x;
    yy += tension * y * y;
    zz += tension * z * z;
    yz += tension * y * z;
    xz += tension * x * z;
    xy += tension * x * y;
  }
  [xx, yy, zz, yz, xz, xy].forEach((sum, k) => (sums[1 + k] += sum));
}

/** Sums the response of a model that is written in TypeScript. What belongs to a pair goes half to each of its atoms. */
export class Tally {
  readonly #forces: Float64Array;
  /** The energy, then the virial in Voigt order. */
  readonly #sums = new Float64Array(7);
  readonly #weights: Float64Array | undefined;
  /** The weighted forces, and last the weighted energy. */
  readonly #weighted: Float64Array;
  #needsVirial = false;
  #siteEnergies: Float64Array | undefined;
  #virials: Float64Array | undefined;

  /** @param weights Those of `Plan.weights`. */
  constructor(atomCount: number, weights?: Float64Array) {
    this.#forces = new Float64Array(3 * atomCount);
    this.#weights = weights;
    this.#weighted = new Float64Array(weights ? 3 * atomCount + 1 : 0);
  }

  start(need: Need): void {
    this.#forces.fill(0);
    this.#sums.fill(0);
    this.#weighted.fill(0);
    this.#needsVirial = need === "stress" || need === "atoms";
    this.#siteEnergies = need === "atoms" ? new Float64Array(this.#forces.length / 3) : undefined;
    this.#virials = need === "atoms" ? new Float64Array(2 * this.#forces.length) : undefined;
  }

  addEnergy(first: number, second: number, energy: number): void {
    this.#sums[0] += energy;
    const weights = this.#weights;
    if (weights) this.#weighted[3 * weights.length] += 0.5 * (weights[first] + weights[second]) * energy;
    if (!this.#siteEnergies) return;
    this.#siteEnergies[first] += energy / 2;
    this.#siteEnergies[second] += energy / 2;
  }

  /** Applies the derivative (gx, gy, gz) of the energy by the vector (x, y, z) from one atom to another. */
  addGradient(from: number, to: number, x: number, y: number, z: number, gx: number, gy: number, gz: number): void {
    pull(this.#forces, from, to, gx, gy, gz);
    if (this.#weights) {
      const weight = 0.5 * (this.#weights[from] + this.#weights[to]);
      pull(this.#weighted, from, to, weight * gx, weight * gy, weight * gz);
    }
    if (!this.#needsVirial) return;
    addVirial(this.#sums, 1, x, y, z, gx, gy, gz);
    if (!this.#virials) return;
    addVirial(this.#virials, 6 * from, x, y, z, gx / 2, gy / 2, gz / 2);
    addVirial(this.#virials, 6 * to, x, y, z, gx / 2, gy / 2, gz / 2);
  }

  response(): Response {
    const [siteEnergies, virials] = [this.#siteEnergies, this.#virials];
    return {
      energy: this.#sums[0],
      forces: this.#forces,
      strainDerivative: this.#sums.subarray(1),
      siteEnergies,
      virials,
      weighted: this.#weights && { energy: this.#weighted.at(-1)!, forces: this.#weighted.subarray(0, -1) },
    };
  }

  /** The same as `addEnergy` and `addGradient` for each of an atom's central pairs, but faster. */
  addCentralPairs(atom: number, count: number, others: Int32Array, pairs: Float64Array): void {
    if (this.#virials) {
      for (let k = 0, at = 0; k < count; k++, at += PAIR_STRIDE) {
        const x = pairs[at];
        const y = pairs[at + 1];
        const z = pairs[at + 2];
        const tension = pairs[at + 3];
        this.addEnergy(atom, others[k], pairs[at + 4]);
        this.addGradient(atom, others[k], x, y, z, tension * x, tension * y, tension * z);
      }
      return;
    }
    this.#sums[0] += pullCentrally(this.#forces, undefined, atom, count, others, pairs);
    if (this.#needsVirial) addCentralVirial(this.#sums, count, pairs);
    const weights = this.#weights;
    if (weights)
      this.#weighted[3 * weights.length] += pullCentrally(this.#weighted, weights, atom, count, others, pairs);
  }
}
