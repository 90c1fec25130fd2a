// XYZ and extended XYZ, as specified by the libAtoms project.
import { describeValue } from "../core/checks.ts";
import { GPA_PER_EV_PER_A3 } from "../core/constants.ts";
import type { LineReader } from "../core/line-reader.ts";
import { requireNumber, splitFields } from "../core/parse-numbers.ts";
import { matrixOfVoigtStress, VOIGT_PAIRS } from "../numerics/matrix3.ts";
import { columnRows, type Column } from "../structure/columns.ts";
import { ELEMENTS, findElement } from "../structure/elements.ts";
import type { StructureParts } from "../structure/structure-data.ts";
import type { Structure } from "../structure/structure.ts";
import { formatEntry, formatHeader, parseHeader, parseLogical } from "./extxyz-header.ts";
import { checkAtomCount, structureOfFile, type StructureFormat } from "./format.ts";

interface Property {
  name: string;
  type: string;
  width: number;
  values: (string | number | boolean)[];
}

/** The library's names for columns that other programs name differently. */
const COLUMN_NAMES = new Map([
  ["force", "forces"],
  ["velo", "velocities"],
]);
const COUNT_LINE = /^\s*(\d+)\s*([#!].*)?$/;

function parseProperties(reader: LineReader, text: unknown): Property[] {
  const parts = String(text).split(":");
  const properties = Array.from({ length: Math.ceil(parts.length / 3) }, (_, k) => {
    const [name, type = "", width = ""] = parts.slice(3 * k, 3 * k + 3);
    if (!/^[SRIL]$/.test(type) || !/^[1-9]\d{0,4}$/.test(width)) {
      reader.fail(
        `Properties must be a list of name:type:count, such as species:S:1:pos:R:3, but is ${describeValue(text)}.`,
      );
    }
    return { name, type, width: Number(width), values: [] };
  });
  if (!properties.some(({ name, type, width }) => name === "pos" && type === "R" && width === 3))
    reader.fail("Properties lacks pos:R:3.");
  if (!properties.some(({ name, width }) => (name === "species" || name === "Z") && width === 1))
    reader.fail("Properties lacks species:S:1.");
  return properties;
}

/** `Cu` of `CU`, `cu` or `29`. Any other name is kept. */
function speciesOf(name: string): string {
  if (/^\d+$/.test(name)) return ELEMENTS[Number(name) - 1]?.symbol ?? name;
  return findElement(name[0].toUpperCase() + name.slice(1).toLowerCase())?.symbol ?? name;
}

/** Removes a key in any case from the header, and gives its value. */
function take(header: Map<string, unknown>, name: string): unknown {
  const key = [...header.keys()].find((candidate) => candidate.toLowerCase() === name) ?? "";
  const value = header.get(key);
  header.delete(key);
  return value;
}

const isNumbers = (value: unknown, length: number): value is number[] =>
  Array.isArray(value) && value.length === length && value.every(Number.isFinite);

/** The cell, the periodicity and the charge. What else the header holds stays in it. */
function takeFrameParts(reader: LineReader, header: Map<string, unknown>): StructureParts {
  const [lattice, flags] = [take(header, "lattice"), take(header, "pbc")];
  if (lattice !== undefined && !isNumbers(lattice, 9)) {
    reader.fail(`Lattice must be nine numbers in quotes, with decimal points, but is ${describeValue(lattice)}.`);
  }
  const cell = lattice?.some((value) => value !== 0) ? Float64Array.from(lattice) : undefined;
  const pbc = flags === undefined ? cell !== undefined : Array.isArray(flags) ? flags.map(Boolean) : (flags as boolean);
  const stress = header.get("stress");
  const voigt = isNumbers(stress, 9) ? VOIGT_PAIRS.map(([a, b]) => stress[3 * a + b]) : stress;
  if (isNumbers(voigt, 6))
    header.set(
      "stress",
      voigt.map((value) => value * GPA_PER_EV_PER_A3),
    );
  const charge = typeof header.get("charge") === "number" ? (take(header, "charge") as number) : 0;
  return { cell, pbc, charge };
}

function readFrame(reader: LineReader): Structure {
  const countLine = reader.require("the number of atoms");
  const count =
    COUNT_LINE.exec(countLine)?.[1] ??
    reader.fail(`expected the number of atoms of a frame, but found ${describeValue(countLine)}.`);
  const atomCount = checkAtomCount(reader, Number(count));
  let comment = reader.require("the comment line");
  if (comment.trim() === "" && atomCount > 0 && reader.skipBlankLines() && reader.peek()!.includes("="))
    comment = reader.next()!;
  const header = parseHeader(comment);
  const declared = take(header, "properties");
  const properties = parseProperties(reader, declared ?? "species:S:1:pos:R:3");
  const parts = takeFrameParts(reader, header);
  const fieldCount = properties.reduce((sum, { width }) => sum + width, 0);

  for (let atom = 0; atom < atomCount; atom++) {
    reader.skipBlankLines();
    const fields = splitFields(reader.require(`atom ${atom + 1} of ${atomCount}`));
    if (
      fields.length < fieldCount ||
      (declared !== undefined && fields.length > fieldCount && !fields[fieldCount].startsWith("#"))
    ) {
      reader.fail(
        `atom ${atom + 1} of ${atomCount} needs ${fieldCount} fields separated by spaces, but the line has ${fields.length}.`,
      );
    }
    let at = 0;
    for (const { name, type, width, values } of properties) {
      for (const end = at + width; at < end; at++) {
        const field = fields[at];
        if (type === "S") values.push(field);
        else if (type === "L")
          values.push(
            parseLogical(field) ?? reader.fail(`expected T or F for ${name}, but found ${describeValue(field)}.`),
          );
        else values.push(requireNumber(reader, field, name));
      }
    }
  }

  const named = (name: string): Property | undefined => properties.find((property) => property.name === name);
  const labels = (named("species") ?? named("Z")!).values;
  const symbols = new Map([...new Set(labels)].map((label) => [label, speciesOf(String(label))]));
  const columns = properties
    .filter(({ name }) => name !== "species" && name !== "pos")
    .map(({ name, width, values }) => {
      if (name === "move_mask") return ["fixed", columnRows({ width, values: values.map((isFree) => !isFree) })];
      const usual = width === 3 ? COLUMN_NAMES.get(name) : undefined;
      return [usual && !named(usual) ? usual : name, columnRows({ width, values } as Column)];
    });
  return structureOfFile(reader, {
    ...parts,
    species: labels.map((label) => symbols.get(label)!),
    positions: Float64Array.from(named("pos")!.values as number[]),
    columns: Object.fromEntries(columns),
    info: Object.fromEntries(header),
  });
}

function formatFrame({ data, atomCount }: Structure, countAtom: () => void): string {
  const columns: [string, Column][] = [
    ["species", { width: 1, values: data.species }],
    ["pos", { width: 3, values: data.positions }],
    ...[...data.columns].map(([name, column]): [string, Column] =>
      name === "fixed"
        ? ["move_mask", { width: 3, values: Array.from<unknown, boolean>(column.values, (isFixed) => !isFixed) }]
        : [name, column],
    ),
  ];
  const properties = columns.map(([name, { width, values }]) => {
    const type = values instanceof Float64Array ? "R" : typeof values[0] === "boolean" ? "L" : "S";
    if (/[\s:]/.test(name) || (type === "S" && (values as string[]).some((text) => !/^\S+$/.test(text)))) {
      throw new RangeError(
        `writeStructure: XYZ cannot hold the column "${name}", since it has spaces, colons or empty text. Remove it by with({ columns }).`,
      );
    }
    return `${name}:${type}:${width}`;
  });
  const header = new Map<string, unknown>([
    ...(data.cell ? [["Lattice", data.cell] as const] : []),
    ["Properties", properties.join(":")],
    ...Object.entries(data.info),
  ]);
  const { stress } = data.info;
  if (isNumbers(stress, 6))
    header.set(
      "stress",
      matrixOfVoigtStress(stress).map((value) => value / GPA_PER_EV_PER_A3),
    );
  if (data.charge !== 0) header.set("charge", data.charge);
  header.set("pbc", data.pbc);
  const lines = Array.from({ length: atomCount }, (_, atom) => {
    const fields = [];
    for (const [, { width, values }] of columns)
      for (let k = width * atom; k < width * (atom + 1); k++) fields.push(formatEntry(values[k]));
    countAtom();
    return fields.join(" ");
  });
  return `${[atomCount, formatHeader(header), ...lines].join("\n")}\n`;
}

export const extxyz: StructureFormat = {
  fileNames: /\.(ext)?xyz$/i,
  recognizes: (reader) => COUNT_LINE.test(reader.peek() ?? "") && splitFields(reader.peek(2) ?? "").length >= 4,
  *read(reader) {
    reader.skipBlankLines();
    do yield readFrame(reader);
    while (reader.skipBlankLines());
  },
  write: (frames, countAtom) => frames.map((frame) => formatFrame(frame, countAtom)).join(""),
};
