import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { checkBoolean, checkInteger, checkNumbers, checkPositive, checkText, isList } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { readState, writeState, type StateFormat } from "../../core/state-file.ts";
import type { Model } from "../../model/model.ts";
import type { PairModel } from "../../model/pair-model.ts";
import { blockedMean } from "../../numerics/blocking.ts";
import { liveChart } from "../../present/live-chart.ts";
import { withProgress } from "../../present/progress.ts";
import { massesOf } from "../../structure/masses.ts";
import type { Structure } from "../../structure/structure.ts";
import { averagesOf, runningMeans, type PathIntegral, type Run } from "./averages.ts";
import { runningChart } from "./path-view.ts";
import { Chain, firstState, SAMPLE, type ChainState } from "../sampling/chain.ts";
import { PATH_OPTIONS, pathProblem, pathSettings, tailOf, type PathOptions } from "../sampling/path-problem.ts";

/** How long it is sampled. */
export interface LengthOptions {
  /** The sweeps that are measured; a sweep tries each stretch of four links once. Default 2,000; with `targetError`, at most 200,000. */
  sweeps?: number;
  /** The sweeps before those, from the sites. Default 300. */
  equilibration?: number;
  /** Default 1. */
  seed?: number;
}

export const LENGTH_OPTIONS = ["sweeps", "equilibration", "seed"] as const;

export interface PathIntegralOptions extends PathOptions, LengthOptions {
  /** In GPa: the run ends once the error of each component of the stress is below this, or below its own of six. */
  targetError?: number | readonly number[];
  /** A file that keeps the run, every 20 s and at its end. The same call then goes on from there, also with more `sweeps`. */
  checkpoint?: string;
  /** Whether the running means are drawn during the run. Default true. */
  liveChart?: boolean;
}

const FORMAT: StateFormat = { format: "unitcell-paths", version: 1, writer: "quantum.pathIntegral" };
const CHECKPOINT_MS = 20_000;
const MOST_SWEEPS = 2e6;
/** The error is looked at in steps of this many sweeps, or of a tenth of the run so far. */
const REVIEW = 200;

export function lengthSettings(caller: string, options: LengthOptions, hasTarget: boolean): Required<LengthOptions> {
  return {
    sweeps: checkInteger(caller, "sweeps", options.sweeps ?? (hasTarget ? 200_000 : 2000), 4, MOST_SWEEPS),
    equilibration: checkInteger(caller, "equilibration", options.equilibration ?? 300, 0, MOST_SWEEPS),
    seed: checkInteger(caller, "seed", options.seed ?? 1, 0),
  };
}

/** Short names of what a run depends on. Numbers are rounded, so that another machine's last bits do not matter. */
function fingerprintsOf({ problem, model, settings }: Run, others: object): Record<string, string> {
  const { structure } = problem;
  const elements = [...new Set(structure.species)];
  const parts = {
    structure: [structure.species, structure.positions, structure.cell, [...massesOf(FORMAT.writer, structure)]],
    potential: elements.flatMap((a) =>
      elements.map((b) => [0.3, 0.4, 0.6, 1].map((share) => model.pairFunction(a, b).energy(share * settings.cutoff))),
    ),
    ...{ ...settings, tail: undefined },
    ...others,
  };
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === "number" ? value.toFixed(7).replace(/^-(?=[0.]*$)/, "") : value;
  return Object.fromEntries(
    Object.entries(parts).map(([name, part]) => [
      name,
      createHash("sha256")
        .update(JSON.stringify([part], rounded))
        .digest("hex")
        .slice(0, 12),
    ]),
  );
}

function resumed(path: string, fingerprints: Record<string, string>, first: ChainState): ChainState {
  type Stored = { fingerprints: Record<string, string>; chain: ChainState };
  const { changed, chain } = readState(path, FORMAT, (stored: Stored) => {
    const changed = Object.keys(fingerprints).filter((name) => stored.fingerprints[name] !== fingerprints[name]);
    if (changed.length === 0 && stored.chain.paths.beads.length !== first.paths.beads.length)
      throw new Error("beads are missing");
    return { changed, chain: stored.chain };
  });
  if (changed.length === 0) return chain;
  throw new RangeError(
    `${FORMAT.writer}: ${path} is the checkpoint of a run that differs in its ${changed.join(" and ")}. Give another path, or remove the file to begin anew.`,
  );
}

/** The largest error of the stress over its target, or infinity while the errors cannot be trusted. */
function excessOf(chain: Chain, targets: readonly number[]): number {
  const means = targets.map((_, k) => blockedMean(chain.series(SAMPLE.stress + k)));
  return Math.max(...means.map(({ error, isSettled }, k) => (isSettled ? error / targets[k] : Infinity)));
}

function isReviewed(sweeps: number): boolean {
  let review = REVIEW;
  while (review < sweeps) review += Math.max(REVIEW, 2 * Math.round(review / 20));
  return review === sweeps;
}

/**
 * Path-integral Monte Carlo at fixed cell and temperature, for distinguishable atoms with a pair potential. It gives the energy and
 * the whole stress tensor with blocked error bars (Peña Ardila, Vitiello and de Koning, arXiv:1609.03921), the
 * atoms' distance from their sites, and g(r). Masses come from the column `masses`, or else from the elements.
 * After an interrupt, `lastRun()` gives the averages so far.
 *
 * @example
 * const helium = bulk("He", { lattice: "hcp", a: 3.608 }).repeat([4, 4, 2]);
 * quantum.pathIntegral(helium, builtinPotential("aziz-1995"), { temperature: 2, sweeps: 500 });
 */
export function pathIntegral(structure: Structure, model: Model, options: PathIntegralOptions): PathIntegral {
  const caller = FORMAT.writer;
  checkOptions(caller, options, [...PATH_OPTIONS, ...LENGTH_OPTIONS, "targetError", "checkpoint", "liveChart"]);
  const settings = pathSettings(caller, structure, model, options);
  const { targetError, checkpoint } = options;
  const targets =
    targetError === undefined
      ? undefined
      : Array.from(
          isList(targetError) ? checkNumbers(caller, "targetError", targetError, 6) : Array(6).fill(targetError),
          (value) => checkPositive(caller, "targetError", value),
        );
  const { sweeps, equilibration, seed } = lengthSettings(caller, options, targets !== undefined);
  const isDrawn = checkBoolean(caller, "liveChart", options.liveChart ?? true);
  if (checkpoint !== undefined) checkText(caller, "checkpoint", checkpoint);
  const pairs = model as PairModel;
  const tail = tailOf(caller, structure, pairs, settings);
  const run: Run = {
    problem: pathProblem(caller, structure, pairs, settings),
    model: pairs,
    settings,
    tail,
    equilibration,
  };

  const [first, fingerprints] = [firstState(run.problem, seed), fingerprintsOf(run, { seed, equilibration })];
  const start = checkpoint !== undefined && existsSync(checkpoint) ? resumed(checkpoint, fingerprints, first) : first;
  const chain = new Chain(run.problem, settings.temperature, equilibration, start);
  const save = (): void =>
    void (checkpoint !== undefined && writeState(checkpoint, FORMAT, { fingerprints, chain: chain.state }));
  save();
  let excess =
    targets && chain.sampleCount > 1 && isReviewed(chain.sweepCount - equilibration)
      ? excessOf(chain, targets)
      : Infinity;
  withProgress("Path-integral Monte Carlo", (progress) => {
    progress.keep(() => (chain.sampleCount > 1 ? averagesOf(run, chain, ["The run was interrupted."]) : undefined));
    const chart = liveChart(() => runningChart(runningMeans(run, chain)));
    let [due, expected] = [performance.now() + CHECKPOINT_MS, sweeps];
    try {
      while (chain.sweepCount < equilibration + sweeps && excess > 1) {
        chain.sweep();
        const measured = chain.sweepCount - equilibration;
        if (targets && isReviewed(measured)) {
          excess = excessOf(chain, targets);
          expected = Math.min(sweeps, measured * excess ** 2);
        }
        progress.update(chain.sweepCount / (equilibration + Math.max(expected, measured)));
        if (isDrawn && chain.sampleCount > 1) chart.update();
        if (performance.now() < due) continue;
        save();
        due = performance.now() + CHECKPOINT_MS;
      }
    } finally {
      chart.close();
    }
  });
  save();
  const isShort = targets !== undefined && excessOf(chain, targets) > 1;
  return averagesOf(run, chain, isShort ? [`The target error was not reached in ${sweeps} sweeps. Allow more.`] : []);
}
