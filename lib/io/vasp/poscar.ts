// VASP's POSCAR and CONTCAR, versions 4 to 6.
import type { LineReader } from "../../core/line-reader.ts";
import { splitFields } from "../../core/parse-numbers.ts";
import { invert3, multiplyRows } from "../../numerics/matrix3.ts";
import { findElement } from "../../structure/elements.ts";
import { flagsInAxes } from "../../structure/fixed-flags.ts";
import type { Structure } from "../../structure/structure.ts";
import { fixedRow, numbersOf, structureOfFile, type ReadOptions, type StructureFormat } from "../format.ts";
import {
  cellHeaderLines,
  fieldsOf,
  fixedAlongAxes,
  isCartesian,
  nextFields,
  readCellHeader,
  startsWithCell,
  startsWithVector,
  symbolOf,
  vectorOf,
} from "./cell-header.ts";

function readVelocities(reader: LineReader, atomCount: number): Float64Array | undefined {
  const LATTICE_VELOCITY_LINES = 8;
  if (/^\s*lattice/i.test(reader.peek() ?? "")) for (let k = 0; k < LATTICE_VELOCITY_LINES; k++) reader.next();
  const mode = reader.next();
  if (mode !== undefined && startsWithVector(mode))
    reader.fail(`there are more positions than the ${atomCount} atoms of the header.`);
  reader.skipBlankLines();
  // In a CHGCAR, the size of the grid follows.
  const isGridSize = fieldsOf(reader.peek() ?? "").every((field) => /^[1-9]\d*$/.test(field));
  if (!startsWithVector(reader.peek()) || isGridSize) return undefined;
  if (mode!.trim() !== "" && !isCartesian(mode!)) {
    reader.warn(
      "the velocities are left out. They are in cell vectors per time step, and the file gives no time step.",
    );
    return undefined;
  }
  const velocities = new Float64Array(3 * atomCount);
  for (let atom = 0; atom < atomCount; atom++)
    velocities.set(
      vectorOf(reader, nextFields(reader, `velocity ${atom + 1} of ${atomCount}`), "the velocity"),
      3 * atom,
    );
  return velocities;
}

function readPoscar(reader: LineReader, options: ReadOptions): Structure {
  const { title, cell, scales, atomCount, isNamed, species } = readCellHeader(reader, options);
  const nextMode = (): string => {
    while (reader.peek()?.trim() === "" && !startsWithVector(reader.peek(1))) reader.next();
    const line = reader.require("the line with Direct or Cartesian");
    return startsWithVector(line) ? reader.fail("the line with Direct or Cartesian is missing.") : line;
  };
  let mode = nextMode();
  if (/configuration/i.test(mode)) reader.fail('this is an XDATCAR. Read it with { format: "xdatcar" }.');
  const isSelective = /^\s*s/i.test(mode);
  if (isSelective) mode = nextMode();

  const coordinates: number[] = [];
  const fixed: boolean[] = [];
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
      fixed.push(...flags.map((flag) => flag.toUpperCase() === "F"));
    }
    labels.push(fields[isSelective ? 6 : 3] ?? "");
  }
  const symbols = labels.map(symbolOf);
  const elements = !isNamed && symbols.every(findElement) ? symbols : species();
  const flags = fixedAlongAxes(reader, fixed, cell);
  const velocities = readVelocities(reader, atomCount);
  const positions = isCartesian(mode)
    ? Float64Array.from(coordinates, (value, k) => value * scales[k % 3])
    : multiplyRows(coordinates, cell);
  return structureOfFile(
    reader,
    { species: elements, positions, cell, info: { title } },
    {
      fixed: isSelective ? { width: 3, values: flags } : undefined,
      velocities: velocities && { width: 3, values: velocities },
      label: labels.some((label, atom) => label !== "" && label !== elements[atom])
        ? { width: 1, values: labels.map((label) => label || ".") }
        : undefined,
    },
  );
}

function* poscarLines(structure: Structure): Generator<string> {
  const { cell, positions, columns } = structure.data;
  yield* cellHeaderLines(structure, "a POSCAR");
  const { flags: fixed, misfits = 0 } = columns.has("fixed")
    ? flagsInAxes(columns.get("fixed")!.values, invert3(cell!))
    : {};
  if (misfits > 0)
    console.warn(
      `Warning: ${misfits} atoms are fixed along axes that are no cell vectors. Their flags are kept, but to VASP mean those vectors.`,
    );
  const velocities = numbersOf(structure, "velocities");
  const fractional = multiplyRows(positions, invert3(cell!));
  if (fixed) yield "Selective dynamics";
  yield "Direct";
  for (let atom = 0; atom < structure.atomCount; atom++)
    yield (
      fixedRow(fractional, atom, 16) + (fixed ? [0, 1, 2].map((k) => (fixed[3 * atom + k] ? " F" : " T")).join("") : "")
    );
  if (!velocities) return;
  yield "Cartesian";
  for (let atom = 0; atom < structure.atomCount; atom++) yield fixedRow(velocities, atom, 16);
}

export const poscar: StructureFormat = {
  fileNames: /POSCAR|CONTCAR|\.vasp$/i,
  recognizes: (reader) => startsWithCell(reader) && !reader.sees(/^\s*\w+\s+configuration\s*=/i, 30),
  read: (reader, options) => [readPoscar(reader, options)],
  writer: { columns: ["fixed", "velocities"], writeOne: poscarLines },
};
