import { cellHeights } from "../../numerics/matrix3.ts";

/** Finds the atom at a given place in a periodic cell, in constant time. Coordinates are fractional. */
export class SiteFinder {
  /** After a successful `find`: from the place to the atom. */
  readonly step = new Float64Array(3);
  readonly #fractional: Float64Array;
  readonly #cell: Float64Array;
  readonly #reach: number;
  readonly #bins: number[];
  readonly #margins: number[];
  readonly #first: Int32Array;
  readonly #next: Int32Array;

  /** @param reach How far from the place an atom may be, in Å. */
  constructor(fractional: Float64Array, cell: Float64Array, reach: number) {
    const [count, heights] = [fractional.length / 3, cellHeights(cell)];
    const width = Math.max(2 * reach, Math.cbrt((heights[0] * heights[1] * heights[2]) / count));
    [this.#fractional, this.#cell, this.#reach] = [fractional, cell, reach];
    this.#bins = heights.map((height) => Math.min(count, Math.max(1, Math.floor(height / width))));
    this.#margins = heights.map((height) => Math.min(0.5, reach / height));
    this.#first = new Int32Array(this.#bins[0] * this.#bins[1] * this.#bins[2]).fill(-1);
    this.#next = new Int32Array(count).map((_, atom) => {
      const [i, j, k] = this.#bins.map((bins, axis) => Math.floor(bins * fractional[3 * atom + axis]));
      const [bin, next] = [this.#bin(i, j, k), this.#first[this.#bin(i, j, k)]];
      this.#first[bin] = atom;
      return next;
    });
  }

  /** The nearest atom within reach whose entry in `kinds` is `kind`, or −1. */
  find(x: number, y: number, z: number, kinds: ArrayLike<number>, kind: number): number {
    const [bins, margins, at, cell] = [this.#bins, this.#margins, this.#fractional, this.#cell];
    let [nearest, least] = [-1, this.#reach ** 2];
    for (let i = Math.floor(bins[0] * (x - margins[0])); i <= bins[0] * (x + margins[0]); i++) {
      for (let j = Math.floor(bins[1] * (y - margins[1])); j <= bins[1] * (y + margins[1]); j++) {
        for (let k = Math.floor(bins[2] * (z - margins[2])); k <= bins[2] * (z + margins[2]); k++) {
          for (let atom = this.#first[this.#bin(i, j, k)]; atom >= 0; atom = this.#next[atom]) {
            if (kinds[atom] !== kind) continue;
            const u = at[3 * atom] - x - Math.round(at[3 * atom] - x);
            const v = at[3 * atom + 1] - y - Math.round(at[3 * atom + 1] - y);
            const w = at[3 * atom + 2] - z - Math.round(at[3 * atom + 2] - z);
            let squared = 0;
            for (let c = 0; c < 3; c++) squared += (u * cell[c] + v * cell[3 + c] + w * cell[6 + c]) ** 2;
            if (squared > least) continue;
            nearest = atom;
            least = squared;
            this.step[0] = u;
            this.step[1] = v;
            this.step[2] = w;
          }
        }
      }
    }
    return nearest;
  }

  #bin(i: number, j: number, k: number): number {
    const n = this.#bins;
    return (
      ((i - n[0] * Math.floor(i / n[0])) * n[1] + j - n[1] * Math.floor(j / n[1])) * n[2] +
      k -
      n[2] * Math.floor(k / n[2])
    );
  }
}
