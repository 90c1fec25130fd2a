// What the coarse-grained methods take from orbital-free DFT: a periodic problem on plane waves.
import { availableParallelism } from "node:os";
import { isMainThread } from "node:worker_threads";
import { BOHR, HARTREE } from "../core/constants.ts";
import { scalarField, type ScalarField } from "../fields/scalar-field.ts";
import { meanOf } from "../numerics/arrays.ts";
import { fourierAxis } from "../ofdft/grid/fourier-axis.ts";
import type { GridSettings } from "../ofdft/grid/grid-method.ts";
import { Grid } from "../ofdft/grid/grid.ts";
import { checkOfdftModel } from "../ofdft/ground-state.ts";
import { isBare } from "../ofdft/ions/ion.ts";
import { checkMemory } from "../ofdft/memory.ts";
import type { OfdftModel } from "../ofdft/ofdft.ts";
import type { Problem } from "../ofdft/solution.ts";
import type { Geometry } from "../structure/find-pairs.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";

const BYTES_PER_NODE = 8 * 36;

export function periodicProblem(
  caller: string,
  structure: Structure,
  model: OfdftModel,
): { problem: Problem; settings: GridSettings } {
  checkStructure(caller, structure);
  checkOfdftModel(caller, model);
  if (structure.pbc.includes(false))
    throw new RangeError(
      `${caller}: ${structure.formula} must be periodic in all three directions. Put a slab in a periodic cell with vacuum.`,
    );
  const { discretization = "fourier", threads = isMainThread ? Math.min(8, availableParallelism()) : 1 } =
    model.options;
  if (discretization !== "fourier")
    throw new RangeError(`${caller}: this works on plane waves. Leave out the model's discretization option.`);
  const { problem } = model.prepare(structure);
  if (problem.ions.some(isBare))
    throw new RangeError(
      `${caller}: plane waves cannot resolve a bare nucleus. Give a pseudopotential, or smooth it with customPseudopotential.`,
    );
  return { problem, settings: { wantsElements: false, usesMirrors: false, threads } };
}

export const inBohr = ({ data: { positions, cell } }: Structure): Geometry & { cell: Float64Array } => ({
  positions: positions.map((x) => x / BOHR),
  cell: cell!.map((x) => x / BOHR),
});

export const periodsOf = (cell: Float64Array): number[] =>
  [0, 1, 2].map((a) => Math.hypot(...cell.subarray(3 * a, 3 * a + 3)));

/** Even nodes in a cell. It has modes only if each of `shape` is odd. */
export function evenGrid(cell: Float64Array, shape: readonly number[]): Grid {
  checkMemory(
    `a grid of ${shape.join(" × ")} nodes`,
    BYTES_PER_NODE * shape[0] * shape[1] * shape[2],
    "Use a smaller cell",
  );
  const periods = periodsOf(cell);
  return new Grid(
    periods.map((period, a) => fourierAxis(period, shape[a])),
    { origin: [0, 0, 0], basis: cell.map((value, k) => value / periods[Math.floor(k / 3)]) },
  );
}

const KINDS = {
  density: { unit: "1/Å^3", atomicUnit: BOHR ** -3 },
  potential: { unit: "eV", atomicUnit: HARTREE },
};

/** A field in the library's units, from its nodal values in atomic units. */
export function fieldOn(
  structure: Structure,
  grid: Grid,
  values: Float64Array,
  name: keyof typeof KINDS,
  title: string,
): ScalarField {
  const { unit, atomicUnit } = KINDS[name];
  return scalarField({
    ...{ structure, name, title, unit, atomicUnit, margin: 3, isPeaked: false },
    valueAt: (point) => atomicUnit * grid.interpolate(values, [point[0] / BOHR, point[1] / BOHR, point[2] / BOHR]),
    usualLevel: meanOf,
  });
}
