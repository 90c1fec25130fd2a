import { checkPositive } from "../../core/checks.ts";
import { ACCELERATION_UNIT, BOLTZMANN, WAVENUMBER_PER_THZ } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import { addScaled, meanOf, scaleInPlace } from "../../numerics/arrays.ts";
import { Correlator, cosineTransform } from "../../numerics/correlation.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { massesOf } from "../../structure/masses.ts";
import type { TrajectorySource } from "./frames.ts";
import { lagCountOf, MOTION_OPTIONS, motionOf, type Motion, type MotionOptions } from "./motion.ts";
import { correlationChart, describeCorrelation, describeSpectrum, spectrumChart } from "./trajectory-view.ts";

export interface VelocityAutocorrelation {
  /**
   * A row a lag: `time`; `vacf`, which starts at 1; `massWeighted`, C(t) = Σ m ⟨v(t)·v(0)⟩; `diffusion`, the integral so far;
   * and with several elements, the `vacf` of each under its symbol.
   */
  readonly table: Table;
  /** ⟨v²⟩, in Å²/fs². */
  readonly meanSquareSpeed: number;
  /** (1/3) ∫⟨v(t)·v(0)⟩ dt in Å²/fs, averaged over the later half of the lags. */
  readonly diffusion: number;
  readonly warnings: string[];
  plot(): Chart;
}

export interface VibrationalDos {
  /** A row a frequency: `frequency`, `wavenumber`, `dos`, and with several elements, the part of each under its symbol. */
  readonly table: Table;
  /** In K: the one given, or else C(0)/3Nk. */
  readonly temperature: number;
  /** The spacing below which two peaks merge, in THz. */
  readonly resolution: number;
  readonly warnings: string[];
  plot(): Chart;
}

/** The share of the run that the lags span by default. */
const USUAL_SHARE = 0.1;

/** For each element, Σ ⟨v(t)·v(0)⟩ over its atoms; with the masses as weights, in eV. */
function correlations(caller: string, motion: Motion, lagCount: number, isWeighted: boolean): Float64Array[] {
  const [correlator, masses] = [new Correlator(motion.length, lagCount), massesOf(caller, motion.structure)];
  return [...motion.elements.values()].map((atoms) =>
    correlator.products(3 * atoms.length, (series, into) => {
      const atom = atoms[Math.floor(series / 3)];
      motion.fill(atom, series % 3, into);
      if (isWeighted) scaleInPlace(into, Math.sqrt(masses[atom] / ACCELERATION_UNIT));
    }),
  );
}

function sumOf(curves: Float64Array[]): Float64Array {
  const sum = new Float64Array(curves[0].length);
  for (const curve of curves) addScaled(sum, 1, curve);
  return sum;
}

function checkMotion(caller: string, { interval, warnings }: Motion, curves: Float64Array[]): void {
  if (!(sumOf(curves)[0] > 0)) throw new RangeError(`${caller}: the atoms do not move, or a velocity is no number.`);
  // A wave of six frames a period has lost half its correlation after one.
  if (curves.some(([first, second]) => second < 0.5 * first))
    warnings.push(`Frames that are ${interval} fs apart do not resolve the fastest motion. Save them more often.`);
}

const byElement = ({ elements }: Motion, curves: Float64Array[]): Record<string, Float64Array> =>
  elements.size > 1 ? Object.fromEntries([...elements.keys()].map((element, k) => [element, curves[k]])) : {};

/**
 * ⟨v(t)·v(0)⟩ over atoms and time origins, and the diffusion coefficient as its integral (Kubo, 1957, J. Phys. Soc. Jpn. 12,
 * 570). Frames without velocities, as in an XDATCAR, get differences of their positions. The lags span a tenth of the run
 * by default.
 *
 * @example
 * velocityAutocorrelation("XDATCAR", { interval: 1, maxTime: 1000 }).diffusion;
 */
export function velocityAutocorrelation(
  source: TrajectorySource,
  options: MotionOptions = {},
): VelocityAutocorrelation {
  const caller = "velocityAutocorrelation";
  checkOptions(caller, options, MOTION_OPTIONS);
  const motion = motionOf(caller, source, options, "velocity");
  const [{ interval, atomCount, warnings }, lagCount] = [motion, lagCountOf(motion, options.maxTime, USUAL_SHARE)];
  const curves = correlations(caller, motion, lagCount, false);
  checkMotion(caller, motion, curves);
  const total = sumOf(curves);
  let integral = 0;
  const diffusion = total.map((own, lag) =>
    lag === 0 ? 0 : (integral += (interval * (own + total[lag - 1])) / (6 * atomCount)),
  );
  const normalized = (curve: Float64Array): Float64Array => curve.map((value) => value / curve[0]);
  const columns = {
    time: total.map((_, lag) => lag * interval),
    vacf: normalized(total),
    massWeighted: sumOf(correlations(caller, motion, lagCount, true)),
    diffusion,
    ...byElement(motion, curves.map(normalized)),
  };
  if (total.subarray(lagCount >> 1).some((value) => Math.abs(value) > 0.1 * total[0]))
    warnings.push("The correlation has not died away, so its integral is no diffusion yet. Give a larger maxTime.");
  const result: VelocityAutocorrelation = {
    table: createTable(columns, { units: { time: "fs", massWeighted: "eV", diffusion: "Å^2/fs" } }),
    meanSquareSpeed: total[0] / atomCount,
    diffusion: meanOf(diffusion.subarray(lagCount >> 1)),
    warnings,
    plot: () => correlationChart(result),
  };
  return asResult(result, () => describeCorrelation(result));
}

/**
 * The vibrational density of states, (2/kT) ∫ C(t) exp(−2πiνt) dt with C = Σ m ⟨v(t)·v(0)⟩, in states/THz; it integrates to 3N
 * (Lin, Blanco and Goddard, 2003, J. Chem. Phys. 119, 11792). Hann's window takes C to zero at `maxTime`, by default a tenth
 * of the run.
 * @param options.temperature In K. By default that of the chosen atoms' motion.
 *
 * @example
 * vibrationalDos("XDATCAR", { interval: 1, maxTime: 2000 });
 */
export function vibrationalDos(
  source: TrajectorySource,
  options: MotionOptions & { temperature?: number } = {},
): VibrationalDos {
  const caller = "vibrationalDos";
  checkOptions(caller, options, [...MOTION_OPTIONS, "temperature"]);
  checkPositive(caller, "temperature", options.temperature ?? 1);
  const motion = motionOf(caller, source, options, "velocity");
  const [{ interval, atomCount, warnings }, lagCount] = [motion, lagCountOf(motion, options.maxTime, USUAL_SHARE)];
  const curves = correlations(caller, motion, lagCount, true);
  checkMotion(caller, motion, curves);
  const temperature = options.temperature ?? sumOf(curves)[0] / (3 * atomCount * BOLTZMANN);
  const scale = (2 * interval) / (1000 * BOLTZMANN * temperature);
  const parts = curves.map((curve) => {
    // Zeros after the window give points enough to draw each peak.
    const padded = new Float64Array(2 * lagCount);
    padded.set(curve.map((value, lag) => scale * value * Math.cos((Math.PI * lag) / (2 * lagCount)) ** 2));
    return cosineTransform(padded);
  });
  const spectra = { dos: sumOf(parts), ...byElement(motion, parts) };
  const frequency = spectra.dos.map((_, k, all) => (500 * k) / ((all.length - 1) * interval));
  const units = Object.fromEntries(Object.keys(spectra).map((name) => [name, "1/THz"]));
  const result: VibrationalDos = {
    table: createTable(
      { frequency, wavenumber: frequency.map((value) => WAVENUMBER_PER_THZ * value), ...spectra },
      { units: { frequency: "THz", wavenumber: "1/cm", ...units } },
    ),
    temperature,
    resolution: 1000 / (lagCount * interval),
    warnings,
    plot: () => spectrumChart(result),
  };
  return asResult(result, () => describeSpectrum(result));
}
