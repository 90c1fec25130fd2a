import { describeValue } from "../../core/checks.ts";
import { checkChoice, checkOptions } from "../../core/options.ts";
import { meanOf } from "../../numerics/arrays.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { checkColumn, createTable, toTable, unitsOf, type Table, type TableData } from "../../present/table.ts";
import { errorOfMean, numericColumns, samplesOf, type Samples } from "./monte-carlo-error.ts";
import { convergenceChart, describeSummary, eachOf, histogramChart } from "./summary-view.ts";

/** What the samples say of one quantity. Each `…Error` is a Monte Carlo standard error, and shrinks with more samples. */
export interface Statistics {
  readonly count: number;
  readonly mean: number;
  readonly meanError: number;
  /** The standard deviation: the uncertainty of the quantity itself. */
  readonly deviation: number;
  readonly deviationError: number;
  /** The share `coverage` of the samples lies from `low` to `high`. */
  readonly low: number;
  readonly lowError: number;
  readonly median: number;
  readonly medianError: number;
  readonly high: number;
  readonly highError: number;
}

export interface SampleSummary {
  readonly quantities: Readonly<Record<string, Statistics>>;
  readonly coverage: number;
  /** A row for each quantity. */
  readonly table: Table;
  readonly warnings: string[];
  /** The mean of the first `count` samples with its `error`, for counts that grow by √2. */
  convergence(quantity: string): Table;
  /** The histogram of one quantity, or of each. */
  plot(quantity?: string): Chart;
  /** The mean and its error against the number of samples, of one quantity or of each. */
  plotConvergence(quantity?: string): Chart;
}

export interface SummaryOptions {
  /** Default: all that hold numbers. One of true and false gives a probability. */
  columns?: readonly string[];
  /** The share of the samples between `low` and `high`. Default 0.95. */
  coverage?: number;
}

function statisticsOf({ values, sets }: Samples, coverage: number): Statistics {
  const [count, mean, sorted] = [values.length, meanOf(values), values.toSorted()];
  const squares = values.map((value) => (value - mean) ** 2);
  const deviation = sorted[0] === sorted[count - 1] ? 0 : Math.sqrt((meanOf(squares) * count) / (count - 1));
  const quantile = (probability: number): number => {
    const place = Math.max(0, Math.min(1, probability)) * (count - 1);
    const below = Math.min(count - 2, Math.floor(place));
    return sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
  };
  const [[low, lowError], [median, medianError], [high, highError]] = [-coverage, 0, coverage].map((side) => {
    const probability = (1 + side) / 2;
    const level = quantile(probability);
    // However even the samples, they place a probability no better than to one of them.
    const error = Math.max(errorOfMean({ values: values.map((value) => Number(value <= level)), sets }), 1 / count);
    return [level, (quantile(probability + error) - quantile(probability - error)) / 2];
  });
  return {
    ...{ count, mean, meanError: deviation && errorOfMean({ values, sets }) },
    ...{ deviation, deviationError: deviation && errorOfMean({ values: squares, sets }) / (2 * deviation) },
    ...{ low, lowError, median, medianError, high, highError },
  };
}

function runningMeans({ values, sets }: Samples, unit: string | undefined): Table {
  const least = Math.min(values.length, sets ? new Set(Array.from(sets)).size : 8);
  const rows: { count: number; mean: number; error: number }[] = [];
  for (let k = 0, count = values.length; count >= least; count = Math.round(values.length / Math.SQRT2 ** ++k)) {
    const first = { values: values.subarray(0, count), sets };
    if (rows[0]?.count !== count) rows.unshift({ count, mean: meanOf(first.values), error: errorOfMean(first) });
  }
  return createTable(rows, { units: { mean: unit, error: unit } });
}

/**
 * The mean, deviation and quantiles of each column of samples, with Monte Carlo error bars. Rows count as independent, unless
 * the table has the column `replicate` that Latin hypercube and Sobol' samples bring.
 *
 * @example
 * const samples = sampleLennardJones({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05, count: 100 });
 * summarizeSamples(await sweep(samples, (row) => ({ B: equationOfState(bulk("Ar"), lennardJones(row)).bulkModulus })));
 */
export function summarizeSamples(samples: TableData, options: SummaryOptions = {}): SampleSummary {
  const caller = "summarizeSamples";
  const source = toTable(caller, samples);
  checkOptions(caller, options, ["columns", "coverage"]);
  const { columns = numericColumns(source), coverage = 0.95 } = options;
  if (!(typeof coverage === "number" && coverage > 0 && coverage < 1))
    throw new RangeError(`${caller}: coverage must lie between 0 and 1, but got ${describeValue(coverage)}.`);
  const names = [columns].flat().map((name) => checkColumn(caller, source, "columns", name));
  if (names.length === 0) throw new RangeError(`${caller}: there is no column of numbers to summarize.`);
  const [units, warnings]: [Map<string, string>, string[]] = [new Map(Object.entries(unitsOf(source))), []];
  const found = new Map(names.map((name) => [name, samplesOf(caller, source, [name], warnings)[0]]));
  const quantities = Object.fromEntries([...found].map(([name, own]) => [name, statisticsOf(own, coverage)]));
  const varying = names.filter((name) => quantities[name].deviation > 0);
  const shown = (who: string, name: string | undefined): string[] =>
    name !== undefined ? [checkChoice(who, "quantity", name, names)] : varying.length > 0 ? varying : names;
  const summary: SampleSummary = {
    ...{ quantities, coverage, warnings },
    table: createTable(names.map((name) => ({ quantity: name, unit: units.get(name) ?? "", ...quantities[name] }))),
    convergence: (name) =>
      runningMeans(found.get(checkChoice("convergence", "quantity", name, names))!, units.get(name)),
    plot: (name) =>
      eachOf(shown("plot", name), "Samples", (own, frame) =>
        histogramChart(own, found.get(own)!.values, units.get(own), frame),
      ),
    plotConvergence: (name) =>
      eachOf(shown("plotConvergence", name), "Convergence of the mean", (own, frame) =>
        convergenceChart(own, summary.convergence(own), frame),
      ),
  };
  return asResult(summary, () => describeSummary(summary));
}
