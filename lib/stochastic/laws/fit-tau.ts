import { checkPositive } from "../../core/checks.ts";
import { meanOf } from "../../numerics/arrays.ts";
import { bisect } from "../../numerics/bisect.ts";
import { logMinusDigamma } from "../../numerics/special.ts";
import { panels, type Chart } from "../../present/plot.ts";
import { asResult } from "../../present/result.ts";
import { createTable, toTable, unitsOf, type Table, type TableData } from "../../present/table.ts";
import { converter } from "../../present/units.ts";
import { kolmogorovSmirnov } from "./kolmogorov-smirnov.ts";
import { LEAST_TAU, lennardJonesLaws } from "./lennard-jones-laws.ts";

export interface TauFit {
  readonly tau: number;
  /** The standard error, from the curvature of the likelihood. */
  readonly tauError: number;
  /** The relative deviation of ε that τ implies, 1/√(1 − τ). */
  readonly spread: number;
  /** The mean of ε, and one over the mean of 1/σ, as `sampleLennardJones` takes them. A column that was not given has NaN. */
  readonly around: { epsilon: number; sigma: number };
  /** For each parameter: the deviation of the values, that of its law, and the p-value of `kolmogorovSmirnov`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The values' histograms under the laws. */
  plot(): Chart;
}

/** ε^1 has the shape 1 − τ, and σ^−1 the shape 1 − 2τ. */
const PARAMETERS = [
  { name: "epsilon", unit: "eV", power: 1, rate: 1 },
  { name: "sigma", unit: "Å", power: -1, rate: 2 },
] as const;
const LEAST_P_VALUE = 0.05;

function valuesOf(table: Table, name: string, unit: string): number[] {
  const toOwnUnit = converter("fitTau", unitsOf(table)[name] ?? unit, unit);
  const values = Array.from(table.array(name), (value, row) =>
    value === null || value === undefined ? [] : toOwnUnit(checkPositive("fitTau", `${name}[${row}]`, value)),
  ).flat();
  if (values.length < 3) throw new RangeError(`fitTau: give at least 3 values of ${name}, but got ${values.length}.`);
  return values;
}

/**
 * The τ of `lennardJonesLaws` under which a list of parameters is most likely, such as those that several authors have
 * fitted. `data` has the columns `epsilon`, `sigma` or both, in eV and Å unless the table has other units.
 *
 * @example
 * const { around, tau } = fitTau(readTable("argon-parameters.csv"));
 * sampleLennardJones({ around, tau, count: 1000 });
 */
export function fitTau(data: TableData): TauFit {
  const source = toTable("fitTau", data);
  const given = PARAMETERS.filter(({ name }) => source.columnNames().includes(name)).map((parameter) => {
    const values = valuesOf(source, parameter.name, parameter.unit);
    const variates = values.map((value) => value ** parameter.power);
    const mean = meanOf(variates);
    const meanLog = meanOf(variates.map((x) => Math.log1p(x / mean - 1) - (x / mean - 1)));
    return { ...parameter, values, center: mean ** parameter.power, meanLog };
  });
  if (given.length === 0)
    throw new RangeError(`fitTau: give the column epsilon, sigma or both. The columns are: ${source.columnNames()}.`);
  // The slope of the log-likelihood in −τ.
  const slopeAt = (tau: number): number =>
    given.reduce(
      (sum, own) => sum + own.values.length * own.rate * (logMinusDigamma(1 - own.rate * tau) + own.meanLog),
      0,
    );
  const [least, most] = [LEAST_TAU, 0.5 - 1e-9];
  if (slopeAt(least) >= 0) throw new RangeError("fitTau: the values do not differ, so no law fits them.");
  if (slopeAt(most) <= 0) throw new RangeError("fitTau: the values spread more widely than any τ below 1/2 allows.");
  const tau = 0.5 - Math.exp(bisect((s) => slopeAt(0.5 - Math.exp(s)), Math.log(0.5 - most), Math.log(0.5 - least)));
  const step = 1e-4 * (0.5 - tau);
  const [epsilon, sigma] = PARAMETERS.map(({ name }) => given.find((own) => own.name === name)?.center ?? NaN);
  const laws = lennardJonesLaws({ around: { epsilon: epsilon || 1, sigma: sigma || 1 }, tau });
  const rows = given.map(({ name, unit, values }) => {
    const mean = meanOf(values);
    return {
      ...{ parameter: name, unit, count: values.length },
      deviation: Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2))),
      deviationOfLaw: laws[name].deviation,
      pValue: kolmogorovSmirnov(values, laws[name]).pValue,
    };
  });
  const fit: TauFit = {
    tau,
    tauError: Math.sqrt((2 * step) / (slopeAt(tau + step) - slopeAt(tau - step))),
    spread: 1 / Math.sqrt(1 - tau),
    around: { epsilon, sigma },
    table: createTable(rows),
    warnings: rows
      .filter((row) => row.pValue < LEAST_P_VALUE || Math.abs(Math.log(row.deviation / row.deviationOfLaw)) > Math.LN2)
      .map(
        ({ parameter }) =>
          `The values of ${parameter} do not follow this law. One τ ties the spreads of ε and σ together; with sampleParameters each may have its own.`,
      ),
    plot: () =>
      panels(
        given.map(({ name, values }) => laws[name].plot({ samples: values, xTitle: name, width: 280, height: 200 })),
      ),
  };
  return asResult(fit, () => ({
    title: "Maximum-entropy laws of the Lennard-Jones parameters",
    facts: [
      { label: "τ", value: tau, error: fit.tauError },
      { label: "spread", value: fit.spread },
      ...given.map(({ name, center, unit }) => ({ label: `around.${name}`, value: center, unit })),
    ],
    table: fit.table,
    chart: fit.plot(),
  }));
}
