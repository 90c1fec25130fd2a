import { checkOptions } from "../core/options.ts";
import type { Chart } from "../present/chart.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { checkRange, named, SPIN_NAMES } from "./bands-view.ts";
import { checkDos, warningsFor, type DosData } from "./density-of-states.ts";
import { dosChart, withRule } from "./dos-view.ts";
import { sumOfGroup, type OrbitalGroup } from "./projection-groups.ts";

export interface DBandOptions extends Omit<OrbitalGroup, "magnetization"> {
  /** The window, in eV from the Fermi level. Default: all energies, so that the center moves with the number of empty bands. */
  range?: ArrayLike<number>;
}

export interface DBandCenter {
  /** In eV from the Fermi level. */
  readonly center: number;
  /** The standard deviation about the center, in eV. */
  readonly width: number;
  /** The states within the window, and the share of them below the Fermi level. */
  readonly states: number;
  readonly filling: number;
  /** The window that was used. */
  readonly range: readonly number[];
  /** The same numbers for `both` spins, and for each. */
  readonly table: Table;
  readonly warnings: string[];
  plot(): Chart;
}

/** ∫ Eᵖ n dE for p = 0, 1 and 2. Simpson's rule is exact, since n is linear between the points. */
function moments(energies: readonly number[], density: ArrayLike<number>, low: number, high: number): number[] {
  const sums = [0, 0, 0];
  for (let k = 1; k < energies.length; k++) {
    const [a, b] = [Math.max(low, energies[k - 1]), Math.min(high, energies[k])];
    for (const [energy, weight] of b > a
      ? [
          [a, 1],
          [(a + b) / 2, 4],
          [b, 1],
        ]
      : []) {
      const value =
        density[k - 1] + ((density[k] - density[k - 1]) * (energy - energies[k - 1])) / (energies[k] - energies[k - 1]);
      sums.forEach((_, power) => (sums[power] += ((b - a) * weight * value * energy ** power) / 6));
    }
  }
  return sums;
}

/**
 * The center of the d band, ∫ E n_d dE / ∫ n_d dE, or that of any other `orbitals` (Hammer and Nørskov, 1995, Surf. Sci. 343, 211).
 *
 * @example
 * dBandCenter(readDos("vasprun.xml"), { atoms: [0], range: [-10, 3] }).center;
 */
export function dBandCenter(dos: DosData, options: DBandOptions = {}): DBandCenter {
  const caller = "dBandCenter";
  checkDos(caller, dos);
  checkOptions(caller, options, ["atoms", "orbitals", "range"]);
  const [{ energies }, { atoms, orbitals = "d" }] = [dos, options];
  const asked = checkRange(caller, options.range ?? [energies[0], energies.at(-1)!]);
  const [low, high] = [Math.max(asked[0], energies[0]), Math.min(asked[1], energies.at(-1)!)];
  const spins = sumOfGroup(caller, dos, { atoms, orbitals });
  const both = spins.reduce((sum, own) => sum.map((value, k) => value + own[k]));
  const rows = [both, ...(spins.length > 1 ? spins : [])].map((density, k) => {
    const [states, first, second] = moments(energies, density, low, high);
    const [center, filling] = [first / states, moments(energies, density, low, Math.min(0, high))[0] / states];
    return {
      spin: ["both", ...SPIN_NAMES][k],
      center,
      width: Math.sqrt(second / states - center ** 2),
      states,
      filling,
    };
  });
  const [{ center, width, states, filling }] = rows;
  if (!(states > 1e-9))
    throw new RangeError(
      `${caller}: these orbitals have no states from ${asked[0].toFixed(2)} to ${asked[1].toFixed(2)} eV.`,
    );
  const title = named(`Center of the ${[orbitals].flat().join(", ")} band`, dos.structure);
  const result: DBandCenter = {
    ...{ center, width, states, filling, range: [low, high], warnings: warningsFor(dos, [{ atoms, orbitals }]) },
    table: createTable(rows, { units: { center: "eV", width: "eV" } }),
    plot: () => withRule(dosChart(energies, [["band", spins]], { range: [low, high] }, title), center),
  };
  return asResult(result, () => ({
    title,
    facts: [
      { label: "center", value: center, unit: "eV" },
      { label: "window", value: `${low.toFixed(2)} to ${high.toFixed(2)} eV` },
    ],
    table: result.table,
    chart: result.plot(),
  }));
}
