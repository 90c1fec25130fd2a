// The Protein Data Bank's format, version 3.3: fields in fixed columns. Bonds and annotations are passed over.
import type { LineReader } from "../core/line-reader.ts";
import { parseNumber, requireNumber } from "../core/parse-numbers.ts";
import { invert3, transpose3 } from "../numerics/matrix3.ts";
import { cellOfParameters } from "../structure/cell.ts";
import type { Column } from "../structure/columns.ts";
import { findElement } from "../structure/elements.ts";
import type { Structure } from "../structure/structure.ts";
import { inLowerTriangularCell, numberColumn, structureOfFile, type StructureFormat } from "./format.ts";
import { elementOfLabel, speciesOfName } from "./species-names.ts";

/** The fields of an atom's line besides its position and element: the columns from 1, and what is written for none. */
const FIELDS: { name: string; from: number; to: number; decimals?: number; usual: string | number }[] = [
  { name: "record", from: 1, to: 6, usual: "ATOM" },
  { name: "id", from: 7, to: 11, decimals: 0, usual: 1 },
  { name: "label", from: 13, to: 16, usual: "" },
  { name: "alternate", from: 17, to: 17, usual: "" },
  { name: "residue", from: 18, to: 21, usual: "MOL" },
  { name: "chain", from: 22, to: 22, usual: "" },
  { name: "residueNumber", from: 23, to: 26, decimals: 0, usual: 1 },
  { name: "insertion", from: 27, to: 27, usual: "" },
  { name: "occupancy", from: 55, to: 60, decimals: 2, usual: 1 },
  { name: "bFactor", from: 61, to: 66, decimals: 2, usual: 0 },
  { name: "segment", from: 73, to: 76, usual: "" },
  { name: "formalCharge", from: 79, to: 80, usual: "" },
];
/** As CHARMM names them. */
const ION_NAMES = new Map(Object.entries({ SOD: "Na", CLA: "Cl", POT: "K", CAL: "Ca", CES: "Cs", LIT: "Li" }));
const CELL_COLUMNS = [6, 15, 24, 33, 40, 47, 54];
const ATOM_LINE = /^(ATOM[\s\d]|HETATM)/;
/** An atom whose record name was damaged must not be lost in silence. */
const LIKE_AN_ATOM = /^(?!REMARK|SIGATM).{25,45}?\d\.\d{3}[-\s\d]{4}\.\d{3}[-\s\d]{4}\.\d{3}/;

/** Without the element's own columns, a symbol of one letter has the second column of the name. */
function elementOf(line: string): string {
  const [own, name] = [speciesOfName(line.slice(76, 78).replace(/[^a-z]/gi, "")), line.slice(12, 16)];
  if (findElement(own)) return own;
  // An ion is its own residue, and a small second letter is part of a symbol.
  const [bare, residue] = [name.replace(/[^a-z]/gi, ""), line.slice(17, 21).replace(/[^a-z]/gi, "")];
  const whole = ION_NAMES.get(bare) ?? speciesOfName(bare);
  if (findElement(whole) && (bare === residue || /^[A-Z][a-z]$/.test(bare) || !findElement(bare[0]))) return whole;
  const isOneLetter =
    /^[\s\d]/.test(name) ||
    /^H\S{3}/.test(name) ||
    (/^[CNOH][A-Z]/.test(name) && /^(?!MOL|UNK|UNL)[A-Z]{3}/.test(line.slice(17, 20)) && line.startsWith("ATOM"));
  return (
    elementOfLabel(own || (isOneLetter ? name.replace(/^[\s\d]*(.).*/, "$1") : name)) ??
    (name.trim().replace(/\s/g, "_") || "X")
  );
}

/** Serial numbers that have run out are written in letters or asterisks, and then stay text. */
function columnOf(texts: string[], isNumber: boolean): Column | undefined {
  if (texts.every((text) => text === "")) return undefined;
  const numbers = isNumber ? texts.map(parseNumber) : [NaN];
  return !numbers.every(Number.isFinite)
    ? { width: 1, values: texts.map((text) => text.replace(/\s/g, "_") || ".") }
    : numberColumn(numbers);
}

function readCell(reader: LineReader, line: string): Float64Array | undefined {
  const parameters = CELL_COLUMNS.slice(1).map((to, k) =>
    requireNumber(reader, line.slice(CELL_COLUMNS[k], to).trim(), "the cell, in columns 7 to 54"),
  );
  // Structures that are no crystals have a cube of 1 Å, or of none.
  if (parameters.slice(0, 3).every((length) => length <= 1)) return undefined;
  const group = line.slice(55, 66).trim();
  if (!/^(P ?1)?$/i.test(group))
    reader.warn(
      `the space group is ${group}, but the atoms are only those in the file, without their symmetric copies.`,
    );
  return cellOfParameters(parameters) ?? reader.fail("no cell has these lengths and angles.");
}

function* readPdb(reader: LineReader): Generator<Structure> {
  let [lines, positions, scale]: [string[], number[], number[]] = [[], [], []];
  let cell: Float64Array | undefined;
  let isInModel = false;
  const finish = (): Structure => {
    const columns = FIELDS.map(({ name, from, to, decimals }) => [
      name,
      columnOf(
        lines.map((line) =>
          line
            .slice(from - 1, to)
            .replace(/^ATOM.*/, "ATOM")
            .trim(),
        ),
        decimals !== undefined,
      ),
    ]);
    // SCALE has fewer digits than CRYST1, and counts only where it shows that the cell is turned.
    const scaled = cell && scale.length === 9 ? invert3(transpose3(scale)) : undefined;
    const isTurned =
      scaled?.every(Number.isFinite) &&
      Math.abs(Math.hypot(...scaled) / Math.hypot(...cell!) - 1) < 0.01 &&
      scaled.some((value, k) => Math.abs(value - cell![k]) > 0.01 * cell![0]);
    const parts = {
      species: lines.map(elementOf),
      positions: Float64Array.from(positions),
      cell: isTurned ? scaled : cell,
    };
    [lines, positions] = [[], []];
    return structureOfFile(reader, parts, Object.fromEntries(columns));
  };
  for (let line; (line = reader.next()) !== undefined;) {
    if (
      /^\s+(ATOM|HETATM|CRYST1)\s/.test(line) ||
      (/^(ATOM|HETATM|CRYST1)/.test(line) && line.slice(0, 54).includes("\t"))
    )
      reader.fail("PDB has its fields in fixed columns, so a line must have no tabs and no indent.");
    if (ATOM_LINE.test(line)) {
      if (line.length < 54 && reader.peek() === undefined) reader.require("the end of an atom");
      for (const [k, axis] of ["x", "y", "z"].entries())
        positions.push(
          requireNumber(
            reader,
            line.slice(30 + 8 * k, 38 + 8 * k).trim(),
            `${axis}, in columns ${31 + 8 * k} to ${38 + 8 * k}`,
          ),
        );
      lines.push(line);
    } else if (line.startsWith("CRYST1")) [cell, scale] = [readCell(reader, line), []];
    else if (/^SCALE[123]/.test(line))
      scale.push(...[10, 20, 30].map((from) => parseNumber(line.slice(from, from + 10).trim())));
    else if (/^(END(?!ROOT|BRANCH)|MODEL)/.test(line)) {
      isInModel = line.startsWith("MODEL");
      if (lines.length > 0) yield finish();
    } else if (LIKE_AN_ATOM.test(line))
      reader.fail("this line has a position, but does not start with ATOM or HETATM.");
  }
  if (isInModel) reader.require("ENDMDL");
  if (lines.length > 0) yield finish();
}

function fitted(value: number, width: number, decimals: number, what: string): string {
  const text = value.toFixed(decimals).padStart(width);
  if (text.length === width) return text;
  throw new RangeError(`writeStructure: PDB has no room for ${what} ${value}. Write extended XYZ.`);
}

function atomLine({ data }: Structure, atom: number): string {
  const [line, symbol] = [new Array<string>(80).fill(" "), data.species[atom]];
  const put = (from: number, text: string): unknown => line.splice(from - 1, text.length, ...text);
  for (const { name, from, to, decimals, usual } of FIELDS) {
    const [width, column] = [to - from + 1, data.columns.get(name)];
    const own =
      column?.width === 1 && typeof column.values[0] === typeof usual && column.values[atom] !== "."
        ? column.values[atom]
        : undefined;
    const value = own ?? { id: atom + 1, label: symbol }[name] ?? usual;
    if (typeof value === "number")
      put(from, fitted(decimals === 0 ? value % 10 ** width : value, width, decimals!, name));
    else if (name === "record") put(from, value === "HETATM" ? value : "ATOM");
    else
      put(
        name === "label" && symbol.length === 1 && String(value).length < 4 ? from + 1 : from,
        String(value)
          .replace(/[^!-~]/g, "_")
          .slice(0, width),
      );
  }
  for (let k = 0; k < 3; k++) put(31 + 8 * k, fitted(data.positions[3 * atom + k], 8, 3, "the coordinate"));
  if (findElement(symbol)) put(77, symbol.toUpperCase().padStart(2));
  return line.join("");
}

export const pdb: StructureFormat = {
  fileNames: /\.(pdb\d*|ent)$/i,
  recognizes: (reader) => reader.sees(/^(HEADER {4}|CRYST1 |ATOM {2}[ \d]{5} |HETATM[ \d]{5})/, 200),
  read: readPdb,
  writer: {
    columns: FIELDS.map(({ name }) => name),
    *writeAll(frames) {
      let count = 0;
      for (const given of frames) {
        const frame = given.cell ? inLowerTriangularCell(given) : given;
        const parameters = frame.cellParameters?.map((value, k) =>
          fitted(value, k < 3 ? 9 : 7, k < 3 ? 3 : 2, "the cell length"),
        );
        if (parameters) yield `CRYST1${parameters.join("")} P 1           1`;
        yield `MODEL     ${String(++count % 1e4).padStart(4)}`;
        for (let atom = 0; atom < frame.atomCount; atom++) yield atomLine(frame, atom);
        yield "ENDMDL";
      }
    },
  },
};
