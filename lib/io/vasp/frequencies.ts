// The vibrations in an OUTCAR of IBRION = 5 to 8.
import { checkText } from "../../core/checks.ts";
import { WAVENUMBER_PER_THZ } from "../../core/constants.ts";
import { LineReader } from "../../core/line-reader.ts";
import { outputNumbers, splitFields } from "../../core/parse-numbers.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { Structure } from "../../structure/structure.ts";
import { outputIn } from "../calculation.ts";
import { framesOfRun, noFacts } from "../run-format.ts";
import { outcar } from "./outcar.ts";

export interface Frequencies {
  /** Before any displacement, with the run's masses. */
  readonly structure: Structure;
  /** Of that structure: E(σ → 0) in eV, and the magnetic moment in Bohr magnetons if the run had spin. */
  readonly energy: number;
  readonly magnetization: number | undefined;
  /** Rising, in THz; an imaginary one is negative. */
  readonly frequencies: number[];
  /** A row a mode: `mode`, `frequency` and `wavenumber`. */
  readonly table: Table;
  readonly warnings: string[];
}

const MODE = /^\s*(\d+)\s*f(\/i)?\s*=\s*(\S+)\s*THz/;

export const modeTable = (frequencies: readonly number[]): Table =>
  createTable(
    frequencies.map((frequency, mode) => ({ mode, frequency, wavenumber: WAVENUMBER_PER_THZ * frequency })),
    { units: { frequency: "THz", wavenumber: "1/cm" } },
  );

/** A list in fields of six characters, which touch for masses from 100 up. */
const massesIn = (line: string): number[] => (line.match(/\d+\.\d\d/g) ?? []).map(Number);

/**
 * The frequencies in an OUTCAR, or in that of a folder.
 *
 * @example
 * readFrequencies("freq/OUTCAR").table;
 */
export function readFrequencies(path: string): Frequencies {
  const file = outputIn(checkText("readFrequencies", "path", path));
  const reader = new LineReader(file);
  if (!outcar.recognizes(reader)) reader.fail("this is not an OUTCAR, which the frequencies are read from.");
  let [found, counts, masses]: number[][] = [[], [], []];
  let [magnetization, hasFirstStep, isComplete]: [number | undefined, boolean, boolean] = [undefined, false, false];
  for (let line; (line = reader.next()) !== undefined;) {
    const mode = MODE.exec(line);
    // With NWRITE = 3, the list is printed twice.
    if (mode?.[1] === "1") found = [];
    if (mode) found.push((mode[2] ? -1 : 1) * outputNumbers(reader, mode[3], 1, "a frequency")[0]);
    else if (/^\s*ions\s+per\s+type/.test(line)) counts = splitFields(line.replace(/.*=/, "")).map(Number);
    else if (/^\s*POMASS\s*=[\s\d.]+$/.test(line)) masses = massesIn(line);
    else if (/^\s*General\s+timing/.test(line)) isComplete = true;
    else if (!hasFirstStep) {
      const moment = /^\s*number\s+of\s+electron.*magnetization\s+(-?\d.*)/.exec(line)?.[1];
      if (moment) magnetization = Math.hypot(...splitFields(moment).map(Number));
      hasFirstStep = line.includes("ENERGIE");
    }
  }
  if (found.length === 0) reader.fail("the file has no frequencies. They need a finished run with IBRION = 5 to 8.");
  if (found.some(Number.isNaN)) reader.fail("a frequency is no number.");
  if (!isComplete) reader.warn("the run did not reach its end, so modes may be missing.");
  const [first] = framesOfRun(outcar, new LineReader(file), noFacts());
  const given =
    counts.length === masses.length ? counts.flatMap((count, kind) => new Array(count).fill(masses[kind])) : null;
  const frequencies = found.toSorted((a, b) => a - b);
  const result: Frequencies = {
    structure: first.with({ columns: { masses: given } }),
    energy: first.info.energy as number,
    magnetization,
    frequencies,
    table: modeTable(frequencies),
    warnings: [
      ...reader.warnings,
      ...(first.info.converged === false ? [`${file}: the electrons did not converge.`] : []),
    ],
  };
  return asResult(result, () => ({
    title: `Frequencies of ${first.formula}`,
    facts: [
      { label: "modes", value: frequencies.length },
      { label: "imaginary", value: frequencies.filter((frequency) => frequency < 0).length },
    ],
    table: result.table,
  }));
}
