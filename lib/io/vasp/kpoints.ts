import { checkText } from "../../core/checks.ts";
import { LineReader } from "../../core/line-reader.ts";
import { parseNumber, requireNumber, splitFields } from "../../core/parse-numbers.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { tidyLabel } from "../../structure/reciprocal/path-runs.ts";
import { requireCount } from "./electron-records.ts";

export interface Kpoints {
  readonly comment: string;
  /** `"automatic"` is a mesh from a `length`, and `"generators"` one from three vectors, which are its `points`. */
  readonly style: "gamma" | "monkhorst-pack" | "automatic" | "generators" | "line" | "explicit";
  /** The second line: the points of each line or of the list, and 0 for a mesh. */
  readonly count: number;
  /** Whether `points` are in units of 2π over the POSCAR's scale, and not of the reciprocal vectors. */
  readonly cartesian: boolean;
  readonly size?: number[];
  readonly shift?: number[];
  /** In Å. */
  readonly length?: number;
  /** Of a path, both ends of each line. */
  readonly points: number[][];
  /** One for each point; empty where it has none. */
  readonly labels: string[];
  /** Of a list, as they are in the file. */
  readonly weights?: number[];
  /** Each has its multiplicity, then four points, counted from 1. `volume` is that of one, over the zone's. */
  readonly tetrahedra?: { volume: number; corners: number[][] };
  /** A row a point: `label`, `k1`, `k2`, `k3`, and `weight` in a list. */
  readonly table: Table;
  readonly warnings: string[];
}

type Body = Omit<Kpoints, "comment" | "count" | "table" | "warnings">;

function readRow(reader: LineReader, count: number, what: string): { numbers: number[]; label: string } {
  const fields = splitFields(reader.requireFilled(what).replace(/[!#]/g, " ! "));
  const numbers = Array.from({ length: count }, (_, k) => requireNumber(reader, fields[k], what));
  const label = fields.slice(count).find((field) => field !== "!" && Number.isNaN(parseNumber(field)));
  return { numbers, label: tidyLabel(label ?? "") };
}

const readMode = (reader: LineReader): string => reader.requireFilled("the kind of k-points").trim()[0].toLowerCase();
const seesNumber = (reader: LineReader): boolean => reader.skipBlankLines() && /^\s*[-+−]?\.?\d/.test(reader.peek()!);

function readMesh(reader: LineReader, mode: string): Body {
  const none = { cartesian: false, points: [], labels: [] };
  if (mode === "a") return { ...none, style: "automatic", length: readRow(reader, 1, "the length").numbers[0] };
  const readShift = (): number[] => (seesNumber(reader) ? readRow(reader, 3, "the shift").numbers : [0, 0, 0]);
  if ("gm".includes(mode)) {
    const size = readRow(reader, 3, "the size of the mesh").numbers.map((n) =>
      requireCount(reader, String(n), "the size of the mesh"),
    );
    return { ...none, style: mode === "g" ? "gamma" : "monkhorst-pack", size, shift: readShift() };
  }
  const points = [1, 2, 3].map(() => readRow(reader, 3, "a vector that generates the mesh").numbers);
  return { style: "generators", cartesian: "ck".includes(mode), points, labels: ["", "", ""], shift: readShift() };
}

function readLines(reader: LineReader): Body {
  const [cartesian, rows] = ["ck".includes(readMode(reader)), [readRow(reader, 3, "the start of a line")]];
  while (reader.skipBlankLines()) {
    if (/^\s*([!#]|\/\/)/.test(reader.peek()!)) reader.next();
    else rows.push(readRow(reader, 3, "an end of a line"));
  }
  if (rows.length % 2 === 1) reader.fail(`each line needs its two ends, but there are ${rows.length} points.`);
  return { style: "line", cartesian, points: rows.map((row) => row.numbers), labels: rows.map((row) => row.label) };
}

function readList(reader: LineReader, mode: string, count: number): Body {
  const rows = [];
  while (rows.length < count) rows.push(readRow(reader, 4, `k-point ${rows.length + 1} of ${count}, with its weight`));
  const list: Body = {
    ...{ style: "explicit", cartesian: "ck".includes(mode), labels: rows.map((row) => row.label) },
    ...{ points: rows.map((row) => row.numbers.slice(0, 3)), weights: rows.map((row) => row.numbers[3]) },
  };
  if (seesNumber(reader)) reader.warn(`more points follow than the ${count} of the second line. VASP leaves them out.`);
  if (!/^\s*t/i.test(reader.next() ?? "")) return list;
  const [[total, volume], corners] = [
    readRow(reader, 2, "the number of tetrahedra, and their volume").numbers,
    [] as number[][],
  ];
  while (corners.length < total) corners.push(readRow(reader, 5, "a tetrahedron").numbers);
  return { ...list, tetrahedra: { volume, corners } };
}

/**
 * VASP's KPOINTS or IBZKPT: a mesh, a path with its labels, or a list.
 *
 * @example
 * readKpoints("KPOINTS").labels;
 */
export function readKpoints(path: string): Kpoints {
  const reader = new LineReader(checkText("readKpoints", "path", path));
  const comment = reader.require("the comment").trim();
  const [count] = readRow(reader, 1, "the number of k-points").numbers;
  if (count !== 0) requireCount(reader, String(count), "the number of k-points");
  const mode = readMode(reader);
  if (!/[a-z]/.test(mode)) reader.fail("expected a word such as Gamma, Line-mode or Reciprocal.");
  const body = count === 0 ? readMesh(reader, mode) : mode === "l" ? readLines(reader) : readList(reader, mode, count);
  const { style, points, labels, weights, size, length } = body;
  const [k1, k2, k3] = [0, 1, 2].map((axis) => points.map((point) => point[axis]));
  const table = createTable({ label: labels, k1, k2, k3, ...(weights && { weight: weights }) });
  const amount =
    size?.join(" × ") ??
    (length
      ? `from a length of ${length} Å`
      : style === "line"
        ? `${points.length / 2} lines of ${count}`
        : points.length);
  return asResult({ comment, count, ...body, table, warnings: reader.warnings }, () => ({
    title: `KPOINTS: ${comment}`,
    facts: [
      { label: "style", value: style },
      { label: "points", value: amount },
    ],
    table: points.length > 0 ? table : undefined,
  }));
}
