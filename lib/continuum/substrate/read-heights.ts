// The user's heights as a grid in Å: from a matrix, from columns x, y and z, or from a file of either.
import { checkNumbers, checkPositive, checkText, isList } from "../../core/checks.ts";
import { LineReader } from "../../core/line-reader.ts";
import { suggestion } from "../../core/options.ts";
import type { TableData } from "../../present/table.ts";
import { converter } from "../../present/units.ts";
import { UserTable } from "../../properties/user-table.ts";
import type { HeightGrid } from "./height-grid.ts";
import type { Vector2 } from "./height-map.ts";

export const CALLER = "shell.heightMap";

export type HeightMatrix = readonly ArrayLike<number>[];

export interface ReadHeightsOptions {
  /** The names of a table's columns. Default: x, y, and z or height; or else its three columns in order. */
  x?: string;
  y?: string;
  z?: string;
  /** The unit of the data's lengths, and of `spacing` and `origin`, such as `"nm"`. Default: what the data say, or Å. */
  unit?: string;
  /** The unit of the heights, if it is another. */
  heightUnit?: string;
  /** Of a matrix: the distance between its points, or that along x and that along y. Its first row has the largest y. */
  spacing?: number | ArrayLike<number>;
  /** Of a matrix: its least x and y. Default [0, 0]. */
  origin?: ArrayLike<number>;
}

/** What the comments of a scan say, as Gwyddion writes them. Sizes are in Å. */
interface Header {
  width?: number;
  height?: number;
  lateralUnit?: string;
  valueUnit?: string;
}

const LEAST_POINTS = 4;
/** How far a point may lie from its place on the grid, in spacings. */
const MOST_JITTER = 0.1;

const angstromsIn = (unit: string): number => converter(CALLER, unit, "Å")(1);

function readHeader(path: string): Header {
  const reader = new LineReader(path);
  const header: Header = {};
  const checked = (unit: string): string => {
    try {
      angstromsIn(unit);
      return unit;
    } catch {
      return reader.fail(`"${unit}" is not a unit of length. Export the channel of heights.`);
    }
  };
  for (let line; reader.lineNumber < 100 && (line = reader.next()) !== undefined;) {
    const entry = /^\W*(width|height|(?:lateral|value)\s+units?)\s*[:=](.*)$/i.exec(line.slice(0, 200));
    if (!entry) continue;
    const [key, text] = [
      entry[1].toLowerCase(),
      entry[2]
        .replace(/["';\s]+/g, " ")
        .replace(/[ ,]*$/, "")
        .trim(),
    ];
    if (key === "width" || key === "height") {
      const [, number, unit] = /^([\d.,]+(?:e[-+]?\d+)?) ?(\S+)$/i.exec(text) ?? [];
      const size = Number(number?.replace(",", "."));
      if (!(size > 0)) reader.fail(`the ${key} must be a number and a unit, such as "500 nm", but is "${text}".`);
      header[key] = size * angstromsIn(checked(unit));
    } else header[key.startsWith("lateral") ? "lateralUnit" : "valueUnit"] = checked(text);
  }
  return header;
}

/** Å for each unit of a length. Notes it if a file leaves the unit to be assumed. */
type Scale = (role: "x" | "y" | "z", stated?: string) => number;

function gridOfMatrix(matrix: HeightMatrix, options: ReadHeightsOptions, header: Header, scale: Scale): HeightGrid {
  const [width, heightScale] = [matrix[0].length, scale("z")];
  const rows = matrix.map((row, j) =>
    Float64Array.from(checkNumbers(CALLER, `row ${j}`, row, width)).map((z) => z * heightScale),
  );
  const inAngstroms = (name: string, pair: unknown): Vector2 => {
    const given = checkNumbers(CALLER, name, pair, 2);
    return [given[0] * scale("x"), given[1] * scale("y")];
  };
  const { spacing: given } = options;
  if (given === undefined && !(header.width && header.height))
    throw new TypeError(
      `${CALLER}: a matrix of heights needs the option spacing, or in its file, lines such as "# Width: 500 nm" and "# Height: 500 nm". For columns of x, y and z, name them with the options x, y and z.`,
    );
  const spacing: Vector2 =
    given === undefined
      ? [header.width! / width, header.height! / rows.length]
      : inAngstroms("spacing", isList(given) ? given : [given, given]);
  for (const step of spacing) checkPositive(CALLER, "spacing", step);
  return { rows: rows.reverse(), spacing, origin: options.origin ? inAngstroms("origin", options.origin) : [0, 0] };
}

/** The evenly spaced values that a coordinate takes, and the index of each row among them. */
function axisOf(data: UserTable, name: string): { start: number; step: number; count: number; indices: number[] } {
  const values = data.numbers(name, "coordinate");
  const sorted = Float64Array.from(values).sort();
  const gaps = sorted.subarray(1).map((value, k) => value - sorted[k]);
  const widest = gaps.reduce((most, gap) => Math.max(most, gap), 0);
  const count = 1 + gaps.filter((gap) => gap > widest / 4).length;
  if (count < LEAST_POINTS) data.refuse(`${name} must take at least ${LEAST_POINTS} evenly spaced values`);
  const [start, step] = [sorted[0], (sorted.at(-1)! - sorted[0]) / (count - 1)];
  const indices = values.map((value, row) => {
    const place = (value - start) / step;
    if (Math.abs(place - Math.round(place)) > MOST_JITTER)
      data.failAt(row, `${name} is ${value}, which is not on an evenly spaced grid. Resample the surface on one.`);
    return Math.round(place);
  });
  return { start, step, count, indices };
}

function gridOfColumns(data: UserTable, names: string[], scale: Scale): HeightGrid {
  const [x, y] = [axisOf(data, names[0]), axisOf(data, names[1])];
  const [xScale, yScale, zScale] = (["x", "y", "z"] as const).map((role, k) => scale(role, data.unitOf(names[k])));
  const heights = data.numbers(names[2], "height");
  if (heights.length < x.count * y.count)
    data.refuse(
      `a grid of ${x.count} × ${y.count} points needs ${x.count * y.count} rows, but there are ${heights.length}`,
    );
  const rows = Array.from({ length: y.count }, () => new Float64Array(x.count).fill(NaN));
  heights.forEach((z, row) => {
    if (!Number.isNaN(rows[y.indices[row]][x.indices[row]]))
      data.failAt(row, "this point of the grid has a height already.");
    rows[y.indices[row]][x.indices[row]] = z * zScale;
  });
  return { rows, origin: [x.start * xScale, y.start * yScale], spacing: [x.step * xScale, y.step * yScale] };
}

/** The columns of x, y and z, or `undefined` if the table is a matrix. */
function coordinateColumns(data: UserTable, options: ReadHeightsOptions): string[] | undefined {
  const patterns = { x: /^x([\W_]|$)/i, y: /^y([\W_]|$)/i, z: /^(z|h|height)([\W_]|$)/i };
  const names = (["x", "y", "z"] as const).map((role) => {
    const name = options[role];
    if (name === undefined) return data.find(patterns[role]);
    if (!data.names.includes(checkText(CALLER, role, name)))
      throw new RangeError(
        `${CALLER}: there is no column "${name}".${suggestion(name, data.names)} The columns are ${data.names.slice(0, 20).join(", ")}.`,
      );
    return name;
  });
  const others = data.names.filter((name) => !names.includes(name));
  if (data.names.length === 3) return names.map((name) => name ?? others.shift()!);
  if (names.every(Boolean)) return names as string[];
  if (names.some(Boolean) || data.names.length < 3) data.refuse("name its x, y and z with the options of those names");
  return undefined;
}

export function readHeights(
  source: string | TableData | HeightMatrix,
  options: ReadHeightsOptions,
  warnings: string[],
): HeightGrid {
  const header = typeof source === "string" ? readHeader(source) : {};
  const assumed = new Set<string>();
  const scale: Scale = (role, stated) => {
    const own = stated ?? (role === "z" ? header.valueUnit : header.lateralUnit);
    const unit = role === "z" ? (options.heightUnit ?? own ?? options.unit) : (options.unit ?? own);
    if (unit === undefined) assumed.add(role);
    return angstromsIn(unit ?? "Å");
  };
  let grid: HeightGrid;
  if (Array.isArray(source) && isList(source[0])) grid = gridOfMatrix(source, options, header, scale);
  else {
    const data = new UserTable(CALLER, source as TableData | string);
    const names = coordinateColumns(data, options);
    if (names && (options.spacing !== undefined || options.origin !== undefined))
      data.refuse("spacing and origin are for a matrix, and this has coordinates");
    if (names) grid = gridOfColumns(data, names, scale);
    else {
      const columns = data.names.map((name) => data.numbers(name, "height"));
      const matrix = columns[0].map((_, row) => columns.map((column) => column[row]));
      grid = gridOfMatrix(matrix, options, header, scale);
    }
  }
  if (Math.min(grid.rows.length, grid.rows[0].length) < LEAST_POINTS)
    throw new RangeError(`${CALLER}: the grid must have at least ${LEAST_POINTS} points along x and along y.`);
  if (Math.min(...grid.spacing) < 0.01 && assumed.has("x"))
    throw new RangeError(
      `${CALLER}: the points are ${grid.spacing[0]} apart, which cannot be in Å. Give the option unit, such as "m" or "µm".`,
    );
  if (assumed.size > 0 && (typeof source === "string" || !assumed.has("x")))
    warnings.push(
      `No unit is given for ${[...assumed].sort().join(", ")}, so Å is assumed. Give the option unit or heightUnit.`,
    );
  return grid;
}
