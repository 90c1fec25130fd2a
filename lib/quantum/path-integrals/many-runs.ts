// Independent runs of one crystal in several cells, through `sweep`.
import { rmSync } from "node:fs";
import type { Model } from "../../model/model.ts";
import { Random } from "../../numerics/random.ts";
import { sweep, type SweepSettings } from "../../parallel/sweep.ts";
import type { Row } from "../../present/table.ts";
import type { Structure } from "../../structure/structure.ts";
import { PATH_OPTIONS, pathSettings, tailOf, type PathOptions, type PathSettings } from "../sampling/path-problem.ts";
import type { PairModel } from "../../model/pair-model.ts";
import type { PathIntegral } from "./averages.ts";
import { LENGTH_OPTIONS, lengthSettings, type LengthOptions, type PathIntegralOptions } from "./path-integral.ts";

export interface ManyRunsOptions extends PathOptions, LengthOptions, Omit<SweepSettings<never>, "shared"> {}

export const MANY_RUNS_OPTIONS = [
  ...PATH_OPTIONS,
  ...LENGTH_OPTIONS,
  "workers",
  "queue",
  "patience",
  "checkpoint",
] as const;

export interface Job {
  /** Names the run in messages. */
  readonly name: string;
  readonly structure: Structure;
  readonly targetError?: PathIntegralOptions["targetError"];
  /** The share of the sweeps that it needs. */
  readonly share?: number;
}

/** What comes back from a run. */
export type Outcome = Pick<
  PathIntegral,
  "energy" | "stress" | "pressure" | "meanSquareDisplacement" | "errors" | "tail" | "melted" | "warnings"
> & { readonly name?: string };

/** A worker has the library's names as globals. */
declare const quantum: { pathIntegral(structure: Structure, model: Model, options: PathIntegralOptions): PathIntegral };

function runRow({ structure, own }: Row, { model, common }: Row): { outcome: Outcome } {
  const { energy, stress, pressure, meanSquareDisplacement, errors, tail, melted, warnings } = quantum.pathIntegral(
    structure,
    model,
    { ...common, ...own, liveChart: false },
  );
  return { outcome: { energy, stress, pressure, meanSquareDisplacement, errors, tail, melted, warnings } };
}

/** The settings of all runs. They come from one cell, since the defaults would otherwise change with the strain. */
export function commonSettings(
  caller: string,
  structure: Structure,
  model: Model,
  options: ManyRunsOptions,
): PathSettings {
  const settings = pathSettings(caller, structure, model, options);
  tailOf(caller, structure, model as PairModel, settings);
  return settings;
}

/** With a checkpoint and no queue, each unfinished run keeps a file of its own beside it. */
export async function runJobs(
  caller: string,
  jobs: readonly Job[],
  model: Model,
  settings: PathSettings,
  options: ManyRunsOptions,
): Promise<Outcome[]> {
  const { workers, queue, patience, checkpoint } = options;
  const { sweeps, equilibration, seed } = lengthSettings(caller, options, jobs[0].targetError !== undefined);
  const random = new Random(seed);
  const rows = jobs.map(({ name, structure, targetError, share = 1 }, k) => ({
    name,
    structure,
    own: {
      targetError,
      sweeps: Math.max(4, Math.ceil(share * sweeps)),
      seed: Math.floor(2 ** 48 * random.uniform()),
      checkpoint: checkpoint === undefined || queue !== undefined ? undefined : `${checkpoint}.run${k + 1}`,
    },
  }));
  const shared = { model, common: { ...settings, equilibration } };
  const table = await sweep(rows, runRow, { shared, workers, queue, patience, checkpoint, stopOnError: true });
  for (const { own } of rows) if (own.checkpoint !== undefined) rmSync(own.checkpoint, { force: true });
  return table.array("outcome").map((outcome: Outcome, k: number) => ({ ...outcome, name: jobs[k].name }));
}

/** Each warning once, with the runs that gave it. */
export const warningsOf = (outcomes: readonly Outcome[]): string[] =>
  [...new Set(outcomes.flatMap(({ warnings }) => warnings))].map((warning) => {
    const names = outcomes.filter(({ warnings }) => warnings.includes(warning)).map(({ name }) => name);
    return `${names.length > 2 ? `${names.length} of ${outcomes.length} runs` : names.join(" and ")}: ${warning}`;
  });
