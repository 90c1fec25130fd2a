import { describeValue } from "../../core/checks.ts";
import { maxAbs, meanOf } from "../../numerics/arrays.ts";
import { plot, type Chart } from "../../present/plot.ts";
import { asResult } from "../../present/result.ts";
import { createTable, unitsOf, type Row, type Table } from "../../present/table.ts";
import { CURVES, type Run } from "./runs/result.ts";

export interface Comparison {
  /**
   * A row a run, over the range that all runs have (for a force, before any bond breaks): its `mode`; the `last` force or deflection; the
   * relative differences from the reference there (`lastError`) and of the mean (`meanError`); and the `largestError`
   * anywhere, as a share of the reference's largest value.
   */
  readonly table: Table;
  /** The rows under load of all runs, with their `mode`. */
  readonly curves: Table;
  readonly warnings: string[];
  plot(): Chart;
}

const CALLER = "bridging.compare";

/**
 * Sets runs of one experiment beside each other. The reference is the run of the mode `"atoms"`, or else the first.
 *
 * @example
 * const sheet = bridging.problem(monolayer("graphene"), builtinPotential("lindsay-broido"), { size: 36 });
 * bridging.compare(["atoms", "three-layer"].map((mode) => bridging.bend(sheet, { mode, force: 4, duration: 100, equilibrationTime: 0 })));
 */
export function compare(runs: readonly Run[]): Comparison {
  const experiment = Array.isArray(runs) ? (runs[0] as Run | undefined)?.experiment : undefined;
  if (!experiment || experiment === "equilibration" || runs.some((run) => run?.experiment !== experiment))
    throw new TypeError(
      `${CALLER}: give a list of runs of one experiment with a load, but got ${describeValue(runs)}.`,
    );
  const { x, y } = CURVES[experiment];
  const curves = runs.map(({ table, loadedFrom }): Row[] =>
    (table.objects() as Row[])
      .filter(({ time }) => time > loadedFrom)
      .map((row) => ({ ...row, time: row.time - loadedFrom })),
  );
  // A force falls at random once bonds break; a deflection goes on.
  const whole = curves.map((rows) => {
    const torn = y === "force" ? rows.findIndex((row) => row.brokenBonds > 0) : -1;
    return torn < 0 ? rows : rows.slice(0, torn);
  });
  if (whole.some((rows) => rows.length < 2))
    throw new RangeError(`${CALLER}: each run needs two rows under load before its first bond breaks.`);
  const sign = Math.sign(whole[0][1][x] - whole[0][0][x]);
  const end = Math.min(...whole.map((rows) => sign * rows.at(-1)[x]));
  const reference = Math.max(
    0,
    runs.findIndex(({ mode }) => mode === "atoms"),
  );
  const places = whole[reference].map((row) => row[x] as number).filter((place) => sign * place <= end + 1e-12);
  if (places.length === 0)
    throw new RangeError(`${CALLER}: one run ends before the reference's first row. Give them the same load and rows.`);
  const values = whole.map((rows) =>
    places.map((place) => {
      const k = Math.max(1, (rows.findIndex((row) => sign * row[x] >= sign * place) + 1 || rows.length) - 1);
      return (
        rows[k - 1][y] + ((rows[k][y] - rows[k - 1][y]) * (place - rows[k - 1][x])) / (rows[k][x] - rows[k - 1][x])
      );
    }),
  );
  const names = runs.map(({ mode }, k) =>
    runs.findIndex((run) => run.mode === mode) === k ? mode : `${mode} ${k + 1}`,
  );
  const [expected, units] = [values[reference], unitsOf(runs[0].table)];
  const table = createTable(
    values.map((own, k) => ({
      mode: names[k],
      [x]: places.at(-1),
      last: own.at(-1),
      lastError: own.at(-1)! / expected.at(-1)! - 1,
      meanError: meanOf(own) / meanOf(expected) - 1,
      largestError: maxAbs(own.map((value, row) => value - expected[row])) / maxAbs(expected),
    })),
    { units: { ...(units[x] && { [x]: units[x] }), last: units[y] } },
  );
  const joined = createTable(
    curves.flatMap((rows, k) =>
      rows.map((row) => ({ mode: names[k], [x]: row[x], [y]: row[y], brokenBonds: row.brokenBonds })),
    ),
    { units: { ...(units[x] && { [x]: units[x] }), [y]: units[y] } },
  );
  const comparison: Comparison = {
    table,
    curves: joined,
    warnings: runs.flatMap(({ warnings }, k) => warnings.map((warning) => `${names[k]}: ${warning}`)),
    plot: () =>
      plot(joined, {
        x,
        y,
        color: "mode",
        mark: "line",
        xTitle: x === "time" ? "time under load" : x,
        title: `The modes in ${experiment}`,
      }),
  };
  return asResult(comparison, () => ({
    title: `The modes in ${experiment}, against "${names[reference]}"`,
    facts: [],
    table,
    chart: comparison.plot(),
  }));
}
