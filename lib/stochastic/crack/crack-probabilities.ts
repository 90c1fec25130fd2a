import { checkFinite, checkNumbers } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { intervalOf } from "../../numerics/bisect.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { checkColumn, createTable, toTable, type Table, type TableData } from "../../present/table.ts";
import { checkLaw, type Law } from "../laws/law.ts";
import { errorOfMean, samplesOf } from "../sampling/monte-carlo-error.ts";
import { K_UNIT, probabilityChart } from "./crack-view.ts";

/** P(K < K−), P(K− ≤ K < K+) and P(K ≥ K+). From samples, each has its Monte Carlo standard error. */
export interface CrackFates {
  readonly recedes: number;
  readonly trapped: number;
  readonly runs: number;
  readonly recedesError?: number;
  readonly trappedError?: number;
  readonly runsError?: number;
}

export interface CrackProbabilities {
  readonly method: "sampling" | "quadrature";
  /** `K`, and the probabilities there. */
  readonly table: Table;
  readonly warnings: string[];
  at(K: number): CrackFates;
  plot(): Chart;
}

interface Source {
  at(K: number): CrackFates;
  /** Where the probabilities change. */
  range(): [number, number];
}

const CALLER = "crackProbabilities";

function byQuadrature(kMinus: Law, kPlus: Law): Source {
  if (kMinus.quantile(0.5) > kPlus.quantile(0.5))
    throw new RangeError(`${CALLER}: kMinus lies above kPlus. Swap them.`);
  return {
    at(K) {
      const [holds, runs] = [kMinus.cumulative(K), kPlus.cumulative(K)];
      return { recedes: 1 - holds, trapped: Math.max(0, holds - runs), runs };
    },
    range: () => [kMinus.quantile(1e-3), kPlus.quantile(1 - 1e-3)],
  };
}

function bySampling(table: Table, warnings: string[]): Source {
  const names = ["kMinus", "kPlus"].map((name) => checkColumn(CALLER, table, "the range of trapping", name));
  const [{ values: lower, sets }, { values: upper }] = samplesOf(CALLER, table, names, warnings);
  if (lower.some((value, k) => value > upper[k])) throw new RangeError(`${CALLER}: a row has kMinus above kPlus.`);
  const [count, lows, highs] = [lower.length, lower.toSorted(), upper.toSorted()];
  const shareUpTo = (sorted: Float64Array, K: number): number => (intervalOf(sorted, K, -1, count - 1) + 1) / count;
  return {
    at(K) {
      const [holds, runs] = [shareUpTo(lows, K), shareUpTo(highs, K)];
      const shares = [1 - holds, holds - runs, runs];
      const [recedesError, trappedError, runsError] = shares.map((share, fate) =>
        sets
          ? errorOfMean({
              values: lower.map((own, k) => Number(Number(own <= K) + Number(upper[k] <= K) === fate)),
              sets,
            })
          : Math.sqrt((share * (1 - share)) / (count - 1)),
      );
      return { recedes: shares[0], trapped: shares[1], runs, recedesError, trappedError, runsError };
    },
    range: () => [lows[Math.floor(1e-3 * count)], highs[count - 1 - Math.floor(1e-3 * count)]],
  };
}

/**
 * The probabilities that a crack recedes, is trapped or runs, when its potential is uncertain (Buze, Woolley and Mihai, 2022,
 * SIAM J. Appl. Math.). Give samples of K− and K+ as a table with the columns `kMinus` and `kPlus`, or their two laws.
 *
 * @param options.K The stress intensity factors of the table, in eV/Å^(3/2). Default: 101 over the range that matters.
 * @example
 * crackProbabilities({ kMinus: gammaLaw({ mean: 25, deviation: 2 }), kPlus: gammaLaw({ mean: 28, deviation: 2 }) }).at(27).runs;
 */
export function crackProbabilities(
  range: TableData | { kMinus: Law; kPlus: Law },
  options: { K?: ArrayLike<number> } = {},
): CrackProbabilities {
  checkOptions(CALLER, options, ["K"]);
  const [laws, warnings]: [Partial<Record<"kMinus" | "kPlus", Law>>, string[]] = [(range ?? {}) as object, []];
  if (typeof laws.kPlus === "number")
    throw new TypeError(
      `${CALLER}: this is a single crack. Give a table of many, as from sweep, or laws for K− and K+.`,
    );
  const method = laws.kMinus?.cumulative || laws.kPlus?.cumulative ? "quadrature" : "sampling";
  const lawOf = (name: "kMinus" | "kPlus"): Law => checkLaw(CALLER, name, laws[name], "cumulative", "quantile");
  const source =
    method === "quadrature"
      ? byQuadrature(lawOf("kMinus"), lawOf("kPlus"))
      : bySampling(toTable(CALLER, range as TableData), warnings);
  const levels = options.K === undefined ? linspace(...source.range(), 101) : checkNumbers(CALLER, "K", options.K);
  if (levels.length === 0) throw new RangeError(`${CALLER}: K is empty.`);
  const probabilities: CrackProbabilities = {
    ...{ method, warnings },
    table: createTable(
      Array.from(levels, (K) => ({ K, ...source.at(K) })),
      { units: { K: K_UNIT } },
    ),
    at: (K) => source.at(checkFinite("at", "K", K)),
    plot: () => probabilityChart(probabilities),
  };
  return asResult(probabilities, () => ({
    title: `The fate of a crack, by ${method}`,
    facts: [
      {
        label: "largest tabulated chance of trapping",
        value: probabilities.table.array("trapped").reduce((a, b) => Math.max(a, b)),
      },
    ],
    chart: probabilities.plot(),
  }));
}
