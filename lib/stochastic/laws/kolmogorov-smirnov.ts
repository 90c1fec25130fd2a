import { checkNumbers } from "../../core/checks.ts";
import { checkLaw, type Law } from "./law.ts";

export interface GoodnessOfFit {
  /** The largest gap between the samples' distribution function and the law's. */
  readonly statistic: number;
  /** How often independent samples of the law leave a gap this large. */
  readonly pValue: number;
}

/** Both distribution functions rise, so a stretch of samples that cannot hold a larger gap is passed over. */
function largestGap(sorted: Float64Array, cumulative: (value: number) => number): number {
  const count = sorted.length;
  let gap = 0;
  const visit = (rank: number): [number, number] => {
    const probability = cumulative(sorted[rank]);
    gap = Math.max(gap, probability - rank / count, (rank + 1) / count - probability);
    return [rank, probability];
  };
  const stretches = [[visit(0), visit(count - 1)]];
  for (const [low, high] of stretches) {
    if (high[0] - low[0] < 2 || Math.max(high[1] - (low[0] + 1) / count, high[0] / count - low[1]) <= gap) continue;
    const middle = visit((low[0] + high[0]) >> 1);
    stretches.push([low, middle], [middle, high]);
  }
  return gap;
}

/**
 * Tests whether independent samples follow a law. The p-value is Kolmogorov's series, with Vrbik's correction for few
 * samples (2018, Pioneer J. Theor. Appl. Stat. 15, 15). It is too high if the law was fitted to the same samples.
 *
 * @example
 * const samples = sampleLennardJones({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05, count: 100 });
 * const laws = lennardJonesLaws({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05 });
 * kolmogorovSmirnov(samples.array("epsilon"), laws.epsilon).pValue;
 */
export function kolmogorovSmirnov(samples: ArrayLike<number>, law: Pick<Law, "cumulative">): GoodnessOfFit {
  const sorted = Float64Array.from(checkNumbers("kolmogorovSmirnov", "samples", samples)).sort();
  checkLaw("kolmogorovSmirnov", "law", law, "cumulative");
  if (sorted.length === 0) throw new RangeError("kolmogorovSmirnov: samples is empty.");
  const statistic = largestGap(sorted, (value) => law.cumulative(value));
  const root = Math.sqrt(sorted.length);
  const scaled = statistic * root + 1 / (6 * root) + (statistic * root - 1) / (4 * sorted.length);
  let pValue = 0;
  for (let k = 100; k > 0; k--) pValue = 2 * Math.exp(-2 * (k * scaled) ** 2) - pValue;
  return { statistic, pValue: scaled < 0.15 ? 1 : Math.min(1, pValue) };
}
