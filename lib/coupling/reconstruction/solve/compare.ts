import { checkOptions } from "../../../core/options.ts";
import { maxAbs } from "../../../numerics/arrays.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import type { System } from "../system.ts";
import { findElectrons, settingsOf, SOLVE_OPTIONS, solutionOf, type Solution, type SolveOptions } from "./solve.ts";
import { errorChart, profileChart } from "./view.ts";

export interface Comparison {
  readonly direct: Solution;
  /** One for each variant. */
  readonly solutions: readonly Solution[];
  /**
   * A row for the direct solve, and one a variant: `variant`, `unknowns`, `seconds`, `speedup`, `energyError`, and the largest
   * `chargeError` (a share of the cell's charge), `densityError` (a share of the peak) and `forceError`.
   */
  readonly table: Table;
  readonly warnings: string[];
  /** The error of each cell's charge. */
  plot(): Chart;
  plotDensities(): Chart;
}

/** A nearly empty cell's error is measured against this share of the fullest cell's charge. */
const LEAST_CHARGE = 0.01;

/**
 * Sets one or several reconstructions beside the direct solve: their unknowns, times and errors.
 *
 * @example
 * reconstruction.compare(reconstruction.chain({ count: 11, spacing: 0.1 }), [{ spacing: 4 }, { spacing: 4, weights: "quadratic" }]);
 */
export function compare(system: System, variants: SolveOptions | readonly SolveOptions[] = {}): Comparison {
  const caller = "reconstruction.compare";
  const given: SolveOptions[] = [variants].flat();
  if (given.length === 0) throw new RangeError(`${caller}: give at least one variant.`);
  for (const options of given) checkOptions(caller, options, SOLVE_OPTIONS);
  const limits = given.flatMap(({ maxIterations }) => maxIterations ?? []);
  const maxIterations = limits.length > 0 ? Math.max(...limits) : undefined;
  const all = [{ method: "direct", maxIterations }, ...given].map((options) => settingsOf(caller, system, options));
  const found = all.map(findElectrons);
  const [solutions, exact, { units }] = [found.map((own, k) => solutionOf(all[k], own)), found[0].state, all[0].engine];
  const plain = given.map(
    ({ weights = "linear" }, k) => `${typeof weights === "string" ? weights : "own weights"}, ${all[k + 1].method}`,
  );
  const names = [
    "direct",
    ...plain.map((name, k) => (plain.indexOf(name) === plain.lastIndexOf(name) ? name : `${name} (${k + 1})`)),
  ];
  const least = LEAST_CHARGE * maxAbs(exact.cellCharges);
  const chargeErrors = found.map(({ state }) =>
    state.cellCharges.map(
      (charge, cell) => (charge - exact.cellCharges[cell]) / Math.max(least, exact.cellCharges[cell]),
    ),
  );
  const distance = (a: Float64Array, b: Float64Array): number => maxAbs(a.map((value, k) => value - b[k]));
  const table = createTable(
    found.map(({ state, seconds }, k) => ({
      variant: names[k],
      unknowns: solutions[k].unknowns,
      seconds,
      speedup: found[0].seconds / seconds,
      energyError: (state.energy - exact.energy) * units.energy,
      chargeError: maxAbs(chargeErrors[k]),
      densityError: distance(state.density, exact.density) / maxAbs(exact.density),
      forceError: (distance(state.forces, exact.forces) * units.energy) / units.length,
    })),
    { units: { seconds: "s", energyError: units.energyName, forceError: `${units.energyName}/${units.lengthName}` } },
  );
  const errors = chargeErrors
    .slice(1)
    .flatMap((own, k) => Array.from(own, (error, cell) => ({ variant: names[k + 1], cell, error: 100 * error })));
  const comparison: Comparison = {
    direct: solutions[0],
    solutions: solutions.slice(1),
    table,
    warnings: [...new Set(solutions.flatMap(({ warnings }) => warnings))],
    plot: () => errorChart(system, createTable(errors, { units: { error: "%" } })),
    plotDensities: () =>
      profileChart(
        system,
        solutions.map(({ profile }, k) => [names[k], profile]),
      ),
  };
  return asResult(comparison, () => ({
    title: `Reconstruction of ${system.name}`,
    facts: [{ label: "direct energy", value: solutions[0].energy.toFixed(6), unit: units.energyName }],
    table,
    chart: comparison.plot(),
  }));
}
