// Time averages, with standard errors from blocks of consecutive samples.
import { addScaled } from "../../../numerics/arrays.ts";
import { BlockSums, standardError } from "../../../numerics/blocking.ts";

const MOST_BLOCKS = 16;

/** Keeps between 8 and 16 equal blocks however many samples come, by joining neighbors. `blockedMean` would need every frame kept. */
export class Average {
  readonly #blocks = new BlockSums(MOST_BLOCKS);
  count = 0;

  add(sample: Float64Array): this {
    addScaled(this.#blocks.sumFor(this.count++, sample.length), 1, sample);
    return this;
  }

  get mean(): Float64Array {
    const mean = new Float64Array(this.#blocks.sums[0].length);
    for (const sum of this.#blocks.sums) addScaled(mean, 1 / this.count, sum);
    return mean;
  }

  /** The standard errors of any numbers that are read from the mean; `undefined` for a single sample. */
  errorsOf(read: (mean: Float64Array) => ArrayLike<number>): number[] | undefined {
    const whole = this.#blocks.sums.slice(0, Math.floor(this.count / this.#blocks.blockLength));
    if (whole.length < 2) return undefined;
    const readings = whole.map((sum) => read(sum.map((value) => value / this.#blocks.blockLength)));
    return Array.from(readings[0], (_, k) => standardError(readings.map((own) => own[k])));
  }
}
