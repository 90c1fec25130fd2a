// The energy of the infinite crystal under a uniform deformation, F + H.
import type { Bond, Interactions } from "../problem/interactions.ts";
import { centralStiffness, lengthOf } from "./blocks.ts";
import { deformedVectors } from "./bond-list.ts";

/** An energy as a function of a displacement gradient H, whose entry 3a + i is ∂u_a/∂X_i. */
export interface ElementLaw {
  /**
   * Returns the energy, and writes ∂/∂H into `stress`, and if given, the 81 second derivatives into `tangent`.
   * @param term Which of the terms it is, for a law that differs among them.
   */
  respond(H: Float64Array, term: number, stress: Float64Array, tangent?: Float64Array): number;
}

/** An atom's energy; or with `bondWeights`, a sum over the bonds with the term's own weight for each. */
export class CauchyBorn implements ElementLaw {
  readonly #interactions: Interactions;
  readonly #bonds: readonly Bond[];
  readonly #reference: Float64Array;
  readonly #deformed: Float64Array;
  readonly #bondWeights: Float64Array | undefined;
  /** By bond: its vector, its length, and ρ′ and ρ″. */
  readonly #state: Float64Array;
  readonly #out = new Float64Array(3);
  readonly #block = new Float64Array(9);

  constructor(interactions: Interactions, grain: number, F: Float64Array, bondWeights?: Float64Array) {
    const bonds = (this.#bonds = interactions.bonds[grain]);
    [this.#interactions, this.#bondWeights, this.#deformed] = [interactions, bondWeights, deformedVectors(bonds, F)];
    [this.#reference, this.#state] = [
      Float64Array.from(bonds.flatMap(({ vector }) => vector)),
      new Float64Array(6 * bonds.length),
    ];
  }

  respond(H: Float64Array, term: number, stress: Float64Array, tangent?: Float64Array): number {
    const { cutoff, density, embedding, kindCount } = this.#interactions;
    const bonds = this.#bonds;
    const R = this.#reference;
    const V = this.#deformed;
    const state = this.#state;
    const out = this.#out;
    const order = tangent ? 2 : 1;
    let rho = 0;
    for (let k = 0; k < bonds.length; k++) {
      const x = (state[6 * k] = V[3 * k] + (H[0] * R[3 * k] + H[1] * R[3 * k + 1] + H[2] * R[3 * k + 2]));
      const y = (state[6 * k + 1] = V[3 * k + 1] + (H[3] * R[3 * k] + H[4] * R[3 * k + 1] + H[5] * R[3 * k + 2]));
      const z = (state[6 * k + 2] = V[3 * k + 2] + (H[6] * R[3 * k] + H[7] * R[3 * k + 1] + H[8] * R[3 * k + 2]));
      const r = (state[6 * k + 3] = lengthOf(x, y, z));
      if (!density || r >= cutoff) continue;
      density(r, out, order);
      rho += 2 * out[0];
      state[6 * k + 4] = 2 * out[1];
      state[6 * k + 5] = 2 * out[2];
    }
    out.fill(0);
    embedding?.(rho, out, order);
    let energy = out[0];
    const pull = out[1];
    const bend = out[2];
    const densitySlope = tangent && new Float64Array(9);
    stress.fill(0);
    tangent?.fill(0);
    for (let k = 0; k < bonds.length; k++) {
      const r = state[6 * k + 3];
      if (r >= cutoff) continue;
      const weight = this.#bondWeights ? this.#bondWeights[term * bonds.length + k] : 1 / kindCount;
      bonds[k].law(r, out, order);
      energy += weight * out[0];
      const slope = weight * out[1] + pull * state[6 * k + 4];
      for (let a = 0; a < 3; a++) {
        const force = (slope * state[6 * k + a]) / r;
        stress[3 * a] += force * R[3 * k];
        stress[3 * a + 1] += force * R[3 * k + 1];
        stress[3 * a + 2] += force * R[3 * k + 2];
      }
      if (!tangent) continue;
      const curvature = weight * out[2] + pull * state[6 * k + 5];
      const block = centralStiffness(
        state[6 * k],
        state[6 * k + 1],
        state[6 * k + 2],
        r,
        slope,
        curvature,
        this.#block,
      );
      for (let a = 0; a < 3; a++) {
        for (let i = 0; i < 3; i++) {
          densitySlope![3 * a + i] += (state[6 * k + 4] * state[6 * k + a] * R[3 * k + i]) / r;
          for (let b = 0; b < 3; b++)
            for (let j = 0; j < 3; j++)
              tangent[27 * a + 9 * i + 3 * b + j] += block[3 * a + b] * R[3 * k + i] * R[3 * k + j];
        }
      }
    }
    if (tangent && density)
      for (let k = 0; k < 81; k++) tangent[k] += bend * densitySlope![Math.floor(k / 9)] * densitySlope![k % 9];
    return energy;
  }
}
