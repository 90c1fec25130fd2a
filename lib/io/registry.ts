import { basename } from "node:path";
import { checkText, describeValue } from "../core/checks.ts";
import { LineReader } from "../core/line-reader.ts";
import { checkChoice, checkOptions } from "../core/options.ts";
import { writeFileSafely } from "../core/write-file.ts";
import { withProgress } from "../present/progress.ts";
import { Structure } from "../structure/structure.ts";
import { extxyz } from "./extxyz.ts";
import type { FormatOptions, StructureFormat } from "./format.ts";
import { poscar } from "./poscar.ts";

export type StructureFormatName = "extxyz" | "poscar";

/** In the order in which names and contents are tried. */
const FORMATS: Record<StructureFormatName, StructureFormat> = { extxyz, poscar };
const NAMES = Object.keys(FORMATS) as StructureFormatName[];

export interface ReadStructureOptions extends FormatOptions {
  /** By default the format is found from the file's content and name. */
  format?: StructureFormatName;
}

function formatOfName(path: string): StructureFormat | undefined {
  const name = basename(path).replace(/\.gz$/i, "");
  return Object.values(FORMATS).find((format) => format.fileNames.test(name));
}

function open(
  caller: string,
  path: string,
  options: ReadStructureOptions,
): { reader: LineReader; frames: Iterable<Structure> } {
  checkText(caller, "path", path);
  checkOptions(caller, options, ["format", "species"]);
  if (options.species !== undefined && !Array.isArray(options.species)) {
    throw new TypeError(
      `${caller}: species must be a list such as ["Na", "Cl"], but got ${describeValue(options.species)}.`,
    );
  }
  const reader = new LineReader(path);
  if (reader.peek() === undefined) reader.fail("the file is empty.");
  const named = formatOfName(path);
  const format =
    options.format !== undefined
      ? FORMATS[checkChoice(caller, "format", options.format, NAMES)]
      : ([named, ...Object.values(FORMATS)].find((candidate) => candidate?.recognizes(reader)) ?? named);
  if (!format)
    return reader.fail(
      `neither its name nor its content shows the format. Give one as the format option: ${NAMES.join(", ")}.`,
    );
  return { reader, frames: format.read(reader, options) };
}

/**
 * The structure in a POSCAR, CONTCAR, XYZ or extended XYZ file, which may be gzipped; of several frames, the last.
 * Per-atom data become columns, and the facts about the frame become `info`.
 *
 * @example
 * readStructure("CONTCAR");
 */
export function readStructure(path: string, options: ReadStructureOptions = {}): Structure {
  const { reader, frames } = open("readStructure", path, options);
  return withProgress(`Reading ${basename(path)}`, (progress) => {
    let last: Structure | undefined;
    for (last of frames) progress.update(reader.fractionRead);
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
  // A missing file is an error now, not at the first loop.
  open("readTrajectory", path, options);
  return { [Symbol.iterator]: () => open("readTrajectory", path, options).frames[Symbol.iterator]() };
}

/**
 * Writes a structure, or several frames, in the format that the name shows. A name that ends in `.gz` is compressed.
 *
 * @example
 * writeStructure(bulk("Cu"), "POSCAR");
 */
export function writeStructure(
  structure: Structure | Iterable<Structure>,
  path: string,
  options: { format?: StructureFormatName } = {},
): void {
  const frames =
    typeof structure === "object" && structure !== null && Symbol.iterator in structure ? [...structure] : [structure];
  if (frames.length === 0 || !frames.every((frame) => frame instanceof Structure)) {
    throw new TypeError(
      `writeStructure: the first argument must be a Structure or a list of them, but got ${describeValue(structure)}. The path comes second.`,
    );
  }
  checkText("writeStructure", "path", path);
  checkOptions("writeStructure", options, ["format"]);
  const format =
    options.format === undefined
      ? formatOfName(path)
      : FORMATS[checkChoice("writeStructure", "format", options.format, NAMES)];
  if (!format)
    throw new RangeError(
      `writeStructure: the name ${path} shows no format. End it in .xyz or .vasp, or give the format option.`,
    );
  const total = frames.reduce((sum, frame) => sum + frame.atomCount, 0);
  const text = withProgress(`Writing ${basename(path)}`, (progress) => {
    let written = 0;
    return format.write(frames, () => ++written % 1024 === 0 && progress.update(written / total));
  });
  writeFileSafely(path, text);
}
