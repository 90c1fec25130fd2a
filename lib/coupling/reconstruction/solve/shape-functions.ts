import type { Interpolation } from "../interpolation.ts";
import type { Engine } from "../system.ts";

/**
 * The quasicontinuum's constraint on the nuclei: one in an interpolated cell moves as the weighted mean of those on its site in the
 * sources. A vector of "moves" holds the displacements of the representative nuclei, and zeros for the others.
 */
export class ShapeFunctions {
  readonly representative: number[];
  /** For each coordinate, how many nuclei move with it. */
  readonly carried: Float64Array;
  readonly #engine: Engine;
  /** Between coordinates. */
  readonly #links: { follower: number; leader: number; weight: number }[] = [];
  readonly #isFree: boolean[];

  constructor(engine: Engine, { shares, slots, references }: Interpolation) {
    const [{ onSites, fixed, positions }, followers] = [engine.nuclei, new Set<number>()];
    this.#engine = engine;
    this.carried = positions.map(() => 1);
    onSites.forEach((own, cell) => {
      for (const { slot, weight } of slots[cell] < 0 ? shares[cell] : [])
        own.forEach((nucleus, site) => {
          followers.add(nucleus);
          for (let a = 0; a < 3; a++) {
            const [follower, leader] = [3 * nucleus + a, 3 * onSites[references[slot]][site] + a];
            if (fixed[follower]) continue;
            this.#links.push({ follower, leader, weight });
            this.carried[leader] += Math.abs(weight);
          }
        });
    });
    this.#isFree = fixed.map((isHeld, k) => !isHeld && !followers.has(Math.floor(k / 3)));
    this.representative = Array.from({ length: positions.length / 3 }, (_, nucleus) => nucleus).filter(
      (nucleus) => !followers.has(nucleus),
    );
  }

  start(): Float64Array {
    const { positions, undeformed, fixed } = this.#engine.nuclei;
    return positions.map((x, k) => (this.#isFree[k] || fixed[k] ? x - undeformed[k] : 0));
  }

  positionsAt(moves: Float64Array): Float64Array {
    const positions = this.#engine.nuclei.undeformed.map((x, k) => x + moves[k]);
    for (const { follower, leader, weight } of this.#links) positions[follower] += weight * moves[leader];
    return positions;
  }

  forcesOn(all: Float64Array, isWeighted: boolean): Float64Array {
    const [{ isPeriodic, nuclei }, sums] = [this.#engine, all.slice()];
    for (const { follower, leader, weight } of isWeighted ? this.#links : []) sums[leader] += weight * all[follower];
    const forces = sums.map((force, k) => (this.#isFree[k] ? force : 0));
    // Where nothing holds a crystal, a net force could only shift it.
    for (let a = 0; a < 3; a++) {
      if (!isPeriodic || nuclei.fixed.some((isHeld, k) => isHeld && k % 3 === a)) continue;
      const entries = this.representative.map((nucleus) => 3 * nucleus + a);
      const shareOf = (k: number): number => (isWeighted ? this.carried[k] : 1);
      const drift = entries.reduce((sum, k) => sum + forces[k], 0) / entries.reduce((sum, k) => sum + shareOf(k), 0);
      for (const k of entries) forces[k] -= drift * shareOf(k);
    }
    return forces;
  }
}
