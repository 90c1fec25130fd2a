// A crystal's two sets of nodes: the undeformed mesh, alike in all cells, and the grid on which the energy is summed.
import { BOHR } from "../../../core/constants.ts";
import { invert3, multiplyRows } from "../../../numerics/matrix3.ts";
import { fourierSize } from "../../../ofdft/grid/axis-plan.ts";
import { gridRequest, type GridSettings, type GridSolution } from "../../../ofdft/grid/grid-method.ts";
import type { Grid } from "../../../ofdft/grid/grid.ts";
import type { SmearedIon } from "../../../ofdft/ions/smeared-ion.ts";
import type { Problem } from "../../../ofdft/solution.ts";
import type { Structure } from "../../../structure/structure.ts";
import { evenGrid, fieldOn, inBohr, periodsOf } from "../../periodic-electrons.ts";
import { countOf, indicesOf } from "../cells.ts";
import { cellSums } from "../expansion.ts";
import type { Nuclei, State } from "../system.ts";
import { MeshMap } from "./displacement.ts";
import { Warp } from "./warp.ts";

export interface Tiling {
  readonly problem: Problem;
  readonly settings: GridSettings;
  readonly kinds: readonly SmearedIon[];
  readonly nuclei: Nuclei;
  readonly cells: readonly number[];
  readonly map: MeshMap;
  /** The whole box, and one cell. */
  readonly cell: Float64Array;
  readonly unit: Float64Array;
  readonly grid: Grid;
  readonly mesh: Grid;
  readonly cellGrid: Grid;
  /** For each node, cell after cell, its index in `mesh`. */
  readonly places: Int32Array;
}

export function tilingOf(
  problem: Problem,
  settings: GridSettings,
  cells: readonly number[],
  nuclei: Nuclei,
  center: readonly number[],
): Tiling {
  const [{ kinds, request }, { cell }] = [gridRequest(problem, settings, {}), inBohr(problem.structure)];
  const unit = cell.map((value, k) => value / cells[Math.floor(k / 3)]);
  const [grid, cellGrid] = [cell, unit].map((box) =>
    evenGrid(
      box,
      periodsOf(box).map((period) => fourierSize(period, request)),
    ),
  );
  const nodes = cellGrid.shape;
  const mesh = evenGrid(
    cell,
    nodes.map((count, axis) => count * cells[axis]),
  );
  const [, ny, nz] = mesh.shape;
  const [within, places] = [cellGrid.tabulate((i, j, k) => (i * ny + j) * nz + k), new Int32Array(mesh.size)];
  for (let own = 0; own < countOf(cells); own++) {
    const [i, j, k] = indicesOf(cells, own).map((index, axis) => index * nodes[axis]);
    for (let node = 0; node < within.length; node++)
      places[own * within.length + node] = within[node] + (i * ny + j) * nz + k;
  }
  const map = new MeshMap(cells, nodes, nuclei.onSites, center);
  return { problem, settings, kinds, nuclei, cells, map, cell, unit, grid, mesh, cellGrid, places };
}

/** A Jacobian below this is taken for a mistake. */
const LEAST_JACOBIAN = 0.2;

/** The map Φ of these positions: its displacements on the mesh, and its Jacobian cell after cell. */
export function deform(
  { nuclei, map, unit, grid, mesh, places }: Tiling,
  positions: Float64Array,
): { field: Float64Array[]; warp: Warp; jacobian: Float64Array } {
  const field = map.fieldOf(
    multiplyRows(
      positions.map((x, k) => x - nuclei.undeformed[k]),
      invert3(unit),
    ),
  );
  const jacobian = map.jacobianOf(field);
  if (jacobian.some((value) => !(value > LEAST_JACOBIAN)))
    throw new RangeError(
      "reconstruction: the deformation folds the cells over. Check that undeformed lists the same atoms in the same order.",
    );
  return {
    field,
    warp: new Warp(field, mesh.shape, grid.shape),
    jacobian: jacobian.map((_, k) => jacobian[places[k]]),
  };
}

export const structureAt = ({ problem }: Tiling, positions: Float64Array): Structure =>
  problem.structure.with({ positions: positions.map((x) => x * BOHR) });

function profileOf({ cells }: Tiling, grid: Grid, density: Float64Array): State["profile"] {
  const axis = cells.indexOf(Math.max(...cells));
  const [x, stride] = [grid.axes[axis].coordinates, countOf(grid.shape.slice(axis + 1))];
  const means = new Float64Array(x.length);
  for (let k = 0; k < grid.size; k++) means[Math.floor(k / stride) % x.length] += (density[k] * x.length) / grid.size;
  return { x, density: means };
}

/** After the energy was evaluated to `value`. */
export function stateOf(
  tiling: Tiling,
  positions: Float64Array,
  warp: Warp,
  value: number,
  { grid, energy, ions }: GridSolution["onGrid"],
): State {
  const { density } = energy.fields;
  // The weights of each node of the grid sum to one, so the transpose shares out its electrons without loss.
  const shared = warp.applyTransposed(density.map((rho, k) => rho * grid.weights[k]));
  const hasVacuum = tiling.nuclei.onSites.some((own) => own.every((atom) => atom < 0));
  return {
    energy: value,
    chemicalPotential: energy.chemicalPotential,
    forces: ions.derivatives(density, energy.electrostatics.coulomb, false).forces,
    density,
    cellCharges: cellSums(
      shared.map((_, k) => shared[tiling.places[k]]),
      tiling.cellGrid.size,
    ),
    profile: profileOf(tiling, grid, density),
    field: fieldOn(structureAt(tiling, positions), grid, density, "density", "Electron density"),
    warnings:
      hasVacuum && tiling.problem.functional.kernels.some((term) => term.isForBulk)
        ? ["Some cells are empty, and the Wang-Teter functional fails in a vacuum."]
        : [],
  };
}
