// What the outputs of DFT programs have in common.
import { CutOffError, FileError, type LineReader } from "../core/line-reader.ts";
import type { Column } from "../structure/columns.ts";
import type { Structure } from "../structure/structure.ts";
import { structureOfFile, type StructureFormat } from "./format.ts";

/** One ionic step, in the library's units and signs. */
export interface Step {
  species: readonly string[];
  positions: Float64Array;
  cell: Float64Array;
  columns?: Record<string, Column | undefined>;
  energy: number;
  freeEnergy: number;
  forces?: Float64Array;
  stress?: number[];
  /** Whether the electrons converged. */
  isConverged: boolean;
}

/** What an output says of the whole run. Its reader fills it in. */
export interface RunFacts {
  program: string;
  /** Whether the program reached its end. */
  isComplete: boolean;
  /** Whether it gave up, on the electrons or on a relaxation. */
  isUnfinished?: boolean;
  fermiEnergy?: number;
  electronCount?: number;
  stiffness?: number[][];
  clampedStiffness?: number[][];
  problems: string[];
}

export interface RunFormat extends Pick<StructureFormat, "fileNames" | "recognizes"> {
  readSteps(reader: LineReader, facts: RunFacts): Iterable<Step>;
}

export const noFacts = (): RunFacts => ({ program: "", isComplete: false, problems: [] });

/** Notes that the program gave up. */
export function giveUp(facts: RunFacts, problem: string): void {
  facts.isUnfinished = true;
  facts.problems.push(problem);
}

function* stepsBeforeCut(format: RunFormat, reader: LineReader, facts: RunFacts): Generator<Step> {
  try {
    yield* format.readSteps(reader, facts);
  } catch (error) {
    // A file that was cut off may end within a line.
    if (
      !(error instanceof CutOffError) &&
      !(error instanceof FileError && !error.message.includes("gzip") && !reader.hasMore())
    )
      throw error;
    facts.isComplete = false;
  }
}

/** The complete steps of a run, as structures with their results in `info`. What is amiss goes into the reader's warnings. */
export function* framesOfRun(format: RunFormat, reader: LineReader, facts: RunFacts): Generator<Structure> {
  const unconverged: number[] = [];
  let step = 0;
  for (const { species, positions, cell, columns, energy, freeEnergy, forces, stress, isConverged } of stepsBeforeCut(
    format,
    reader,
    facts,
  )) {
    if (!positions.every(Number.isFinite) || !cell.every(Number.isFinite)) {
      reader.warn("the step that ends here has no usable geometry, and is left out.");
      continue;
    }
    if (!isConverged) unconverged.push(step);
    const info = {
      step: step++,
      energy,
      freeEnergy,
      ...(stress && { stress }),
      ...(!isConverged && { converged: false }),
    };
    yield structureOfFile(
      reader,
      { species, positions, cell, info },
      { ...columns, forces: forces && { width: 3, values: forces } },
    );
  }
  if (step === 0)
    reader.fail(
      `the file has no complete ionic step. ${facts.problems[0] ?? (facts.isComplete ? "The run computed no total energy." : "The run was cut off, or has only begun.")}`,
    );
  if (!facts.isComplete)
    facts.problems.push(
      `The run was cut off, or is still going. Its ${step} complete step${step === 1 ? " is" : "s are"} read.`,
    );
  if (unconverged.length > 0)
    facts.problems.push(
      `The electrons did not converge in ${unconverged.length} of ${step} steps: ${unconverged.slice(0, 10).join(", ")}${unconverged.length > 10 ? ", …" : ""} (from 0).`,
    );
  reader.warnings.unshift(...facts.problems.map((problem) => `${reader.path}: ${problem}`));
}

export const asStructureFormat = (format: RunFormat): StructureFormat => ({
  ...format,
  read: (reader) => framesOfRun(format, reader, noFacts()),
});
