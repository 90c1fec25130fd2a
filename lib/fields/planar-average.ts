import { checkNumbers, checkPositive } from "../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { cellHeights } from "../numerics/matrix3.ts";
import type { Chart } from "../present/chart.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { averageChart, describeAverage } from "./grid-view.ts";
import { checkGrid, GRID_KINDS, type GridData } from "./grid.ts";

export const CELL_AXES = ["a", "b", "c"] as const;

export interface PlanarAverageOptions {
  /** The cell vector that crosses the planes, which the other two span. Default `"c"`. */
  axis?: Choice<(typeof CELL_AXES)[number]>;
  /** Asks for the macroscopic average: the width of its running mean, in Å. Give two for an interface of two crystals. */
  period?: number | ArrayLike<number>;
}

export interface PlanarAverage {
  /**
   * A row a plane: its `distance` along the normal, the `planar` mean, and with a period, the `macroscopic` one. A density
   * also has `perLength`, the electrons in each Å, and `cumulative`, those from distance 0 on.
   */
  readonly table: Table;
  /** The distance after which the planes repeat, in Å. */
  readonly height: number;
  readonly warnings: string[];
  plot(): Chart;
}

function planeMeans({ shape, values }: GridData, axis: number): Float64Array {
  const [nx, ny, nz] = shape;
  const sums = new Float64Array(shape[axis]);
  for (let k = 0, at = 0; k < nz; k++)
    for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) sums[axis === 0 ? i : axis === 1 ? j : k] += values[at++];
  return sums.map((sum) => (sum * shape[axis]) / values.length);
}

/**
 * The periodic running mean, centered on each point. Each wave of the profile is damped by sin(x)/x, which is exact for a
 * plane-wave grid at any width.
 * @param widths As shares of the whole period.
 */
function runningMean(profile: Float64Array, widths: number[]): Float64Array {
  const count = profile.length;
  const cosines = profile.map((_, k) => Math.cos((2 * Math.PI * k) / count));
  const damping = profile.map((_, wave) =>
    widths.reduce((product, width) => {
      const x = Math.PI * Math.min(wave, count - wave) * width;
      return x === 0 ? product : (product * Math.sin(x)) / x;
    }, 1),
  );
  const kernel = profile.map((_, k) =>
    damping.reduce((sum, part, wave) => sum + part * cosines[(k * wave) % count], 0),
  );
  return profile.map((_, k) => kernel.reduce((sum, part, m) => sum + part * profile[(k + m) % count], 0) / count);
}

/**
 * The mean of a grid over each lattice plane, and its macroscopic average: the running mean over one period of the crystal,
 * which is flat within each bulk (Baldereschi, Baroni and Resta, 1988, Phys. Rev. Lett. 61, 734).
 *
 * @example
 * planarAverage(readGrid("LOCPOT"), { axis: "c", period: 2.82 });
 */
export function planarAverage(grid: GridData, options: PlanarAverageOptions = {}): PlanarAverage {
  const caller = "planarAverage";
  checkGrid(caller, grid);
  checkOptions(caller, options, ["axis", "period"]);
  const name = checkChoice(caller, "axis", options.axis ?? "c", CELL_AXES);
  const [axis, { period = [] }] = [CELL_AXES.indexOf(name), options];
  const height = cellHeights(grid.structure.data.cell!)[axis];
  const widths = Array.from(
    checkNumbers(caller, "period", typeof period === "number" ? [period] : period),
    (width) => checkPositive(caller, "period", width) / height,
  );
  const planar = planeMeans(grid, axis);
  const step = height / planar.length;
  const columns: Record<string, Float64Array> = { distance: planar.map((_, k) => k * step), planar };
  const { unit } = GRID_KINDS[grid.kind];
  const units: Record<string, string> = { distance: "Å", planar: unit };
  if (widths.length > 0) [columns.macroscopic, units.macroscopic] = [runningMean(planar, widths), unit];
  if (grid.kind === "density") {
    const perLength = planar.map((mean) => (mean * grid.structure.volume) / height);
    let sum = 0;
    const cumulative = perLength.map((own, k) => (k === 0 ? 0 : (sum += (step * (own + perLength[k - 1])) / 2)));
    Object.assign(columns, { perLength, cumulative });
    units.perLength = "1/Å";
  }
  const average: PlanarAverage = {
    table: createTable(columns, { units }),
    height,
    warnings: [
      ...grid.warnings,
      ...(widths.some((width) => width > 1 + 1e-3)
        ? [`A period is longer than the cell, ${height.toFixed(3)} Å.`]
        : []),
    ],
    plot: () => averageChart(average.table, grid, name, GRID_KINDS[grid.kind].column),
  };
  return asResult(average, () => describeAverage(average, grid, unit));
}
