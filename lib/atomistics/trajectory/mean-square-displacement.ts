import { checkNumbers } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { addScaled, dot, meanOf } from "../../numerics/arrays.ts";
import { Correlator } from "../../numerics/correlation.ts";
import type { Chart } from "../../present/chart.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import type { TrajectorySource } from "./frames.ts";
import { lagCountOf, MOTION_OPTIONS, motionOf, type Motion, type MotionOptions } from "./motion.ts";
import { describeDisplacement, displacementChart } from "./trajectory-view.ts";

export interface DisplacementOptions extends MotionOptions {
  /** The lags between which the line is fitted, in fs. Default: from 5% to 20% of the run. The table goes to half of it. */
  fit?: ArrayLike<number>;
  /** `"fft"` (default), or the `"direct"` sum, whose time grows with the square of the length. */
  method?: Choice<"fft" | "direct">;
}

export interface MeanSquareDisplacement {
  /** A row a lag: `time`, `msd`, its parts `x`, `y` and `z`, and with several elements, the MSD of each under its symbol. */
  readonly table: Table;
  /** A sixth of the slope, in Å²/fs, which is 0.1 cm²/s; and its standard error, from the scatter between groups of atoms. */
  readonly diffusion: number;
  readonly diffusionError: number;
  /** Half the slopes of `x`, `y` and `z`. */
  readonly diffusionByAxis: readonly number[];
  /** A row an element: `element`, `count`, `diffusion` and `diffusionError`. */
  readonly byElement: Table;
  /** The first and the last lag of the fit, in fs. */
  readonly fit: readonly number[];
  readonly warnings: string[];
  plot(): Chart;
}

const MOST_GROUPS = 32;

/** Some atoms, and the sum of their MSDs along each axis. */
interface Group {
  element: string;
  count: number;
  sums: Float64Array[];
}

function directSums({ length, fill }: Motion, atoms: number[], axis: number, lagCount: number): Float64Array {
  const [series, sums] = [new Float64Array(length), new Float64Array(lagCount)];
  for (const atom of atoms) {
    fill(atom, axis, series);
    for (let lag = 1; lag < lagCount; lag++)
      for (let k = lag; k < length; k++) sums[lag] += (series[k] - series[k - lag]) ** 2 / (length - lag);
  }
  return sums;
}

function groupsOf(motion: Motion, lagCount: number, method: string): Group[] {
  const correlator = new Correlator(motion.length, lagCount);
  let done = 0;
  return withProgress("Mean square displacement", (progress) =>
    [...motion.elements].flatMap(([element, all]) =>
      Array.from({ length: Math.min(MOST_GROUPS, all.length) }, (_, group) => {
        const [from, to] = [group, group + 1].map((k) =>
          Math.floor((k * all.length) / Math.min(MOST_GROUPS, all.length)),
        );
        const atoms = all.slice(from, to);
        const sums = [0, 1, 2].map((axis) =>
          method === "direct"
            ? directSums(motion, atoms, axis, lagCount)
            : correlator.squaredChanges(atoms.length, (k, into) => motion.fill(atoms[k], axis, into)),
        );
        progress.update((done += atoms.length) / motion.atomCount);
        return { element, count: atoms.length, sums };
      }),
    ),
  );
}

/** The first and the last lag of the fit. */
function windowOf(caller: string, { length, interval }: Motion, lagCount: number, fit?: ArrayLike<number>): number[] {
  if (fit === undefined) {
    const last = Math.min(lagCount - 1, Math.max(2, Math.round(0.2 * (length - 1))));
    return [Math.max(1, Math.round(last / 4)), last];
  }
  const [first, last] = [Math.ceil(fit[0] / interval - 1e-9), Math.floor(fit[1] / interval + 1e-9)];
  if (first >= 0 && first < last && last < lagCount) return [first, last];
  throw new RangeError(
    `${caller}: fit must span two or more of the lags, which go from 0 to ${(lagCount - 1) * interval} fs in steps of ${interval}.`,
  );
}

/** D of one element's groups, and its standard error. A lone atom has only its three directions to compare. */
function diffusionOf(groups: Group[], slopeOf: (curve: Float64Array) => number): { value: number; error: number } {
  const samples = groups.flatMap(({ count, sums }) => {
    const values = sums.map((sum) => slopeOf(sum) / (2 * count));
    return (groups.length === 1 ? values : [meanOf(values)]).map((value) => ({ value, count }));
  });
  const total = samples.reduce((sum, { count }) => sum + count, 0);
  const mean = samples.reduce((sum, { value, count }) => sum + (count * value) / total, 0);
  const scatter = samples.reduce((sum, { value, count }) => sum + (count * (value - mean) ** 2) / total, 0);
  return { value: mean, error: Math.sqrt(scatter / (samples.length - 1)) };
}

/**
 * The mean over atoms and time origins of |r(t₀ + t) − r(t₀)|², in Å², and the self-diffusion coefficient D = slope/6 with its
 * error bar (Einstein, 1905, Ann. Phys. 322, 549). D is that of the cell as simulated, with no correction for its size.
 *
 * @example
 * meanSquareDisplacement("XDATCAR", { interval: 2, atoms: "Li", skip: 500 }).diffusion;
 */
export function meanSquareDisplacement(
  source: TrajectorySource,
  options: DisplacementOptions = {},
): MeanSquareDisplacement {
  const caller = "meanSquareDisplacement";
  checkOptions(caller, options, [...MOTION_OPTIONS, "fit", "method"]);
  const method = checkChoice(caller, "method", options.method ?? "fft", ["fft", "direct"]);
  const fit = options.fit === undefined ? undefined : checkNumbers(caller, "fit", options.fit, 2);
  const motion = motionOf(caller, source, options, "displacement");
  const { interval, atomCount, elements, warnings } = motion;
  const lagCount = Math.max(lagCountOf(motion, options.maxTime, 0.5), fit ? lagCountOf(motion, fit[1], 0) : 0);
  const [first, last] = windowOf(caller, motion, lagCount, fit);
  const groups = groupsOf(motion, lagCount, method);
  const meanCurve = (chosen: Group[], axes: number[], count: number): Float64Array => {
    const curve = new Float64Array(lagCount);
    for (const { sums } of chosen) for (const axis of axes) addScaled(curve, 1 / count, sums[axis]);
    return curve;
  };
  const [msd, x, y, z] = [[0, 1, 2], [0], [1], [2]].map((axes) => meanCurve(groups, axes, atomCount));
  if (Number.isNaN(msd[last])) throw new RangeError(`${caller}: a position is no number.`);
  const centered = new Float64Array(last - first + 1).map((_, k) => (k - (last - first) / 2) * interval);
  const slopeOf = (curve: Float64Array): number =>
    dot(centered, curve.subarray(first, last + 1)) / dot(centered, centered);
  const parts = [...elements].map(([element, { length: count }]) => {
    const own = groups.filter((group) => group.element === element);
    return { element, count, curve: meanCurve(own, [0, 1, 2], count), ...diffusionOf(own, slopeOf) };
  });
  for (const { element, curve } of parts) {
    const from = Math.max(1, first);
    const power = Math.log(curve[last] / curve[from]) / Math.log(last / from);
    if (power < 0.75 || power > 1.25)
      warnings.push(
        `The MSD of ${element} grows as t^${power.toFixed(2)} within the fit, so its slope is no diffusion. ${power < 1 ? "The atoms are bound, or the run is too short." : "Fit at later times."}`,
      );
  }
  const curves = {
    msd,
    x,
    y,
    z,
    ...(parts.length > 1 && Object.fromEntries(parts.map((part) => [part.element, part.curve]))),
  };
  const result: MeanSquareDisplacement = {
    table: createTable(
      { time: msd.map((_, lag) => lag * interval), ...curves },
      { units: { time: "fs", ...Object.fromEntries(Object.keys(curves).map((name) => [name, "Å^2"])) } },
    ),
    diffusion: slopeOf(msd) / 6,
    diffusionError: Math.hypot(...parts.map(({ count, error }) => (count * error) / atomCount)),
    diffusionByAxis: [x, y, z].map((curve) => slopeOf(curve) / 2),
    byElement: createTable(
      parts.map(({ element, count, value, error }) => ({ element, count, diffusion: value, diffusionError: error })),
      { units: { diffusion: "Å^2/fs", diffusionError: "Å^2/fs" } },
    ),
    fit: [first * interval, last * interval],
    warnings,
    plot: () => displacementChart(result),
  };
  return asResult(result, () => describeDisplacement(result));
}
