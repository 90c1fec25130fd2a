import { checkInteger, checkNumbers } from "../../../core/checks.ts";
import { BOHR, HARTREE } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { determinant3, invert3, multiplyRows } from "../../../numerics/matrix3.ts";
import { gridMethod } from "../../../ofdft/grid/grid-method.ts";
import type { OfdftModel } from "../../../ofdft/ofdft.ts";
import { checkStructure, type Structure } from "../../../structure/structure.ts";
import { inBohr, periodicProblem } from "../../periodic-electrons.ts";
import { countOf } from "../cells.ts";
import { defineSystem, type Engine, type System } from "../system.ts";
import { reducedCrystal } from "./crystal-energy.ts";
import { sitesOf } from "./sites.ts";
import { deform, stateOf, structureAt, tilingOf } from "./tiling.ts";

export interface CrystalOptions {
  /** Into how many cells each of the three vectors of the box is split, vacuum included. */
  cells: ArrayLike<number>;
  /** The same atoms in the same order, on their lattice sites. It is needed if the strain is not uniform; its box may differ. */
  undeformed?: Structure;
}

const MOST_CELLS = 100_000;

/**
 * Splits a periodic structure into cells, for any functional and pseudopotentials of `ofdft`. Cells that differ from the most common
 * one are defects or surfaces. The displacements from `undeformed` give the map Φ, which carries each cell's mesh.
 *
 * @example
 * const sites = bulk("Al", { cubic: true }).repeat([32, 1, 1]).remove([1]);
 * const wave = sites.with({ positions: sites.positions.map(([x, y, z]) => [x + 0.3 * Math.sin((2 * Math.PI * x) / sites.cell[0][0]), y, z]) });
 * reconstruction.solve(reconstruction.crystal(wave, ofdft(), { cells: [32, 1, 1], undeformed: sites }));
 */
export function crystal(structure: Structure, model: OfdftModel, options: CrystalOptions): System {
  const caller = "reconstruction.crystal";
  const { problem, settings } = periodicProblem(caller, structure, model);
  checkOptions(caller, options, ["cells", "undeformed"]);
  const cells = Array.from(checkNumbers(caller, "cells", options.cells, 3), (count, axis) =>
    checkInteger(caller, `cells[${axis}]`, count, 1),
  );
  checkInteger(caller, "the number of cells", countOf(cells), 1, MOST_CELLS);
  const { undeformed = structure } = options;
  checkStructure(caller, undeformed);
  if (undeformed.pbc.includes(false) || undeformed.species.join() !== structure.species.join())
    throw new RangeError(
      `${caller}: undeformed must be periodic, with the atoms of ${structure.formula} in the same order.`,
    );
  const { onSites, irregular, center } = sitesOf(caller, undeformed, cells);

  // Each atom is taken at its image nearest to its site.
  const [{ cell, positions: given }, lattice] = [inBohr(structure), inBohr(undeformed)];
  const onLattice = multiplyRows(lattice.positions, invert3(lattice.cell));
  const nearest = multiplyRows(given, invert3(cell)).map((x, k) => x - Math.round(x - onLattice[k]));
  const positions = multiplyRows(nearest, cell);
  const nuclei = {
    positions,
    undeformed: multiplyRows(onLattice, cell),
    onSites,
    fixed:
      (structure.data.columns.get("fixed")?.values as readonly boolean[] | undefined) ?? Array.from(given, () => false),
    spacing: Math.cbrt(Math.abs(determinant3(cell)) / (countOf(cells) * onSites[0].length)),
  };
  const tiling = tilingOf(problem, { ...settings, keepsAxes: true }, cells, nuclei, center);
  const engine: Engine = {
    ...{ isPeriodic: true, buffer: 1, nuclei, tolerance: 1e-8 / HARTREE, forceTolerance: (2e-3 * BOHR) / HARTREE },
    units: { length: BOHR, energy: HARTREE, lengthName: "Å", energyName: "eV" },
    reduce: (interpolation, at, keepsCharge) => reducedCrystal(tiling, interpolation, at, keepsCharge),
    direct(progress, maxIterations = problem.maxIterations) {
      const { energy, onGrid, history, evaluations } = gridMethod({ ...problem, maxIterations }, tiling.settings, {})(
        { positions, cell },
        "forces",
        progress,
      );
      const state = stateOf(tiling, positions, deform(tiling, positions).warp, energy, onGrid);
      return { state, iterations: history.length - 1, evaluations };
    },
    structureAt: (at) => structureAt(tiling, at),
  };
  return defineSystem(
    { name: structure.formula, cells, nodesPerCell: tiling.cellGrid.size, irregularCells: irregular },
    engine,
  );
}
