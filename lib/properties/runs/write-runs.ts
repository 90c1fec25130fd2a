import { lstatSync, mkdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { checkText } from "../../core/checks.ts";
import { onInterrupt } from "../../core/interrupt.ts";
import { checkChoice } from "../../core/options.ts";
import { writeFileSafely } from "../../core/write-file.ts";
import { VOIGT_NAMES } from "../../numerics/matrix3.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { checkOrdered } from "../../structure/occupancy.ts";
import { Structure } from "../../structure/structure.ts";
import { MANIFEST, PROGRAMS, READERS, writeManifest, type Manifest } from "./manifest.ts";
import { inputWriter, type ProgramOptions } from "./program-inputs.ts";

/** The folders that were written. */
export interface WrittenRuns {
  readonly folder: string;
  /** The path of each run's folder. */
  readonly paths: readonly string[];
  /** A row a run: `run` and `volume`. */
  readonly table: Table;
  readonly warnings: string[];
}

/** The table to fill in, for programs whose outputs are not read. */
export const RESULTS = "results.csv";

/** The columns that say something about a static run. */
const KEPT_COLUMNS = ["fixed", "label"];

/** Writes a folder for each run, and the manifest. If anything is in the way or goes wrong, nothing is left changed. */
export function writeRuns(
  caller: string,
  folder: string,
  job: Omit<Manifest<unknown>, "program">,
  options: ProgramOptions,
  doubts: readonly string[] = [],
): WrittenRuns {
  checkText(caller, "folder", folder);
  checkOrdered(caller, job.structure);
  const given = options.program ?? "vasp";
  const program =
    typeof given === "object" && given?.recipe?.make === "quantumEspresso"
      ? "espresso"
      : checkChoice(caller, "program", given, PROGRAMS);
  const manifest = { ...job, program };
  const writer = inputWriter(caller, manifest, options);
  const paths = job.runs.map(({ name }) => join(folder, name));
  const files = [MANIFEST, ...(program === "other" ? [RESULTS] : [])].map((name) => join(folder, name));
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new Error(`${caller}: ${folder} is a file, and nothing is overwritten. Name a new folder.`);
  const made = mkdirSync(folder, { recursive: true });
  const taken = [...files, ...paths].find((path) => lstatSync(path, { throwIfNoEntry: false }));
  if (taken) throw new Error(`${caller}: ${taken} exists already, and nothing is overwritten. Name a new folder.`);

  const written: string[] = [];
  const undo = (): void => (made ? [made] : written).forEach((path) => rmSync(path, { recursive: true, force: true }));
  const withdraw = onInterrupt(undo);
  const columns = new Map(
    [...job.structure.data.columns].filter(([name]) => program === "other" || KEPT_COLUMNS.includes(name)),
  );
  const cells = job.runs.map(({ deformation }) =>
    new Structure({ ...job.structure.data, columns }).deform(Float64Array.from(deformation)),
  );
  try {
    paths.forEach((path, k) => {
      mkdirSync(path);
      written.push(path);
      writer.write(path, cells[k]);
    });
    written.push(...files);
    const results =
      job.kind === "eos" ? ["energy (eV)"] : ["energy (eV)", ...VOIGT_NAMES.map((name) => `stress_${name} (GPa)`)];
    if (program === "other")
      writeFileSafely(
        files[1],
        `${[["run", ...results], ...job.runs.map(({ name }) => [name, ...results.map(() => "")])].join("\n")}\n`,
      );
    writeManifest(folder, manifest);
  } catch (error) {
    undo();
    throw error;
  } finally {
    withdraw();
  }
  const table = createTable(
    { run: job.runs.map(({ name }) => name), volume: cells.map((cell) => cell.volume) },
    { units: { volume: "Å^3" } },
  );
  return asResult({ folder, paths, table, warnings: [...doubts, ...writer.warnings] }, () => ({
    title: `${paths.length} runs of ${job.structure.formula} in ${folder}`,
    facts: [
      { label: "in each folder", value: writer.instruction },
      { label: "then", value: `${READERS[job.kind]}(${JSON.stringify(folder)})` },
    ],
  }));
}
