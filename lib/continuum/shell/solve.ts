import {
  checkFinite,
  checkInteger,
  checkNumbers,
  checkPositive,
  checkVector,
  describeValue,
  isList,
} from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { linspace } from "../../numerics/vectors.ts";
import { formatNumber } from "../../present/format.ts";
import { withProgress } from "../../present/progress.ts";
import { followLoads, type Instability, type PathSettings } from "../statics/load-steps.ts";
import { addForces } from "./element/assembly.ts";
import { quadratureOf } from "./element/quadrature.ts";
import { lawOf, type Material } from "./materials/material.ts";
import { shellRunOf, type Presentation, type RunParts, type RunInstability, type ShellRun } from "./results/run.ts";
import { modeChart, stateOf, type ShellState } from "./results/state.ts";
import { ShellSystem, type Actions } from "./shell-system.ts";
import { meshOf, type Surface, type SurfaceMesh } from "./surface/surface.ts";

export interface SolverOptions {
  /**
   * `"follow"` finds where the lowest eigenvalue passes zero, and goes on along the buckled branch. `"watch"` finds it, and
   * stays on the unstable one. `"ignore"` takes a nearby stable state at each load, which is quickest under contact.
   */
  buckling?: Choice<"follow" | "watch" | "ignore">;
  /** The last correction, over the largest displacement. Default 1e-7. */
  tolerance?: number;
  /** Newton's steps for one load, before the step is cut. Default 200. */
  maxIterations?: number;
  /**
   * Comes to rest by damped motion, ρü + cu̇ + ∇U = 0, in place of minimizing. `density` ρ (default 1) and `damping` c (0.2)
   * are for each area, in eV/Å⁴ and a unit of time of no physical meaning. The first `timestep` is 1.
   */
  pseudoTime?: boolean | { density?: number; damping?: number; timestep?: number };
}

export const SOLVER_OPTIONS = ["buckling", "tolerance", "maxIterations", "pseudoTime"] as const;

export interface SolveOptions extends Actions, SolverOptions {
  /** A number of equal steps of the load from 0 to 1 (default 10), or the loads themselves. Steps between are cut as needed. */
  steps?: number | readonly number[];
  /** Where to begin: a state or run on the same mesh, or a function from the unloaded position to a displacement. */
  start?: ShellState | ShellRun | ((position: readonly number[]) => readonly number[]);
}

/** The loads of `steps`: a count up to `last`, or a list. */
export function loadsOf(caller: string, steps: SolveOptions["steps"], last: number, usual: number): number[] {
  if (!isList(steps)) return linspace(0, last, checkInteger(caller, "steps", steps ?? usual, 1, 10_000) + 1);
  const loads = Array.from(checkNumbers(caller, "steps", steps));
  if (loads.length === 0 || loads.some((load, k) => load === loads[k - 1]))
    throw new RangeError(`${caller}: steps must list at least one load, and none twice in a row.`);
  return loads;
}

export function pathSettingsOf(
  caller: string,
  options: SolverOptions,
  usual: PathSettings["buckling"],
): Pick<PathSettings, "buckling" | "tolerance" | "maxIterations"> {
  return {
    buckling: checkChoice(caller, "buckling", options.buckling ?? usual, ["follow", "watch", "ignore"]),
    tolerance: checkPositive(caller, "tolerance", options.tolerance ?? 1e-7),
    maxIterations: checkInteger(caller, "maxIterations", options.maxIterations ?? 200, 1),
  };
}

function startOf(caller: string, { positions }: SurfaceMesh, from: SolveOptions["start"]): Float64Array {
  const start = new Float64Array(positions.length);
  if (typeof from === "function") {
    for (let k = 0; k < start.length; k += 3)
      start.set(checkVector(caller, "start(position)", from([...positions.subarray(k, k + 3)])), k);
  } else if (from !== undefined) {
    const given = ((from as ShellRun)?.final ?? from)?.displacements;
    if (given?.length !== start.length)
      throw new RangeError(
        `${caller}: start must be a state or a run on the same mesh, or a function, but got ${given ? "one of another mesh" : describeValue(from)}.`,
      );
    start.set(given);
  }
  return start;
}

function pseudoTimeOf(
  caller: string,
  mesh: SurfaceMesh,
  given: SolverOptions["pseudoTime"],
): PathSettings["pseudoTime"] {
  if (given === undefined || given === false) return undefined;
  const options = given === true ? {} : given;
  checkOptions(`${caller}: pseudoTime`, options, ["density", "damping", "timestep"]);
  const weights = new Float64Array(3 * mesh.nodeCount);
  addForces(quadratureOf(mesh), [({ gradient }) => (gradient.fill(1, 0, 3), 0)], weights.slice(), weights);
  return {
    weights,
    density: checkPositive(caller, "density", options.density ?? 1),
    damping: checkPositive(caller, "damping", options.damping ?? 0.2),
    timestep: checkPositive(caller, "timestep", options.timestep ?? 1),
  };
}

function instabilityOf(system: ShellSystem, { kind, load, before, mode }: Instability, title: string): RunInstability {
  return {
    kind,
    load,
    plot: (options = {}) => modeChart({ system, ...before }, mode, `The mode at ${title}`, options),
  };
}

/** `solve` for the experiments, which have read their own options. */
export function runShell(
  caller: string,
  surface: Surface,
  material: Material,
  options: Omit<SolveOptions, "steps"> & { steps: readonly number[]; warnings?: readonly string[] },
  shown: Presentation,
): ShellRun {
  const [began, mesh, loads] = [performance.now(), meshOf(caller, surface), options.steps];
  lawOf(caller, material);
  const start = startOf(caller, mesh, options.start);
  const usual = (options.contacts?.length ?? 0) > 0 || options.pseudoTime ? "ignore" : "follow";
  const settings = {
    ...pathSettingsOf(caller, options, usual),
    pseudoTime: pseudoTimeOf(caller, mesh, options.pseudoTime),
  };
  const system = new ShellSystem(caller, { mesh, material, start }, options, loads);
  if (system.evaluate(start, loads[0], start.slice()) === Infinity)
    throw new RangeError(
      `${caller}: at the start the shell lies inside a body that it touches. Raise it, by a plate's origin or a disk's height.`,
    );
  if (settings.pseudoTime && !system.isConservative)
    throw new TypeError(`${caller}: pseudoTime needs loads that have an energy.`);

  const [steps, instabilities, doubted] = [
    [] as RunParts["steps"][number][],
    [] as RunInstability[],
    new Map<string, string>(),
  ];
  const nameOf = (load: number): string =>
    `${shown.load} ${formatNumber(load, 4)} ${shown.units?.[shown.load] ?? ""}`.trim();
  const finish = (reason: string | undefined): ShellRun => {
    const warnings = [...(options.warnings ?? []), ...[...doubted].map(([doubt, where]) => `${where}${doubt}.`)];
    return shellRunOf({ steps, reason, instabilities, seconds: (performance.now() - began) / 1000, warnings }, shown);
  };
  const reason = withProgress(shown.title, (progress) => {
    progress.keep(() => (steps.length > 0 ? finish("It was interrupted.") : undefined));
    return followLoads(system, start, loads, {
      ...settings,
      // Until an indenter has touched, nothing says where the shell will go.
      firstCuts: system.contacts.some(({ isAttractive }) => !isAttractive) ? 6 : settings.buckling === "ignore" ? 0 : 1,
      onIteration: () => progress.update(loads.length > 1 ? steps.length / loads.length : NaN),
      onInstability: (found) => void instabilities.push(instabilityOf(system, found, nameOf(found.load))),
      onStep({ load, u, iterations, isStable, lowestEigenvalue }) {
        const { state, isBalanced, doubts } = stateOf(
          { system, u, load },
          loads.length > 1 ? `At ${nameOf(load)}` : shown.title,
          lowestEigenvalue,
        );
        if (!isBalanced)
          return `At ${nameOf(load)}, the loads push the shell along a rigid motion that no support holds. Add a support.`;
        if (!isStable)
          doubts.push(
            system.isConservative ? "the equilibrium is unstable" : "the symmetric part of the tangent is not positive",
          );
        for (const doubt of doubts)
          if (!doubted.has(doubt)) doubted.set(doubt, loads.length > 1 ? `From ${nameOf(load)}, ` : "Here ");
        return void steps.push({ state, iterations });
      },
    });
  });
  if (steps.length === 0) throw new Error(`${caller}: ${reason}`);
  return finish(reason);
}

/**
 * The equilibria of a Kirchhoff-Love shell as a load rises. The step is cut where Newton's method fails. A run that cannot
 * go on returns the steps that converged, and its `reason`.
 *
 * @example
 * shell.solve(shell.disk({ radius: 500, elements: [12, 12] }), shell.graphene(), {
 *   supports: [shell.clamp("rim")],
 *   loads: [shell.pressure(0.05)],
 * });
 */
export function solve(surface: Surface, material: Material, options: SolveOptions = {}): ShellRun {
  const caller = "shell.solve";
  meshOf(caller, surface);
  lawOf(caller, material);
  checkOptions(caller, options, ["supports", "loads", "contacts", "steps", "start", ...SOLVER_OPTIONS]);
  const shown = { title: `Shell: ${surface.name} of ${material.name}`, load: "load", curve: "maxDisplacement" };
  return runShell(caller, surface, material, { ...options, steps: loadsOf(caller, options.steps, 1, 10) }, shown);
}

/** The last load: that of the option `name`, which a list of steps makes needless. */
export function lastLoad(caller: string, name: string, given: unknown, steps: SolveOptions["steps"]): number {
  if (typeof steps === "object" && given !== undefined)
    throw new TypeError(`${caller}: give ${name} or a list of steps, not both.`);
  if (given === 0) throw new RangeError(`${caller}: ${name} must not be 0.`);
  return typeof steps === "object" ? NaN : checkFinite(caller, name, given);
}
