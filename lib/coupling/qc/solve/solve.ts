import { checkFinite, checkInteger, checkNumbers, checkPositive } from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import type { Chart } from "../../../present/chart.ts";
import { plot } from "../../../present/plot.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { System } from "../assembly/system.ts";
import { checkMesh, type Mesh } from "../mesh/mesh.ts";
import { checkRule, type Rule } from "../rules/rule.ts";
import { balance, ghostCorrection, type Balance, type BalanceSettings } from "./balance.ts";
import { Field } from "./field.ts";
import { refined, strainErrors } from "./refine.ts";
import { fieldOf, solutionOf, type Solution } from "./solution.ts";
import { overlapWarnings, rangeWarnings } from "./warnings.ts";

export interface SolveOptions {
  /** The punch's travel in Å, and what the problem's functions get as `load`. Default 0. */
  load?: number;
  /** An earlier solution of the problem to begin from, on any mesh. */
  start?: Solution;
  /** The largest force that may remain on a node, in eV/Å. Default 1e-6. */
  forceTolerance?: number;
  /** Default 5000. */
  maxSteps?: number;
  /** For a rule of energy: preconditioned `"lbfgs"` (the default), or `"newton"` with the sparse Hessian. Forces get Newton's method. */
  method?: Choice<"lbfgs" | "newton">;
  /** Refines the mesh, down to atoms, until no coarse element's estimated error of strain is above this, such as 0.005. */
  refine?: number;
}

const OPTIONS = ["load", "start", "forceTolerance", "maxSteps", "method", "refine"] as const;
const MOST_REFINEMENTS = 60;
const LOAD_STEP = 2 ** -17;

/** The nodes' displacements before any relaxation. */
function unrelaxed(mesh: Mesh): Float64Array {
  const u = new Float64Array(3 * mesh.nodeCount);
  for (let node = 0; mesh.problem.options.dislocations && node < mesh.nodeCount; node++)
    u.set(mesh.problem.startAt(mesh.siteOf(node))?.slice(0, mesh.problem.components) ?? [], 3 * node);
  return u;
}

export function startOf(caller: string, mesh: Mesh, start: Solution | undefined): Float64Array {
  if (start === undefined) return unrelaxed(mesh);
  const field = fieldOf(caller, start);
  if (field.mesh.problem !== mesh.problem) throw new RangeError(`${caller}: start is a solution of another problem.`);
  return new Field(field.mesh, field.u, field.F, field.terms, mesh.elementCount === 0).on(mesh);
}

/** The energy gained from the unrelaxed state. Dead loads that correct ghost forces do work on the way. */
function relaxationOf({ system }: Balance, u: Float64Array, energy: number): number {
  const start = system.unknowns.hold(unrelaxed(system.mesh), system.settings.load);
  const gain = energy - system.energyAt(start);
  if (!system.isForceBased) return gain;
  const [before, after] = [start, u].map((own) => ghostCorrection(system, own));
  return u.reduce((sum, x, k) => sum - ((x - start[k]) * (before[k] + after[k])) / 2, gain);
}

/** How fast the energy rises with the load, through what is held and through the uniform deformation. */
function forceOf(system: System, u: Float64Array): number {
  const [{ mesh, terms, unknowns }, { load }] = [system, system.settings];
  const rates = [...unknowns.rates(load)].filter(([, rate]) => rate !== 0);
  const imbalance = rates.length > 0 ? system.imbalanceAt(u) : u;
  const held = rates.reduce((sum, [place, rate]) => sum + rate * imbalance[place], 0);
  if (typeof mesh.problem.options.deformation !== "function") return held;
  const [more, less] = [load + LOAD_STEP, load - LOAD_STEP].map((own) =>
    new System(mesh, terms, { load, F: mesh.problem.deformationAt(own) }, unknowns).energyAt(u),
  );
  return held + (more - less) / (2 * LOAD_STEP);
}

function solveFor(caller: string, mesh: Mesh, rule: Rule, options: SolveOptions): Solution {
  checkMesh(caller, mesh);
  checkRule(caller, rule);
  const given = {
    load: checkFinite(caller, "load", options.load ?? 0),
    tolerance: checkPositive(caller, "forceTolerance", options.forceTolerance ?? 1e-6),
    maxSteps: checkInteger(caller, "maxSteps", options.maxSteps ?? 5000, 0),
    method: checkChoice(caller, "method", options.method ?? "lbfgs", ["lbfgs", "newton"]),
  };
  const most = options.refine === undefined ? undefined : checkPositive(caller, "refine", options.refine);
  return withProgress("Quasicontinuum", (progress) => {
    const settings: BalanceSettings = { ...given, progress };
    for (let [u, round, steps] = [startOf(caller, mesh, options.start), 0, 0]; ; round++) {
      const found = balance(mesh, rule, u, settings);
      const field = new Field(mesh, u, found.system.settings.F, found.system.terms);
      steps += found.steps;
      const errors = most === undefined ? undefined : strainErrors(field);
      const finer = errors ? refined(mesh, (element) => errors[element] > most!) : mesh;
      if (finer !== mesh && round < MOST_REFINEMENTS) {
        [u, mesh] = [new Field(mesh, u, field.F, field.terms, false).on(finer), finer];
        continue;
      }
      const { system, maxForce } = found;
      const [energy, converged] = [system.energyAt(u), maxForce <= given.tolerance && finer === mesh];
      const why =
        finer !== mesh
          ? "the mesh is still being refined"
          : maxForce === Infinity
            ? "the nodes keep changing their status"
            : `a force of ${maxForce.toPrecision(2)} eV/Å remains after ${steps} steps`;
      return solutionOf(field, {
        ...{ rule: rule.name, load: given.load, energy, relaxationEnergy: relaxationOf(found, u, energy) },
        ...{ force: forceOf(system, u), converged, steps, maxForce },
        warnings: [
          ...(converged ? [] : [`It has not converged: ${why}.`]),
          ...rangeWarnings(mesh, field.F),
          ...overlapWarnings(mesh),
        ],
      });
    }
  });
}

/**
 * Relaxes a quasicontinuum: the mesh's problem, summed by a rule. If it does not converge, the result says so.
 *
 * @example
 * qc.solve(qc.gradedMesh(problem), qc.localNonlocal({ correctGhostForces: true })).relaxationEnergy;
 */
export function solve(mesh: Mesh, rule: Rule, options: SolveOptions = {}): Solution {
  checkOptions("qc.solve", options, OPTIONS);
  return solveFor("qc.solve", mesh, rule, options);
}

export interface LoadCurve {
  /** `load`, `force`, `energy`, `nodes` and `converged` of each step. */
  readonly table: Table;
  readonly solutions: readonly Solution[];
  readonly warnings: string[];
  /** The force against the load. */
  plot(): Chart;
}

/**
 * Solves for one load after another, each from the last solution and on its mesh. After an interrupt, `lastRun()` has the finished steps.
 *
 * @example
 * const bar = qc.problem(qc.chain(), lennardJones({ epsilon: 1, sigma: 0.89, cutoff: 2.5 }), {
 *   size: [[0, 1000]],
 *   supports: [{ where: ([x]) => x === 0 || x === 1000, displacement: ([x], load) => [load * x] }],
 * });
 * qc.loadSteps(qc.gradedMesh(bar), qc.cauchyBorn(), linspace(0, 0.05, 6));
 */
export function loadSteps(
  mesh: Mesh,
  rule: Rule,
  loads: ArrayLike<number>,
  options: Omit<SolveOptions, "load"> = {},
): LoadCurve {
  const [caller, solutions] = ["qc.loadSteps", [] as Solution[]];
  checkOptions(caller, options, OPTIONS.slice(1) as "start"[]);
  if (checkNumbers(caller, "loads", loads).length === 0) throw new RangeError(`${caller}: loads is empty.`);
  function curve(): LoadCurve {
    const rows = solutions.map(({ load, force, energy, nodeCount: nodes, converged }) => ({
      load,
      force,
      energy,
      nodes,
      converged,
    }));
    const table = createTable(rows, {
      units: rows.length === 0 ? {} : { energy: "eV", ...(mesh.problem.options.punch && { load: "Å", force: "eV/Å" }) },
    });
    const warnings = solutions.flatMap(({ load, warnings: own }) =>
      own.map((warning) => `At the load ${load}: ${warning}`),
    );
    const made: LoadCurve = {
      table,
      solutions,
      warnings,
      plot: () => plot(table, { x: "load", y: "force", mark: "line", title: `Load curve, ${rule.name}` }),
    };
    return asResult(made, () => ({
      title: "Load steps",
      facts: [{ label: "steps", value: rows.length }],
      chart: made.plot(),
    }));
  }
  return withProgress("Load steps", (progress) => {
    progress.keep(curve);
    for (const load of Array.from(loads)) {
      const last = solutions.at(-1);
      progress.update(solutions.length / loads.length);
      solutions.push(solveFor(caller, last?.mesh ?? mesh, rule, { ...options, load, start: last ?? options.start }));
    }
    return curve();
  });
}

/**
 * The mesh of a solution with its worst elements divided: those whose estimated error of strain is above `tolerance`.
 *
 * @param tolerance Or a function that says which elements to divide.
 *
 * @example
 * qc.solve(qc.refine(solution, 0.001), qc.consistent());
 */
export function refine(solution: Solution, tolerance: number | ((element: number) => boolean)): Mesh {
  const field = fieldOf("qc.refine", solution);
  if (typeof tolerance === "function") return refined(field.mesh, tolerance);
  const [errors, most] = [strainErrors(field), checkPositive("qc.refine", "tolerance", tolerance)];
  return refined(field.mesh, (element) => errors[element] > most);
}
