import { checkBoolean, checkInteger, checkNumbers, checkPositive } from "../../core/checks.ts";
import { AMU_IN_YOCTOGRAMS } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import type { Model } from "../../model/model.ts";
import { meanOf } from "../../numerics/arrays.ts";
import { inner, linearSolver, powersOf, transposed } from "../../numerics/linear-fit.ts";
import { scaling3 } from "../../numerics/matrix3.ts";
import { withSubscripts } from "../../present/chart/scripts.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { Structure } from "../../structure/structure.ts";
import { checkCrystal, pathSettings } from "../sampling/path-problem.ts";
import { constantsOf, elasticJobs, type Measured, type QuantumElasticConstants } from "./elastic-constants.ts";
import {
  commonSettings,
  MANY_RUNS_OPTIONS,
  runJobs,
  warningsOf,
  type ManyRunsOptions,
  type Outcome,
} from "./many-runs.ts";
import { scanChart } from "./scan-view.ts";
import { strainPlan, type StrainOptions } from "./strain-plan.ts";

export interface VolumeScanOptions extends ManyRunsOptions, StrainOptions {
  /** At least three, in Å³ an atom. */
  volumes?: ArrayLike<number>;
  /** In cm³ a mole of atoms, in place of `volumes`. */
  molarVolumes?: ArrayLike<number>;
  /** Whether the elastic constants are found at each volume too. Default false. */
  elastic?: boolean;
  /** In GPa: of each stress, or with `elastic`, of each constant. */
  targetError?: number;
}

export interface VolumeScan {
  /**
   * A row a volume: `volume`, `molarVolume`, `energy`, `pressure`, `bulkModulus`, `meanSquareDisplacement` and `melted`; with
   * `elastic`, also constants such as `C11`, and `cauchyDeviation`. Each has its error in a column such as `pressureError`.
   */
  readonly table: Table;
  /** With `elastic`, the tensor at each volume. */
  readonly tensors: readonly QuantumElasticConstants[];
  readonly warnings: string[];
  /** The pressure and the moduli against the volume. */
  plot(): Chart;
}

/** One cm³/mol in Å³ an atom. */
const MOLAR_VOLUME = AMU_IN_YOCTOGRAMS;
const MOST_VOLUMES = 200;

/** −V dP/dV at each volume, from a weighted polynomial in ln V: a parabola for up to five volumes, a cubic for more. */
function bulkModuli(volumes: readonly number[], outcomes: readonly Outcome[]): { moduli: Measured[]; misfit: number } {
  const middle = meanOf(volumes);
  const [x, order] = [volumes.map((volume) => Math.log(volume / middle)), volumes.length > 5 ? 3 : 2];
  const errors = outcomes.map((outcome) => outcome.errors.pressure || Number.EPSILON);
  const solver = linearSolver(powersOf(x, order).map((row, k) => row.map((power) => power / errors[k])))!;
  const { coefficients, residuals } = solver.fit(outcomes.map(({ pressure }, k) => pressure / errors[k]));
  const moduli = x.map((at) => {
    const slopes = coefficients.map((_, power) => (power === 0 ? 0 : -power * at ** (power - 1)));
    return {
      value: inner(slopes, coefficients),
      error: Math.hypot(...transposed(solver.inverse).map((row) => inner(row, slopes))),
    };
  });
  return { moduli, misfit: Math.max(...residuals.map(Math.abs)) };
}

/**
 * A quantum crystal at several volumes, each scaled evenly from `structure`: energy, pressure, the isothermal bulk modulus
 * B = −V dP/dV, and if asked the elastic constants. All runs go through one `sweep`.
 *
 * @example
 * const helium = bulk("He", { lattice: "hcp", a: 3.608 }).repeat([4, 4, 2]);
 * await quantum.volumeScan(helium, builtinPotential("aziz-1995"), { temperature: 2, molarVolumes: [18, 19, 20], sweeps: 500 });
 */
export async function volumeScan(structure: Structure, model: Model, options: VolumeScanOptions): Promise<VolumeScan> {
  const caller = "quantum.volumeScan";
  checkOptions(caller, options, [
    ...MANY_RUNS_OPTIONS,
    "volumes",
    "molarVolumes",
    "elastic",
    "targetError",
    "strain",
    "symmetry",
  ]);
  checkCrystal(caller, structure, model);
  if ((options.volumes === undefined) === (options.molarVolumes === undefined))
    throw new RangeError(`${caller}: give either volumes, in Å³ an atom, or molarVolumes, in cm³/mol.`);
  const [name, unit] =
    options.volumes === undefined ? (["molarVolumes", MOLAR_VOLUME] as const) : (["volumes", 1] as const);
  const given = new Set(
    Array.from(checkNumbers(caller, name, options[name]), (value) => checkPositive(caller, name, value)),
  );
  checkInteger(caller, `the number of different ${name}`, given.size, 3, MOST_VOLUMES);
  const volumes = [...given].sort((a, b) => a - b).map((value) => unit * value);
  const scaled = (volume: number): Structure =>
    structure.deform(scaling3(Math.cbrt((volume * structure.atomCount) / structure.volume)));
  const crystals = volumes.map(scaled);
  // The densest needs the most slices, and the thinnest the longest cutoff.
  const { slices } = pathSettings(caller, crystals[0], model, options);
  const settings = commonSettings(caller, crystals.at(-1)!, model, { ...options, slices });
  const { targetError } = options;
  if (targetError !== undefined) checkPositive(caller, "targetError", targetError);
  const plan = checkBoolean(caller, "elastic", options.elastic ?? false)
    ? strainPlan(caller, structure, options)
    : undefined;
  const jobs = crystals.map((crystal, k) =>
    // Here the unstrained run is as long as the others, since the bulk modulus comes from it.
    (plan ? elasticJobs(crystal, plan, targetError) : [{ name: "unstrained", structure: crystal, targetError }]).map(
      (job) => ({
        ...{ ...job, share: 1 },
        name: `${volumes[k].toPrecision(4)} Å³, ${job.name}`,
      }),
    ),
  );
  const all = await runJobs(caller, jobs.flat(), model, settings, options);
  const groups = jobs.map(({ length }, k) => all.slice(k * length, (k + 1) * length));
  const outcomes = groups.map((group) => group.at(-1)!);
  const fits = plan ? crystals.map((crystal, k) => constantsOf(crystal, model.name, settings, plan, groups[k])) : [];
  const tensors = fits.map(({ tensor }) => tensor);
  const { moduli, misfit } = bulkModuli(volumes, outcomes);

  const units: Record<string, string> = { volume: "Å^3", molarVolume: "cm^3/mol" };
  const columns = (column: string, { value, error }: Measured, unit?: string): Record<string, number> => {
    if (unit) units[column] = units[`${column}Error`] = unit;
    return { [column]: value, [`${column}Error`]: error };
  };
  const rows = outcomes.map((outcome, k) => {
    const own = (column: "energy" | "pressure" | "meanSquareDisplacement", unit: string): object =>
      columns(column, { value: outcome[column], error: outcome.errors[column] }, unit);
    return Object.assign(
      {
        volume: volumes[k],
        molarVolume: volumes[k] / MOLAR_VOLUME,
        ...own("energy", "eV/atom"),
        ...own("pressure", "GPa"),
      },
      columns("bulkModulus", moduli[k], "GPa"),
      ...Object.entries(tensors[k]?.constants ?? {}).map(([column, value]) =>
        columns(column, { value, error: tensors[k].constantErrors[column] }, "GPa"),
      ),
      plan && columns("cauchyDeviation", { value: tensors[k].cauchyDeviation, error: tensors[k].cauchyDeviationError }),
      { ...own("meanSquareDisplacement", "Å^2"), melted: groups[k].some(({ melted }) => melted) },
    );
  });
  const table = createTable(rows, { units });
  const title = `${withSubscripts(structure.formula)} with ${model.name} at ${Number(settings.temperature.toPrecision(4))} K`;
  const result: VolumeScan = {
    table,
    tensors,
    warnings: [
      ...warningsOf(all),
      ...fits.flatMap(({ fitWarnings }, k) => fitWarnings.map((one) => `${volumes[k].toPrecision(4)} Å³: ${one}`)),
      ...(misfit > 4
        ? [
            "A polynomial does not fit the pressures, so the bulk modulus is rough. Use a narrower range, or more volumes.",
          ]
        : []),
    ],
    plot: () => scanChart(table, options.volumes ? "volume" : "molarVolume", plan?.symmetry.constants ?? [], title),
  };
  return asResult(result, () => ({ title, facts: [{ label: "slices", value: slices }], table, chart: result.plot() }));
}
