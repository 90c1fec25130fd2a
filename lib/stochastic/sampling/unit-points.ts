// Random points in the unit cube. Those of one replicate may depend on each other; the replicates are independent.
import { checkInteger } from "../../core/checks.ts";
import { checkChoice, type Choice } from "../../core/options.ts";
import { Random } from "../../numerics/random.ts";
import { scramble, SOBOL_DIMENSIONS, sobolCoordinates } from "../../numerics/sobol.ts";

const METHODS = ["plain", "latin-hypercube", "sobol"] as const;
const MOST_NUMBERS = 2e8;

export interface SamplingOptions {
  /** The number of samples. For `"sobol"`, a power of two is best. */
  count: number;
  /** A whole number; the same one gives the same samples. Default 1. */
  seed?: number;
  /**
   * `"plain"` samples are independent. `"latin-hypercube"` spreads each parameter evenly, and `"sobol"` all of them
   * together, so that the mean of a smooth result converges faster.
   */
  method?: Choice<(typeof METHODS)[number]>;
  /** For the even methods: the number of independent sets, whose scatter gives the error bars. Default 8. */
  replicates?: number;
}

export const SAMPLING_OPTIONS = ["count", "seed", "method", "replicates"] as const;

export interface UnitPoints {
  /** For each dimension, a number between 0 and 1 for each point. */
  readonly coordinates: Float64Array[];
  /** The set of each point. They take turns. Plain points have none. */
  readonly replicate: Int32Array | undefined;
}

/** One point in each of `count` equal intervals, in random order. */
function stratified(count: number, random: Random): Float64Array {
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const other = Math.floor((k + 1) * random.uniform());
    values[k] = values[other];
    values[other] = Math.min(1 - Number.EPSILON, (k + random.uniform()) / count);
  }
  return values;
}

function scrambledSobol(count: number, random: Random, dimension: number): Float64Array {
  const key = Math.floor(2 ** 32 * random.uniform());
  return new Float64Array(sobolCoordinates(dimension, count)).map((own) => (scramble(own, key) + 0.5) / 2 ** 32);
}

export function unitPoints(
  caller: string,
  dimensions: number,
  options: SamplingOptions,
  usualMethod: (typeof METHODS)[number] = "plain",
): UnitPoints {
  const count = checkInteger(caller, "count", options.count, 1, Math.floor(MOST_NUMBERS / Math.max(2, dimensions)));
  const random = new Random(checkInteger(caller, "seed", options.seed ?? 1, 0));
  const method = checkChoice(caller, "method", options.method ?? usualMethod, METHODS);
  const coordinates = Array.from({ length: dimensions }, () => new Float64Array(count));
  if (method === "plain") {
    if (options.replicates !== undefined)
      throw new RangeError(`${caller}: plain samples are independent already. Leave replicates out, or give a method.`);
    for (let row = 0; row < count; row++) for (const values of coordinates) values[row] = random.uniform();
    return { coordinates, replicate: undefined };
  }
  if (method === "sobol" && dimensions > SOBOL_DIMENSIONS)
    throw new RangeError(
      `${caller}: "sobol" has ${SOBOL_DIMENSIONS} dimensions, and this needs ${dimensions}. Give method: "latin-hypercube".`,
    );
  const replicates = checkInteger(caller, "replicates", options.replicates ?? Math.min(8, count), 1, count);
  for (let set = 0; set < replicates; set++) {
    coordinates.forEach((values, dimension) => {
      const own = (method === "sobol" ? scrambledSobol : stratified)(
        Math.ceil((count - set) / replicates),
        random,
        dimension,
      );
      own.forEach((value, k) => (values[set + k * replicates] = value));
    });
  }
  return { coordinates, replicate: new Int32Array(count).map((_, row) => row % replicates) };
}
