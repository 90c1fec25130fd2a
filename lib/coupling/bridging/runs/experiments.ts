import {
  checkBoolean,
  checkFinite,
  checkNotNegative,
  checkNumbers,
  checkPositive,
  checkText,
} from "../../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../../core/options.ts";
import { checkModel, type Model } from "../../../model/model.ts";
import { EDGES, type Definition, type Edge, type Support } from "../model/definition.ts";
import { checkProblem, type Problem } from "../problem.ts";
import { readCheckpoint } from "./checkpoint.ts";
import { CLEARANCE } from "./indenter.ts";
import type { Loading } from "./load.ts";
import type { Run } from "./result.ts";
import { Runner } from "./run.ts";
import { MOST_STEPS, RUN_OPTIONS, settingsOf, type RunOptions } from "./settings.ts";

export interface LoadOptions extends RunOptions {
  /** The time before the load begins, in fs. Default 2000. */
  equilibrationTime?: number;
}

const LOAD_OPTIONS = ["equilibrationTime", ...RUN_OPTIONS] as const;

/** The problem's supports, and `usual` where it has none. */
function supported({ definition }: Problem, usual: (edge: Edge) => Support = () => "clamped"): Definition {
  const supports = Object.fromEntries(EDGES.map((edge) => [edge, definition.supports[edge] ?? usual(edge)]));
  return { ...definition, supports };
}

const holds = (support: Support | undefined): boolean => support === "clamped" || support === "pinned";

function start(
  caller: string,
  model: Model,
  definition: Definition,
  loading: Loading,
  duration: number,
  options: LoadOptions & { stopAtRupture?: boolean },
): Run {
  const equilibration = checkNotNegative(caller, "equilibrationTime", options.equilibrationTime ?? 2000);
  const settings = settingsOf(caller, definition, options, [equilibration, duration]);
  if (settings.axes < 3 && (loading.experiment === "bending" || loading.experiment === "indentation"))
    throw new RangeError(`${caller}: a planar sheet cannot deflect.`);
  const stopsAtRupture = checkBoolean(caller, "stopAtRupture", options.stopAtRupture ?? false);
  const task = { modelName: model.name, definition, settings, loading, stopsAtRupture };
  return new Runner(caller, task, model).go(options.checkpoint, options.liveChart ?? true);
}

export interface EquilibrateOptions extends RunOptions {
  /** In fs. Default 2000. */
  duration?: number;
}

/**
 * Leaves the sheet at its temperature, without a load. The edges are clamped, unless the problem says otherwise.
 *
 * @example
 * const sheet = bridging.problem(monolayer("graphene"), builtinPotential("lindsay-broido"), { size: 36 });
 * bridging.equilibrate(sheet, { duration: 150 }).plotTemperature();
 */
export function equilibrate(problem: Problem, options: EquilibrateOptions = {}): Run {
  const caller = "bridging.equilibrate";
  checkProblem(caller, problem);
  checkOptions(caller, options, ["duration", ...RUN_OPTIONS]);
  const equilibration = checkNotNegative(caller, "duration", options.duration ?? 2000);
  const loading = { experiment: "equilibration" } as const;
  return start(caller, problem.model, supported(problem), loading, 0, { ...options, equilibrationTime: equilibration });
}

export interface StrainOptions extends LoadOptions {
  /** The last displacement of the top edge, over the height. Default 0.1. */
  strain?: number;
  /** In 1/fs. Default 2e-5. */
  rate?: number;
}

function strain(experiment: "shear" | "stretch", problem: Problem, options: StrainOptions): Run {
  const caller = `bridging.${experiment}`;
  checkProblem(caller, problem);
  checkOptions(caller, options, ["strain", "rate", ...LOAD_OPTIONS]);
  const amount = checkFinite(caller, "strain", options.strain ?? 0.1);
  if (Math.abs(amount) >= 1) throw new RangeError(`${caller}: strain is a fraction, such as 0.1, but got ${amount}.`);
  const rate = checkPositive(caller, "rate", options.rate ?? 2e-5);
  const definition = supported(problem);
  if (!holds(definition.supports.top) || !holds(definition.supports.bottom))
    throw new RangeError(`${caller}: the top and the bottom must be clamped or pinned.`);
  return start(
    caller,
    problem.model,
    definition,
    { experiment, rate: Math.sign(amount) * rate },
    Math.abs(amount) / rate,
    {
      ...options,
      planar: options.planar ?? experiment === "shear",
    },
  );
}

/**
 * Simple shear: all supports move along x by γ y, and `force` is that on the top edge, in eV/Å. The edges are clamped,
 * unless the problem says otherwise.
 *
 * @example
 * const sheet = bridging.problem(monolayer("graphene"), builtinPotential("lindsay-broido"), { size: 36 });
 * bridging.shear(sheet, { strain: 0.05, rate: 5e-4, equilibrationTime: 50 });
 */
export const shear = (problem: Problem, options: StrainOptions = {}): Run => strain("shear", problem, options);

/**
 * A stretch along y: all supports move by ε y, and `force` is that on the top edge, in eV/Å. With clamped sides, the default,
 * the strain is uniaxial, and `patchStrain` shows how well it crosses the overlap.
 *
 * @example
 * const sheet = bridging.problem(monolayer("graphene"), builtinPotential("lindsay-broido"), { size: 36 });
 * bridging.stretch(sheet, { strain: 0.05, rate: 5e-4, equilibrationTime: 50 });
 */
export const stretch = (problem: Problem, options: StrainOptions = {}): Run => strain("stretch", problem, options);

export interface BendOptions extends LoadOptions {
  /** The whole force along −z, in eV/Å. Default 10. */
  force?: number;
  /** Where it acts. Default `"right"`. */
  edge?: Choice<Edge>;
  /** How long it acts, in fs. Default 2000. */
  duration?: number;
}

/**
 * A sudden, constant force on one edge, whose mean `deflection` is followed. The opposite edge is clamped and the others are on
 * rollers, unless the problem says otherwise.
 *
 * @example
 * const sheet = bridging.problem(monolayer("graphene"), builtinPotential("lindsay-broido"), { size: 36 });
 * bridging.bend(sheet, { force: 4, duration: 150, equilibrationTime: 50 }).plotDeflection();
 */
export function bend(problem: Problem, options: BendOptions = {}): Run {
  const caller = "bridging.bend";
  checkProblem(caller, problem);
  checkOptions(caller, options, ["force", "edge", "duration", ...LOAD_OPTIONS]);
  const edge = checkChoice(caller, "edge", options.edge ?? "right", EDGES);
  const definition = supported(problem, (other) => (other === EDGES[EDGES.indexOf(edge) ^ 1] ? "clamped" : "roller"));
  if (holds(definition.supports[edge]))
    throw new RangeError(`${caller}: the ${edge} edge is ${definition.supports[edge]}, so a force cannot move it.`);
  const loading = { experiment: "bending", edge, force: checkFinite(caller, "force", options.force ?? 10) } as const;
  const duration = checkPositive(caller, "duration", options.duration ?? 2000);
  return start(caller, problem.model, definition, loading, duration, options);
}

export interface IndentOptions extends LoadOptions {
  /** `"diamond"` (default), a rigid hemisphere of atoms that repel by carbon's 12-6 term; or a smooth `"sphere"`. */
  tip?: Choice<"diamond" | "sphere">;
  /** In Å, up to 50. Default 7, which is 148 atoms of diamond. */
  radius?: number;
  /** The tip's x and y, in Å. Default: the middle of the first patch. */
  at?: ArrayLike<number>;
  /** In Å/fs. Default 0.003. Much faster, the nodes of a coarse mesh ring. */
  speed?: number;
  /** The greatest depth, in Å. Default: 0.4 of the shorter side, or 0.2 in the mode `"elements"`, which cannot tear. */
  depth?: number;
  /** Ends the run once bonds have broken and the force has fallen to half its peak. Default true. */
  stopAtRupture?: boolean;
}

/**
 * Nanoindentation: a rigid tip moves along −z until the sheet tears. It starts 2 Å above the `depth` zero, at which it would
 * touch the flat sheet. The edges are clamped, unless the problem says otherwise.
 *
 * @example
 * const sheet = bridging.problem(monolayer("graphene"), builtinPotential("lindsay-broido"), { size: 36 });
 * bridging.indent(sheet, { depth: 2, speed: 0.02, equilibrationTime: 50 });
 */
export function indent(problem: Problem, options: IndentOptions = {}): Run {
  const caller = "bridging.indent";
  checkProblem(caller, problem);
  checkOptions(caller, options, ["tip", "radius", "at", "speed", "depth", "stopAtRupture", ...LOAD_OPTIONS]);
  const { size, patches } = problem;
  const middle = [patches[0].x, patches[0].y].map((range) => (range[0] + range[1]) / 2);
  const loading = {
    experiment: "indentation",
    tip: checkChoice(caller, "tip", options.tip ?? "diamond", ["diamond", "sphere"]),
    radius: checkPositive(caller, "radius", options.radius ?? 7),
    at: Array.from(checkNumbers(caller, "at", options.at ?? middle, 2)),
    speed: checkPositive(caller, "speed", options.speed ?? 0.003),
  } as const;
  if (loading.radius > 50) throw new RangeError(`${caller}: radius must be at most 50 Å, but got ${loading.radius}.`);
  if (loading.at.some((place, axis) => place < 0 || place > size[axis]))
    throw new RangeError(
      `${caller}: at must lie on the sheet, which starts at [0, 0], but got [${loading.at.join(", ")}].`,
    );
  const usual = (options.mode === "elements" ? 0.2 : 0.4) * Math.min(...size);
  const duration = (checkPositive(caller, "depth", options.depth ?? usual) + CLEARANCE) / loading.speed;
  const stopAtRupture = options.stopAtRupture ?? true;
  return start(caller, problem.model, supported(problem), loading, duration, { ...options, stopAtRupture });
}

export interface ResumeOptions {
  /** How much longer to run, in fs, even after a rupture. Default: what the run had left. */
  duration?: number;
  /** Whether a long run shows a chart while it goes. Default true. */
  liveChart?: boolean;
}

/**
 * Goes on with the run that wrote a checkpoint, as if it had never stopped, and keeps that file up to date. The table covers
 * the whole run.
 *
 * @example
 * const model = builtinPotential("lindsay-broido");
 * bridging.bend(bridging.problem(monolayer("graphene"), model, { size: 36 }), { equilibrationTime: 0, duration: 20, checkpoint: "bend.checkpoint" });
 * bridging.resume("bend.checkpoint", model, { duration: 20 });
 */
export function resume(path: string, model: Model, options: ResumeOptions = {}): Run {
  const caller = "bridging.resume";
  checkModel(caller, model);
  checkOptions(caller, options, ["duration", "liveChart"]);
  const isLive = checkBoolean(caller, "liveChart", options.liveChart ?? true);
  const { task, state } = readCheckpoint(checkText(caller, "path", path));
  if (task.modelName !== model.name)
    throw new RangeError(`${caller}: the run used ${task.modelName}, not ${model.name}.`);
  if (options.duration !== undefined) {
    const more = Math.round(checkNotNegative(caller, "duration", options.duration) / task.settings.timestep);
    if (more > MOST_STEPS)
      throw new RangeError(`${caller}: duration is in fs, and gives ${more.toPrecision(2)} steps.`);
    task.settings.steps = state.step + more;
    task.stopsAtRupture = false;
    if (task.loading.experiment === "equilibration") task.settings.unloadedSteps = task.settings.steps;
  }
  return new Runner(caller, task, model, state).go(path, isLive);
}
