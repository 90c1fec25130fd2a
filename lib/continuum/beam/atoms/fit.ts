import { checkNumbers, checkText } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { maxAbs } from "../../../numerics/arrays.ts";
import { compileFormula } from "../../../numerics/formula.ts";
import { leastSquares } from "../../../numerics/least-squares.ts";
import { inner, rootMeanSquare } from "../../../numerics/linear-fit.ts";
import type { Chart } from "../../../present/chart.ts";
import { asResult } from "../../../present/result.ts";
import { checkColumn, toTable, type Table, type TableData } from "../../../present/table.ts";
import { checkParameters, lawOf, sectionOf, type EnergyForm, type Section } from "../section.ts";
import { MEASURES, MODES, STIFFNESSES, STRAINS, type Stiffnesses } from "../strains.ts";
import { describeFit, fitChart } from "./views.ts";

export interface FitOptions extends EnergyForm {
  /**
   * `"modes"` fits each stiffness to the runs of its own mode, and is the default if the table names them. `"joint"` fits to all
   * rows. An `energy` is always fitted jointly, from its `parameters` as first guesses.
   */
  method?: Choice<"modes" | "joint">;
}

export const FIT_OPTIONS = ["method", "energy", "parameters"] as const;

export interface BeamFit {
  /** Those that the data decide: GA and EA in eV/Å, and EI and GJ in eV Å. */
  readonly stiffnesses: Partial<Stiffnesses>;
  /** Their standard errors, from those of the data. There are none at 0 K, and none with an `energy`. */
  readonly errors: Partial<Stiffnesses>;
  /** With an `energy`: its parameters, and their standard errors from the scatter about the fit. */
  readonly parameters?: Readonly<Record<string, number>>;
  readonly parameterErrors?: Readonly<Record<string, number>>;
  /** For `beam.solve`, if all six stiffnesses are known. */
  readonly section: Section | undefined;
  /** The data. */
  readonly table: Table;
  readonly warnings: string[];
  /** Each resultant against its strain, with the fit. */
  plot(): Chart;
}

/** The points of one mode. */
export interface Curve {
  readonly mode: number;
  readonly strains: number[];
  readonly resultants: number[];
  readonly strainErrors?: number[];
  readonly resultantErrors?: number[];
}

/** Relative to the largest of its kind, or by its work in a row: a strain that is only rounding, or the side effect of another. */
const IDLE = 1e-3;
const POOR_FIT = 0.2;

function curvesOf(caller: string, table: Table, isByMode: boolean): Curve[] {
  const modes = isByMode ? Array.from(table.array(checkColumn(caller, table, "mode", "mode"))) : undefined;
  for (const mode of modes ?? []) checkChoice(caller, "each mode", mode, MODES);
  const [values, errors] = ["", "Error"].map((suffix) =>
    MEASURES.map((name) =>
      suffix && !table.columnNames().includes(name + suffix)
        ? undefined
        : Array.from(checkNumbers(caller, name + suffix, table.array(checkColumn(caller, table, name, name + suffix)))),
    ),
  );
  // Work compares a shear with a curvature, which have different units.
  const works = MODES.map((_, mode) => values[mode]!.map((strain, row) => Math.abs(strain * values[6 + mode]![row])));
  const floor = IDLE * maxAbs(works.flat());
  const doesWork = (mode: number): boolean =>
    works[mode].some((work, row) => work >= IDLE * Math.max(floor, ...works.map((own) => own[row])));
  return MODES.flatMap((name, mode) => {
    if (!modes && !doesWork(mode)) return [];
    const own = (column: number[] | undefined): number[] | undefined =>
      column?.filter((_, row) => !modes || modes[row] === name);
    const [strains, kind] = [own(values[mode])!, values.slice(mode - (mode % 3)).slice(0, 3)];
    if (!(maxAbs(strains) > Math.max(1e-12, modes ? 0 : IDLE * maxAbs(kind.flat() as number[])))) return [];
    return {
      mode,
      strains,
      resultants: own(values[6 + mode])!,
      strainErrors: own(errors[mode]),
      resultantErrors: own(errors[6 + mode]),
    };
  });
}

/** Through the origin. `offset` is the error of the zero of strain, which all points share. */
function slopeOf(
  { strains, resultants, strainErrors, resultantErrors }: Curve,
  offset = 0,
): { slope: number; error?: number } {
  const norm = inner(strains, strains);
  const slope = inner(strains, resultants) / norm;
  if (!resultantErrors) return { slope };
  const parts = strains.map((x, k) =>
    Math.hypot(x * resultantErrors[k], (resultants[k] - 2 * slope * x) * (strainErrors?.[k] ?? 0)),
  );
  const shared = offset * strains.reduce((sum, x, k) => sum + resultants[k] - 2 * slope * x, 0);
  return { slope, error: Math.sqrt(inner(parts, parts) + shared * shared) / norm };
}

/** The formula as a function of the six strains and then of its parameters. */
export function formOf(caller: string, options: FitOptions): ReturnType<typeof compileFormula> | undefined {
  checkChoice(
    caller,
    "method",
    options.method ?? "joint",
    options.energy === undefined ? ["modes", "joint"] : ["joint"],
  );
  const names = Object.keys(checkParameters(caller, options));
  if ((options.energy === undefined) !== (names.length === 0))
    throw new TypeError(`${caller}: an energy and first guesses of its parameters go together.`);
  if (options.energy === undefined) return undefined;
  return compileFormula(caller, checkText(caller, "energy", options.energy), { inputs: [...STRAINS, ...names] });
}

/** Forces and moments each count relative to their own size. */
function fitForm(
  caller: string,
  table: Table,
  form: NonNullable<ReturnType<typeof formOf>>,
  guesses: Record<string, number>,
): Required<Pick<BeamFit, "parameters" | "parameterErrors">> {
  const rows = (table.objects() as Record<string, number>[]).map((row) => MEASURES.map((name) => row[name]));
  const sizes = [6, 9].map((first) => rootMeanSquare(rows.flatMap((row) => row.slice(first, first + 3))) || 1);
  const [names, start] = [Object.keys(guesses), Object.values(guesses)];
  const gradient = new Float64Array(6 + names.length);
  const residualsOf = (parameters: readonly number[]): Float64Array =>
    Float64Array.from(
      rows.flatMap((row) => {
        form([...row.slice(0, 6), ...parameters], gradient);
        return row.slice(6).map((value, k) => (gradient[k] - value) / sizes[Number(k > 2)]);
      }),
    );
  const { parameters, inverseNormal, sumOfSquares, converged } = leastSquares(
    residualsOf,
    start,
    start.map((own) => Math.abs(own) || 1),
  );
  if (!converged || !inverseNormal)
    throw new RangeError(
      `${caller}: ${converged ? "the runs do not decide every parameter of the energy. Add modes or strains, or drop a term" : "the fit of the energy did not converge. Give nearer first guesses"}.`,
    );
  const variance = sumOfSquares / (6 * rows.length - names.length);
  return {
    parameters: Object.fromEntries(names.map((name, k) => [name, parameters[k]])),
    parameterErrors: Object.fromEntries(names.map((name, k) => [name, Math.sqrt(variance * inverseNormal[k][k])])),
  };
}

/** @param offsets The errors of the reference's own strains. */
export function fitTable(caller: string, table: Table, options: FitOptions, offsets?: readonly number[]): BeamFit {
  const form = formOf(caller, options);
  const isByMode = (options.method ?? (table.columnNames().includes("mode") ? "modes" : "joint")) === "modes";
  const curves = curvesOf(caller, table, isByMode);
  if (curves.length === 0) throw new RangeError(`${caller}: no row of the table has a strain.`);
  const slopes = curves.map((curve) => slopeOf(curve, offsets?.[curve.mode]));
  const byName = (key: "slope" | "error"): Partial<Stiffnesses> =>
    Object.fromEntries(
      slopes.flatMap((own, k) => (own[key] === undefined ? [] : [[STIFFNESSES[curves[k].mode], own[key]]])),
    );
  const fitted = form && fitForm(caller, table, form, checkParameters(caller, options));
  const weak = fitted ? -1 : slopes.findIndex(({ slope }) => !(slope > 0));
  if (weak >= 0)
    throw new RangeError(
      `${caller}: ${STIFFNESSES[curves[weak].mode]} comes out as ${slopes[weak].slope.toPrecision(3)}, so the state is unstable or the strain is lost in the noise. Change the strains, or sample for longer.`,
    );
  const given = fitted ? { energy: options.energy, parameters: fitted.parameters } : byName("slope");
  const section = fitted || curves.length === 6 ? sectionOf(caller, given) : undefined;
  const stiffnesses = fitted ? Object.fromEntries(STIFFNESSES.map((name) => [name, section![name]])) : byName("slope");
  const [law, gradient] = [lawOf(caller, given), new Float64Array(6)];
  const lawAt = (mode: number, strain: number): number => (
    law(new Float64Array(6).with(mode, strain), gradient),
    gradient[mode]
  );
  const warnings = curves.flatMap(({ mode, strains, resultants }) => {
    const misfit =
      rootMeanSquare(resultants.map((value, k) => value - lawAt(mode, strains[k]))) / rootMeanSquare(resultants);
    if (!(misfit > POOR_FIT) || (fitted && !isByMode)) return [];
    return `In ${MODES[mode]}, the points miss the fit by ${Math.round(100 * misfit)}%. The structure may have yielded or buckled, or the runs may be too short.`;
  });
  return {
    stiffnesses,
    errors: fitted ? {} : byName("error"),
    ...fitted,
    section,
    table,
    warnings,
    plot: () => fitChart(curves, lawAt),
  };
}

/**
 * Stiffnesses from a table with the strains `gamma1` to `omega3` and the resultants `N1` to `M3`, as from `beam.calibrate` or
 * `beam.measure`. Each is the slope of a line through the origin. An `energy` of your own is fitted by its derivatives.
 *
 * @example
 * const { table } = beam.calibrate(nanotube(5, 5), builtinPotential("tersoff-1989"), { strains: [0.01, 0.02, 0.04] });
 * beam.fit(table, {
 *   energy: "(GA * (gamma1^2 + gamma2^2) + EA * gamma3^2 + EI * (omega1^2 + omega2^2) + GJ * omega3^2) / 2 - C * gamma3^3",
 *   parameters: { GA: 100, EA: 500, EI: 5000, GJ: 5000, C: 100 },
 * });
 */
export function fit(data: TableData | { readonly table: Table }, options: FitOptions = {}): BeamFit {
  const caller = "beam.fit";
  checkOptions(caller, options, FIT_OPTIONS);
  const inside = (data as { table?: Table } | undefined)?.table;
  const result = fitTable(caller, toTable(caller, typeof inside === "object" ? inside : (data as TableData)), options);
  return asResult(result, () => describeFit(result, "The stiffnesses of a beam"));
}
