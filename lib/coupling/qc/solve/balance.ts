// Brings the nodes of one mesh into balance.
import { once } from "../../../core/on-demand.ts";
import { addScaled, maxAbs } from "../../../numerics/arrays.ts";
import { minimizeLbfgs, type MinimizerSettings } from "../../../numerics/lbfgs.ts";
import { minimizeNewton, solveNewton } from "../../../numerics/newton.ts";
import type { Progress } from "../../../present/progress.ts";
import { System, termsOf } from "../assembly/system.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Rule, Terms } from "../rules/rule.ts";
import { laplacePreconditioner } from "./preconditioner.ts";

export interface BalanceSettings {
  load: number;
  tolerance: number;
  maxSteps: number;
  method: "lbfgs" | "newton";
  progress: Progress;
}

export interface Balance {
  system: System;
  steps: number;
  /** The largest force left on a node. */
  maxForce: number;
}

/** In spacings: the longest move of a node in one step, where atoms may slip. */
const LONGEST_MOVE = 0.1;
const [MOST_CORRECTIONS, MOST_STATUS_CHANGES, MOST_NEWTON_STEPS] = [200, 30, 100];

const preconditioners = new WeakMap<Mesh, { indexOf: Int32Array; apply: () => (vector: Float64Array) => void }>();

function preconditionerOf({ mesh, unknowns }: System): (vector: Float64Array) => void {
  const kept = preconditioners.get(mesh);
  if (!kept?.indexOf.every((index, k) => index === unknowns.indexOf[k]))
    preconditioners.set(mesh, { indexOf: unknowns.indexOf, apply: once(() => laplacePreconditioner(mesh, unknowns)) });
  return preconditioners.get(mesh)!.apply();
}

function minimize(
  system: System,
  u: Float64Array,
  deadLoads: Float64Array | undefined,
  own: BalanceSettings,
): { steps: number; maxForce: number } {
  const [{ unknowns, mesh }, energy] = [system, system.energy(u, deadLoads)];
  const { body, maySlip } = mesh.problem;
  const settings: MinimizerSettings = {
    maxSteps: own.maxSteps,
    maxChange: maySlip ? LONGEST_MOVE * body.spacing : Infinity,
    isConverged({ gradient, steps }) {
      own.progress.update(NaN, () => `step ${steps}, force ${maxAbs(gradient).toPrecision(2)} eV/Å`);
      return maxAbs(gradient) <= own.tolerance;
    },
  };
  const x = unknowns.gather(u);
  if (own.method === "lbfgs") {
    const precondition = (vector: Float64Array): void => preconditionerOf(system)(vector);
    // The first step strains the lattice by little, whatever the units of the energy.
    const gradient = new Float64Array(x.length);
    const [{ evaluate }, value] = [energy, energy.evaluate(x, gradient)];
    // The minimizer's first call is at the same point.
    energy.evaluate = (_, out) => ((energy.evaluate = evaluate), out.set(gradient), value);
    const initialScale = Math.min(1, 0.01 / (body.spacing * maxAbs(gradient)));
    Object.assign(settings, { isScaleUnknown: true, initialScale, memory: x.length > 2e6 ? 5 : 20 });
    Object.assign(energy, { precondition });
  }
  const { gradient, steps } = (own.method === "lbfgs" ? minimizeLbfgs : minimizeNewton)(energy, x, settings);
  unknowns.scatter(x, u);
  return { steps, maxForce: maxAbs(gradient) };
}

/** The forces of the rule, less those of its energy. As dead loads, they make the energy's minimum a balance of the former. */
export function ghostCorrection(system: System, u: Float64Array): Float64Array {
  const loads = new Float64Array(u.length);
  system.energyAt(u, loads);
  addScaled(loads, -1, system.imbalanceAt(u));
  return loads;
}

function byDeadLoads(system: System, u: Float64Array, settings: BalanceSettings): { steps: number; maxForce: number } {
  const { unknowns } = system;
  for (let round = 0, steps = 0; ; round++) {
    const maxForce = maxAbs(unknowns.gather(system.imbalanceAt(u)));
    if (!(maxForce > settings.tolerance) || round === MOST_CORRECTIONS || steps >= settings.maxSteps)
      return { steps, maxForce };
    // A round need be no more exact than its dead loads are.
    const own = {
      ...settings,
      tolerance: Math.max(settings.tolerance / 2, maxForce / 30),
      maxSteps: settings.maxSteps - steps,
    };
    steps += minimize(system, u, ghostCorrection(system, u), own).steps;
  }
}

function byNewton(
  system: System,
  u: Float64Array,
  { tolerance, maxSteps }: BalanceSettings,
): { steps: number; maxForce: number } {
  const { unknowns } = system;
  const x = unknowns.gather(u, new Float64Array(unknowns.extendedCount));
  try {
    const { residual, steps } = solveNewton(system.residual(u), x, {
      tolerance,
      maxSteps: Math.min(maxSteps, MOST_NEWTON_STEPS),
    });
    unknowns.scatter(x, u);
    return { steps, maxForce: maxAbs(residual) };
  } catch (error) {
    if (!(error instanceof Error && error.message.includes("singular"))) throw error;
    return system.terms.refuse(
      "balance its forces, since some part of the body moves freely. Hold it by supports, or start from the solution of an energy rule",
    );
  }
}

export function hasSameSites({ sites: a }: Terms, { sites: b }: Terms): boolean {
  return a.sites.size === b.sites.size && a.sites.keys.used.every((site) => b.sites.find(site) >= 0);
}

/** Moves `u`. A rule that follows the state is asked again until it samples atoms that it has sampled before. */
export function balance(mesh: Mesh, rule: Rule, u: Float64Array, settings: BalanceSettings): Balance {
  const [{ load }, earlier] = [settings, [] as Terms[]];
  const F = mesh.problem.deformationAt(load);
  for (let steps = 0, terms = termsOf(mesh, rule, F, u); ;) {
    const system = new System(mesh, terms, { load, F });
    system.unknowns.hold(u, load);
    // Dead loads would spin a body that is free to turn.
    const takesDeadLoads = terms.usesDeadLoads && system.unknowns.turns.length === 0;
    const solver = !system.isForceBased ? undefined : takesDeadLoads ? byDeadLoads : byNewton;
    const found = solver ? solver(system, u, settings) : minimize(system, u, undefined, settings);
    steps += found.steps;
    system.unknowns.center(u);
    earlier.push(terms);
    if (rule.followsState) terms = termsOf(mesh, rule, F, u);
    if (!rule.followsState || earlier.some((own) => hasSameSites(own, terms)))
      return { system, steps, maxForce: found.maxForce };
    if (earlier.length === MOST_STATUS_CHANGES) return { system, steps, maxForce: Infinity };
  }
}
