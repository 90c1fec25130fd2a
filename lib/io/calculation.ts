import { existsSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { checkText } from "../core/checks.ts";
import { LineReader } from "../core/line-reader.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { maxRowNorm } from "../numerics/arrays.ts";
import { rowsOf3, type Vector3 } from "../numerics/matrix3.ts";
import type { Chart } from "../present/chart.ts";
import { withProgress } from "../present/progress.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import type { Structure } from "../structure/structure.ts";
import { describeCalculation, stepsChart } from "./calculation-view.ts";
import { numbersOf } from "./format.ts";
import { formatOfFile, namesOf, RUN_FORMATS, type RunFormatName } from "./formats.ts";
import { framesOfRun, noFacts } from "./run-format.ts";

export interface IonicStep {
  readonly structure: Structure;
  /** In eV. Of VASP, E(σ → 0); of pw.x, the total energy that it prints. */
  readonly energy: number;
  /** With the smearing's −TS, in eV: the energy whose derivatives the forces are. */
  readonly freeEnergy: number;
  /** A row an atom, in eV/Å; `undefined` if the run printed none. */
  readonly forces: readonly Vector3[] | undefined;
  /** In GPa, in the order xx yy zz yz xz xy, with tension positive; `undefined` if the run printed none. */
  readonly stress: readonly number[] | undefined;
}

/** A DFT run, with the results of its last complete step. */
export interface Calculation extends IonicStep {
  /** Such as `VASP 6.3.0`. */
  readonly program: string;
  /** Every complete ionic step. Those of a large file are read again when their structure or forces are asked for. */
  readonly steps: readonly IonicStep[];
  /** A row a step: `step`, `energy`, `freeEnergy`, `maxForce`, `pressure` and `volume`. */
  readonly table: Table;
  /** Whether the program reached its end. */
  readonly complete: boolean;
  /** Whether it did so with the electrons of its last step converged, and the atoms too if it relaxed them. */
  readonly converged: boolean;
  /** In eV. Of an insulator in pw.x, the highest occupied level. */
  readonly fermiEnergy: number | undefined;
  readonly electronCount: number | undefined;
  /** An OUTCAR's elastic tensor with the ions relaxed, 6 × 6 in GPa and Voigt's order, as `elasticTensor` takes it. */
  readonly stiffness: number[][] | undefined;
  /** The same with the ions clamped. */
  readonly clampedStiffness: number[][] | undefined;
  readonly warnings: string[];
  /** The energy and the largest force of each step. */
  plot(): Chart;
}

/** About so many bytes of steps stay in memory. */
const KEPT_BYTES = 16 << 20;
const bytesOf = ({ atomCount }: Structure): number => 48 * atomCount + 2000;

/** Gives any frame of a run: the first ones from memory, and later ones by reading on, or again from the start. */
class Frames {
  readonly kept: Structure[] = [];
  #cursor?: { frames: Iterator<Structure>; index: number; frame?: Structure };
  readonly #open: () => Iterator<Structure>;

  constructor(open: () => Iterator<Structure>) {
    this.#open = open;
  }

  at(index: number, energy: number): Structure {
    if (this.kept[index]) return this.kept[index];
    if (!this.#cursor || this.#cursor.index > index) this.#cursor = { frames: this.#open(), index: -1 };
    const cursor = this.#cursor;
    for (; cursor.index < index; cursor.index++) cursor.frame = cursor.frames.next().value;
    if (cursor.frame && Object.is(cursor.frame.info.energy, energy)) return cursor.frame;
    throw new Error("readCalculation: the file has changed since it was read. Read it again.");
  }
}

class StepOfRun implements IonicStep {
  readonly energy: number;
  readonly freeEnergy: number;
  readonly stress: readonly number[] | undefined;
  readonly #frames: Frames;
  readonly #index: number;

  constructor({ info }: Structure, frames: Frames) {
    [this.energy, this.freeEnergy, this.stress] = [
      info.energy as number,
      info.freeEnergy as number,
      info.stress as number[] | undefined,
    ];
    [this.#frames, this.#index] = [frames, info.step as number];
  }

  get structure(): Structure {
    return this.#frames.at(this.#index, this.energy);
  }

  get forces(): readonly Vector3[] | undefined {
    const forces = numbersOf(this.structure, "forces");
    return forces && rowsOf3(forces);
  }
}

/** The OUTCAR comes first, since only it has the elastic tensor. */
export const vaspOutputIn = (folder: string): string | undefined =>
  ["OUTCAR", "OUTCAR.gz", "vasprun.xml", "vasprun.xml.gz"].map((name) => join(folder, name)).find(existsSync);

export function outputIn(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  const file = vaspOutputIn(path);
  if (file) return file;
  throw new Error(`${path} is a folder with no OUTCAR or vasprun.xml. For another output, give the path of the file.`);
}

/**
 * The results in an OUTCAR, a vasprun.xml or an output of pw.x, which may be gzipped; or in the folder of a VASP run.
 * A run that was cut off gives its complete steps and a warning.
 *
 * @example
 * const run = readCalculation("OUTCAR");
 * run.steps.map((step) => step.energy);
 */
export function readCalculation(path: string, options: { format?: Choice<RunFormatName> } = {}): Calculation {
  checkOptions("readCalculation", options, ["format"]);
  const file = outputIn(checkText("readCalculation", "path", path));
  const [reader, facts] = [new LineReader(file), noFacts()];
  const name =
    options.format === undefined
      ? formatOfFile(RUN_FORMATS, reader)
      : checkChoice("readCalculation", "format", options.format, namesOf(RUN_FORMATS));
  const format =
    RUN_FORMATS[
      name ??
        reader.fail("this is not an OUTCAR, a vasprun.xml or an output of pw.x. For a structure, use readStructure.")
    ];
  const frames = new Frames(() => framesOfRun(format, new LineReader(file), noFacts()));
  const steps: IonicStep[] = [];
  const [maxForce, volume]: (number | undefined)[][] = [[], []];
  withProgress(`Reading ${basename(file)}`, (progress) => {
    let [last, bytes]: [Structure | undefined, number] = [undefined, 0];
    for (last of framesOfRun(format, reader, facts)) {
      if ((bytes += bytesOf(last)) < KEPT_BYTES) frames.kept.push(last);
      const forces = numbersOf(last, "forces");
      steps.push(new StepOfRun(last, frames));
      maxForce.push(forces && maxRowNorm(forces));
      volume.push(last.volume);
      progress.update(reader.fractionRead);
    }
    frames.kept[steps.length - 1] = last!;
  });
  const { structure, energy, freeEnergy, forces, stress } = steps.at(-1)!;
  const columns = {
    step: [...steps.keys()],
    energy: steps.map((step) => step.energy),
    freeEnergy: steps.map((step) => step.freeEnergy),
    maxForce,
    pressure: steps.map((step) => step.stress && -(step.stress[0] + step.stress[1] + step.stress[2]) / 3),
    volume,
  };
  const { program, isComplete, fermiEnergy, electronCount, stiffness, clampedStiffness } = facts;
  const calculation: Calculation = {
    ...{
      program,
      structure,
      energy,
      freeEnergy,
      forces,
      stress,
      steps,
      fermiEnergy,
      electronCount,
      stiffness,
      clampedStiffness,
    },
    table: createTable(columns, {
      units: { energy: "eV", freeEnergy: "eV", maxForce: "eV/Å", pressure: "GPa", volume: "Å^3" },
    }),
    complete: isComplete,
    converged: isComplete && !facts.isUnfinished && structure.info.converged !== false,
    warnings: reader.warnings,
    plot: () => stepsChart(calculation),
  };
  return asResult(calculation, () => describeCalculation(calculation));
}
