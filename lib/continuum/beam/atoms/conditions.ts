// How atoms come to equilibrium and are watched there: by minimizing at 0 K, or else by dynamics in a bath.
import { molecularDynamics } from "../../../atomistics/dynamics/molecular-dynamics.ts";
import { relax } from "../../../atomistics/relax.ts";
import { checkInteger, checkNotNegative, checkPositive } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import type { Model } from "../../../model/model.ts";
import { massesOf } from "../../../structure/masses.ts";
import type { Structure } from "../../../structure/structure.ts";
import { Average } from "./averages.ts";

export interface StaticOptions {
  /** The largest force that may remain at 0 K, in eV/Å. Default 2e-5, or for DFT what it resolves. */
  forceTolerance?: number;
  /** For each relaxation. Default 5000. */
  maxSteps?: number;
  /** For a potential's forces. Default 1. */
  threads?: number;
}

export interface ConditionOptions extends StaticOptions {
  /** In K. Default 0, which minimizes. */
  temperature?: number;
  /**
   * In fs: for the free beam to `settle` (default 20,000), and for each strain to `ramp` (1,000), to `equilibrate` (3,000) and
   * to `sample` (10,000). The reference is sampled twice as long.
   */
  times?: { settle?: number; ramp?: number; equilibrate?: number; sample?: number };
  /** In fs. Default: 0.4 times the root of the lightest mass, which is 2.1 for silicon. */
  timestep?: number;
  seed?: number;
}

export const STATIC_OPTIONS = ["forceTolerance", "maxSteps", "threads"] as const;
export const CONDITION_OPTIONS = ["temperature", "times", "timestep", "seed", ...STATIC_OPTIONS] as const;

type Probe = (frame: Structure) => Float64Array;

export interface Watched {
  readonly structure: Structure;
  readonly average: Average;
}

export interface Conditions {
  readonly temperature: number;
  readonly warnings: Set<string>;
  converged: boolean;
  /** The free beam, whose period may change. */
  rest(structure: Structure, probe: Probe): Watched;
  /** @param move Takes a structure on from one share of the way to a later one. */
  strain(structure: Structure, move: (at: Structure, from: number, to: number) => Structure, probe: Probe): Watched;
}

function minimizing(caller: string, model: Model, options: StaticOptions, resolved?: number): Conditions {
  const settings = {
    forceTolerance: checkPositive(caller, "forceTolerance", options.forceTolerance ?? resolved ?? 2e-5),
    maxSteps: checkInteger(caller, "maxSteps", options.maxSteps ?? 5000, 1),
    threads: checkInteger(caller, "threads", options.threads ?? 1, 1, 256),
  };
  function settle(start: Structure, relaxCell: boolean, probe: Probe): Watched {
    const { structure, converged, warnings } = relax(start, model, { ...settings, relaxCell });
    for (const warning of warnings) conditions.warnings.add(warning);
    conditions.converged &&= converged;
    return { structure, average: new Average().add(probe(structure)) };
  }
  const conditions: Conditions = {
    temperature: 0,
    warnings: new Set(),
    converged: true,
    rest: (structure, probe) => settle(structure, structure.pbc[2], probe),
    strain: (structure, move, probe) => settle(move(structure, 0, 1), false, probe),
  };
  return conditions;
}

const USUAL_TIMES = { settle: 20_000, ramp: 1000, equilibrate: 3000, sample: 10_000 };
/** The steps between samples, and the stages of a ramp. */
const [STRIDE, STAGES] = [10, 5];
/** In fs. Langevin's friction also damps the slow bending of the whole beam, which then averages out sooner. */
const BATH_TIME = 1000;
const MOST_STEPS = 1e9;

function inBath(
  caller: string,
  atoms: Structure,
  model: Model,
  temperature: number,
  options: ConditionOptions,
): Conditions {
  checkOptions(`${caller}: times`, options.times ?? {}, ["settle", "ramp", "equilibrate", "sample"]);
  const lightest = massesOf(caller, atoms).reduce((least, mass) => Math.min(least, mass));
  const timestep = checkPositive(caller, "timestep", options.timestep ?? 0.4 * Math.sqrt(lightest));
  const [settle, ramp, equilibrate, sample] = Object.entries(USUAL_TIMES).map(([name, usual]) => {
    const time = checkPositive(caller, `times.${name}`, options.times?.[name as keyof typeof USUAL_TIMES] ?? usual);
    const least = name === "sample" ? 8 * STRIDE : 1;
    return checkInteger(
      caller,
      `times.${name}, which is in fs, over the timestep`,
      Math.round(time / timestep),
      least,
      MOST_STEPS,
    );
  });
  const warnings = new Set<string>();
  // Each run has its own noise, and no two seeds share any.
  let seed = checkInteger(caller, "seed", options.seed ?? 1, 0, 40_000) * 100_000;
  function run(start: Structure, steps: number, isFree: boolean, probe?: Probe): Watched {
    const average = new Average();
    const dynamics = molecularDynamics(start, model, {
      ...{ steps, timestep, temperature, thermostat: "langevin", thermostatTime: BATH_TIME, seed: seed++ },
      ...{ every: probe ? STRIDE : steps, frameEvery: steps, liveChart: false, threads: options.threads },
      ...(isFree && start.pbc[2] && { pressure: [null, null, 0], barostatTime: 250 * timestep }),
      observers: { sampled: ({ step, structure }) => void (probe && step > 0 && average.add(probe(structure))) },
    });
    // The bath makes up for a drift of the energy, which a short stage of a ramp cannot judge anyway.
    for (const warning of dynamics.warnings) if (probe || !warning.includes("drifted")) warnings.add(warning);
    return { structure: dynamics.structure, average };
  }
  return {
    temperature,
    warnings,
    converged: true,
    rest: (structure, probe) => run(run(structure, settle, true).structure, 2 * sample, true, probe),
    strain(structure, move, probe) {
      for (let stage = 1; stage <= STAGES; stage++) {
        const steps = Math.ceil(ramp / STAGES) + (stage === STAGES ? equilibrate : 0);
        structure = run(move(structure, (stage - 1) / STAGES, stage / STAGES), steps, false).structure;
      }
      return run(structure, sample, false, probe);
    },
  };
}

export function conditionsOf(caller: string, atoms: Structure, model: Model, options: ConditionOptions): Conditions {
  const temperature = checkNotNegative(caller, "temperature", options.temperature ?? 0, "K");
  if (temperature > 0) return inBath(caller, atoms, model, temperature, options);
  const idle = (["times", "timestep"] as const).find((name) => options[name] !== undefined);
  if (idle) throw new TypeError(`${caller}: ${idle} needs a temperature above zero.`);
  return minimizing(caller, model, options, model.prepare(atoms).resolution?.force);
}
