// LAMMPS's text dumps, of the styles atom and custom.
import { describeValue } from "../../core/checks.ts";
import type { LineReader } from "../../core/line-reader.ts";
import { parseNumber, requireNumber, splitFields } from "../../core/parse-numbers.ts";
import type { Structure } from "../../structure/structure.ts";
import { readAtomRows } from "../atom-rows.ts";
import { checkAtomCount, type ReadOptions, type StructureFormat, type WriteOptions } from "../format.ts";
import { fieldsOf, structureOfFrame, type Box, type Carried } from "./atoms.ts";
import { exported, rowsOf } from "./export.ts";
import { UNIT_STYLES, unitFactors, type UnitStyle } from "./units.ts";

/** How far the corners of a tilted cell reach beyond its edges, below and above, along x, y and z. */
const overhangs = (xy: number, xz: number, yz: number): number[][] =>
  [Math.min, Math.max].map((pick) => [pick(0, xy, xz, xy + xz), pick(0, yz), 0]);

function readBox(reader: LineReader, words: string[]): Box {
  const count = words.includes("abc") ? 4 : words.includes("xy") ? 3 : 2;
  const rows = ["x", "y", "z"].map((axis) => {
    const fields = splitFields(reader.requireFilled(`the bounds along ${axis}`));
    if (fields.length !== count && reader.peek() === undefined) reader.require("the end of the bounds");
    if (fields.length !== count)
      reader.fail(`the bounds along ${axis} need ${count} numbers, but the line has ${fields.length}.`);
    return fields.map((field) => requireNumber(reader, field, `the bounds along ${axis}`));
  });
  const flags = words.filter((word) => /^[pfsm]{2}$/.test(word));
  const pbc = [0, 1, 2].map((axis) => (flags[axis] ?? "pp") === "pp");
  if (count === 4)
    return { cell: Float64Array.from(rows.flatMap((row) => row.slice(0, 3))), origin: rows.map((row) => row[3]), pbc };
  const [xy, xz, yz] = rows.map((row) => row[2] ?? 0);
  const [below, above] = overhangs(xy, xz, yz);
  const origin = rows.map(([low], axis) => low - below[axis]);
  const [x, y, z] = rows.map(([, high], axis) => high - above[axis] - origin[axis]);
  if (Math.min(x, y, z) <= 0) reader.fail("the upper bounds of the box must be above the lower ones.");
  return { cell: Float64Array.of(x, 0, 0, xy, y, 0, xz, yz, z), origin, pbc };
}

function* readDump(reader: LineReader, options: ReadOptions): Generator<Structure> {
  let [units, info]: [string, Record<string, number>] = [options.units ?? "metal", {}];
  let [count, box]: [number?, Box?] = [];
  const memory: Carried = {};
  const readNumber = (what: string): number => requireNumber(reader, reader.requireFilled(what).trim(), what);
  while (reader.skipBlankLines()) {
    const line = reader.next()!;
    const [item, ...words] = splitFields(line);
    if (reader.peek() === undefined && count !== 0 && /^\s*I/.test(line)) reader.require("the atoms of this frame");
    if (item !== "ITEM:")
      reader.fail(
        `expected a line that starts with "ITEM:", but found ${describeValue(line)}. Is the number of atoms right?`,
      );
    if (words[0] === "TIMESTEP") info.step = readNumber("the time step");
    else if (words[0] === "TIME") info.time = readNumber("the time") * unitFactors("readStructure", units).time;
    else if (words[0] === "UNITS") {
      const stated = reader.requireFilled("the unit style").trim();
      if (!UNIT_STYLES.includes(stated as UnitStyle)) reader.fail(`${describeValue(stated)} is no unit style.`);
      units = options.units ?? stated;
    } else if (words.join(" ") === "NUMBER OF ATOMS") count = checkAtomCount(reader, readNumber("the number of atoms"));
    else if (words[0] === "BOX") box = readBox(reader, words);
    else if (words[0] === "ATOMS") {
      if (count === undefined || !box)
        return reader.fail("the number of atoms and the bounds of the box must come before the atoms.");
      // Dumps from before 2008 do not name their columns.
      const names = words.length > 1 ? words.slice(1) : ["id", "type", "xs", "ys", "zs"];
      const first = count > 0 && reader.skipBlankLines() ? splitFields(reader.peek()!) : [];
      const isText = (place: number): boolean =>
        !/^(id|[xyz]s?u?|[vfi][xyz]|q|mass)$/.test(names[place]) &&
        Number.isNaN(parseNumber(first[place] ?? "0")) &&
        !/^-?(nan|inf)$|^[\d+-]/.test(first[place]);
      const columns = readAtomRows(reader, count, fieldsOf(names, isText), "refuse");
      yield structureOfFrame(reader, { box, columns, units, info }, options, memory);
      [count, info] = [undefined, {}];
    } else reader.fail(`${describeValue(line)} is not part of a dump of atoms.`);
  }
  if (count !== undefined || "step" in info) reader.require("the atoms of this frame");
}

function* dumpLines(frames: Iterable<Structure>, options: WriteOptions): Generator<string> {
  const order: string[] = [];
  let index = 0;
  if (options.units !== undefined) yield* ["ITEM: UNITS", options.units];
  for (const frame of frames) {
    const atoms = exported(frame, options, order);
    const { cell, origin, pbc } = atoms.box;
    const tilts = [cell[3], cell[6], cell[7]];
    const [[below, above], isTilted] = [overhangs(tilts[0], tilts[1], tilts[2]), tilts.some(Boolean)];
    atoms.columns.set("element", frame.species);
    for (const [name, values] of atoms.columns) {
      if (
        /\s/.test(name) ||
        (typeof values[0] === "string" && (values as string[]).some((text) => !/^\S+$/.test(text)))
      )
        throw new RangeError(
          `writeStructure: a dump cannot hold the column "${name}", since it has spaces or empty text. Remove it by with({ columns }).`,
        );
    }
    const names = [...atoms.columns.keys()];
    yield* [
      "ITEM: TIMESTEP",
      String(Number.isInteger(frame.info.step) ? frame.info.step : index),
      "ITEM: NUMBER OF ATOMS",
      String(frame.atomCount),
    ];
    yield `ITEM: BOX BOUNDS ${isTilted ? "xy xz yz " : ""}${pbc.map((flag) => (flag ? "pp" : "ff")).join(" ")}`;
    for (let k = 0; k < 3; k++)
      yield [origin[k] + below[k], origin[k] + cell[4 * k] + above[k], ...(isTilted ? [tilts[k]] : [])].join(" ");
    yield `ITEM: ATOMS ${names.join(" ")}`;
    yield* rowsOf(atoms, names);
    index++;
  }
}

export const lammpsDump: StructureFormat = {
  fileNames: /\.(dump|lammpstrj)$|^dump\b/i,
  recognizes: (reader) => reader.sees(/^\s*ITEM:\s+(TIME|UNITS|NUMBER)/, 5),
  read: readDump,
  writer: { holdsAnyName: true, options: ["species", "units"], writeAll: dumpLines },
};
