import { basename } from "node:path";
import { checkBoolean, checkInteger, checkText, describeValue } from "../core/checks.ts";
import { CutOffError, LineReader } from "../core/line-reader.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { withProgress } from "../present/progress.ts";
import type { Structure } from "../structure/structure.ts";
import type { ReadOptions } from "./format.ts";
import { formatOfFile, FORMATS, namesOf, type StructureFormatName } from "./formats.ts";
import { unitFactors } from "./lammps/units.ts";

export interface ReadStructureOptions extends ReadOptions {
  /** By default the format is found from the file's content and name. */
  format?: Choice<StructureFormatName>;
  /** Takes a trajectory that ends within a frame, as that of a running job does, up to its last whole frame. */
  allowCutOff?: boolean;
}

const OPTIONS = ["format", "species", "units", "atomStyle", "unwrap", "allowCutOff"] as const;
/** Nothing marks the end of their frames. */
const ENDING_IN_ATOMS: StructureFormatName[] = ["extxyz", "xyz", "xdatcar", "lammps-dump", "xsf"];

export function checkSpeciesOption(caller: string, species: ReadOptions["species"]): void {
  if (
    species !== undefined &&
    (typeof species !== "object" ||
      species === null ||
      !Object.values(species).every((name) => typeof name === "string"))
  )
    throw new TypeError(`${caller}: species must be a list such as ["Na", "Cl"], but got ${describeValue(species)}.`);
}

export function openFile(
  caller: string,
  path: string,
  options: ReadStructureOptions,
): { reader: LineReader; format: StructureFormatName } {
  checkText(caller, "path", path);
  const { species, units, atomStyle, unwrap, allowCutOff } = options;
  checkSpeciesOption(caller, species);
  if (units !== undefined) unitFactors(caller, units);
  if (atomStyle !== undefined) checkText(caller, "atomStyle", atomStyle);
  checkBoolean(caller, "unwrap", unwrap ?? false);
  checkBoolean(caller, "allowCutOff", allowCutOff ?? false);
  const reader = new LineReader(path);
  const format =
    options.format === undefined
      ? formatOfFile(FORMATS, reader)
      : checkChoice(caller, "format", options.format, namesOf(FORMATS));
  if (format) return { reader, format };
  return reader.fail(
    `neither its name nor its content shows the format. Give one as the format option: ${namesOf(FORMATS).join(", ")}.`,
  );
}

/** The frames of a file, of which there must be one. The reader's warnings are printed as they arise. */
export function* framesOf(
  { reader, format }: ReturnType<typeof openFile>,
  options: ReadStructureOptions,
): Generator<Structure> {
  const printed = new Set<string>();
  let count = 0;
  const printWarnings = (): void => {
    for (const warning of reader.warnings)
      if (printed.size < printed.add(warning.replace(/line \d+/, "")).size) console.warn(`Warning: ${warning}`);
  };
  try {
    for (const frame of FORMATS[format].read(reader, options)) {
      if (count > 0 && reader.endedWithinField && ENDING_IN_ATOMS.includes(format)) {
        if (options.allowCutOff) reader.require("the end of the line");
        reader.warn("the last line has no ending. If the file was cut off, its last value may be incomplete.");
      }
      printWarnings();
      count++;
      yield frame;
    }
  } catch (error) {
    if (!(error instanceof CutOffError) || count === 0) throw error;
    if (!options.allowCutOff) {
      error.message += ` To read the ${count} whole frames before, give { allowCutOff: true }.`;
      throw error;
    }
    reader.warn(`the file was cut off after ${count} whole frames.`);
  }
  if (count === 0) reader.fail(`the file has no atoms, when read as ${format}.`);
  printWarnings();
}

/**
 * The structure in a file, which may be gzipped: POSCAR, CIF, XYZ, LAMMPS data or dump, XDATCAR, XSF, PDB, or an input
 * or output of DFT. Per-atom data become columns, and the facts about the frame become `info`.
 * @param options.frame Which of several frames, from 0. Default: the last.
 *
 * @example
 * readStructure("CONTCAR");
 * readStructure("glass.dump", { species: ["Cu", "Zr"], frame: 0 });
 */
export function readStructure(path: string, options: ReadStructureOptions & { frame?: number } = {}): Structure {
  checkOptions("readStructure", options, [...OPTIONS, "frame"]);
  const wanted = checkInteger("readStructure", "frame", options.frame ?? -1, -1);
  const file = openFile("readStructure", path, options);
  return withProgress(`Reading ${basename(path)}`, (progress) => {
    let [last, count]: [Structure | undefined, number] = [undefined, 0];
    for (last of framesOf(file, options)) {
      if (count++ === wanted) return last;
      progress.update(file.reader.fractionRead);
    }
    if (wanted >= 0)
      throw new RangeError(`readStructure: frame is ${wanted}, but ${path} has ${count}, counted from 0.`);
    return last!;
  });
}

/**
 * All frames of a file, read one at a time, so that the file may be larger than the memory. Each loop reads it anew.
 *
 * @example
 * const energies = Array.from(readTrajectory("run.xyz"), (frame) => frame.info.energy);
 */
export function readTrajectory(path: string, options: ReadStructureOptions = {}): Iterable<Structure> {
  checkOptions("readTrajectory", options, OPTIONS);
  // A missing file is an error now, not at the first loop.
  openFile("readTrajectory", path, options);
  return { [Symbol.iterator]: () => framesOf(openFile("readTrajectory", path, options), options) };
}
