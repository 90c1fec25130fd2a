// The error of a mean of correlated samples, by blocking (Flyvbjerg and Petersen, 1989, J. Chem. Phys. 91, 461).
import { meanOf } from "./arrays.ts";

export interface BlockedMean {
  readonly mean: number;
  /** The standard error; NaN for one sample. */
  readonly error: number;
  /** Whether the series is much longer than its memory. If not, `error` may be too small. */
  readonly isSettled: boolean;
}

const FEWEST_BLOCKS = 12;
/** A series that is worth fewer independent samples than this may hide a longer memory. */
const FEWEST_INDEPENDENT = 50;

/** The standard error of the mean of independent samples. */
export function standardError(samples: ArrayLike<number>): number {
  const [mean, count] = [meanOf(samples), samples.length];
  let squares = 0;
  for (let k = 0; k < count; k++) squares += (samples[k] - mean) ** 2;
  return Math.sqrt(squares / (count * (count - 1)));
}

/**
 * Blocks double in length B until B³ > 2n (σ_B/σ_1)⁴, where the bias of the error falls below its noise (Lee et al., 2011,
 * Phys. Rev. E 83, 066706).
 */
export function blockedMean(series: ArrayLike<number>): BlockedMean {
  const [mean, plain] = [meanOf(series), standardError(series)];
  if (plain <= 1e-14 * Math.abs(mean)) return { mean, error: 0, isSettled: true };
  let [blocks, error] = [Float64Array.from(series), plain];
  for (let length = 2; blocks.length >= 2 * FEWEST_BLOCKS; length *= 2) {
    const halves = blocks;
    blocks = new Float64Array(halves.length >> 1).map((_, k) => (halves[2 * k] + halves[2 * k + 1]) / 2);
    error = Math.max(error, standardError(blocks));
    if (length ** 3 > 2 * series.length * (error / plain) ** 4) break;
  }
  return { mean, error, isSettled: series.length >= FEWEST_INDEPENDENT * (error / plain) ** 2 };
}

/** Sums over equal blocks of consecutive samples. When `most` blocks are full, neighbors join, so the memory stays bounded. */
export class BlockSums {
  sums: Float64Array[];
  /** How many samples a full block holds. */
  blockLength: number;
  readonly #most: number;

  constructor(most: number, sums: Float64Array[] = [], blockLength: number = 1) {
    [this.#most, this.sums, this.blockLength] = [most, sums, blockLength];
  }

  /** The sum that the sample `index`, of `size` numbers, is to be added to. Samples come in their order. */
  sumFor(index: number, size: number): Float64Array {
    if (index === this.#most * this.blockLength) {
      const full = this.sums;
      this.sums = full.slice(this.#most / 2).map((_, k) => full[2 * k].map((sum, i) => sum + full[2 * k + 1][i]));
      this.blockLength *= 2;
    }
    return (this.sums[Math.floor(index / this.blockLength)] ??= new Float64Array(size));
  }
}
