// The results of a folder of runs. Those that cannot be trusted are left out, by name.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { checkText, describeValue } from "../../core/checks.ts";
import { readCalculation, type Calculation } from "../../io/calculation.ts";
import { maxAbs, maxRowNorm } from "../../numerics/arrays.ts";
import { invert3, multiplyRows, scaling3 } from "../../numerics/matrix3.ts";
import { withProgress } from "../../present/progress.ts";
import type { TableData } from "../../present/table.ts";
import type { Structure } from "../../structure/structure.ts";
import { FORCE_PER_STRAIN } from "../strain/strain-path.ts";
import { UserTable } from "../user-table.ts";
import { READERS, type Manifest } from "./manifest.ts";
import { RESULTS } from "./write-runs.ts";

export interface ReadRunsOptions {
  /** The name of the output in each folder. By default an OUTCAR or vasprun.xml, or the newest output of pw.x. */
  output?: string;
  /**
   * In place of the outputs, a table or its path, with the columns `run` and `energy`, or `stress_xx` to `stress_xy`: the
   * true stress of the whole cell in GPa, tension positive. For the program `"other"`, it is the folder's results.csv.
   */
  results?: TableData | string;
}

export const READ_OPTIONS = ["output", "results"] as const;

export interface WithSkipped {
  /** The runs that were left out, and why. */
  readonly skipped: readonly { readonly run: string; readonly reason: string }[];
}

export interface Outcome {
  /** In eV. */
  readonly energy?: number;
  /** The true stress, in GPa. */
  readonly stress?: readonly number[];
  /** As the run left it. */
  readonly structure?: Structure;
}

/** Outputs print cells to about six digits. */
const SAME_CELL = 3e-5;
/** In eV/Å. */
const UNRELAXED = 0.02;

function outputsIn(folder: string, { program }: Manifest<unknown>, output: string | undefined): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const names = readdirSync(folder).sort();
  const named = (pattern: RegExp): string[] =>
    names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
  if (output !== undefined)
    return names.filter((name) => name === output || name === `${output}.gz`).map((name) => join(folder, name));
  if (program === "vasp") return named(/^(OUTCAR|vasprun\.xml)(\.gz)?$/);
  // A queue's logs end in .out too, so each is tried.
  return named(/\.(out|pwo|log)(\.gz)?$/i).sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
}

/** The run, or why there is none. */
function calculationIn(paths: readonly string[]): Calculation | string {
  const failures = [];
  for (const path of paths) {
    try {
      return readCalculation(path);
    } catch (error) {
      const { message } = error as Error;
      if (!message.includes("this is not an OUTCAR"))
        return `its output cannot be read (${message.replace(/\.$/, "")})`;
      failures.push(path);
    }
  }
  return failures.length > 0 ? "it has no output of VASP or pw.x" : "it has no output";
}

function faultOf(run: Calculation, expected: Structure, { relaxShape }: Manifest<unknown>): string | undefined {
  if (!run.complete) return "it was cut off, or is still going";
  if (!run.converged || !Number.isFinite(run.energy)) return "it did not converge";
  const { structure } = run;
  if (structure.hillFormula !== expected.hillFormula)
    return `it has the atoms ${structure.formula}, not ${expected.formula}`;
  if (relaxShape)
    return Math.abs(structure.volume / expected.volume - 1) > 1e-3
      ? "its volume is not the one that was written"
      : undefined;
  const change = multiplyRows(invert3(expected.data.cell!), structure.data.cell!).map(
    (value, k) => value - scaling3(1)[k],
  );
  return maxAbs(change) > SAME_CELL ? "its cell is not the one that was written" : undefined;
}

function largestFreeForce({ forces = [] }: Calculation, { data }: Structure): number {
  const fixed = data.columns.get("fixed")?.values;
  return maxRowNorm(Float64Array.from(forces.flat(), (force, k) => (fixed?.[k] ? 0 : force)));
}

function outcomesInTable(caller: string, data: TableData | string, { runs }: Manifest<unknown>): Map<string, Outcome> {
  const table = new UserTable(caller, data);
  const names = table.table.array(table.find(/^(run|name|folder)$/i) ?? table.refuse("it needs a column run"));
  const [energyName, stressNames] = [table.energyColumn(), table.componentColumns("stress")];
  if (!energyName && !stressNames.some(Boolean)) table.refuse("it needs a column energy, or stress_xx to stress_xy");
  if (energyName && table.isPerAtom(energyName)) table.refuse("the energy must be that of the whole cell");
  const energies = energyName === undefined ? [] : table.numbers(energyName, "energy", "eV", "optional");
  const stresses = stressNames.map((name) =>
    name === undefined ? [] : table.numbers(name, "stress", "GPa", "optional"),
  );
  const outcomes = new Map<string, Outcome>();
  Array.from(names, (name) => String(name ?? "").trim()).forEach((name, row) => {
    if (!runs.some((run) => run.name === name)) table.failAt(row, `there is no run ${describeValue(name)}.`);
    if (outcomes.has(name)) table.failAt(row, `the run ${name} comes a second time.`);
    outcomes.set(name, {
      energy: Number.isFinite(energies[row]) ? energies[row] : undefined,
      stress: stresses.map((column) => column[row] ?? NaN),
    });
  });
  return outcomes;
}

/**
 * @param lackOf Says what an outcome lacks, if anything.
 * @param strain The largest strain. The smaller it is, the less force may be left.
 */
export function readRuns(
  folder: string,
  manifest: Manifest<unknown>,
  { output, results }: ReadRunsOptions,
  lackOf: (outcome: Outcome) => string | undefined,
  strain: number = Infinity,
): WithSkipped & { outcomes: Map<string, Outcome>; warnings: string[] } {
  const caller = READERS[manifest.kind];
  if (output !== undefined) checkText(caller, "output", output);
  const mostForce = Math.min(UNRELAXED, FORCE_PER_STRAIN * strain);
  const data = results ?? (manifest.program === "other" && output === undefined ? join(folder, RESULTS) : undefined);
  const listed = data === undefined ? undefined : outcomesInTable(caller, data, manifest);
  const [outcomes, skipped, unrelaxed] = [
    new Map<string, Outcome>(),
    [] as { run: string; reason: string }[],
    [] as string[],
  ];
  function outcomeOf(name: string, expected: Structure): Outcome | string {
    if (listed) return listed.get(name) ?? "it has no row";
    const run = calculationIn(outputsIn(join(folder, name), manifest, output));
    if (typeof run === "string") return run;
    const fault = faultOf(run, expected, manifest);
    if (!fault && manifest.relaxAtoms && largestFreeForce(run, expected) > mostForce) unrelaxed.push(name);
    return fault ?? run;
  }
  withProgress(`Reading ${folder}`, (progress) =>
    manifest.runs.forEach(({ name, deformation }, k) => {
      progress.update(k / manifest.runs.length, name);
      const outcome = outcomeOf(name, manifest.structure.deform(Float64Array.from(deformation)));
      const reason = typeof outcome === "string" ? outcome : lackOf(outcome);
      if (reason) skipped.push({ run: name, reason });
      else outcomes.set(name, outcome as Outcome);
    }),
  );
  const warnings = [...new Set(skipped.map(({ reason }) => reason))].map(
    (reason) =>
      `Left out, since ${reason}: ${skipped.flatMap((each) => (each.reason === reason ? each.run : [])).join(", ")}.`,
  );
  if (unrelaxed.length > 0)
    warnings.push(
      `The atoms are not relaxed, with forces above ${Number(mostForce.toPrecision(2))} eV/Å, in ${unrelaxed.join(", ")}. These runs are used.`,
    );
  if (outcomes.size === 0)
    throw new Error(
      [`${caller}: none of the ${manifest.runs.length} runs in ${folder} has a result.`, ...warnings].join("\n"),
    );
  return { outcomes, skipped, warnings };
}
