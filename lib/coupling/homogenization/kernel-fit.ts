// A kernel in local form: a rational function of k², of which each term is one Helmholtz equation.
import { checkInteger, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import type { Complex } from "../../numerics/complex.ts";
import { leastSquares } from "../../numerics/least-squares.ts";
import { linearSolver } from "../../numerics/linear-fit.ts";
import { linspace } from "../../numerics/vectors.ts";
import { lindhardExcess } from "../../ofdft/terms/wang-teter.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { kernelChart } from "./view.ts";

/** P k²/(k² + Q), and its complex conjugate. */
export interface KernelPair {
  readonly P: Complex;
  readonly Q: Complex;
}

export interface KernelFit {
  /** For k in units of the kernel's own wavenumber. Each is `[real, imaginary]`. */
  readonly pairs: readonly KernelPair[];
  /** The largest error of the fit, as a share of the largest value of the kernel. */
  readonly error: number;
  /** `eta`, `exact` and `local`. */
  readonly table: Table;
  readonly warnings: string[];
  at(eta: number): number;
  plot(): Chart;
}

const USUAL_PAIRS = 3;
const ETAS = [...linspace(0.02, 3, 150), ...linspace(3.2, 12, 30), 20, 50, 100];
const POOR_FIT = 0.05;

export function localKernel(pairs: readonly KernelPair[], squared: number): number {
  let total = 0;
  for (const { P, Q } of pairs)
    total += (2 * squared * (P[0] * (squared + Q[0]) + P[1] * Q[1])) / ((squared + Q[0]) ** 2 + Q[1] ** 2);
  return total;
}

/** The P are linear, so only the Q are searched for. */
function bestPairs(values: readonly number[], count: number): KernelPair[] {
  const pairsAt = (parameters: readonly number[]): KernelPair[] => {
    const poles = Array.from({ length: count }, (_, j): Complex => [parameters[2 * j], parameters[2 * j + 1]]);
    const units = poles.flatMap((Q): KernelPair[] => [
      { P: [1, 0], Q },
      { P: [0, 1], Q },
    ]);
    const found = linearSolver(ETAS.map((eta) => units.map((unit) => localKernel([unit], eta * eta))))?.fit(
      values,
    ).coefficients;
    return poles.map((Q, j) => ({ Q, P: found ? [found[2 * j], found[2 * j + 1]] : [0, 0] }));
  };
  const residualsOf = (parameters: readonly number[]): Float64Array => {
    const pairs = pairsAt(parameters);
    return Float64Array.from(ETAS, (eta, k) => localKernel(pairs, eta * eta) - values[k]);
  };
  // The poles start ever nearer to η = 1, where Lindhard's function has its kink.
  const start = Array.from({ length: count }, (_, j) => [-Math.cos(2 / 3 ** j), Math.sin(2 / 3 ** j)]).flat();
  return pairsAt(
    leastSquares(
      residualsOf,
      start,
      start.map(() => 1),
    ).parameters,
  );
}

/** By their count. */
const lindhardPairs: KernelPair[][] = [];

/**
 * Fits K(η) ≈ Σ P η²/(η² + Q) with complex conjugate pairs, so that K∗p = Σ (ϕ + P p) with −Δϕ + Q ϕ + P Q p = 0 (Choly and
 * Kaxiras, 2002, Solid State Commun. 121, 281).
 * @param options.kernel A function that vanishes at zero and changes around η = 1. Default: Wang and Teter's, of η = k/2k_F.
 * @param options.pairs From 1 to 4. Default 3.
 *
 * @example
 * homogenization.fitKernel({ pairs: 2 }).error;
 */
export function fitKernel(options: { kernel?(eta: number): number; pairs?: number } = {}): KernelFit {
  const caller = "homogenization.fitKernel";
  checkOptions(caller, options, ["kernel", "pairs"]);
  const [{ kernel = lindhardExcess }, count] = [
    options,
    checkInteger(caller, "pairs", options.pairs ?? USUAL_PAIRS, 1, 4),
  ];
  if (typeof kernel !== "function")
    throw new TypeError(`${caller}: kernel must be a function, but got ${describeValue(kernel)}.`);
  const values = ETAS.map((eta) => kernel(eta));
  if (!values.every(Number.isFinite) || maxAbs(values) === 0)
    throw new RangeError(`${caller}: the kernel must be finite from η = 0 to 100, and not zero everywhere.`);
  const pairs =
    kernel === lindhardExcess ? (lindhardPairs[count] ??= bestPairs(values, count)) : bestPairs(values, count);
  const at = (eta: number): number => localKernel(pairs, eta * eta);
  // The error is measured between the fitted points too.
  const rows = linspace(0, 4, 801).map((eta) => ({ eta, exact: eta && kernel(eta), local: at(eta) }));
  const error =
    maxAbs([...rows.map(({ exact, local }) => local - exact), ...ETAS.map((eta, k) => at(eta) - values[k])]) /
    maxAbs(values);
  const table = createTable(rows);
  const warnings =
    error < POOR_FIT ? [] : [`The local form misses the kernel by ${(100 * error).toFixed(0)}%. Try more pairs.`];
  const fit: KernelFit = { pairs: structuredClone(pairs), error, table, warnings, at, plot: () => kernelChart(table) };
  return asResult(fit, () => ({
    title: "A kernel in local form",
    facts: [
      { label: "Helmholtz equations", value: 2 * count },
      { label: "largest error", value: 100 * error, unit: "%" },
    ],
    table: createTable(pairs.map(({ P, Q }) => ({ realP: P[0], imaginaryP: P[1], realQ: Q[0], imaginaryQ: Q[1] }))),
    chart: fit.plot(),
  }));
}
