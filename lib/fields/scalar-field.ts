import { checkBoolean, checkFinite, checkInteger, checkNumbers, checkPositive, checkText } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { writeLinesSafely } from "../core/write-file.ts";
import { determinant3 } from "../numerics/matrix3.ts";
import { linspace, vec } from "../numerics/vectors.ts";
import { withSubscripts } from "../present/chart/scripts.ts";
import type { Chart } from "../present/chart.ts";
import { formatNumber, formatUnit } from "../present/format.ts";
import { DISPLAY, type Displayable } from "../present/host.ts";
import { plot } from "../present/plot.ts";
import { createTable, type Table } from "../present/table.ts";
import { structureView } from "../structure/structure-view.ts";
import type { Structure } from "../structure/structure.ts";
import { cubeLines, xsfGridLines } from "./field-files.ts";
import { isosurfaceOf } from "./isosurface.ts";
import { AXES, planeOf, type PlaneOptions } from "./plane.ts";
import { regionOf, sample } from "./region.ts";

export interface SliceOptions extends PlaneOptions {
  /** The number of points along the longer side. Default 80. */
  points?: number;
}

export interface ProfileOptions {
  /** The ends of the line, in Å. By default it runs through the first atom and its nearest neighbor in the structure. */
  from?: ArrayLike<number>;
  to?: ArrayLike<number>;
  /** Default 300. */
  points?: number;
}

/** A surface on which a field has one value. It shows itself with the atoms. */
export interface Isosurface extends Displayable {
  readonly level: number;
  /** Three coordinates a corner, in Å, and four corners a face. */
  readonly corners: readonly number[];
  readonly faces: readonly number[];
}

/** A quantity that has a value at every point around a structure. */
export interface ScalarField {
  /** The value at a point `[x, y, z]` given in Å. */
  at(point: ArrayLike<number>): number;
  /** The values on a plane, as a table of its two coordinates and the quantity. */
  slice(options?: SliceOptions): Table;
  /** A slice as a heat map. `log` shows the decimal logarithm. */
  plot(options?: SliceOptions & { log?: boolean }): Chart;
  /** The values along a line, as a table of `distance` and the quantity. */
  profile(options?: ProfileOptions): Table;
  plotProfile(options?: ProfileOptions & { log?: boolean }): Chart;
  /** @param options.points About how many samples each side of the region has. Default 36. */
  isosurface(options?: { level?: number; points?: number }): Isosurface;
  /**
   * Writes the field and the atoms as `.cube`, in atomic units, or as `.xsf`, in the library's.
   * @param options.spacing Between the points, in Å. Default 0.15.
   */
  save(path: string, options?: { spacing?: number; margin?: number }): void;
}

export interface FieldSource {
  structure: Structure;
  /** The name of its column, such as `density`, and its name in titles. */
  name: string;
  title: string;
  unit: string;
  /** The size of its atomic unit, in `unit`. */
  atomicUnit: number;
  /** How far pictures reach beyond the atoms by default, in Å. */
  margin: number;
  /** Whether it spans so many decades that pictures show its logarithm by default. */
  isPeaked: boolean;
  /** The level of an isosurface, from samples. */
  usualLevel(values: Float64Array): number;
  valueAt(point: ArrayLike<number>): number;
}

/** Files reach this far beyond the atoms, in Å, to hold nearly all the charge. */
const FILE_MARGIN = 4.5;
/** A logarithmic picture spans this many decades. */
const DECADES = 7;
const SLICE_OPTIONS = ["normal", "at", "margin", "points"] as const;
const PROFILE_OPTIONS = ["from", "to", "points"] as const;

function usualLine({ structure, margin }: FieldSource): number[][] {
  const [first, ...others] = structure.positions;
  const nearest =
    others.length === 0
      ? undefined
      : others.reduce((best, own) => (vec.distance(own, first) < vec.distance(best, first) ? own : best));
  const direction = vec.normalize(
    nearest ? vec.subtract(nearest, first) : (structure.cell?.[structure.pbc.indexOf(true)] ?? [1, 0, 0]),
  );
  return [vec.add(first, vec.scale(direction, -margin)), vec.add(nearest ?? first, vec.scale(direction, margin))];
}

export function scalarField(source: FieldSource): ScalarField {
  const { structure, name, unit, valueAt } = source;
  const title = `${source.title} of ${withSubscripts(structure.formula)}`;
  const marginOf = (caller: string, { margin }: PlaneOptions, usual = source.margin): number =>
    checkPositive(caller, "margin", margin ?? usual);

  function sliceOf(caller: string, options: SliceOptions): { table: Table; label: string } {
    checkOptions(caller, options, SLICE_OPTIONS);
    const { normal, height, axes, bounds, label } = planeOf(caller, structure, options, marginOf(caller, options));
    const [points, spans] = [
      checkInteger(caller, "points", options.points ?? 80, 2, 2000),
      bounds.map(([low, high]) => high - low),
    ];
    const [us, vs] = bounds.map(([low, high], k) =>
      linspace(low, high, Math.max(2, Math.round((points * spans[k]) / Math.max(...spans)))),
    );
    const [x, y] = axes.map((axis) => AXES[axis]);
    const rows = us.flatMap((u) =>
      vs.map((v) => ({ [x]: u, [y]: v, [name]: valueAt([u, v].toSpliced(normal, 0, height)) })),
    );
    return { table: createTable(rows, { units: { [x]: "Å", [y]: "Å", [name]: unit } }), label };
  }

  function profileOf(caller: string, options: ProfileOptions): Table {
    checkOptions(caller, options, PROFILE_OPTIONS);
    const [from, to] = (["from", "to"] as const).map((end, k) =>
      checkNumbers(caller, end, options[end] ?? usualLine(source)[k], 3),
    );
    const step = vec.subtract(to, from);
    const rows = linspace(0, 1, checkInteger(caller, "points", options.points ?? 300, 2, 1e6)).map((t) => ({
      distance: t * vec.norm(step),
      [name]: valueAt(vec.add(from, vec.scale(step, t))),
    }));
    return createTable(rows, { units: { distance: "Å", [name]: unit } });
  }

  return {
    at: (point) => valueAt(checkNumbers(`${name}.at`, "point", point, 3)),
    slice: (options = {}) => sliceOf(`${name}.slice`, options).table,
    plot(given = {}) {
      checkOptions(`${name}.plot`, given, [...SLICE_OPTIONS, "log"]);
      const { log = source.isPeaked, ...options } = given;
      const { table, label } = sliceOf(`${name}.plot`, options);
      const [x, y] = table.columnNames();
      const shared = { x, y, color: name, mark: "heatmap", equalAspect: true, title: `${title} at ${label}` };
      if (!checkBoolean(`${name}.plot`, "log", log)) return plot(table, shared);
      const logarithms = table.array(name).map((value) => Math.log10(Math.abs(value)));
      const floor = logarithms.reduce((a, b) => Math.max(a, b)) - DECADES;
      const data = {
        [x]: table.array(x),
        [y]: table.array(y),
        [name]: logarithms.map((value) => Math.max(floor, value)),
      };
      return plot(createTable(data, { units: { [x]: "Å", [y]: "Å" } }), {
        ...shared,
        colorTitle: `log₁₀ |${name}|, in ${formatUnit(unit)}`,
      });
    },
    profile: (options = {}) => profileOf(`${name}.profile`, options),
    plotProfile(given = {}) {
      const caller = `${name}.plotProfile`;
      checkOptions(caller, given, [...PROFILE_OPTIONS, "log"]);
      const { log = source.isPeaked, ...options } = given;
      return plot(profileOf(caller, options), {
        x: "distance",
        y: name,
        logY: checkBoolean(caller, "log", log),
        title,
      });
    },
    isosurface(options = {}) {
      const caller = `${name}.isosurface`;
      checkOptions(caller, options, ["level", "points"]);
      const region = regionOf(structure, source.margin);
      const spacing =
        Math.cbrt(Math.abs(determinant3(region.edges))) / checkInteger(caller, "points", options.points ?? 36, 4, 200);
      const samples = sample(caller, valueAt, region, spacing, true);
      const level = checkFinite(
        caller,
        "level",
        options.level ?? Number(source.usualLevel(samples.values).toPrecision(3)),
      );
      const surface = isosurfaceOf(samples, level);
      const sorted = samples.values.toSorted();
      if (surface.faces.length === 0)
        throw new RangeError(
          `${caller}: level must be within the values, from ${formatNumber(sorted[0])} to ${formatNumber(sorted.at(-1)!)} ${unit}, but got ${level}.`,
        );
      return {
        level,
        ...surface,
        [DISPLAY]: () => structureView([structure], undefined, `; ${name} ${level} ${formatUnit(unit)}`, surface),
      };
    },
    save(path, options = {}) {
      const caller = `${name}.save`;
      checkOptions(caller, options, ["spacing", "margin"]);
      const ending = /\.(cube|cub|xsf)(\.gz)?$/i.exec(checkText(caller, "path", path))?.[1].toLowerCase();
      if (!ending) throw new RangeError(`${caller}: the path must end in .cube or .xsf, but is ${path}.`);
      const region = regionOf(structure, marginOf(caller, options, FILE_MARGIN));
      const samples = sample(
        caller,
        valueAt,
        region,
        checkPositive(caller, "spacing", options.spacing ?? 0.15),
        ending === "xsf",
      );
      writeLinesSafely(
        path,
        ending === "xsf"
          ? xsfGridLines(structure, samples, name)
          : cubeLines(structure, samples, source.title, source.atomicUnit),
      );
    },
  };
}
