import { join, resolve } from "node:path";
import { checkText, describeValue } from "../../core/checks.ts";
import { pathsMatching } from "../../core/glob.ts";
import { checkOptions } from "../../core/options.ts";
import { readCalculation, vaspOutputIn, type Calculation } from "../../io/calculation.ts";
import { sweep, SWEEP_SETTINGS, type SweepSettings } from "../../parallel/sweep.ts";
import { createTable, unitsOf, type Row, type Table } from "../../present/table.ts";

export interface ReadCalculationsOptions<Shared> extends SweepSettings<Shared> {
  /** Gives more columns for a run, from its results and its path. Like the function of a sweep, it sees only the library and `shared`. */
  columns?: (run: Calculation, path: string, shared: Shared) => object;
  /** The units of those columns. */
  units?: Readonly<Record<string, string>>;
}

const UNITS = {
  energy: "eV",
  energyPerAtom: "eV",
  maxForce: "eV/Å",
  pressure: "GPa",
  volume: "Å^3",
  fermiEnergy: "eV",
};
const COLUMNS = ["formula", "atomCount", ...Object.keys(UNITS), "steps", "converged", "warnings"];

/** A folder that is no run itself stands for the runs of VASP below it. */
function runsIn(folder: string): string[] {
  const outputs = pathsMatching(join(folder, "**")).filter(({ path }) => vaspOutputIn(path));
  return outputs.length === 0 || vaspOutputIn(folder) ? [folder] : outputs.map(({ path }) => path);
}

/** It runs on the workers, and so uses only what it is given. */
function rowOfRun({ path }: Row, shared: Row): object {
  const run: Calculation = shared.readRun(path);
  const { structure, energy, fermiEnergy, converged } = run;
  const { maxForce, pressure, volume } = run.table.object(run.steps.length - 1);
  function ownColumns(): object {
    try {
      return shared.columnsOfRun?.(run, path, shared);
    } catch (error) {
      return { errorOfColumns: String(error) };
    }
  }
  return {
    formula: structure.formula,
    atomCount: structure.atomCount,
    energy,
    energyPerAtom: energy / structure.atomCount,
    ...{ maxForce, pressure, volume, fermiEnergy, steps: run.steps.length, converged },
    warnings: run.warnings.join(" ") || undefined,
    ...ownColumns(),
  };
}

/**
 * One table of many runs of VASP or pw.x, read on all cores. A row has `run`, `formula`, `atomCount`, `energy`,
 * `energyPerAtom`, `maxForce`, `pressure`, `volume`, `fermiEnergy`, `steps`, `converged` and `warnings`; a run that cannot be
 * read has only its `error`. Where `columns` throws, the row has that `error` and the usual columns.
 * @param pattern Folders or output files, with `*`, `?`, `[a-z]` and `**` for any depth; or a list of such. If a pattern
 * matches folders, the files that it matches are passed over. One folder that is no run stands for the VASP runs below it.
 *
 * @example
 * await readCalculations("encut-*", { columns: (run) => ({ group: spaceGroup(run.structure).number }) });
 */
export async function readCalculations<Shared extends object = Row>(
  pattern: string | readonly string[],
  options: ReadCalculationsOptions<Shared> = {},
): Promise<Table> {
  const caller = "readCalculations";
  checkOptions(caller, options, [...SWEEP_SETTINGS, "columns", "units"]);
  const { columns, shared, units, ...settings } = options;
  if (columns !== undefined && typeof columns !== "function")
    throw new TypeError(`${caller}: columns must be a function of a run, but got ${describeValue(columns)}.`);
  const matches = [pattern].flat().flatMap((own) => {
    const found = pathsMatching(checkText(caller, "pattern", own));
    // A name in a list stands for a run, which is broken if it is missing.
    if (found.length === 0 && (typeof pattern === "string" || /[*?[]/.test(own)))
      throw new RangeError(`${caller}: nothing matches ${own} (looked from ${process.cwd()}).`);
    if (typeof pattern === "string" && found[0].isFolder && !/[*?[]/.test(own)) return runsIn(own);
    const folders = found.filter(({ isFolder }) => isFolder);
    return found.length === 0 ? [own] : (folders.length > 0 ? folders : found).map(({ path }) => path);
  });
  const run = [...new Set(matches)];
  const table = await sweep({ run, path: run.map((path) => resolve(path)) }, rowOfRun, {
    ...settings,
    shared: { ...shared, readRun: readCalculation, columnsOfRun: columns },
    units,
  });
  const present = table.columnNames();
  const columnOf = (name: string): unknown[] =>
    present.includes(name) ? Array.from(table.array(name)) : run.map(() => undefined);
  const ownErrors = columnOf("errorOfColumns");
  const first = ownErrors.findIndex(Boolean);
  if (first >= 0)
    console.warn(
      `${caller}: columns failed for ${ownErrors.filter(Boolean).length} of ${run.length} runs; see the column "error". The first is ${run[first]}: ${ownErrors[first]}`,
    );
  const names = new Set([
    "run",
    ...COLUMNS,
    ...present.filter((name) => !["path", "error", "errorOfColumns"].includes(name)),
  ]);
  const data = Object.fromEntries([...names].map((name) => [name, columnOf(name)]));
  const error = columnOf("error").map((message, k) => message || ownErrors[k]);
  return createTable({ ...data, error }, { units: { ...UNITS, ...unitsOf(table) } });
}
