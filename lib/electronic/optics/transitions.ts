// Vertical transitions between bands: how many there are, and how strong.
import { checkOptions } from "../../core/options.ts";
import type { Chart } from "../../present/chart.ts";
import { bandChart } from "../../present/chart/bands.ts";
import { plot } from "../../present/plot.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { named } from "../bands-view.ts";
import { capacityOf, checkBand, checkBandList, checkBands, checkSpin, weightsOf, type BandsData } from "../bands.ts";
import { filledCount } from "../filling.ts";
import {
  energyGrid,
  runningIntegral,
  spread,
  SPECTRUM_OPTIONS,
  TAIL,
  widthOf,
  type SpectrumOptions,
} from "../spectrum.ts";
import { statesOf } from "../states/states-of.ts";
import { degeneracyTolerance, multipletsOf } from "../states/multiplets.ts";

export interface JointDosOptions extends SpectrumOptions {
  /** The bands that transitions start from and end in, from 0. Default: all. */
  from?: number | ArrayLike<number>;
  to?: number | ArrayLike<number>;
}

export interface JointDensityOfStates {
  /** `energy`, and the `density` of transitions per eV and cell. */
  readonly table: Table;
  /** The lowest transition, in eV. */
  readonly onset: number;
  /** Over the table's range. In an insulator without spin, all of it is 2 N_v N_c. */
  readonly integral: number;
  readonly warnings: string[];
  plot(): Chart;
}

export interface TransitionDipoles {
  /**
   * A row a k-point: `kpoint`, `distance` and `piece` on a path, the transition's `energy`, the sizes `x`, `y` and `z` of the
   * dipole's components, and its `square`. They are NaN where the two bands meet.
   */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

interface Transition {
  from: number;
  to: number;
  energy: number;
  weight: number;
}

const DEBYE_PER_E_ANGSTROM = 4.80320471;
export const PAW_WARNING =
  "The WAVECAR's pseudo wave functions lack the PAW terms, so the strengths are approximate, most of all for d and f states.";

/** The pairs of bands at one k-point from fuller to emptier, each with its energy and its weight g w (f − f′). */
export function transitionsAt(bands: BandsData, spin: number, k: number): Transition[] {
  const [levels, shares, found] = [bands.energies[spin][k], bands.occupations[spin][k], [] as Transition[]];
  for (let from = 0; from < levels.length && bands.weights![k] > 0; from++)
    for (let to = 0; to < levels.length && shares[from] > 1e-6; to++) {
      const [energy, share] = [levels[to] - levels[from], shares[from] - shares[to]];
      if (energy > degeneracyTolerance(bands) && share > 1e-6)
        found.push({ from, to, energy, weight: capacityOf(bands) * bands.weights![k] * share });
    }
  return found;
}

export const widestTransition = ({ energies, occupations }: BandsData): number =>
  energies.reduce(
    (most, points, spin) =>
      points.reduce(
        (own, levels, k) => (occupations[spin][k][0] > 0 ? Math.max(own, levels.at(-1)! - levels[0]) : own),
        most,
      ),
    0,
  );

/**
 * The joint density of states, 2 Σ w δ(E_c − E_v − ħω), with Gaussians: total, or between some bands.
 *
 * @example
 * const silicon = empiricalPseudopotential(bulk("Si", { a: 5.43 }));
 * jointDensityOfStates(computeBands(silicon, { mesh: 8 }), { from: 3, to: [4, 5] });
 */
export function jointDensityOfStates(bands: BandsData, options: JointDosOptions = {}): JointDensityOfStates {
  const caller = "jointDensityOfStates";
  checkBands(caller, bands);
  checkOptions(caller, options, [...SPECTRUM_OPTIONS, "from", "to"]);
  const [weights, width] = [weightsOf(caller, bands), widthOf(caller, options)];
  const [starts, ends] = (["from", "to"] as const).map((end) =>
    options[end] === undefined ? undefined : checkBandList(caller, end, bands, options[end]),
  );
  const energies = energyGrid(caller, options, [0, widestTransition(bands) + TAIL * width]);
  const density = energies.map(() => 0);
  let onset = Infinity;
  for (const spin of bands.energies.keys())
    for (const k of weights.keys())
      for (const { from, to, energy, weight } of transitionsAt(bands, spin, k)) {
        if (starts?.includes(from) === false || ends?.includes(to) === false) continue;
        if (weight > 0.5 * capacityOf(bands) * weights[k]) onset = Math.min(onset, energy);
        spread(energies, energy, width, (at, value) => (density[at] += weight * value));
      }
  if (onset === Infinity)
    throw new RangeError(`${caller}: there is no transition from a filled to an empty state among these bands.`);
  const [table, title] = [
    createTable({ energy: energies, density }, { units: { energy: "eV", density: "1/eV" } }),
    named("Joint density of states", bands.structure),
  ];
  const result: JointDensityOfStates = {
    ...{ table, onset, integral: runningIntegral(energies, density).at(-1)!, warnings: [...bands.warnings] },
    plot: () => plot(table, { x: "energy", y: "density", title }),
  };
  return asResult(result, () => ({
    title,
    facts: [
      { label: "onset", value: onset, unit: "eV" },
      { label: "transitions", value: result.integral },
    ],
    chart: result.plot(),
  }));
}

/**
 * The dipole between two bands at each k-point, e ⟨b|∇ₖH|a⟩/(E_b − E_a), in debye. Its square is summed over the states that are
 * degenerate with either band. By default the bands are the two at the gap.
 *
 * @example
 * const galliumArsenide = empiricalPseudopotential(bulk("GaAs", { a: 5.64 }));
 * transitionDipoles(computeBands(galliumArsenide, { path: "L-Γ-X" }), { from: 3, to: 4 });
 */
export function transitionDipoles(
  bands: BandsData,
  options: { from?: number; to?: number; spin?: number } = {},
): TransitionDipoles {
  const caller = "transitionDipoles";
  checkBands(caller, bands);
  checkOptions(caller, options, ["from", "to", "spin"]);
  const [statesAt, spin, { path }] = [statesOf(caller, bands), checkSpin(caller, bands, options.spin ?? 0), bands];
  const filled = bands.metal ? undefined : filledCount(bands.occupations[spin][0]);
  const [from, to] = [
    checkBand(caller, "from", bands, options.from ?? (filled && filled - 1)),
    checkBand(caller, "to", bands, options.to ?? filled),
  ];
  const warnings = new Set(bands.wavecar ? [PAW_WARNING] : []);
  const rows = withProgress("Transition dipoles", (progress) =>
    bands.energies[spin].flatMap((levels, kpoint) => {
      progress.update(kpoint / bands.kpoints.length);
      if (Number.isNaN(path?.distances[kpoint])) return [];
      const [states, multiplets] = [statesAt(spin, kpoint), multipletsOf(levels, degeneracyTolerance(bands))];
      const [starts, ends] = [from, to].map((band) => multiplets.find((members) => members.includes(band))!);
      const [energy, squares] = [levels[to] - levels[from], [0, 0, 0]];
      for (const a of starts)
        for (const b of ends)
          states
            .coupling(a, b)
            .forEach(
              (part, at) => (squares[at >> 1] += starts === ends ? NaN : ((DEBYE_PER_E_ANGSTROM * part) / energy) ** 2),
            );
      if (starts === ends) warnings.add("The two bands meet at some k-points, where the dipole is not defined.");
      const [x, y, z] = squares.map(Math.sqrt);
      const along = path && {
        distance: path.distances[kpoint],
        piece: path.segments.findIndex(({ last }) => kpoint <= last),
      };
      return { kpoint, ...along, energy, x, y, z, square: squares[0] + squares[1] + squares[2] };
    }),
  );
  const table = createTable(rows, {
    units: { ...(path && { distance: "1/Å" }), energy: "eV", x: "debye", y: "debye", z: "debye", square: "debye^2" },
  });
  const title = named(`Dipole from band ${from} to ${to}`, bands.structure);
  const result: TransitionDipoles = {
    ...{ table, warnings: [...warnings] },
    plot: () =>
      path
        ? bandChart(table, "square", "piece", path.corners, title)
        : plot(table, { x: "kpoint", y: "square", mark: "point", title }),
  };
  return asResult(result, () => ({ title, facts: [], ...(path ? { chart: result.plot() } : { table }) }));
}
