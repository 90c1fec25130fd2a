import { HARTREE } from "../core/constants.ts";
import { evaluateWith, type Evaluation } from "../model/evaluate.ts";
import { checkModel } from "../model/model.ts";
import type { Chart } from "../present/index.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";
import { electronDensity, type ElectronDensity, type SliceOptions } from "./density.ts";
import { describeGroundState } from "./ground-state-view.ts";
import type { OfdftModel } from "./ofdft.ts";

/** What `evaluate` gives, and the electrons. */
export interface GroundState extends Evaluation {
  /** The energy of each term by its name, in eV. They sum to `energy`. */
  readonly parts: Readonly<Record<string, number>>;
  /** δE/δρ, in eV: from the vacuum level for a cluster, and from an arbitrary zero in a periodic cell. */
  readonly chemicalPotential: number;
  readonly density: ElectronDensity;
  /** The grid that was used: its kind, its nodes along each axis, and how many mirror planes it used. */
  readonly grid: { readonly discretization: string; readonly shape: readonly number[]; readonly mirrors: number };
  readonly iterations: number;
  /** A row an iteration: `iteration`, `energy`, and `excess`, the estimated distance from the minimum. */
  readonly convergence: Table;
  /** A slice through the density. */
  plot(options?: SliceOptions): Chart;
}

/**
 * The electronic ground state at fixed ions: energy, forces and stress as from `evaluate`, with the parts of the energy
 * and the density. It throws if the density does not converge.
 *
 * @example
 * groundState(bulk("Al", { cubic: true }), ofdft()).density.plot({ normal: "z", at: 0 });
 */
export function groundState(structure: Structure, model: OfdftModel): GroundState {
  checkStructure("groundState", structure);
  checkModel("groundState", model);
  if (model.kind !== "ofdft") {
    throw new TypeError(`groundState: ${model.name} has no electrons. Give a model from ofdft(), or use evaluate.`);
  }
  const calculator = model.prepare(structure);
  const evaluation = evaluateWith(structure, calculator);
  const { energy, layout, history } = calculator.solution!;
  const density = electronDensity(structure, energy.fields.grid, energy.rootDensity());
  const rows = history.map((row, iteration) => ({
    iteration,
    energy: row.energy * HARTREE,
    excess: row.excess * HARTREE,
  }));
  const state: GroundState = {
    ...evaluation,
    parts: Object.fromEntries([...energy.parts].map(([name, part]) => [name, part * HARTREE])),
    chemicalPotential: energy.chemicalPotential * HARTREE,
    density,
    grid: { discretization: layout.discretization, shape: layout.grid.shape, mirrors: layout.mirrors.length },
    iterations: history.length - 1,
    convergence: createTable(rows, { units: { energy: "eV", excess: "eV" } }),
    plot: density.plot,
  };
  return asResult(state, () => describeGroundState(state, structure, model));
}
