import { basename } from "node:path";
import { checkBoolean, checkFinite, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import type { TableData } from "../../present/table.ts";
import { leveled, smoothed, splineOver, type HeightGrid } from "./height-grid.ts";
import { checkExtent, defineHeightMap, rangeOfHeights, type HeightMap, type Vector2 } from "./height-map.ts";
import { CALLER, readHeights, type HeightMatrix, type ReadHeightsOptions } from "./read-heights.ts";

export interface HeightMapOptions extends ReadHeightsOptions {
  name?: string;
  /** Whether the surface repeats along x and y. Default false: beyond its data, it levels off. */
  periodic?: boolean;
  /** Subtracts the plane that fits the data best, as for a tilted scan. Default false. */
  level?: boolean;
  /** The standard deviation, in Å, of a Gaussian that blurs the data's noise. Default 0. */
  smoothing?: number;
  /** Of a function: the rectangle of interest, or its period, as `{ x: [from, to], y: [from, to] }` in Å. */
  extent?: { x: ArrayLike<number>; y: ArrayLike<number> };
}

type HeightFunction = (x: number, y: number) => number;

/** In Å. */
const DIFFERENCE_STEP = 1e-3;
const FUNCTION_SAMPLES = 128;

const periodOf = ({ x, y }: HeightMap["extent"]): HeightMap["period"] => [
  [x[1] - x[0], 0],
  [0, y[1] - y[0]],
];

function mapOfFunction(height: HeightFunction, options: HeightMapOptions, isPeriodic: boolean): HeightMap {
  checkOptions(CALLER, options, ["extent", "periodic", "name"]);
  if (!options.extent)
    throw new TypeError(`${CALLER}: a function needs the option extent: { x: [0, 200], y: [0, 200] }.`);
  const { x, y } = checkExtent(CALLER, options.extent);
  const heightAt: HeightFunction = (atX, atY) => {
    const z = height(atX, atY);
    return Number.isFinite(z) ? z : checkFinite(CALLER, `the height at (${atX}, ${atY})`, z);
  };
  const [width, depth] = [x[1] - x[0], y[1] - y[0]];
  const range = rangeOfHeights(heightAt, { x, y }, FUNCTION_SAMPLES);
  if (isPeriodic) {
    const misfit: HeightFunction = (a, b) =>
      Math.abs(heightAt(a + width, b) - heightAt(a, b)) + Math.abs(heightAt(a, b + depth) - heightAt(a, b));
    if (rangeOfHeights(misfit, { x, y }, 17).top > 1e-6 * (1 + range.top - range.bottom))
      throw new RangeError(`${CALLER}: the function does not repeat after ${width} Å along x and ${depth} Å along y.`);
  }
  return defineHeightMap({
    name: options.name ?? "your surface",
    recipe: { make: CALLER, args: [height, { ...options }] },
    ...range,
    ...(isPeriodic && { period: periodOf({ x, y }) }),
    extent: { x, y },
    symmetry: "none",
    detail: (2 * Math.max(width, depth)) / FUNCTION_SAMPLES,
    heightAt,
    slopeAt: (a, b) => [
      (heightAt(a + DIFFERENCE_STEP, b) - heightAt(a - DIFFERENCE_STEP, b)) / (2 * DIFFERENCE_STEP),
      (heightAt(a, b + DIFFERENCE_STEP) - heightAt(a, b - DIFFERENCE_STEP)) / (2 * DIFFERENCE_STEP),
    ],
  });
}

/** One period, without a last row or column that only repeats the first. */
function onePeriod(grid: HeightGrid, warnings: string[]): HeightGrid {
  const stepBetween = [
    (a: number, b: number) => maxAbs(grid.rows.map((row) => row[a] - row[b])),
    (a: number, b: number) => maxAbs(grid.rows[a].map((z, i) => z - grid.rows[b][i])),
  ];
  const [columns, rows] = [grid.rows[0].length, grid.rows.length].map((count, axis) => {
    const seam = stepBetween[axis](0, count - 1);
    const steepest = maxAbs(Array.from({ length: count - 1 }, (_, k) => stepBetween[axis](k, k + 1)));
    if (seam > 2 * steepest)
      warnings.push(
        `The opposite edges along ${"xy"[axis]} differ by up to ${seam.toPrecision(3)} Å, so the periodic surface has a cliff there.`,
      );
    return seam <= 1e-9 * steepest ? count - 1 : count;
  });
  return { ...grid, rows: grid.rows.slice(0, rows).map((row) => row.slice(0, columns)) };
}

/**
 * Your own surface. `data` is one of:
 * - a table, or a file, with columns x, y and z on an evenly spaced grid, in any order of rows;
 * - a matrix of heights with `spacing`, or a file of one, such as Gwyddion's export with its width, height and units;
 * - a function (x, y) => z in Å, with `extent`.
 *
 * Data are interpolated by a bicubic spline. With `periodic`, a last row or column that equals the first closes the period;
 * else the period is one spacing longer than the data.
 *
 * @example
 * shell.heightMap("scan.txt", { level: true, smoothing: 20 });
 * shell.heightMap((x, y) => 10 * Math.exp(-(x * x + y * y) / 900), { extent: { x: [-100, 100], y: [-100, 100] } });
 */
export function heightMap(
  data: string | TableData | HeightMatrix | HeightFunction,
  options: HeightMapOptions = {},
): HeightMap {
  const common = [
    "name",
    "periodic",
    "level",
    "smoothing",
    "x",
    "y",
    "z",
    "unit",
    "heightUnit",
    "spacing",
    "origin",
  ] as const;
  checkOptions(CALLER, options, typeof data === "function" ? [...common, "extent"] : common);
  const periodic = checkBoolean(CALLER, "periodic", options.periodic ?? false);
  if (typeof data === "function") return mapOfFunction(data, options, periodic);
  const level = checkBoolean(CALLER, "level", options.level ?? false);
  const smoothing = (options.smoothing ?? 0) === 0 ? 0 : checkPositive(CALLER, "smoothing", options.smoothing);
  const warnings: string[] = [];
  const read = readHeights(data, options, warnings);
  const { origin, spacing } = read;
  if (smoothing > Math.max(spacing[0] * read.rows[0].length, spacing[1] * read.rows.length))
    throw new RangeError(`${CALLER}: smoothing, ${smoothing} Å, is wider than the data.`);
  let grid = level ? leveled(read) : read;
  if (periodic) grid = onePeriod(grid, warnings);
  if (smoothing > 0) grid = smoothed(grid, smoothing, periodic);
  const counts = [grid.rows[0].length, grid.rows.length];
  const [x, y] = counts.map((count, k): Vector2 => [
    origin[k],
    origin[k] + (periodic ? count : count - 1) * spacing[k],
  ]);
  const spline = splineOver(grid, periodic);
  const name = options.name ?? (typeof data === "string" ? basename(data) : `${counts.join(" × ")} heights`);
  const { top, bottom } = rangeOfHeights(spline.heightAt, { x, y }, Math.min(3 * Math.max(...counts), 400));
  return defineHeightMap({
    name,
    recipe: { make: CALLER, args: [read.rows.toReversed(), { name, origin, spacing, periodic, level, smoothing }] },
    top: grid.rows.reduce((most, row) => row.reduce((a, b) => Math.max(a, b), most), top),
    bottom: grid.rows.reduce((least, row) => row.reduce((a, b) => Math.min(a, b), least), bottom),
    ...(periodic && { period: periodOf({ x, y }) }),
    extent: { x, y },
    symmetry: "none",
    detail: Math.max(Math.min(...spacing), smoothing) / 2,
    warnings,
    ...spline,
  });
}
