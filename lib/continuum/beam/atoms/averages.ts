// Time averages, with standard errors from blocks of consecutive samples.
import { addScaled } from "../../../numerics/arrays.ts";
import { standardError } from "../../../numerics/blocking.ts";

const FEWEST_BLOCKS = 8;

/** Keeps between 8 and 16 equal blocks however many samples come, by joining neighbors. `blockedMean` would need every frame kept. */
export class Average {
  #sums: Float64Array[] = [];
  #perBlock = 1;
  count = 0;

  add(sample: Float64Array): this {
    if (this.count === 2 * FEWEST_BLOCKS * this.#perBlock) {
      this.#sums = this.#sums.flatMap((sum, k, all) => (k % 2 ? [] : (addScaled(sum, 1, all[k + 1]), [sum])));
      this.#perBlock *= 2;
    }
    if (this.count++ % this.#perBlock === 0) this.#sums.push(sample.slice());
    else addScaled(this.#sums.at(-1)!, 1, sample);
    return this;
  }

  get mean(): Float64Array {
    const mean = new Float64Array(this.#sums[0].length);
    for (const sum of this.#sums) addScaled(mean, 1 / this.count, sum);
    return mean;
  }

  /** The standard errors of any numbers that are read from the mean; `undefined` for a single sample. */
  errorsOf(read: (mean: Float64Array) => ArrayLike<number>): number[] | undefined {
    const whole = this.#sums.slice(0, Math.floor(this.count / this.#perBlock));
    if (whole.length < 2) return undefined;
    const readings = whole.map((sum) => read(sum.map((value) => value / this.#perBlock)));
    return Array.from(readings[0], (_, k) => standardError(readings.map((own) => own[k])));
  }
}
