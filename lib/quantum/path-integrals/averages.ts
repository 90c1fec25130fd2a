// What a run of path-integral Monte Carlo has found.
import { GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import type { PairModel } from "../../model/pair-model.ts";
import { lessMeanRow, meanOf } from "../../numerics/arrays.ts";
import { blockedMean, standardError, type BlockedMean } from "../../numerics/blocking.ts";
import { VOIGT_NAMES } from "../../numerics/matrix3.ts";
import type { Chart } from "../../present/chart.ts";
import type { Displayable } from "../../present/host.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { forEachPair } from "../../structure/find-pairs.ts";
import type { Structure } from "../../structure/structure.ts";
import { misfitWarnings } from "../action/pair-action.ts";
import { farShells, NO_SHELLS, type FarShells } from "./far-shells.ts";
import { describePaths, distributionChart, pathPicture, runningChart } from "./path-view.ts";
import { DISTANCE_BINS, SAMPLE, SWEEPS_A_SAMPLE, type Chain, type ChainState } from "../sampling/chain.ts";
import { spacingOf, type PathSettings, type Tail } from "../sampling/path-problem.ts";
import type { PathProblem } from "../sampling/paths.ts";

/** Means, or their standard errors. */
export interface PathAverages {
  /** In eV an atom. */
  readonly energy: number;
  /** In GPa, with tension positive, in Voigt order: the derivative of the action by the strain. */
  readonly stress: readonly number[];
  /** The same by a second estimator, in which a strain moves each path whole. The two must agree. */
  readonly centroidStress: readonly number[];
  /** In GPa, from `stress`. */
  readonly pressure: number;
  /** The mean square distance of the beads from their sites, in Å², without the drift of the crystal. */
  readonly meanSquareDisplacement: number;
}

export interface PathIntegral extends PathAverages {
  /** The blocked standard errors. */
  readonly errors: PathAverages;
  /** The energy and pressure of a uniform density beyond the cutoff. They are included above. */
  readonly tail: Tail;
  /** What the crystal's shells of neighbors beyond the cutoff add to `tail`. This is included too. */
  readonly farShells: FarShells;
  /** The sites. */
  readonly structure: Structure;
  readonly temperature: number;
  readonly slices: number;
  readonly cutoff: number;
  /** Those that were measured. */
  readonly sweeps: number;
  /** The share of the moves that were accepted. */
  readonly acceptance: number;
  /** Whether a tenth of the atoms have left their sites. */
  readonly melted: boolean;
  /** The last paths, in Å: for each atom and each of its slices, x, y and z. */
  readonly paths: Float64Array;
  /** A row a sample: `sweep`, `energy`, `pressure`, the stress from `xx` to `xy`, and `meanSquareDisplacement`. */
  readonly table: Table;
  /** `g` against `r`, with its `error`, over all pairs and slices. */
  readonly radialDistribution: Table;
  readonly warnings: string[];
  /** The running means of energy, pressure and displacement. */
  plot(): Chart;
  plotRadialDistribution(): Chart;
  /** The last paths in their cell, as a 3D view. */
  viewPaths(): Displayable;
}

export interface Run {
  readonly problem: PathProblem;
  readonly model: PairModel;
  readonly settings: PathSettings;
  readonly tail: Tail;
  readonly equilibration: number;
}

const UNITS = { energy: "eV/atom", pressure: "GPa", meanSquareDisplacement: "Å^2" };
/** Means that differ by more standard errors than this do not agree. */
const DISAGREEMENT = 4.5;

function seriesOf(
  { tail }: Run,
  chain: Chain,
  shells: FarShells,
): Record<keyof typeof UNITS, Float64Array> & Record<"stress" | "centroidStress", Float64Array[]> {
  const [stress, centroidStress] = [SAMPLE.stress, SAMPLE.centroidStress].map((place) =>
    VOIGT_NAMES.map((_, k) =>
      chain.series(place + k).map((value) => value + shells.stress[k] - (k < 3 ? tail.pressure : 0)),
    ),
  );
  return {
    energy: chain.series(SAMPLE.energy).map((value) => value + tail.energy + shells.energy),
    pressure: stress[0].map((value, k) => -(value + stress[1][k] + stress[2][k]) / 3),
    meanSquareDisplacement: chain.series(SAMPLE.displacement),
    stress,
    centroidStress,
  };
}

/** The means up to each of about 200 sweeps. */
export function runningMeans(run: Run, chain: Chain, shells: FarShells = NO_SHELLS): Table {
  const { energy, pressure, meanSquareDisplacement } = seriesOf(run, chain, shells);
  const stride = Math.ceil(energy.length / 200);
  const thinned = (series: Float64Array): Float64Array =>
    series.filter((_, k) => (series.length - 1 - k) % stride === 0);
  const means = Object.entries({ energy, pressure, meanSquareDisplacement }).map(([name, series]) => {
    let sum = 0;
    return [name, thinned(series.map((value, k) => (sum += value) / (k + 1)))];
  });
  const sweep = thinned(energy.map((_, k) => (k + 1) * SWEEPS_A_SAMPLE));
  return createTable({ sweep, ...Object.fromEntries(means) }, { units: UNITS });
}

function distributionOf({ structure, slices, cutoff }: PathProblem, state: ChainState, sampleCount: number): Table {
  const { histograms, blockLength } = state;
  const width = cutoff / DISTANCE_BINS;
  const whole = histograms.slice(0, Math.floor(sampleCount / blockLength));
  const rows = Array.from({ length: DISTANCE_BINS }, (_, bin) => {
    const shell = ((4 * Math.PI) / 3) * width ** 3 * ((bin + 1) ** 3 - bin ** 3);
    const ideal = (slices * structure.atomCount ** 2 * shell) / (2 * structure.volume);
    return {
      r: (bin + 0.5) * width,
      g: histograms.reduce((sum, counts) => sum + counts[bin], 0) / (ideal * sampleCount),
      error: standardError(whole.map((counts) => counts[bin] / (ideal * blockLength))),
    };
  });
  return createTable(rows, { units: { r: "Å" } });
}

/** The share of the paths whose middle is farther from its site than half the way to the nearest other. */
function strayShare({ structure, slices }: PathProblem, beads: Float64Array): number {
  const { data, atomCount } = structure;
  const nearest = new Float64Array(atomCount).fill(1.5 * spacingOf(structure));
  forEachPair(data, data.pbc, nearest[0], (i, j, x, y, z) => {
    for (const atom of [i, j]) nearest[atom] = Math.min(nearest[atom], Math.hypot(x, y, z));
  });
  const middles = new Float64Array(3 * atomCount);
  beads.forEach((value, k) => (middles[3 * Math.floor(k / (3 * slices)) + (k % 3)] += value / slices));
  return (
    nearest.filter((room, atom) => Math.hypot(...middles.subarray(3 * atom, 3 * atom + 3)) > 0.45 * room).length /
    atomCount
  );
}

const differ = (a: BlockedMean, b: BlockedMean): boolean =>
  Math.abs(a.mean - b.mean) > DISAGREEMENT * Math.hypot(a.error, b.error);

export function averagesOf(run: Run, chain: Chain, remarks: readonly string[]): PathIntegral {
  const { problem, settings, tail, model } = run;
  const { structure, slices, cutoff } = problem;
  const meanSquare = meanOf(chain.series(SAMPLE.displacement));
  const shells = settings.tail ? farShells(structure, model, cutoff, meanSquare) : NO_SHELLS;
  const [series, { state, sampleCount }] = [seriesOf(run, chain, shells), chain];
  const [energy, pressure, displacement] = [series.energy, series.pressure, series.meanSquareDisplacement].map(
    blockedMean,
  );
  const [stress, centroidStress] = [series.stress.map(blockedMean), series.centroidStress.map(blockedMean)];
  const part = (name: "mean" | "error"): PathAverages => ({
    energy: energy[name],
    stress: stress.map((one) => one[name]),
    centroidStress: centroidStress.map((one) => one[name]),
    pressure: pressure[name],
    meanSquareDisplacement: displacement[name],
  });
  const [sweeps, beads] = [state.sweepCount - run.equilibration, lessMeanRow(state.paths.beads)];
  const [strays, acceptance] = [strayShare(problem, beads), state.accepted / sweeps];
  const isSettled = [energy, ...stress].every((one) => one.isSettled);
  const drifts = (values: Float64Array): boolean =>
    differ(blockedMean(values.subarray(0, sampleCount >> 1)), blockedMean(values.subarray(sampleCount >> 1)));
  // Single precision limits how well two estimators with no noise agree.
  const rounding = (1e-5 * GPA_PER_EV_PER_A3 * Math.abs(energy.mean) * structure.atomCount) / structure.volume;
  const doubts: [boolean, string][] = [
    [
      strays > 0.1,
      `The crystal has melted or changed: ${Math.round(100 * strays)}% of the atoms have left their sites.`,
    ],
    [
      !isSettled,
      `The run of ${sweeps} sweeps is too short for blocking, so the errors may be too small. Use more sweeps.`,
    ],
    [
      isSettled && [series.energy, series.pressure].some(drifts),
      "The two halves of the run differ. Use a longer equilibration.",
    ],
    [
      isSettled &&
        stress.some((one, k) => differ(one, { ...centroidStress[k], error: centroidStress[k].error + rounding })),
      "The two estimators of the stress differ, so the paths are not in equilibrium. Use a longer equilibration.",
    ],
    [acceptance < 0.05, `Only ${(100 * acceptance).toFixed(1)}% of the moves were accepted. Use more slices.`],
  ];
  const running = runningMeans(run, chain, shells);
  const result: PathIntegral = {
    ...part("mean"),
    errors: part("error"),
    farShells: shells,
    ...{ tail, structure, temperature: settings.temperature, slices, cutoff, sweeps, acceptance, melted: strays > 0.1 },
    paths: beads.map((value, k) => value + structure.data.positions[3 * Math.floor(k / (3 * slices)) + (k % 3)]),
    table: createTable(
      {
        sweep: series.energy.map((_, k) => (k + 1) * SWEEPS_A_SAMPLE),
        energy: series.energy,
        pressure: series.pressure,
        ...Object.fromEntries(VOIGT_NAMES.map((name, k) => [name, series.stress[k]])),
        meanSquareDisplacement: series.meanSquareDisplacement,
      },
      { units: { ...UNITS, ...Object.fromEntries(VOIGT_NAMES.map((name) => [name, "GPa"])) } },
    ),
    radialDistribution: distributionOf(problem, state, sampleCount),
    warnings: [
      ...remarks,
      ...new Set(problem.curves.flat().flatMap(misfitWarnings)),
      ...doubts.flatMap(([holds, doubt]) => (holds ? doubt : [])),
    ],
    plot: () => runningChart(running),
    plotRadialDistribution: () => distributionChart(result),
    viewPaths: () => pathPicture(result),
  };
  return asResult(result, () => describePaths(result, `${model.name} and the ${settings.action} action`));
}
