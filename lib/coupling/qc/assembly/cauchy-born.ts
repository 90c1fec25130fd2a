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
  /** Three numbers a bond: its vector at H = 0. A cell problem adds its shifts to them. */
  readonly deformed: Float64Array;
  /** By bond, at the latest H: its length, and the energy's three derivatives by its vector. */
  readonly lengths: Float64Array;
  readonly forces: Float64Array;
  /** By bond, at the latest tangent: the nine second derivatives, but for those of the embedding function. */
  readonly blocks: Float64Array;
  readonly #interactions: Interactions;
  readonly #bonds: readonly Bond[];
  readonly #reference: Float64Array;
  readonly #bondWeights: Float64Array | undefined;
  /** By bond: its vector, ρ′ and ρ″, and the energy's slope and curvature in its length. */
  readonly #state: Float64Array;
  readonly #out = new Float64Array(3);
  readonly #block = new Float64Array(9);

  constructor(interactions: Interactions, grain: number, F: Float64Array, bondWeights?: Float64Array) {
    const bonds = (this.#bonds = interactions.bonds[grain]);
    [this.#interactions, this.#bondWeights, this.deformed] = [interactions, bondWeights, deformedVectors(bonds, F)];
    this.#reference = Float64Array.from(bonds.flatMap(({ vector }) => vector));
    [this.lengths, this.forces, this.blocks, this.#state] = [1, 3, 9, 7].map(
      (own) => new Float64Array(own * bonds.length),
    );
  }

  respond(H: Float64Array, term: number, stress: Float64Array, tangent?: Float64Array): number {
    const { cutoff, embedding, kindCount } = this.#interactions;
    const { lengths, forces } = this;
    const bonds = this.#bonds;
    const weights = this.#bondWeights;
    const R = this.#reference;
    const state = this.#state;
    const out = this.#out;
    const order = tangent ? 2 : 1;
    const rho = this.#stretch(H, order);
    out[0] = out[1] = out[2] = 0;
    embedding?.(rho, out, order);
    let energy = out[0];
    const pull = out[1];
    const bend = out[2];
    for (let k = 0; k < 9; k++) stress[k] = 0;
    for (let k = 0; k < bonds.length; k++) {
      const r = lengths[k];
      if (r >= cutoff) continue;
      const weight = weights ? weights[term * bonds.length + k] : 1 / kindCount;
      bonds[k].law(r, out, order);
      energy += weight * out[0];
      const tension = (state[7 * k + 5] = weight * out[1] + pull * state[7 * k + 3]) / r;
      state[7 * k + 6] = weight * out[2] + pull * state[7 * k + 4];
      const x = (forces[3 * k] = tension * state[7 * k]);
      const y = (forces[3 * k + 1] = tension * state[7 * k + 1]);
      const z = (forces[3 * k + 2] = tension * state[7 * k + 2]);
      for (let i = 0; i < 3; i++) {
        const along = R[3 * k + i];
        stress[i] += x * along;
        stress[3 + i] += y * along;
        stress[6 + i] += z * along;
      }
    }
    if (tangent) this.#writeTangent(bend, tangent);
    return energy;
  }

  /** Deforms the bonds, and gives the density. */
  #stretch(H: Float64Array, order: 1 | 2): number {
    const { cutoff, density } = this.#interactions;
    const { lengths, deformed: V } = this;
    const R = this.#reference;
    const state = this.#state;
    const out = this.#out;
    let rho = 0;
    for (let k = 0; k < lengths.length; k++) {
      const X = R[3 * k];
      const Y = R[3 * k + 1];
      const Z = R[3 * k + 2];
      const x = (state[7 * k] = V[3 * k] + (H[0] * X + H[1] * Y + H[2] * Z));
      const y = (state[7 * k + 1] = V[3 * k + 1] + (H[3] * X + H[4] * Y + H[5] * Z));
      const z = (state[7 * k + 2] = V[3 * k + 2] + (H[6] * X + H[7] * Y + H[8] * Z));
      const r = (lengths[k] = lengthOf(x, y, z));
      if (!density || r >= cutoff) continue;
      density(r, out, order);
      rho += 2 * out[0];
      state[7 * k + 3] = 2 * out[1];
      state[7 * k + 4] = 2 * out[2];
    }
    return rho;
  }

  /** @param bend F″(ρ). */
  #writeTangent(bend: number, tangent: Float64Array): void {
    const [{ cutoff, density }, R, state] = [this.#interactions, this.#reference, this.#state];
    const densitySlope = new Float64Array(9);
    tangent.fill(0);
    this.lengths.forEach((r, k) => {
      if (r >= cutoff) return;
      const at = 7 * k;
      const block = centralStiffness(
        state[at],
        state[at + 1],
        state[at + 2],
        r,
        state[at + 5],
        state[at + 6],
        this.#block,
      );
      this.blocks.set(block, 9 * k);
      for (let a = 0; a < 3; a++) {
        for (let i = 0; i < 3; i++) {
          densitySlope[3 * a + i] += (state[at + 3] * state[at + a] * R[3 * k + i]) / r;
          for (let b = 0; b < 3; b++)
            for (let j = 0; j < 3; j++)
              tangent[27 * a + 9 * i + 3 * b + j] += block[3 * a + b] * R[3 * k + i] * R[3 * k + j];
        }
      }
    });
    if (density)
      for (let k = 0; k < 81; k++) tangent[k] += bend * densitySlope[Math.floor(k / 9)] * densitySlope[k % 9];
  }
}
