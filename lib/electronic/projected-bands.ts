import type { Chart } from "../present/chart.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { bandsChart, chartsBySpin, named, windowOf, type Dot, type EnergyWindow } from "./bands-view.ts";
import { checkBands, stateColumns, stateUnits, type BandsData } from "./bands.ts";
import { sumsOfGroups, type OrbitalGroups } from "./projection-groups.ts";

export interface ProjectedBands {
  /** The table of the bands, with a column of weights for each group. */
  readonly table: Table;
  readonly groups: readonly string[];
  readonly warnings: string[];
  /** Along the path, or else by k-point, a disk for each state and group, whose area is the weight. */
  plot(options?: EnergyWindow): Chart;
}

/** A disk for each row of a spin and each of some columns of weights. */
export const dotsOf = (table: Table, groups: readonly string[], spin: number): Dot[] =>
  table.objects().flatMap((row) =>
    Number.isNaN(row.distance) || row.spin !== spin
      ? []
      : groups.map((name) => ({
          ...{ distance: row.distance ?? row.kpoint, energy: row.energy, weight: row[name] },
          series: name === "weight" ? "" : name,
        })),
  );

/**
 * The share of some atoms and orbitals in each state: "fat bands". VASP's shares sum to less than 1, since its spheres do not
 * fill the cell.
 *
 * @example
 * const bands = readBands("vasprun.xml");
 * projectedBands(bands, "element");
 * projectedBands(bands, { "Si p": { atoms: "Si", orbitals: "p" } });
 */
export function projectedBands(bands: BandsData, groups?: OrbitalGroups): ProjectedBands {
  const caller = "projectedBands";
  checkBands(caller, bands);
  const columns = stateColumns(bands);
  const sums = sumsOfGroups(caller, bands, groups, [...Object.keys(columns), "weight"]);
  for (const [name, spins] of sums) columns[name] = Float64Array.from(spins.flatMap((values) => [...values]));
  const result: ProjectedBands = {
    table: createTable(columns, { units: stateUnits(bands) }),
    groups: sums.map(([name]) => name),
    warnings: [...bands.warnings],
    plot: (options = {}) => {
      // Both spins have one scale.
      const range = windowOf(options, Array.from(columns.energy), bands.gap);
      return chartsBySpin(bands.energies.length, (spin, suffix) =>
        bandsChart(
          { ...bands, energies: [bands.energies[spin]] },
          { range },
          dotsOf(result.table, result.groups, spin),
          suffix,
        ),
      );
    },
  };
  return asResult(result, () => ({
    title: named("Projected bands", bands.structure),
    facts: [{ label: "groups", value: result.groups.join(", ") }],
    ...(bands.path ? { chart: result.plot() } : { table: result.table }),
  }));
}
