import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { checkFinite } from "../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { readCalculation } from "../io/calculation.ts";
import { maxAbs, meanOf } from "../numerics/arrays.ts";
import { cellHeights } from "../numerics/matrix3.ts";
import type { Chart } from "../present/chart.ts";
import { asResult } from "../present/result.ts";
import type { Table } from "../present/table.ts";
import { gapsBetween } from "../structure/vacuum.ts";
import { describeWorkFunction, workFunctionChart } from "./grid-view.ts";
import { checkGrid, type GridData } from "./grid.ts";
import { CELL_AXES, planarAverage } from "./planar-average.ts";
import { readGrid } from "./read-grid.ts";

export interface WorkFunctionOptions {
  /** In eV. By default that of the OUTCAR or vasprun.xml beside the LOCPOT. */
  fermiEnergy?: number;
  /** The cell vector that crosses the vacuum. By default the one with the most. */
  axis?: Choice<(typeof CELL_AXES)[number]>;
}

export interface WorkFunction {
  /** Of the top surface, which faces along the axis, and of the bottom one, in eV. They differ if the slab has a dipole. */
  readonly workFunction: number;
  readonly bottomWorkFunction: number;
  /** In eV. */
  readonly vacuumLevel: number;
  readonly bottomVacuumLevel: number;
  readonly fermiEnergy: number;
  readonly axis: string;
  /** The planar average: `distance` and `planar`. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/** In Å: the vacuum begins this far from the outermost atoms, and its level is the mean over its flattest stretch of this length. */
const [CLEARANCE, STRETCH] = [2, 1];
/** In eV over that stretch. */
const FLAT = 0.02;
const CALLER = "workFunction";

function gridAt(path: string): GridData {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return readGrid(path);
  const plain = join(path, "LOCPOT");
  return readGrid(!existsSync(plain) && existsSync(`${plain}.gz`) ? `${plain}.gz` : plain);
}

function fermiEnergyBeside({ path, structure }: GridData, warnings: string[]): number {
  const remedy = "Give it as the fermiEnergy option.";
  if (path === undefined) throw new TypeError(`${CALLER}: the grid has no Fermi energy. ${remedy}`);
  let run;
  try {
    run = readCalculation(dirname(path));
  } catch (error) {
    throw new Error(`${CALLER}: the Fermi energy cannot be read. ${remedy} ${(error as Error).message}`, {
      cause: error,
    });
  }
  const offset = maxAbs(run.structure.data.cell!.map((value, k) => value - structure.data.cell![k]));
  if (run.structure.hillFormula !== structure.hillFormula || offset > 1e-3)
    throw new RangeError(
      `${CALLER}: ${path} and the output beside it do not belong together: ${run.structure.hillFormula === structure.hillFormula ? "their cells differ" : `they are of ${structure.formula} and ${run.structure.formula}`}. Give the fermiEnergy option.`,
    );
  warnings.push(...run.warnings);
  if (run.fermiEnergy === undefined) throw new RangeError(`${CALLER}: the run printed no Fermi energy. ${remedy}`);
  return run.fermiEnergy;
}

/** The mean and the spread of the flattest stretch between two planes, whose indices may lie outside the cell. */
function plateau(planar: number[], from: number, to: number, length: number): { level: number; spread: number } {
  let best = { level: NaN, spread: Infinity };
  const last = Math.ceil(Math.max(from, to));
  for (let start = Math.floor(Math.min(from, to)); start + length <= last + 1; start++) {
    const part = Array.from({ length }, (_, k) => planar[(start + k + 2 * planar.length) % planar.length]);
    const spread = Math.max(...part) - Math.min(...part);
    if (spread < best.spread) best = { level: meanOf(part), spread };
  }
  return best;
}

/**
 * The work function of a slab, Φ = E_vacuum − E_F in eV, for each of its surfaces. Write the LOCPOT with LVHAR, since the
 * exchange-correlation potential decays slowly.
 * @param potential A grid, the path of a LOCPOT, or the folder of its run.
 *
 * @example
 * workFunction("slab").workFunction;
 */
export function workFunction(potential: GridData | string, options: WorkFunctionOptions = {}): WorkFunction {
  checkOptions(CALLER, options, ["fermiEnergy", "axis"]);
  const grid = typeof potential === "string" ? gridAt(potential) : potential;
  checkGrid(CALLER, grid);
  if (grid.kind !== "potential")
    throw new TypeError(`${CALLER}: it needs a potential, such as a LOCPOT, but the grid's kind is "${grid.kind}".`);
  const { structure } = grid;
  const gaps = cellHeights(structure.data.cell!).map((height, axis) => {
    const [{ width, top }] = gapsBetween(Float64Array.from(structure.fractional, (row) => row[axis]));
    return { width: width * height, top: top * height };
  });
  const widest = gaps.findLastIndex(({ width }) => gaps.every((other) => width >= other.width));
  const axis = checkChoice(CALLER, "axis", options.axis ?? CELL_AXES[widest], CELL_AXES);
  const { width, top } = gaps[CELL_AXES.indexOf(axis)];
  if (width < 2 * (CLEARANCE + STRETCH))
    throw new RangeError(
      `${CALLER}: ${structure.formula} has no vacuum: its widest gap along ${axis} is ${width.toFixed(1)} Å. Use a slab with 15 Å or so.`,
    );
  const { table, height, warnings } = planarAverage(grid, { axis });
  const fermiEnergy =
    options.fermiEnergy === undefined
      ? fermiEnergyBeside(grid, warnings)
      : checkFinite(CALLER, "fermiEnergy", options.fermiEnergy);
  const planar = Array.from<number>(table.array("planar"));
  const step = height / planar.length;
  const [above, below] = [top - width + CLEARANCE, top - CLEARANCE].map((start) =>
    plateau(planar, start / step, (top - width / 2) / step, Math.max(2, Math.floor(STRETCH / step) + 1)),
  );
  const spread = Math.max(above.spread, below.spread);
  if (spread > FLAT)
    warnings.push(
      `The potential has no plateau: it changes by ${spread.toPrecision(2)} eV within ${STRETCH} Å. Add vacuum, use LVHAR, or for a polar slab, LDIPOL.`,
    );
  const result: WorkFunction = {
    workFunction: above.level - fermiEnergy,
    bottomWorkFunction: below.level - fermiEnergy,
    vacuumLevel: above.level,
    bottomVacuumLevel: below.level,
    ...{ fermiEnergy, axis, table, warnings },
    plot: () => workFunctionChart(result, grid),
  };
  return asResult(result, () => describeWorkFunction(result, grid));
}
