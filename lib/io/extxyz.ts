// XYZ and extended XYZ, as specified by the libAtoms project.
import { describeValue } from "../core/checks.ts";
import { GPA_PER_EV_PER_A3 } from "../core/constants.ts";
import type { LineReader } from "../core/line-reader.ts";
import { parseNumber, requireNumber, splitFields } from "../core/parse-numbers.ts";
import { matrixOfVoigtStress, VOIGT_PAIRS } from "../numerics/matrix3.ts";
import type { Column } from "../structure/columns.ts";
import { findElement } from "../structure/elements.ts";
import { Structure } from "../structure/structure.ts";
import { readAtomRows, type Field } from "./atom-rows.ts";
import { formatEntry, formatHeader, parseHeader } from "./extxyz-header.ts";
import { checkAtomCount, fixedRow, structureOfFile, type ReadOptions, type StructureFormat } from "./format.ts";
import { withMissingVectors } from "./missing-vectors.ts";
import { momentaOfVelocities, velocitiesOfMomenta } from "./momenta.ts";
import { mapNames, speciesOfName } from "./species-names.ts";

const KINDS = { S: "text", R: "number", I: "number", L: "logical" } as const;
/** The columns that other programs need to be integers. */
const INTEGER_COLUMNS = ["Z", "id", "type", "mol", "image", "tags", "layer"];

/** The library's names for columns that other programs name differently. */
const COLUMN_NAMES = new Map([
  ["force", "forces"],
  ["velo", "velocities"],
]);
const COUNT_LINE = /^\s*(\d+)\s*([#!].*)?$/;

function parseProperties(reader: LineReader, text: unknown): Field[] {
  const parts = String(text).split(":");
  const properties = Array.from({ length: Math.ceil(parts.length / 3) }, (_, k) => {
    const [name, type = "", width = ""] = parts.slice(3 * k, 3 * k + 3);
    if (!/^[SRIL]$/.test(type) || !/^[1-9]\d{0,4}$/.test(width)) {
      reader.fail(
        `Properties must be a list of name:type:count, such as species:S:1:pos:R:3, but is ${describeValue(text)}.`,
      );
    }
    return { name, kind: KINDS[type as keyof typeof KINDS], width: Number(width) };
  });
  if (!properties.some(({ name, kind, width }) => name === "pos" && kind === "number" && width === 3))
    reader.fail("Properties lacks pos:R:3.");
  if (!properties.some(({ name, width }) => (name === "species" || name === "Z") && width === 1))
    reader.fail("Properties lacks species:S:1.");
  return properties;
}

/** The fields of plain XYZ. Those after the position are named by their place in the line. */
function plainFields(reader: LineReader): Field[] {
  reader.skipBlankLines();
  const extra = splitFields((reader.peek() ?? "").replace(/[#!].*/, "")).slice(4, 100);
  return [
    ...parseProperties(reader, "species:S:1:pos:R:3"),
    ...extra.map((field, k): Field => ({
      name: `column${k + 5}`,
      kind: Number.isNaN(parseNumber(field)) ? "text" : "number",
      width: 1,
      isOptional: true,
    })),
  ];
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

interface FrameParts {
  cell?: Float64Array;
  pbc: boolean | boolean[];
  charge?: number;
}

/** The cell, the periodicity and the charge. What else the header holds stays in it. */
function takeFrameParts(reader: LineReader, header: Map<string, unknown>): FrameParts {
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

/** The periodic vectors that some programs put after the atoms, in the lines VEC1 to VEC3. */
function readVectorLines(reader: LineReader): FrameParts | undefined {
  const rows: number[][] = [];
  while (rows.length < 3 && reader.hasMore() && /^\s*VEC[123]\s/i.test(reader.peek()!)) {
    const fields = splitFields(reader.next()!);
    rows.push([1, 2, 3].map((k) => requireNumber(reader, fields[k], fields[0])));
  }
  if (rows.length === 0) return undefined;
  const axes = [0, 1, 2];
  return {
    cell: Float64Array.from(axes.flatMap((axis) => rows[axis] ?? [0, 0, 0])),
    pbc: axes.map((axis) => axis < rows.length),
  };
}

/** Numbers are atomic numbers, unless the options say which type is what. */
function namerOf(reader: LineReader, comment: string, { species }: ReadOptions): (label: string) => string {
  const byType =
    species &&
    new Map(Array.isArray(species) ? species.map((symbol, k) => [String(k + 1), symbol]) : Object.entries(species));
  return (label) => {
    if (!/^\d+$/.test(label)) return byType?.get(label) ?? speciesOfName(label);
    if (byType) return byType.get(label) ?? reader.fail(`the species option names no element for the type ${label}.`);
    // LAMMPS writes its types.
    return /^\s*Atoms\. Timestep/.test(comment) ? `type${label}` : speciesOfName(label);
  };
}

/** `C` of `C12`. */
const withoutSerial = (name: string): string =>
  findElement(speciesOfName(/^([a-z]{1,2})_?\d+$/i.exec(name)?.[1] ?? ""))?.symbol ?? name;

function readFrame(reader: LineReader, options: ReadOptions): Structure {
  const countLine = reader.require("the number of atoms");
  const count =
    COUNT_LINE.exec(countLine)?.[1] ??
    reader.fail(`expected the number of atoms of a frame, but found ${describeValue(countLine)}.`);
  const atomCount = checkAtomCount(reader, Number(count));
  let comment = reader.require("the comment line");
  if (comment.trim() === "" && atomCount > 0 && reader.skipBlankLines() && reader.peek()!.includes("="))
    comment = reader.next()!;
  // A sentence may hold an "=" too.
  const isPlain =
    /\b(lattice|properties|pbc)\b(?!\s*=)/i.test(comment) && !/\b(lattice|properties|pbc)\s*=/i.test(comment);
  const header = isPlain ? new Map([["comment", comment.trim()]]) : parseHeader(comment);
  const declared = take(header, "properties");
  const parts = takeFrameParts(reader, header);
  const fields = declared === undefined ? plainFields(reader) : parseProperties(reader, declared);
  const { species, pos, ...rest } = readAtomRows(
    reader,
    atomCount,
    fields,
    declared === undefined ? "ignore" : "refuse",
  );
  const positions = pos.values as Float64Array;
  const { cell, pbc } = parts.cell ? parts : (readVectorLines(reader) ?? parts);
  const columns = Object.entries(rest).map(([name, { width, values }]) => {
    if (name === "move_mask" && (width === 1 || width === 3))
      return [
        "fixed",
        {
          width: 3,
          values: Array.from({ length: 3 * atomCount }, (_, k) => !values[width === 1 ? Math.floor(k / 3) : k]),
        },
      ];
    const usual = width === 3 ? COLUMN_NAMES.get(name) : undefined;
    return [usual && !(usual in rest) ? usual : name, { width, values }];
  });
  let names = mapNames((species ?? rest.Z).values, namerOf(reader, comment, options));
  if (declared === undefined && [...new Set(names)].some((name) => withoutSerial(name) !== name)) {
    columns.push(["label", { width: 1, values: [...names] }]);
    names = mapNames(names, withoutSerial);
  }
  if (!columns.some(([name]) => name === "velocities"))
    columns.push(["velocities", velocitiesOfMomenta(rest.momenta, names, rest.masses)!]);
  return structureOfFile(
    reader,
    {
      ...parts,
      pbc,
      cell: cell && withMissingVectors(cell, Array.isArray(pbc) ? pbc : [pbc, pbc, pbc], positions),
      species: names,
      positions,
      info: Object.fromEntries(header),
    },
    Object.fromEntries(columns),
  );
}

/** The lines of one frame. */
export function* extxyzLines({ data, atomCount }: Structure): Generator<string> {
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
    const isInteger =
      values instanceof Float64Array && INTEGER_COLUMNS.includes(name) && values.every(Number.isSafeInteger);
    const type = isInteger ? "I" : values instanceof Float64Array ? "R" : typeof values[0] === "boolean" ? "L" : "S";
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
  yield String(atomCount);
  yield formatHeader(header);
  for (let atom = 0; atom < atomCount; atom++) {
    const fields = [];
    for (const [, { width, values }] of columns)
      for (let k = width * atom; k < width * (atom + 1); k++) fields.push(formatEntry(values[k]));
    yield fields.join(" ");
  }
}

export const extxyz: StructureFormat = {
  fileNames: /\.(ext)?xyz$/i,
  recognizes: (reader) => COUNT_LINE.test(reader.peek() ?? "") && splitFields(reader.peek(2) ?? "").length >= 4,
  *read(reader, options) {
    reader.skipBlankLines();
    do yield readFrame(reader, options);
    while (reader.skipBlankLines());
  },
  writer: {
    holdsAnyName: true,
    *writeAll(frames) {
      for (const frame of frames) {
        const { species, columns } = frame.data;
        const momenta = momentaOfVelocities(columns.get("velocities"), species, columns.get("masses"));
        yield* extxyzLines(
          momenta ? new Structure({ ...frame.data, columns: new Map(columns).set("momenta", momenta) }) : frame,
        );
      }
    },
  },
};

/** For programs that want nothing but elements and positions. */
export const xyz: StructureFormat = {
  ...extxyz,
  writer: {
    holdsAnyName: true,
    columns: [],
    *writeAll(frames) {
      for (const { atomCount, formula, data } of frames) {
        yield* [String(atomCount), formula];
        for (let atom = 0; atom < atomCount; atom++)
          yield data.species[atom].padEnd(2) + fixedRow(data.positions, atom, 10);
      }
    },
  },
};
