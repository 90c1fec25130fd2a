// The Markov chain of the paths, and the samples that it has given.
import { BOLTZMANN, GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import { lessMeanRow } from "../../numerics/arrays.ts";
import { BlockSums } from "../../numerics/blocking.ts";
import { Random } from "../../numerics/random.ts";
import { spacingOf } from "./path-problem.ts";
import * as slots from "./path-slots.ts";
import { Paths, type PathProblem, type PathState } from "./paths.ts";

/** Where each quantity stands in a sample. Stresses have six places. Tails are not included. */
export const SAMPLE = { energy: 0, stress: 1, centroidStress: 7, displacement: 13, size: 14 } as const;
export const SWEEPS_A_SAMPLE = 2;
export const DISTANCE_BINS = 128;
/** The histograms of distances are kept in up to this many blocks, which double in length as they fill. */
const MOST_BLOCKS = 32;

export interface ChainState {
  readonly paths: PathState;
  readonly random: number[];
  /** Those of the equilibration are included. */
  readonly sweepCount: number;
  readonly samples: Float64Array;
  readonly histograms: Float64Array[];
  readonly blockLength: number;
  /** The sum over the sweeps after the equilibration of each one's share of accepted moves. */
  readonly accepted: number;
}

export function firstState({ structure, slices, spreads }: PathProblem, seed: number): ChainState {
  const [{ atomCount }, stride] = [structure, spacingOf(structure) / 30];
  const [beads, anchors] = [new Float64Array(3 * atomCount * slices), new Float64Array(3 * atomCount)];
  // A guess; the slack grows as needed.
  const slack = 4 * Math.max(stride, slices > 1 ? Math.min(Math.max(...spreads), 5 * stride) : 0);
  return {
    paths: { beads, anchors, slack, stride },
    random: new Random(seed).state,
    ...{ sweepCount: 0, samples: new Float64Array(), histograms: [], blockLength: 1, accepted: 0 },
  };
}

export class Chain {
  sweepCount: number;
  readonly #problem: PathProblem;
  readonly #temperature: number;
  readonly #equilibration: number;
  readonly #paths: Paths;
  readonly #random = new Random(0);
  readonly #samples: number[];
  /** Paths that are small beside the room of their atoms would creep through it, and so are shifted whole. */
  readonly #shiftsPaths: boolean;
  readonly #histograms: BlockSums;
  #accepted: number;

  constructor(problem: PathProblem, temperature: number, equilibration: number, state: ChainState) {
    const { structure, slices, spreads } = problem;
    [this.#problem, this.#temperature, this.#equilibration] = [problem, temperature, equilibration];
    this.#paths = new Paths(problem, state.paths);
    this.#random.state = state.random;
    [this.sweepCount, this.#samples, this.#accepted] = [state.sweepCount, [...state.samples], state.accepted];
    this.#histograms = new BlockSums(MOST_BLOCKS, state.histograms, state.blockLength);
    this.#shiftsPaths = slices < 4 || Math.min(...spreads) * Math.sqrt(slices) < 0.25 * spacingOf(structure);
  }

  get state(): ChainState {
    return {
      paths: this.#paths.state,
      random: this.#random.state,
      sweepCount: this.sweepCount,
      samples: Float64Array.from(this.#samples),
      histograms: this.#histograms.sums.map((counts) => counts.slice()),
      blockLength: this.#histograms.blockLength,
      accepted: this.#accepted,
    };
  }

  get sampleCount(): number {
    return Math.floor(this.#samples.length / SAMPLE.size);
  }

  /** The samples of one quantity. */
  series(place: number): Float64Array {
    return new Float64Array(this.sampleCount).map((_, k) => this.#samples[k * SAMPLE.size + place]);
  }

  sweep(): void {
    const [paths, random] = [this.#paths, this.#random];
    const bridged = this.#problem.slices > 1 ? paths.bridge(random) : undefined;
    const shifted = this.#shiftsPaths ? paths.shift(random) : undefined;
    const measured = ++this.sweepCount - this.#equilibration;
    if (measured > 0) this.#accepted += bridged ?? shifted!;
    else if (shifted !== undefined)
      paths.stride = Math.min(paths.stride * Math.exp((shifted - 0.35) / 2), spacingOf(this.#problem.structure) / 2);
    if (measured > 0 && measured % SWEEPS_A_SAMPLE === 0) this.#measure();
  }

  /** Eqs. 10 and 19 of Peña Ardila, Vitiello and de Koning (arXiv:1609.03921), as a tension. */
  #measure(): void {
    const { structure, slices } = this.#problem;
    const { atomCount, volume } = structure;
    const { sums, histogram, centroids, gyration } = this.#paths.measure();
    const thermal = BOLTZMANN * this.#temperature;
    const stress = (ideal: number, ...parts: number[]): number[] =>
      [0, 1, 2, 3, 4, 5].map(
        (k) =>
          ((GPA_PER_EV_PER_A3 * thermal) / volume) *
          parts.reduce((sum, part) => sum + sums[part + k], k < 3 ? -ideal : 0),
      );
    const springs = (sums[slots.SPRINGS] + sums[slots.SPRINGS + 1] + sums[slots.SPRINGS + 2]) / 2;
    this.#count(histogram);
    this.#samples.push(
      thermal * (1.5 * slices + (sums[slots.RATE] - springs) / atomCount),
      ...stress(atomCount * slices, slots.SPRINGS, slots.VIRIAL),
      ...stress(atomCount, slots.CENTROID_VIRIAL),
      gyration + lessMeanRow(centroids).reduce((sum, value) => sum + value * value, 0) / atomCount,
    );
  }

  #count(histogram: Int32Array): void {
    const block = this.#histograms.sumFor(this.sampleCount, DISTANCE_BINS);
    histogram.forEach((count, interval) => (block[Math.floor((interval * DISTANCE_BINS) / slots.INTERVALS)] += count));
  }
}
