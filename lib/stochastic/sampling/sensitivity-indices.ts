import { checkInteger } from "../../core/checks.ts";
import { checkChoice, checkOptions } from "../../core/options.ts";
import { meanOf } from "../../numerics/arrays.ts";
import { SOBOL_DIMENSIONS } from "../../numerics/sobol.ts";
import { sweep, SWEEP_SETTINGS, type SweepSettings } from "../../parallel/sweep.ts";
import type { Chart } from "../../present/chart.ts";
import { formatCount } from "../../present/format.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Row, type Table } from "../../present/table.ts";
import { errorOfMean, isSample, numericColumns, ONE_SET } from "./monte-carlo-error.ts";
import { parametersAt, randomNames, type ParameterLaws } from "./sample-parameters.ts";
import { describeSensitivity, eachOf, sensitivityChart } from "./summary-view.ts";
import { SAMPLING_OPTIONS, unitPoints, type SamplingOptions } from "./unit-points.ts";

/** Shares of a result's variance, with their Monte Carlo standard errors. */
export interface SensitivityIndex {
  /** What would go if this parameter were known. */
  readonly firstOrder: number;
  readonly firstOrderError: number;
  /** What would be left if all the others were known. It includes the parameter's interactions. */
  readonly total: number;
  readonly totalError: number;
}

export interface Sensitivity {
  /** By quantity, and then by parameter. */
  readonly indices: Readonly<Record<string, Readonly<Record<string, SensitivityIndex>>>>;
  /** A row for each quantity and parameter. */
  readonly table: Table;
  /** The first `count` rows of the sweep, which are ordinary samples, for `summarizeSamples`. */
  readonly samples: Table;
  readonly warnings: string[];
  plot(quantity?: string): Chart;
}

export interface SensitivityOptions<Shared> extends SamplingOptions, SweepSettings<Shared> {
  /** The units of what the function returns. */
  units?: Readonly<Record<string, string>>;
}

/** @param blocks The results at the points A, at B, and at A with each parameter in turn from B. */
function indicesOf([a, b, ...mixed]: Float64Array[], sets: ArrayLike<unknown> | undefined): SensitivityIndex[] {
  const mean = (meanOf(a) + meanOf(b)) / 2;
  const squares = a.map((value, k) => ((value - mean) ** 2 + (b[k] - mean) ** 2) / 2);
  const variance = meanOf(squares);
  const shareOf = (terms: Float64Array): number[] => {
    const share = meanOf(terms) / variance;
    return [share, errorOfMean({ values: terms.map((term, k) => (term - share * squares[k]) / variance), sets })];
  };
  return mixed.map((own) => {
    const [firstOrder, firstOrderError] = shareOf(own.map((value, k) => (b[k] - mean) * (value - a[k])));
    const [total, totalError] = shareOf(own.map((value, k) => (value - a[k]) ** 2 / 2));
    return { firstOrder, firstOrderError, total, totalError };
  });
}

/**
 * Sobol' indices: how much of the variance of each result is due to each parameter (Saltelli et al., 2010, Comput. Phys.
 * Commun. 181, 259). `compute` is as in `sweep`, and is called `count` × (2 + the number of laws) times. The default `method`
 * is `"sobol"`.
 *
 * @example
 * const laws = lennardJonesLaws({ around: { epsilon: 0.0104, sigma: 3.4 }, spread: 0.05 });
 * const constants = ({ epsilon, sigma }) => triangularLattice(lennardJones({ epsilon, sigma }));
 * await sensitivityIndices({ epsilon: laws.epsilon, sigma: laws.sigma }, constants, { count: 64 });
 */
export async function sensitivityIndices<Shared extends object = Row>(
  laws: ParameterLaws,
  compute: (row: Row, shared: Shared, index: number) => unknown,
  options: SensitivityOptions<Shared>,
): Promise<Sensitivity> {
  const caller = "sensitivityIndices";
  const names = randomNames(caller, laws);
  checkOptions(caller, options, [...SAMPLING_OPTIONS, ...SWEEP_SETTINGS, "units"]);
  const { count, seed, method, replicates, ...settings } = options;
  checkInteger(caller, "count", count, 8, Math.floor(1e8 / names.length / (names.length + 2)));
  const usual = 2 * names.length > SOBOL_DIMENSIONS ? "latin-hypercube" : "sobol";
  const { coordinates, replicate } = unitPoints(caller, 2 * names.length, { count, seed, method, replicates }, usual);
  const blockCount = names.length + 2;
  const stacked = names.map((_, own) => {
    const values = new Float64Array(blockCount * count);
    for (let block = 0; block < blockCount; block++)
      values.set(coordinates[block === 1 || block === own + 2 ? names.length + own : own], block * count);
    return values;
  });
  const sets = replicate && new Int32Array(blockCount * count).map((_, row) => replicate[row % count]);
  const results = await sweep(parametersAt(laws, stacked, sets), compute, settings);

  const warnings = replicates === 1 ? [ONE_SET] : [];
  const found = numericColumns(results).flatMap((quantity): [string, Record<string, SensitivityIndex>][] => {
    if (Object.hasOwn(laws, quantity)) return [];
    const column = results.array(quantity);
    const all = Array.from({ length: blockCount }, (_, block) => column.slice(block * count, (block + 1) * count));
    const rows = [...all[0].keys()].filter((row) => all.every((block) => isSample(block[row])));
    const blocks = all.map((block) => Float64Array.from(rows, (row) => Number(block[row])));
    if (rows.length < count)
      warnings.push(
        `${formatCount(count - rows.length)} of ${formatCount(count)} samples lack a value of ${quantity}. They are left out, which may bias its indices.`,
      );
    if (rows.length < 2 || blocks.slice(0, 2).every((block) => block.every((value) => value === blocks[0][0]))) {
      warnings.push(`${quantity} does not vary, so it has no indices.`);
      return [];
    }
    const indices = indicesOf(blocks, replicate && rows.map((row) => replicate[row]));
    return [[quantity, Object.fromEntries(names.map((name, k) => [name, indices[k]]))]];
  });
  if (found.length === 0)
    throw new RangeError(`${caller}: the function gave no number that varies. Return such as (row) => ({ B: … }).`);
  const quantities = found.map(([quantity]) => quantity);
  const sensitivity: Sensitivity = {
    indices: Object.fromEntries(found),
    table: createTable(
      found.flatMap(([quantity, own]) => names.map((parameter) => ({ quantity, parameter, ...own[parameter] }))),
    ),
    samples: results.slice(0, count),
    warnings,
    plot: (name) =>
      eachOf(
        name === undefined ? quantities : [checkChoice("plot", "quantity", name, quantities)],
        "Sensitivity",
        (own, frame) => sensitivityChart(sensitivity, own, frame),
      ),
  };
  return asResult(sensitivity, () => describeSensitivity(sensitivity, results.numRows()));
}
