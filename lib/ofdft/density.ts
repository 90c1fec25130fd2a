import { checkFinite, checkInteger, checkNumbers } from "../core/checks.ts";
import { BOHR } from "../core/constants.ts";
import { checkChoice, checkOptions } from "../core/options.ts";
import { linspace } from "../numerics/vectors.ts";
import type { Chart } from "../present/index.ts";
import { createTable, type Table } from "../present/table.ts";
import type { Structure } from "../structure/structure.ts";
import type { Grid } from "./grid/grid.ts";
import { sliceChart } from "./ground-state-view.ts";

const AXES = ["x", "y", "z"] as const;
/** How far a slice reaches beyond the atoms along an open direction, in Å. */
const SLICE_MARGIN = 3;

export interface SliceOptions {
  /** The axis normal to the plane. By default the one along which the atoms spread least, or else `"z"`. */
  normal?: "x" | "y" | "z";
  /** Where the plane cuts that axis, in Å. By default it passes through the atom nearest to the middle. */
  at?: number;
  /** The number of points along the longer side. Default 80. */
  points?: number;
}

/** The density of the valence electrons, in 1/Å³. */
export interface ElectronDensity {
  /** The number of electrons. */
  readonly integral: number;
  /** The density at a point `[x, y, z]` given in Å. */
  at(point: ArrayLike<number>): number;
  /** The density on a plane, as a table of its two coordinates and `density`. */
  slice(options?: SliceOptions): Table;
  /** A slice as a heat map. */
  plot(options?: SliceOptions): Chart;
}

/** The least and the largest coordinate along a Cartesian axis: of a crystal's cell, or else of the atoms. */
function boundsOf({ positions, cell, pbc }: Structure, axis: number): [number, number] {
  const periods = cell?.filter((_, a) => pbc[a]).map((vector) => vector[axis]) ?? [];
  const reach = (pick: (a: number, b: number) => number): number =>
    periods.reduce((sum, period) => sum + pick(0, period), 0);
  if (reach(Math.max) - reach(Math.min) > 1e-6) return [reach(Math.min), reach(Math.max)];
  const values = Float64Array.from(positions, (position) => position[axis]).sort();
  return [values[0] - SLICE_MARGIN, values.at(-1)! + SLICE_MARGIN];
}

/** @param rootDensity √ρ at the nodes, in atomic units. */
export function electronDensity(structure: Structure, grid: Grid, rootDensity: Float64Array): ElectronDensity {
  const valueAt = (point: ArrayLike<number>): number =>
    grid.interpolate(
      rootDensity,
      Array.from(point, (x) => x / BOHR),
    ) **
      2 /
    BOHR ** 3;

  function sliceOf(caller: string, options: SliceOptions): { table: Table; plane: string } {
    checkOptions(caller, options, ["normal", "at", "points"]);
    const bounds = [0, 1, 2].map((axis) => boundsOf(structure, axis));
    const spans = bounds.map(([low, high]) => high - low);
    const thinnest = spans.findLastIndex((span) => span < Math.min(...spans) + 1e-6);
    const normal = AXES.indexOf(checkChoice(caller, "normal", options.normal ?? AXES[thinnest], AXES));
    const middle = (bounds[normal][0] + bounds[normal][1]) / 2;
    const heights = structure.positions.map((position) => position[normal]);
    const nearest = heights.reduce((best, height) =>
      Math.abs(height - middle) < Math.abs(best - middle) ? height : best,
    );
    const height = checkFinite(caller, "at", options.at ?? nearest);
    const points = checkInteger(caller, "points", options.points ?? 80, 2, 2000);
    const [a, b] = [0, 1, 2].filter((axis) => axis !== normal);
    const [us, vs] = [a, b].map((axis) =>
      linspace(...bounds[axis], Math.max(2, Math.round((points * spans[axis]) / Math.max(spans[a], spans[b])))),
    );
    const rows = us.flatMap((u) =>
      vs.map((v) => ({ [AXES[a]]: u, [AXES[b]]: v, density: valueAt([u, v].toSpliced(normal, 0, height)) })),
    );
    const table = createTable(rows, { units: { [AXES[a]]: "Å", [AXES[b]]: "Å", density: "1/Å^3" } });
    return { table, plane: `${AXES[normal]} = ${Number(height.toFixed(3))} Å` };
  }

  return {
    integral: grid.weights.reduce((sum, weight, i) => sum + weight * rootDensity[i] ** 2, 0),
    at: (point) => valueAt(checkNumbers("density.at", "point", point, 3)),
    slice: (options = {}) => sliceOf("density.slice", options).table,
    plot(options = {}) {
      const { table, plane } = sliceOf("density.plot", options);
      return sliceChart(table, `Electron density of ${structure.formula} at ${plane}`);
    },
  };
}
