import { checkInteger, checkPositive, describeValue } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import type { ScalarField } from "../../../fields/scalar-field.ts";
import { rowsOf3, type Vector3 } from "../../../numerics/matrix3.ts";
import type { Chart } from "../../../present/chart.ts";
import { withProgress, type Progress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { negativeDensity } from "../expansion.ts";
import { interpolationOf, REFERENCE_OPTIONS, type Interpolation, type ReferenceOptions } from "../interpolation.ts";
import { engineOf, type Engine, type Reduced, type State, type System } from "../system.ts";
import { iterateCells, type CellSolver } from "./external.ts";
import { optimize, solveEuler, type Outcome, type Task } from "./methods.ts";
import { chargeChart, describeSolution, profileChart } from "./view.ts";

const METHODS = ["optimization", "nonlinear", "external", "direct"] as const;

export interface SolveOptions extends ReferenceOptions {
  /**
   * `"optimization"` (default) minimizes the energy, so it is an upper bound. `"nonlinear"` solves the Euler equation in the reference
   * cells by Newton's method. `"external"` reaches the same by a loop around `cellSolver`. `"direct"` has no reconstruction.
   */
  method?: Choice<(typeof METHODS)[number]>;
  /** What a deformed cell takes from its sources: the `"charge"` J ρ (default), which keeps it neutral, or the paper's `"density"` ρ. */
  interpolate?: Choice<"charge" | "density">;
  /** Your solver of one cell. It implies the method `"external"`, which by default uses the library's. */
  cellSolver?: CellSolver;
  /** The share of the cells' answer that the external loop takes, before Anderson's mixing. Default 0.5. */
  damping?: number;
  /** The energy that may be left to gain, for each nucleus. Default 1e-8 eV, or 1e-14 hartree in a chain. */
  tolerance?: number;
  /** Default 500, or for a crystal's direct solve that of its model. `compare` gives its direct solve the largest of the variants'. */
  maxIterations?: number;
}

export const SOLVE_OPTIONS = [
  ...REFERENCE_OPTIONS,
  "method",
  "interpolate",
  "cellSolver",
  "damping",
  "tolerance",
  "maxIterations",
] as const;

/** In eV and Å for a crystal, and in hartree and bohr for a chain. */
export interface Solution {
  readonly method: string;
  readonly energy: number;
  /** Of a chain: the energy without the repulsion of the nuclei. */
  readonly electronicEnergy: number | undefined;
  readonly chemicalPotential: number;
  /** From the density alone, on every nucleus. */
  readonly forces: readonly Vector3[];
  /** The electrons in each deformed cell. */
  readonly cellCharges: readonly number[];
  readonly referenceCells: readonly number[];
  readonly unknowns: number;
  readonly iterations: number;
  /** How often the energy or the Euler equation of the whole structure was computed. */
  readonly evaluations: number;
  readonly seconds: number;
  /** Of a crystal. */
  readonly density: ScalarField | undefined;
  /** `x` and `density`: the mean across the axis with the most cells. */
  readonly profile: Table;
  /** A row a cell: `cell`, `role` (source, solved or interpolated) and `charge`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The profile. */
  plot(): Chart;
  plotCharges(): Chart;
}

export interface Settings {
  readonly caller: string;
  readonly system: System;
  readonly engine: Engine;
  readonly interpolation: Interpolation;
  readonly method: (typeof METHODS)[number];
  readonly keepsCharge: boolean;
  readonly cellSolver: CellSolver | undefined;
  readonly damping: number;
  /** In hartree, for the whole. */
  readonly tolerance: number;
  readonly maxSteps: number;
  /** As it was given. */
  readonly maxIterations: number | undefined;
}

export interface Found {
  readonly state: State;
  readonly roots?: Float64Array;
  meshForces?(): Float64Array;
  readonly iterations: number;
  readonly evaluations: number;
  readonly seconds: number;
}

/** In hartree a nucleus. Newton's method and the loop start from the optimization's density at this excess. */
const START_EXCESS = 1e-4;

export function settingsOf(caller: string, system: System, options: SolveOptions): Settings {
  const [engine, { cellSolver }] = [engineOf(caller, system), options];
  const method = checkChoice(caller, "method", options.method ?? (cellSolver ? "external" : "optimization"), METHODS);
  if (cellSolver !== undefined && typeof cellSolver !== "function")
    throw new TypeError(`${caller}: cellSolver must be a function, but got ${describeValue(cellSolver)}.`);
  if (method !== "external" && (cellSolver || options.damping !== undefined))
    throw new TypeError(`${caller}: cellSolver and damping apply only with method: "external".`);
  const needless = method === "direct" && REFERENCE_OPTIONS.find((name) => options[name] !== undefined);
  if (needless) throw new TypeError(`${caller}: the method "direct" solves every cell. Leave out ${needless}.`);
  const perNucleus = checkPositive(caller, "tolerance", options.tolerance ?? engine.tolerance * engine.units.energy);
  return {
    ...{ caller, system, engine, method, cellSolver },
    interpolation: interpolationOf(caller, system, engine, method === "direct" ? { sources: "all" } : options),
    keepsCharge:
      checkChoice(caller, "interpolate", options.interpolate ?? "charge", ["charge", "density"]) === "charge",
    damping: checkPositive(caller, "damping", options.damping ?? 0.5),
    tolerance: ((perNucleus / engine.units.energy) * engine.nuclei.positions.length) / 3,
    maxIterations: options.maxIterations,
    maxSteps: checkInteger(caller, "maxIterations", options.maxIterations ?? 500, 1),
  };
}

function failure(
  { caller, system, engine: { units }, method, interpolation }: Settings,
  { steps, outcome }: Outcome,
  excess: number,
): Error {
  const isSigned = interpolation.shares.some((shares) => shares.some(({ weight }) => weight < 0));
  const remedy = isSigned
    ? "Negative weights may make the density negative: add sources, or use linear weights"
    : outcome === "maxSteps"
      ? `Raise maxIterations${method === "external" ? ", or lower damping" : ""}`
      : method === "external"
        ? 'Lower damping, or use the method "nonlinear": cells with vacuum do not suit the loop'
        : "Loosen the tolerance, or solve more cells";
  return new Error(
    `${caller}: the density of ${system.name} did not converge; about ${(excess * units.energy).toExponential(1)} ${units.energyName} remained after ${steps} iterations. ${remedy}.`,
  );
}

/** The electrons at one geometry, from the roots of another if there are any. */
export function findDensity(
  settings: Settings,
  positions: Float64Array,
  progress?: Progress,
  start?: Float64Array,
): Found {
  const { engine, interpolation, method, tolerance, maxSteps } = settings;
  const began = performance.now();
  const own = engine.reduce(interpolation, positions, settings.keepsCharge);
  let [evaluations, excess, first] = [0, NaN, NaN];
  const reduced: Reduced = {
    ...own,
    energy: (roots, gradient) => (evaluations++, own.energy(roots, gradient)),
    residual: (roots, residual) => (evaluations++, own.residual(roots, residual)),
    embed: (roots) => (evaluations++, own.embed(roots)),
  };
  const roots = start?.slice() ?? reduced.guess();
  if (!start && reduced.energy(roots, roots.slice()) === Infinity) throw negativeDensity(settings.caller);
  const run = (solver: (task: Task, roots: Float64Array) => Outcome, goal: number): Outcome => {
    const isConverged = (latest: number): boolean => {
      [excess, first] = [latest, first || latest];
      if (Number.isNaN(latest)) throw failure(settings, { steps: 0, outcome: "stalled" }, latest);
      progress?.update(Math.log(first / latest) / Math.log(first / tolerance) || 0);
      return latest <= goal;
    };
    reduced.normalize(roots);
    const found = solver(
      { reduced, interpolation, maxSteps, nodesPerCell: settings.system.nodesPerCell, isConverged },
      roots,
    );
    if (found.outcome !== "converged") throw failure(settings, found, excess);
    return found;
  };
  return reduced.within(() => {
    const isMinimized = method === "optimization" || method === "direct";
    if (!isMinimized && !start) run(optimize, (START_EXCESS * positions.length) / 3);
    const solver = isMinimized
      ? optimize
      : method === "nonlinear"
        ? solveEuler
        : (task: Task) => iterateCells(task, roots, engine, settings);
    const { steps, chemicalPotential } = run(solver, tolerance);
    const state = reduced.state(roots);
    if (state.energy === Infinity || state.density.some((value) => value < 0)) throw negativeDensity(settings.caller);
    return {
      ...{ roots, evaluations, iterations: steps, seconds: (performance.now() - began) / 1000 },
      meshForces: own.meshForces && (() => own.meshForces!(roots)),
      state: { ...state, chemicalPotential: chemicalPotential ?? state.chemicalPotential },
    };
  });
}

export function findElectrons(settings: Settings): Found {
  const [{ engine, method, system }, began] = [settings, performance.now()];
  return withProgress(`Density of ${system.name}`, (progress) =>
    method === "direct" && engine.direct
      ? { ...engine.direct(progress, settings.maxIterations), seconds: (performance.now() - began) / 1000 }
      : findDensity(settings, engine.nuclei.positions, progress),
  );
}

export function solutionOf(
  { system, engine: { units }, interpolation: { references, sources, slots }, method }: Settings,
  { state, roots, iterations, evaluations, seconds }: Found,
): Solution {
  const { length, energy, lengthName } = units;
  const dimension = system.cells.length;
  const profile = createTable(
    {
      x: state.profile.x.map((x) => x * length),
      density: state.profile.density.map((value) => value / length ** dimension),
    },
    { units: { x: lengthName, density: dimension === 1 ? `1/${lengthName}` : `1/${lengthName}^3` } },
  );
  const table = createTable(
    Array.from(state.cellCharges, (charge, cell) => ({
      cell,
      role: sources.has(cell) ? "source" : slots[cell] >= 0 ? "solved" : "interpolated",
      charge,
    })),
  );
  const solution: Solution = {
    method,
    energy: state.energy * energy,
    electronicEnergy: state.repulsion === undefined ? undefined : (state.energy - state.repulsion) * energy,
    chemicalPotential: state.chemicalPotential * energy,
    forces: rowsOf3(state.forces.map((force) => (force * energy) / length)),
    cellCharges: [...state.cellCharges],
    referenceCells: references,
    unknowns: (roots ?? state.density).length,
    ...{ iterations, evaluations, seconds, density: state.field, profile, table, warnings: [...state.warnings] },
    plot: () => profileChart(system, [[method, profile]]),
    plotCharges: () => chargeChart(system, table),
  };
  return asResult(solution, () => describeSolution(solution, system, units));
}

/**
 * The ground state with the density solved only in reference cells, and interpolated in the others: ρ_i = Σ ϑ_α(i) ρ_α, at the
 * same point of each undeformed cell (Negrut, Anitescu, Munson and Zapol, 2005, ASME IMECE2005-81755). It throws if the density does
 * not converge.
 *
 * @example
 * reconstruction.solve(reconstruction.chain({ count: 101, spacing: 0.1 }), { spacing: 25, weights: "quadratic" });
 */
export function solve(system: System, options: SolveOptions = {}): Solution {
  checkOptions("reconstruction.solve", options, SOLVE_OPTIONS);
  const settings = settingsOf("reconstruction.solve", system, options);
  return solutionOf(settings, findElectrons(settings));
}
