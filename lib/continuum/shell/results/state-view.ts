import { checkFinite, checkInteger, checkNumbers, checkPositive, checkText } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { linspace, vec } from "../../../numerics/vectors.ts";
import { titleFor } from "../../../present/chart/channel.ts";
import { gridSurface } from "../../../present/chart/grid-surface.ts";
import { formatNumber } from "../../../present/format.ts";
import { plot, type Chart } from "../../../present/plot.ts";
import type { Description } from "../../../present/result.ts";
import { createTable } from "../../../present/table.ts";
import { pointsOf } from "../element/quadrature.ts";
import { locator } from "../surface/locate.ts";
import { drawnDivisions, isFlat } from "../surface/surface-view.ts";
import { sizeOf, type Parameters, type SurfaceMesh } from "../surface/surface.ts";
import { FIELD_NAMES, FIELD_UNITS, fieldsAt, type Deformed, type FieldName, type Fields } from "./fields.ts";
import type { ShellState } from "./state.ts";

export interface ShapeOptions {
  /** What colors the surface. Default `"tension"`, the trace of Cauchy's stress. */
  field?: Choice<FieldName>;
  /** Where the eye is, in degrees about z and above the xy plane. */
  azimuth?: number;
  elevation?: number;
  /** A factor on the displacements. Default 1. */
  magnify?: number;
  /** The faces along each direction; one number stands for both. Default: about 1,600 in all. */
  divisions?: number | readonly number[];
  title?: string;
}

export interface MapOptions {
  /** `[[x from, x to], [y from, y to]]` of a flat shell, in Å. A periodic one fills any window. Default: all of it. */
  window?: readonly (readonly number[])[];
  /** The points along the longer side. Default 60. */
  points?: number;
  title?: string;
}

export function shapeChart(
  deformed: Deformed,
  gridOf: (divisions: ShapeOptions["divisions"]) => Fields[][],
  title: string,
  options: ShapeOptions,
): Chart {
  const [caller, { mesh }] = ["plot", deformed.system.setting];
  checkOptions(caller, options, ["field", "azimuth", "elevation", "magnify", "divisions", "title"]);
  const [field, magnify] = [
    checkChoice(caller, "field", options.field ?? "tension", FIELD_NAMES),
    checkPositive(caller, "magnify", options.magnify ?? 1),
  ];
  const grid = gridOf(options.divisions ?? drawnDivisions(mesh)).map((row) =>
    row.map((at) => ({
      point: [at.restX + magnify * at.ux, at.restY + magnify * at.uy, at.restZ + magnify * at.uz],
      value: at[field],
    })),
  );
  if (Number.isNaN(grid[0][0].value)) throw new RangeError(`${caller}: without a contact there is no gap.`);
  return gridSurface(grid, {
    azimuth: checkFinite(caller, "azimuth", options.azimuth ?? -60),
    elevation: checkFinite(caller, "elevation", options.elevation ?? (isFlat(mesh) ? 30 : 15)),
    legend: titleFor(field, FIELD_UNITS[field]),
    title: checkText(caller, "title", options.title ?? title),
    notes: magnify === 1 ? [] : [`Displacements are drawn ${formatNumber(magnify)} times as large.`],
  });
}

interface Pixel {
  x: number;
  y: number;
  parameters: Parameters;
}

/** Values along two ranges with square cells, unless that would leave fewer than ten across. */
function evenGrid(
  ranges: readonly ArrayLike<number>[],
  points: number,
): { xs: number[]; ys: number[]; isToScale: boolean } {
  const lengths = ranges.map((range) => range[1] - range[0]);
  const counts = lengths.map((length) => Math.round((points * length) / Math.max(...lengths)));
  const [xs, ys] = ranges.map((range, k) => linspace(range[0], range[1], Math.max(10, counts[k])));
  return { xs, ys, isToScale: Math.min(...counts) >= 10 };
}

function flatPixels(
  mesh: SurfaceMesh,
  points: number,
  window: MapOptions["window"],
): { pixels: Pixel[]; isToScale: boolean } {
  const outline = linspace(0, 1, 25).flatMap((t) =>
    [0, 1].flatMap((end) => [mesh.shapeAt(t, end), mesh.shapeAt(end, t)]),
  );
  const ranges = [0, 1].map((c) =>
    window
      ? checkNumbers("map", "window", window[c], 2)
      : [Math.min, Math.max].map((pick) => pick(...outline.map(({ geometry }) => geometry[c]))),
  );
  if (ranges.some((range) => range[1] <= range[0])) throw new RangeError("map: each range of the window must rise.");
  const [{ xs, ys, isToScale }, locate, noise] = [evenGrid(ranges, points), locator(mesh), 1e-6 * sizeOf(mesh)];
  const pixels = xs
    .flatMap((x) => ys.map((y) => ({ x, y, ...locate([x, y]) })))
    .filter(({ distance }) => distance < noise);
  if (pixels.length === 0) throw new RangeError("map: no part of the shell lies in this window.");
  return { pixels, isToScale };
}

/** Over the lengths along the middle lines of the two parameters. */
function unrolledPixels(mesh: SurfaceMesh, points: number): { pixels: Pixel[]; isToScale: boolean } {
  const lengths = [0, 1].map((axis) => {
    const line = linspace(0, 1, 200).map((t) =>
      mesh.shapeAt(axis === 0 ? t : 0.5, axis === 0 ? 0.5 : t).geometry.subarray(0, 3),
    );
    return line.slice(1).reduce((sum, point, k) => sum + vec.distance(point, line[k]), 0);
  });
  const { xs, ys, isToScale } = evenGrid(
    lengths.map((length) => [0, length]),
    points,
  );
  return {
    pixels: xs.flatMap((x) => ys.map((y): Pixel => ({ x, y, parameters: [x / lengths[0], y / lengths[1]] }))),
    isToScale,
  };
}

export function mapChart(deformed: Deformed, given: string, title: string, options: MapOptions): Chart {
  const [caller, { mesh }] = ["map", deformed.system.setting];
  checkOptions(caller, options, ["window", "points", "title"]);
  const [field, points] = [
    checkChoice(caller, "field", given, FIELD_NAMES),
    checkInteger(caller, "points", options.points ?? 60, 10, 105),
  ];
  if (options.window && !isFlat(mesh)) throw new TypeError(`${caller}: only a flat shell takes a window.`);
  const { pixels, isToScale } = isFlat(mesh) ? flatPixels(mesh, points, options.window) : unrolledPixels(mesh, points);
  const rows = fieldsAt(
    deformed,
    pointsOf(
      mesh,
      pixels.map(({ parameters }) => parameters),
    ),
  );
  const table = createTable(
    pixels.map(({ x, y }, k) => ({ x, y, value: rows[k][field] })),
    { units: { x: "Å", y: "Å", value: FIELD_UNITS[field] } },
  );
  const [xTitle, yTitle] = isFlat(mesh)
    ? ["x", "y"]
    : ["length along the first direction", "length along the second direction"];
  const size = isToScale ? { equalAspect: true, width: 360 } : { height: 120 };
  return plot(table, {
    x: "x",
    y: "y",
    color: "value",
    mark: "heatmap",
    xTitle,
    yTitle,
    colorTitle: field,
    title: options.title ?? title,
    ...size,
  });
}

export const describeState = (state: ShellState, title: string): Description => ({
  title,
  facts: [
    { label: "strain energy", value: state.strainEnergy, unit: "eV" },
    ...(state.energyPerAtom === undefined ? [] : [{ label: "for each atom", value: state.energyPerAtom, unit: "eV" }]),
    { label: "largest displacement", value: state.maxDisplacement, unit: "Å" },
  ],
  chart: state.plot(),
});
