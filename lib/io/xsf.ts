// XCrySDen's structure format, with its animations. Grids in the file are passed over.
import { describeValue } from "../core/checks.ts";
import { HARTREE } from "../core/constants.ts";
import type { LineReader } from "../core/line-reader.ts";
import { fieldsBeforeComment, requireNumber } from "../core/parse-numbers.ts";
import { findElement } from "../structure/elements.ts";
import type { Structure } from "../structure/structure.ts";
import { checkAtomCount, fixedRow, numberColumn, numbersOf, structureOfFile, type StructureFormat } from "./format.ts";
import { withMissingVectors } from "./missing-vectors.ts";
import { mapNames, speciesOfName } from "./species-names.ts";

/** By the number of periodic vectors, which come first. */
const KINDS = ["MOLECULE", "POLYMER", "SLAB", "CRYSTAL"];
const KEYWORD =
  /^\s*(ANIMSTEPS|ATOMS|CRYSTAL|SLAB|POLYMER|MOLECULE|DIM-GROUP|(PRIM|CONV|RECIP-\w*)(VEC|COORD)|BEGIN_\w+)\b/i;

function nextFields(reader: LineReader, expected: string): string[] {
  reader.skipComments();
  return fieldsBeforeComment(reader.require(expected));
}

function readVectors(reader: LineReader): Float64Array {
  const rows = [1, 2, 3].flatMap((n) => {
    const fields = nextFields(reader, `cell vector ${n}`);
    return [0, 1, 2].map((k) => requireNumber(reader, fields[k], `cell vector ${n}`));
  });
  return Float64Array.from(rows);
}

/** Reads `count` atoms, or without a count those up to the next keyword. */
function readAtoms(
  reader: LineReader,
  count: number | undefined,
  cell: Float64Array | undefined,
  periods: number,
): Structure {
  const [labels, positions, forces]: [string[], number[], number[]] = [[], [], []];
  while (count === undefined ? !KEYWORD.test(reader.skipComments() ?? "ATOMS") : labels.length < count) {
    const [label, ...fields] = nextFields(reader, `atom ${labels.length + 1} of ${count}`);
    if (fields.length !== 3 && fields.length !== 6)
      reader.fail("an atom needs its element, x, y and z, and perhaps three forces.");
    const numbers = fields.map((field) => requireNumber(reader, field, `atom ${labels.length + 1}`));
    labels.push(label);
    positions.push(...numbers.slice(0, 3));
    forces.push(...[3, 4, 5].map((k) => (numbers[k] ?? 0) * HARTREE));
  }
  const [pbc, places] = [[0, 1, 2].map((axis) => axis < periods), Float64Array.from(positions)];
  const parts = {
    species: mapNames(labels, speciesOfName),
    positions: places,
    cell: cell && withMissingVectors(cell, pbc, places),
    pbc,
  };
  return structureOfFile(reader, parts, { forces: forces.some(Boolean) ? numberColumn(forces, 3) : undefined });
}

function* readXsf(reader: LineReader): Generator<Structure> {
  let [promised, frames] = [1, 0];
  let [cell, stated]: [Float64Array?, number?] = [];
  const readCount = (): number =>
    checkAtomCount(reader, requireNumber(reader, nextFields(reader, "the number of atoms")[0], "the number of atoms"));
  while (reader.skipComments() !== undefined) {
    const [word, value] = nextFields(reader, "a keyword");
    const keyword = word.toUpperCase();
    if (KINDS.includes(keyword)) stated = KINDS.indexOf(keyword);
    else if (keyword === "DIM-GROUP")
      stated = requireNumber(reader, nextFields(reader, "the dimension")[0], "the dimension");
    else if (keyword === "ANIMSTEPS") promised = requireNumber(reader, value, "the number of frames");
    else if (keyword === "PRIMVEC") cell = readVectors(reader);
    else if (keyword.endsWith("VEC")) readVectors(reader);
    else if (keyword === "CONVCOORD") readAtoms(reader, readCount(), undefined, 0);
    else if (keyword === "PRIMCOORD" || keyword === "ATOMS") {
      const periods = stated ?? (cell && keyword === "PRIMCOORD" ? 3 : 0);
      const frame = readAtoms(reader, keyword === "ATOMS" ? undefined : readCount(), cell, periods);
      // After the cell's own atoms, ATOMS lists those that were on the screen.
      if (keyword === "ATOMS" && periods > 0) continue;
      frames++;
      yield frame;
    } else if (keyword.startsWith("BEGIN_") || keyword === "INFO") {
      const end = keyword.startsWith("BEGIN_BLOCK") ? /^\s*END_BLOCK/i : /^\s*END_/i;
      while (!end.test(reader.require(`the end of ${word}`)));
    } else reader.fail(`expected a keyword such as PRIMVEC or ATOMS, but found ${describeValue(word)}.`);
  }
  if (frames < promised) reader.require(`the atoms of frame ${frames + 1}`);
}

function* xsfLines(all: Iterable<Structure>): Generator<string> {
  // The file starts with the number of frames.
  const frames = [...all];
  const { pbc } = frames[0];
  // Only the first vectors can be the periodic ones, so a cell is turned around until they are.
  const periods = pbc.filter(Boolean).length;
  const start = [0, 1, 2].find((first) => [0, 1, 2].every((k) => pbc[(first + k) % 3] === k < periods))!;
  if (frames.length > 1) yield `ANIMSTEPS ${frames.length}`;
  if (periods > 0) yield KINDS[periods];
  for (const [index, frame] of frames.entries()) {
    if (frame.pbc.join() !== pbc.join())
      throw new RangeError("writeStructure: the frames of an XSF file must all be periodic in the same directions.");
    const [suffix, forces] = [
      frames.length > 1 ? ` ${index + 1}` : "",
      numbersOf(frame, "forces")?.map((force) => force / HARTREE),
    ];
    if (periods === 0) yield `ATOMS${suffix}`;
    else
      yield* [
        `PRIMVEC${suffix}`,
        ...[0, 1, 2].map((k) => fixedRow(frame.data.cell!, (start + k) % 3, 12)),
        `PRIMCOORD${suffix}`,
        ` ${frame.atomCount} 1`,
      ];
    for (const [atom, symbol] of frame.species.entries())
      yield (
        String(findElement(symbol)?.atomicNumber ?? symbol).padStart(3) +
        fixedRow(frame.data.positions, atom, 12) +
        (forces ? fixedRow(forces, atom, 12) : "")
      );
  }
}

export const xsf: StructureFormat = {
  fileNames: /\.a?xsf$/i,
  recognizes: (reader) => reader.sees(/^\s*(ANIMSTEPS|PRIMVEC|PRIMCOORD|ATOMS)(\s+\d+)?\s*$/, 50),
  read: readXsf,
  writer: { columns: ["forces"], writeAll: xsfLines },
};
