// Values on a regular grid over a periodic cell, as a field that can be sliced, drawn and written.
import { checkInteger, checkNumbers, checkText, describeValue } from "../core/checks.ts";
import { BOHR, HARTREE } from "../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { writeLinesSafely } from "../core/write-file.ts";
import { gridFileLines, MOST_GRID_POINTS } from "../io/vasp/grid-file.ts";
import { meanOf } from "../numerics/arrays.ts";
import { invert3, multiplyRows, rowsOf3, type Vector3 } from "../numerics/matrix3.ts";
import { asResult } from "../present/result.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";
import { cubeLines, xsfGridLines } from "./field-files.ts";
import { describeGrid } from "./grid-view.ts";
import type { Samples } from "./region.ts";
import { scalarField, type ScalarField } from "./scalar-field.ts";

export const GRID_KINDS = {
  density: { column: "density", title: "Electron density", unit: "1/Å^3", atomicUnit: BOHR ** -3 },
  potential: { column: "potential", title: "Potential", unit: "eV", atomicUnit: HARTREE },
  other: { column: "value", title: "Field", unit: "", atomicUnit: 1 },
};

export type GridKind = keyof typeof GRID_KINDS;

export const checkGridKind = (caller: string, kind: unknown): GridKind =>
  checkChoice(caller, "kind", kind, Object.keys(GRID_KINDS) as GridKind[]);

/** What of a grid is saved, and goes to the workers of a sweep. */
export interface GridData {
  /** A `"density"` is in electrons/Å³, a `"potential"` in eV, and `"other"` has no unit. */
  readonly kind: GridKind;
  readonly title: string;
  readonly structure: Structure;
  /** The number of points along each cell vector. */
  readonly shape: Vector3;
  /** The value at the fractions (i, j, k)/shape of the cell is at index i + shape[0] · (j + shape[1] · k). */
  readonly values: Float64Array;
  /** The file's later grids, which `spinGrid` interprets: none, one with spin, or three in a non-collinear run. */
  readonly spinValues: readonly Float64Array[];
  /** The file that it was read from. */
  readonly path: string | undefined;
  readonly warnings: string[];
}

/** Values on a regular grid over a cell. Between its points, they are interpolated linearly. */
export interface Grid extends GridData, ScalarField {
  /** Over the cell: of a density, the number of electrons. */
  readonly integral: number;
  /** Of a density with spin, in Bohr magnetons. Of a non-collinear one, the length of `magnetizationVector`. */
  readonly magnetization: number | undefined;
  /** Of a non-collinear density, in the axes of SAXIS. */
  readonly magnetizationVector: Vector3 | undefined;
  /**
   * Writes the grid's own points and the atoms: as `.cube`, in atomic units; as `.xsf`; or in VASP's format, with spin,
   * under a name such as `CHGDIFF.vasp` or `LOCPOT`.
   * @param options.spacing For `.cube` and `.xsf`: interpolates to points this far apart, in Å.
   */
  save(path: string, options?: { spacing?: number }): void;
}

export function checkGrid(caller: string, grid: unknown): asserts grid is GridData {
  const { values, shape, spinValues } = (grid ?? {}) as Partial<GridData>;
  if (!values || !shape || !spinValues)
    throw new TypeError(`${caller}: expected a grid, such as readGrid("CHGCAR"), but got ${describeValue(grid)}.`);
}

function interpolator({ structure, shape, values }: GridData): (point: ArrayLike<number>) => number {
  const [inverse, place] = [invert3(structure.data.cell!), new Float64Array(3)];
  return (point) => {
    multiplyRows(point, inverse, place);
    let sum = 0;
    for (let corner = 0; corner < 8; corner++) {
      let [weight, index] = [1, 0];
      for (let axis = 2; axis >= 0; axis--) {
        const [size, isUpper] = [shape[axis], (corner >> axis) & 1];
        const steps = (place[axis] - Math.floor(place[axis])) * size;
        weight *= isUpper ? steps % 1 : 1 - (steps % 1);
        index = size * index + ((Math.floor(steps) + isUpper) % size);
      }
      sum += weight * values[index];
    }
    return sum;
  };
}

function samplesOf({ structure, shape, values }: GridData, hasFarFaces: boolean): Samples {
  const [nx, ny, nz] = shape.map((size) => size + Number(hasFarFaces));
  const turned = new Float64Array(nx * ny * nz);
  for (let i = 0, at = 0; i < nx; i++)
    for (let j = 0; j < ny; j++)
      for (let k = 0; k < nz; k++)
        turned[at++] = values[(i % shape[0]) + shape[0] * ((j % shape[1]) + shape[1] * (k % shape[2]))];
  const steps = structure.data.cell!.map((value, k) => value / shape[Math.floor(k / 3)]);
  return { origin: [0, 0, 0], steps, shape: [nx, ny, nz], values: turned };
}

function saveGrid(grid: GridData, field: ScalarField, path: string, options: { spacing?: number }): void {
  const [{ structure, kind }, caller] = [grid, "grid.save"];
  checkOptions(caller, options, ["spacing"]);
  const ending = /\.(cube|cub|xsf)(\.gz)?$/i.exec(checkText(caller, "path", path))?.[1].toLowerCase();
  if (!ending && !/(\.vasp(\.gz)?|(CHG|POT|CAR)[^/\\]*)$/.test(path))
    throw new RangeError(`${caller}: the path must end in .vasp, .cube or .xsf, but is ${path}.`);
  if (options.spacing !== undefined) return field.save(path, options);
  const { column, atomicUnit } = GRID_KINDS[kind];
  if (ending === "xsf") return writeLinesSafely(path, xsfGridLines(structure, samplesOf(grid, true), column));
  if (ending) return writeLinesSafely(path, cubeLines(structure, samplesOf(grid, false), grid.title, atomicUnit));
  // The title tells the kind to readGrid, whatever the file is named.
  const titled = structure.with({ info: { title: `${structure.formula} (${kind} grid)` } });
  const scale = kind === "density" ? structure.volume : 1;
  writeLinesSafely(path, gridFileLines(titled, grid.shape, [grid.values, ...grid.spinValues], scale));
}

/** A level that few enough points exceed for the surface to be seen through: on the side where the field reaches farther. */
function usualLevel(values: Float64Array): number {
  const sorted = values.toSorted();
  const [low, middle, high] = [0, 0.5, 1].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  const isUp = high - middle >= 0.5 * (middle - low);
  const [level, end] = [sorted[Math.floor((isUp ? 0.85 : 0.15) * sorted.length)], isUp ? high : low];
  return Math.abs(level - middle) > 0.1 * Math.abs(end - middle) ? level : middle + 0.1 * (end - middle);
}

/** @param means Of `values` and each of `spinValues`, if they are known. */
export function gridOf(
  { kind, title, structure, shape, values, spinValues, path, warnings }: GridData,
  means: number[] = [values, ...spinValues].map(meanOf),
): Grid {
  const data = { kind, title, structure, shape, values, spinValues, path, warnings };
  const { column: name, unit, atomicUnit } = GRID_KINDS[kind];
  const field = scalarField({
    ...{ structure, name, title, unit, atomicUnit, usualLevel },
    ...{ margin: 2, isPeaked: false, valueAt: interpolator(data) },
  });
  const [integral, ...others] = means.map((mean) => mean * structure.volume);
  const moments = kind === "density" ? others : [];
  const grid: Grid = {
    ...data,
    integral,
    magnetization: moments.length === 3 ? Math.hypot(...moments) : moments[0],
    magnetizationVector: moments.length === 3 ? rowsOf3(moments)[0] : undefined,
    ...field,
    save: (file, options = {}) => saveGrid(data, field, file, options),
  };
  return asResult(grid, () => describeGrid(grid, unit));
}

export interface GridParts {
  structure: Structure;
  /** The number of points along each cell vector. */
  shape: ArrayLike<number>;
  /** With the first index running fastest; or a function of the point `[x, y, z]` in Å, such as a ground state's `density.at`. */
  values: ArrayLike<number> | ((point: Vector3) => number);
  /** `"density"` in electrons/Å³, `"potential"` in eV, or `"other"` (default). */
  kind?: Choice<GridKind>;
  title?: string;
}

/**
 * A grid of your own values over a structure's cell. Given a grid that was loaded or came through a sweep, it restores the
 * methods.
 *
 * @example
 * createGrid({ structure: bulk("Al"), shape: [24, 24, 24], kind: "potential", values: ([x]) => Math.cos(3.1 * x) });
 */
export function createGrid(parts: GridParts | GridData): Grid {
  const caller = "createGrid";
  if (typeof parts === "object" && parts !== null && "spinValues" in parts) return gridOf(parts);
  checkOptions(caller, parts, ["structure", "shape", "values", "kind", "title"]);
  checkStructure(caller, parts.structure);
  const { cell } = parts.structure.data;
  if (!cell) throw new RangeError(`${caller}: ${parts.structure.formula} has no cell. Give it one by withVacuum(15).`);
  const [shape] = rowsOf3(
    Array.from(checkNumbers(caller, "shape", parts.shape, 3), (size) => checkInteger(caller, "each size", size, 1)),
  );
  const [[nx, ny, nz], given] = [shape, parts.values];
  const count = checkInteger(caller, "the number of points", nx * ny * nz, 1, MOST_GRID_POINTS);
  const pointAt = (at: number): Vector3 =>
    rowsOf3(multiplyRows([(at % nx) / nx, (Math.floor(at / nx) % ny) / ny, Math.floor(at / (nx * ny)) / nz], cell))[0];
  const values = typeof given === "function" ? new Float64Array(count).map((_, at) => given(pointAt(at))) : given;
  const kind = checkGridKind(caller, parts.kind ?? "other");
  return gridOf({
    kind,
    title: checkText(caller, "title", parts.title ?? GRID_KINDS[kind].title),
    structure: parts.structure.with({ pbc: true }),
    shape,
    values: Float64Array.from(checkNumbers(caller, "values", values, count)),
    spinValues: [],
    path: undefined,
    warnings: [],
  });
}
