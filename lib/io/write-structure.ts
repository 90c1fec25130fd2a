import { basename } from "node:path";
import { checkText, describeValue } from "../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { writeLinesSafely } from "../core/write-file.ts";
import { withProgress } from "../present/progress.ts";
import { findElement } from "../structure/elements.ts";
import { checkOrdered } from "../structure/occupancy.ts";
import { Structure } from "../structure/structure.ts";
import { numbersOf, type WriteOptions, type Writer } from "./format.ts";
import { formatOfName, FORMATS, namesOf, type RunFormatName, type StructureFormatName } from "./formats.ts";

export interface WriteStructureOptions extends WriteOptions {
  /** By default the format is found from the file's name. */
  format?: Choice<Exclude<StructureFormatName, RunFormatName>>;
}

const CALLER = "writeStructure";

const LIKE_AN_ELEMENT = /^[a-z][\w.+/-]*$/i;

const WRITABLE = namesOf(FORMATS).filter((name) => FORMATS[name].writer);

/** The format that a file will be written in. */
export function formatToWrite(path: string, format: string | undefined): StructureFormatName {
  const name = format === undefined ? formatOfName(FORMATS, path) : checkChoice(CALLER, "format", format, WRITABLE);
  if (name && WRITABLE.includes(name)) return name;
  throw new RangeError(
    `${CALLER}: the name ${path} shows no format that can be written. End it in .xyz, .vasp, .cif, .data, .dump, .xsf, .pdb or .pwi, or give the format option.`,
  );
}

/** What a format leaves out that could not be told again from the rest. */
function lostIn(structure: Structure, { columns }: Writer): string[] {
  const isUsual = (name: string): boolean =>
    ["id", "type", "label", "occupancy", "momenta", "image"].includes(name) ||
    (name === "masses" &&
      numbersOf(structure, name)!.every(
        (mass, atom) => Math.abs(mass / (findElement(structure.species[atom])?.mass ?? 0) - 1) < 0.005,
      ));
  return [
    ...structure.columnNames.filter((name) => columns && !columns.includes(name) && !isUsual(name)),
    ...(structure.info.bondCount ? ["bonds"] : []),
  ];
}

function* checkedFrames(given: unknown, writer: Writer, format: string): Generator<Structure> {
  const refuse = (): never => {
    throw new TypeError(
      `${CALLER}: the first argument must be a Structure or a list of them, but got ${describeValue(given)}. The path comes second.`,
    );
  };
  let count = 0;
  for (const frame of typeof given === "object" && given !== null && Symbol.iterator in given
    ? (given as Iterable<unknown>)
    : [given]) {
    if (!(frame instanceof Structure)) return refuse();
    if (++count > 1 && !writer.writeAll)
      throw new RangeError(
        `${CALLER}: a ${format === "poscar" ? "POSCAR" : `${format} file`} holds one structure. Write several as extended XYZ.`,
      );
    if (writer.columns && !writer.columns.includes("occupancy")) checkOrdered(CALLER, frame);
    const odd = writer.holdsAnyName
      ? undefined
      : [...new Set(frame.species)].find((name) => !LIKE_AN_ELEMENT.test(name));
    if (odd)
      throw new RangeError(
        `${CALLER}: the format ${format} cannot hold the species ${describeValue(odd)}. Name it like an element, or write extended XYZ.`,
      );
    const lost = count === 1 ? lostIn(frame, writer) : [];
    if (lost.length > 0)
      console.warn(`Warning: the format ${format} does not hold the ${lost.join(", ")} of ${frame.formula}.`);
    yield frame;
  }
  if (count === 0) refuse();
}

/**
 * Writes a structure, or any number of frames, in the format that the name shows. A name that ends in `.gz` is compressed.
 *
 * @example
 * writeStructure(bulk("Cu"), "POSCAR");
 * writeStructure(bulk("Ni", { cubic: true }).substitute([0], "Al"), "alloy.data", { species: ["Ni", "Al"] });
 */
export function writeStructure(
  structure: Structure | Iterable<Structure>,
  path: string,
  options: WriteStructureOptions = {},
): void {
  if (typeof structure === "string") checkedFrames(structure, {}, "").next();
  checkText(CALLER, "path", path);
  checkOptions(CALLER, options, ["format", "species", "units", "atomStyle", "template"]);
  const format = formatToWrite(path, options.format);
  const writer = FORMATS[format].writer!;
  const idle = Object.entries(options).find(
    ([name, value]) =>
      value !== undefined && name !== "format" && !writer.options?.includes(name as keyof WriteOptions),
  );
  if (idle) throw new TypeError(`${CALLER}: the option ${idle[0]} does not apply to the format ${format}.`);
  const frames = checkedFrames(structure, writer, format);
  const lines = writer.writeAll?.(frames, options) ?? writer.writeOne!([...frames][0], options);
  let megabytes = 0;
  withProgress(`Writing ${basename(path)}`, (progress) =>
    writeLinesSafely(path, lines, () => progress.update(NaN, `${++megabytes} MB`)),
  );
}
