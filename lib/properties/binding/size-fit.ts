import { checkFinite, checkInteger, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { linspace } from "../../numerics/vectors.ts";
import { fitCurve } from "../../present/fit-curve.ts";
import { layer, plot, type Chart } from "../../present/plot.ts";
import { asResult } from "../../present/result.ts";
import { checkColumn, createTable, toTable, unitsOf, type Table, type TableData } from "../../present/table.ts";

const TERMS = ["bulk", "surface", "edge", "corner"] as const;
type Coefficients = Readonly<Record<(typeof TERMS)[number], number>>;

/** The coefficients have the unit of the quantity. Those of terms that were left out are zero. */
export interface SizeFit extends Coefficients {
  /** From the scatter about the curve. They are NaN with as many terms as clusters. */
  readonly errors: Coefficients;
  /** The clusters, with the columns `fit` and `residual`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The fitted quantity for a number of atoms. */
  at(atomCount: number): number;
  /** The quantity against n^(−1/3). */
  plot(): Chart;
}

export interface SizeFitOptions {
  /** The column of the quantity, such as the binding energy an atom. */
  y: string;
  /** The column of the number of atoms. Default `"atoms"`. */
  atoms?: string;
  /** How many terms to keep, from 2 to 4. Default: one fewer than there are clusters, within those limits. */
  terms?: number;
}

/**
 * Extrapolates a quantity from clusters of n atoms to the bulk: bulk + surface n^(−1/3) + edge n^(−2/3) + corner/n (Gavini,
 * Knap, Bhattacharya and Ortiz, 2007, J. Mech. Phys. Solids 55, 669, Eq. 29).
 *
 * @example
 * fitClusterSizes({ atoms: [14, 172, 666], energy: [-0.976, -1.438, -1.562] }, { y: "energy" }).bulk;
 */
export function fitClusterSizes(data: TableData, options: SizeFitOptions): SizeFit {
  const caller = "fitClusterSizes";
  const source = toTable(caller, data);
  checkOptions(caller, options, ["y", "atoms", "terms"]);
  const [atoms, y] = [
    checkColumn(caller, source, "atoms", options.atoms ?? "atoms"),
    checkColumn(caller, source, "y", options.y),
  ];
  const counts = source.array(atoms).map((count, row) => checkPositive(caller, `${atoms} in row ${row}`, count));
  source.array(y).forEach((value, row) => checkFinite(caller, `${y} in row ${row}`, value));
  const sizes = new Set(counts).size;
  const count = checkInteger(caller, "terms", options.terms ?? Math.max(2, Math.min(4, sizes - 1)), 2, 4);
  if (sizes < count)
    throw new RangeError(`${caller}: ${count} terms need as many sizes of cluster, but there are ${sizes}.`);
  const kept = TERMS.slice(0, count);
  const series = (n: number, own: Partial<Coefficients>): number =>
    kept.reduce((sum, name, power) => sum + own[name]! * n ** (-power / 3), 0);
  const start = Object.fromEntries(kept.map((name) => [name, 0])) as Coefficients;
  const { parameters, errors, table, warnings, at } = fitCurve(source, series, { x: atoms, y, start });
  const none = { bulk: 0, surface: 0, edge: 0, corner: 0 };
  const unit = unitsOf(source)[y];
  const drawn = (ns: number[], values: number[], mark: string, label: string): Chart =>
    plot(createTable({ size: ns.map((n) => n ** (-1 / 3)), value: values }, { units: { value: unit } }), {
      ...{ x: "size", y: "value", mark, label },
      ...{ xTitle: "1 / ∛atoms", yTitle: y, title: "From clusters to the bulk" },
    });
  const fit: SizeFit = {
    ...{ ...none, ...parameters, errors: { ...none, ...errors }, table, warnings, at },
    plot() {
      const ns = linspace(0, Math.min(...counts) ** (-1 / 3), 50).map((size) => size ** -3);
      return layer(drawn(ns, ns.map(at), "line", "fit"), drawn(counts, source.array(y), "point", "clusters"));
    },
  };
  return asResult(fit, () => ({
    title: `Fit of ${y} against the size of the cluster`,
    facts: kept.map((label) => ({ label, value: fit[label], error: fit.errors[label], unit })),
    chart: fit.plot(),
  }));
}
