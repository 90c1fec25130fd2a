// The lines that a POSCAR, an XDATCAR and VASP's grids begin with: title, scale, cell, species and counts.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { describeValue } from "../../core/checks.ts";
import { LineReader } from "../../core/line-reader.ts";
import { parseNumber, requireNumber, splitFields } from "../../core/parse-numbers.ts";
import { determinant3 } from "../../numerics/matrix3.ts";
import { findElement } from "../../structure/elements.ts";
import { flagsInAxes } from "../../structure/fixed-flags.ts";
import { parseFormula } from "../../structure/formula.ts";
import { spansVolume } from "../../structure/structure-data.ts";
import type { Structure } from "../../structure/structure.ts";
import { checkAtomCount, fixedRow, requireCell, type ReadOptions } from "../format.ts";
import { speciesOfName } from "../species-names.ts";

export const fieldsOf = (line: string): string[] => splitFields(line.replace(/[!#].*/, "").replace(/,(?=\s|$)/g, " "));
const isCount = (field: string): boolean => /^\d+$/.test(field);
export const isCartesian = (line: string): boolean => /^\s*[ck]/i.test(line);
export const startsWithVector = (line = ""): boolean =>
  [0, 1, 2].every((k) => Number.isFinite(parseNumber(fieldsOf(line)[k] ?? "")));

/** `Ni` of `Ni_pv/0a1b2c3d`, and `H` of `H.75`. */
export const symbolOf = (name: string): string =>
  /^\d/.test(name) ? name : speciesOfName(name.replace(/(?<=.)[_/.\d].*/, ""));

export function nextFields(reader: LineReader, expected: string): string[] {
  reader.skipBlankLines();
  return fieldsOf(reader.require(expected));
}

export const vectorOf = (reader: LineReader, fields: string[], what: string): number[] =>
  ["x", "y", "z"].map((axis, k) => requireNumber(reader, fields[k], `${axis} of ${what}`));

/** VASP's flags of selective dynamics refer to the cell vectors, and ours to x, y and z. */
export function fixedAlongAxes(reader: LineReader, fixed: readonly boolean[], cell: Float64Array): boolean[] {
  const { flags, misfits } = flagsInAxes(fixed, cell);
  if (misfits > 0)
    reader.warn(
      `${misfits} atoms are fixed along cell vectors that are not x, y or z. Their flags are kept, but here mean those axes.`,
    );
  return flags;
}

/** The cell, and the factors by which the file's Cartesian numbers are scaled. */
function readCell(reader: LineReader): { cell: Float64Array; scales: number[] } {
  const fields = nextFields(reader, "the scale");
  const scale = requireNumber(reader, fields[0], "the scale");
  const given = startsWithVector(fields.join(" ")) ? vectorOf(reader, fields, "the scale") : undefined;
  if (given ? given.some((factor) => factor <= 0) : scale === 0)
    reader.fail("the scale must be one number that is not zero, or three positive ones.");
  const vectors = Float64Array.from(
    [1, 2, 3].flatMap((n) => vectorOf(reader, nextFields(reader, `cell vector ${n}`), `cell vector ${n}`)),
  );
  if (!spansVolume(vectors)) reader.fail("the three cell vectors span no volume.");
  // A negative scale is the volume of the cell.
  const scales = given ?? new Array(3).fill(scale > 0 ? scale : Math.cbrt(-scale / Math.abs(determinant3(vectors))));
  return { cell: vectors.map((value, k) => value * scales[k % 3]), scales };
}

/** The names and the counts of the kinds of atoms. Either list may wrap over several lines. */
function readKinds(reader: LineReader): { names: string[]; counts: number[] } {
  const names: string[] = [];
  let fields = nextFields(reader, "the numbers of atoms");
  for (; /^[a-z]/i.test(fields[0] ?? ""); fields = nextFields(reader, "the numbers of atoms"))
    names.push(...fields.map(symbolOf));
  const counts: number[] = [];
  for (; ; fields = nextFields(reader, "the numbers of atoms")) {
    const end = fields.findIndex((field) => !isCount(field));
    if (end === 0 || /^[\d.+-]/.test(fields[end] ?? ""))
      reader.fail(`expected the numbers of atoms, but found ${describeValue(fields[end])}.`);
    counts.push(...fields.slice(0, end < 0 ? undefined : end).map(Number));
    if (counts.length >= names.length || !isCount(fieldsOf(reader.peek() ?? "")[0] ?? "")) break;
  }
  if (names.length > 0 && names.length !== counts.length)
    reader.fail(`there are ${counts.length} numbers of atoms for ${names.length} species.`);
  if (
    checkAtomCount(
      reader,
      counts.reduce((sum, count) => sum + count, 0),
    ) === 0
  )
    reader.fail("there are no atoms.");
  return { names, counts };
}

/** VASP 4 has no line of species, and people put them in the title: `Na Cl`, or `Fe4P4O16`. */
function namesInTitle(title: string, counts: number[]): string[] | undefined {
  const parts = title
    // Not English words, a unit after its number, or a variable before its value.
    .replace(/\b(In|As|At|No|Be|He|Am|I) (?=(a|an|the|this|am|is|in|of)\b)|\d\s+(K|Pa|V)\b|\w+\s*=/g, " ")
    .split(/[\s,]+/)
    .flatMap((word) => parseFormula(word.replace(/_.*/, "")) ?? []);
  const fitsCounts =
    parts.every(([, count]) => count === 1) ||
    parts.every(([, count], k) => count * counts[0] === parts[0][1] * counts[k]);
  return parts.length === counts.length && fitsCounts ? parts.map(([symbol]) => symbol) : undefined;
}

/** The element in a title of a POTCAR, such as `PAW_PBE Li_sv 23Jan2001`. */
export const elementOfPotential = (title: string): string | undefined =>
  splitFields(title).map(symbolOf).find(findElement);

/** VASP itself takes the elements from the POTCAR. */
function namesInPotcar(path: string, kindCount: number): string[] | undefined {
  const potcar = join(dirname(path), "POTCAR");
  if (!existsSync(potcar)) return undefined;
  const [reader, names]: [LineReader, string[]] = [new LineReader(potcar), []];
  for (let line; (line = reader.next()) !== undefined;)
    if (line.includes("TITEL")) names.push(elementOfPotential(line) ?? "");
  return names.length === kindCount && names.every(findElement) ? names : undefined;
}

export interface CellHeader {
  title: string;
  cell: Float64Array;
  /** What the file's Cartesian coordinates are multiplied by. */
  scales: number[];
  atomCount: number;
  /** The atoms of each kind. */
  counts: number[];
  /** Whether the header or the options name the elements. */
  isNamed: boolean;
  /** The element of each atom, if need be from a POTCAR or the title. */
  species(): readonly string[];
}

export function readCellHeader(reader: LineReader, options: ReadOptions): CellHeader {
  let title = reader.require("the title");
  // A blank first line is the title, unless the scale does not follow it.
  while (
    title.trim() === "" &&
    reader.peek() !== undefined &&
    Number.isNaN(parseNumber(fieldsOf(reader.peek()!)[0] ?? ""))
  )
    title = reader.next()!;
  const { cell, scales } = readCell(reader);
  const { names, counts } = readKinds(reader);
  const given = options.species && Object.values(options.species);
  if (given && given.length !== counts.length)
    reader.fail(`the file has ${counts.length} kinds of atoms, but the species option names ${given.length}.`);
  // The file's own elements in another order are more likely meant for an output than to be swapped.
  const isReordering = given?.toSorted().join() === names.toSorted().join();
  if (given && names.every(findElement) && names.length > 0 && given.join() !== names.join())
    reader.warn(
      `the file names its elements ${names.join(", ")}, ${isReordering ? "and keeps them" : `which the species option replaces by ${given.join(", ")}`}.`,
    );
  const [countsLine, named] = [
    reader.lineNumber,
    given && !isReordering ? given : names.length > 0 ? names : undefined,
  ];
  const species = (): readonly string[] => {
    const stated = named ?? namesInPotcar(reader.path, counts.length);
    const kinds = stated ?? namesInTitle(title, counts);
    if (
      kinds &&
      !stated &&
      !title
        .trim()
        .split(/\s+/)
        .every((word) => parseFormula(word.replace(/_.*/, "")))
    )
      reader.warn(`the file has no line of elements, so ${kinds.join(", ")} is taken from its title.`);
    if (kinds) return Object.freeze(kinds.flatMap((name, k) => new Array(counts[k]).fill(name)));
    reader.lineNumber = countsLine;
    return reader.fail(
      'the file does not name its elements. Add a line of them above this one, or give them as { species: ["Na", "Cl"] }.',
    );
  };
  return {
    title: title.trim(),
    cell,
    scales,
    atomCount: counts.reduce((sum, count) => sum + count),
    counts,
    isNamed: named !== undefined,
    species,
  };
}

export function startsWithCell(reader: LineReader): boolean {
  return (
    Number.isFinite(parseNumber(fieldsOf(reader.peek(1) ?? "")[0] ?? "")) &&
    [2, 3, 4].every((k) => startsWithVector(reader.peek(k)))
  );
}

/** The atoms keep their order, so an element may appear more than once. */
export function cellHeaderLines(structure: Structure, format: string): string[] {
  const { species, info } = structure;
  const starts = [...species.keys()].filter((atom) => species[atom] !== species[atom - 1]);
  const cell = requireCell(structure, format);
  return [
    String(info.title || structure.formula).replace(/\s+/g, " "),
    "1.0",
    ...[0, 1, 2].map((axis) => fixedRow(cell, axis, 16)),
    starts.map((atom) => ` ${species[atom]}`).join(""),
    starts.map((atom, k) => ` ${(starts[k + 1] ?? species.length) - atom}`).join(""),
  ];
}
