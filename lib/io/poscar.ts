// VASP's POSCAR and CONTCAR, versions 4 to 6.
import { describeValue } from "../core/checks.ts";
import type { LineReader } from "../core/line-reader.ts";
import { parseNumber, requireNumber, splitFields } from "../core/parse-numbers.ts";
import { determinant3, multiplyRows, rowsOf3 } from "../numerics/matrix3.ts";
import { findElement } from "../structure/elements.ts";
import { spansVolume } from "../structure/structure-data.ts";
import type { Structure } from "../structure/structure.ts";
import { checkAtomCount, structureOfFile, type FormatOptions, type StructureFormat } from "./format.ts";

const fieldsOf = (line: string): string[] => splitFields(line.replace(/[!#].*/, ""));
const isCount = (field: string): boolean => /^\d+$/.test(field);
const isCartesian = (line: string): boolean => /^\s*[ck]/i.test(line);
const startsWithVector = (line = ""): boolean =>
  [0, 1, 2].every((k) => Number.isFinite(parseNumber(fieldsOf(line)[k] ?? "")));

/** `Ni` of `Ni_pv/0a1b2c3d`, and `H` of `H.75`. */
const symbolOf = (name: string): string => name.replace(/(?<=.)[_/.\d].*/, "");

function nextFields(reader: LineReader, expected: string): string[] {
  reader.skipBlankLines();
  return fieldsOf(reader.require(expected));
}

const vectorOf = (reader: LineReader, fields: string[], what: string): number[] =>
  ["x", "y", "z"].map((axis, k) => requireNumber(reader, fields[k], `${axis} of ${what}`));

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
function namesInTitle(title: string, kindCount: number): string[] | undefined {
  const words = title
    .replace(/\b(In|As|At|No|Be|He|Am|I) (?=(a|an|the|this|am|is|in|of)\b)/g, "")
    .trim()
    .split(/[\s,]+/)
    .map(
      (word) =>
        word
          .replace(/_.*/, "")
          .match(/^(?:[A-Z][a-z]?\d*)+$/)?.[0]
          .match(/[A-Z][a-z]?/g) ?? [""],
    );
  const names = words.filter((symbols) => symbols.every(findElement)).flat();
  return names.length === kindCount ? names : undefined;
}

function readVelocities(reader: LineReader, atomCount: number): number[][] | undefined {
  const LATTICE_VELOCITY_LINES = 8;
  if (/^\s*lattice/i.test(reader.peek() ?? "")) for (let k = 0; k < LATTICE_VELOCITY_LINES; k++) reader.next();
  const mode = reader.next();
  if (mode !== undefined && startsWithVector(mode))
    reader.fail(`there are more positions than the ${atomCount} atoms of the header.`);
  reader.skipBlankLines();
  // Direct velocities are per time step, which the file does not give. In a CHGCAR, the size of the grid follows.
  const isGridSize = fieldsOf(reader.peek() ?? "").every((field) => /^[1-9]\d*$/.test(field));
  if (!startsWithVector(reader.peek()) || isGridSize || (mode!.trim() !== "" && !isCartesian(mode!))) return undefined;
  return Array.from({ length: atomCount }, (_, atom) =>
    vectorOf(reader, nextFields(reader, `velocity ${atom + 1} of ${atomCount}`), "the velocity"),
  );
}

function readPoscar(reader: LineReader, options: FormatOptions): Structure {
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
  const atomCount = counts.reduce((sum, count) => sum + count);
  if (options.species && options.species.length !== counts.length) {
    reader.fail(
      `the file has ${counts.length} kinds of atoms, but the species option names ${options.species.length}.`,
    );
  }
  const countsLine = reader.lineNumber;
  const nextMode = (): string => {
    while (reader.peek()?.trim() === "" && !startsWithVector(reader.peek(1))) reader.next();
    const line = reader.require("the line with Direct or Cartesian");
    return startsWithVector(line) ? reader.fail("the line with Direct or Cartesian is missing.") : line;
  };
  let mode = nextMode();
  if (/configuration/i.test(mode))
    reader.fail("this is an XDATCAR, which cannot be read. Use the run's CONTCAR, or convert it to extended XYZ.");
  const isSelective = /^\s*s/i.test(mode);
  if (isSelective) mode = nextMode();

  const coordinates: number[] = [];
  const fixed: boolean[][] = [];
  const labels: string[] = [];
  for (let atom = 0; atom < atomCount; atom++) {
    reader.skipBlankLines();
    const fields = splitFields(reader.require(`atom ${atom + 1} of ${atomCount}`).replace(/[!#]/g, " "));
    coordinates.push(...vectorOf(reader, fields, `atom ${atom + 1}`));
    if (isSelective) {
      const flags = [3, 4, 5].map(
        (k) =>
          /^\.?([TF])/i.exec(fields[k] ?? "")?.[1] ??
          reader.fail("selective dynamics needs T or F three times after each position."),
      );
      fixed.push(flags.map((flag) => flag.toUpperCase() === "F"));
    }
    if (names.length === 0) labels.push(symbolOf(fields[isSelective ? 6 : 3] ?? ""));
  }
  const kinds =
    options.species ??
    (names.length > 0 ? names : labels.every(findElement) ? undefined : namesInTitle(title, counts.length));
  if (!kinds && !labels.every(findElement)) {
    reader.lineNumber = countsLine;
    reader.fail(
      'the file does not name its elements. Add a line of them above this one, or give them as { species: ["Na", "Cl"] }.',
    );
  }
  const velocities = readVelocities(reader, atomCount);
  return structureOfFile(reader, {
    species: kinds?.flatMap((name, k) => new Array(counts[k]).fill(name)) ?? labels,
    positions: isCartesian(mode)
      ? Float64Array.from(coordinates, (value, k) => value * scales[k % 3])
      : multiplyRows(coordinates, cell),
    cell,
    columns: { fixed: isSelective ? fixed : null, velocities: velocities ?? null },
    info: { title: title.trim() },
  });
}

function writePoscar(frames: readonly Structure[], countAtom: () => void): string {
  if (frames.length !== 1)
    throw new RangeError("writeStructure: a POSCAR holds one structure. Write several as extended XYZ.");
  const [structure] = frames;
  const { cell, species, columnNames, info } = structure;
  if (!cell)
    throw new RangeError(
      `writeStructure: a POSCAR needs a cell. Give ${structure.formula} one by with({ cell }), or write XYZ.`,
    );
  const starts = [...species.keys()].filter((atom) => species[atom] !== species[atom - 1]);
  const row = (vector: readonly number[]): string =>
    vector.map((value) => ` ${value.toFixed(16).padStart(21)}`).join("");
  const fixed = columnNames.includes("fixed") ? structure.column<boolean[]>("fixed") : undefined;
  const flags = (atom: number): string => fixed?.[atom].map((isFixed) => (isFixed ? " F" : " T")).join("") ?? "";
  const velocities = structure.data.columns.get("velocities")?.values as Float64Array | undefined;
  const lines = [
    String(info.title || structure.formula).replace(/\s+/g, " "),
    "1.0",
    ...cell.map(row),
    starts.map((atom) => ` ${species[atom]}`).join(""),
    starts.map((atom, k) => ` ${(starts[k + 1] ?? species.length) - atom}`).join(""),
    ...(fixed ? ["Selective dynamics"] : []),
    "Direct",
    ...structure.fractional.map((position, atom) => (countAtom(), row(position) + flags(atom))),
    ...(velocities ? ["Cartesian", ...rowsOf3(velocities).map(row)] : []),
  ];
  return `${lines.join("\n")}\n`;
}

export const poscar: StructureFormat = {
  fileNames: /POSCAR|CONTCAR|\.vasp$/i,
  recognizes: (reader) =>
    Number.isFinite(parseNumber(fieldsOf(reader.peek(1) ?? "")[0] ?? "")) &&
    [2, 3, 4].every((k) => startsWithVector(reader.peek(k))),
  read: (reader, options) => [readPoscar(reader, options)],
  write: writePoscar,
};
