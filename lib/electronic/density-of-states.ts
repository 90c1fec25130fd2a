import { checkFinite, describeValue } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { readRunFiles } from "../io/vasp/electron-files.ts";
import type { Projections } from "../io/vasp/electron-records.ts";
import { normalCumulative } from "../numerics/special.ts";
import type { Chart } from "../present/chart.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import type { Structure } from "../structure/structure.ts";
import { extentOf, named, type EnergyWindow } from "./bands-view.ts";
import { bandCountOf, capacityOf, checkBands, weightsOf, type BandsData } from "./bands.ts";
import { dosChart } from "./dos-view.ts";
import { mayRotate, sumsOfGroups, type OrbitalGroup, type OrbitalGroups } from "./projection-groups.ts";
import { firstOf, geometryIn, structureFor, type ReadBandsOptions } from "./read-bands.ts";
import {
  energyGrid,
  runningIntegral,
  spread,
  SPECTRUM_OPTIONS,
  TAIL,
  widthOf,
  type SpectrumOptions,
} from "./spectrum.ts";

export interface DosData {
  readonly structure: Structure | undefined;
  /** In eV, on the scale of the file or the model. */
  readonly fermiEnergy: number;
  /** In eV, from the Fermi level. */
  readonly energies: readonly number[];
  /** `total[spin][energy]`, in states per eV and cell. A single channel holds both spins. */
  readonly total: readonly (readonly number[])[];
  /** The states below each energy. */
  readonly integrated: readonly (readonly number[])[];
  readonly projections: Projections | undefined;
  /** Whether it was summed here over a mesh that rotations had reduced. @internal */
  readonly isReduced?: boolean;
  readonly warnings: string[];
}

export interface DensityOfStates extends DosData {
  /** A row for each spin and energy: `spin`, `energy`, `total`, `integrated`, and from `projectedDos` a column for each group. */
  readonly table: Table;
  /** Spin down is drawn downwards. */
  plot(options?: EnergyWindow): Chart;
}

const MOST_PROJECTIONS = 5e7;

export function checkDos(caller: string, dos: unknown): asserts dos is DosData {
  if (!Array.isArray((dos as DosData | undefined)?.integrated))
    throw new TypeError(`${caller}: expected the result of readDos or densityOfStates, but got ${describeValue(dos)}.`);
}

/** The warnings of a density of states, with one for groups that its mesh cannot give. */
export const warningsFor = ({ warnings, isReduced }: DosData, groups: readonly OrbitalGroup[]): string[] => [
  ...new Set([
    ...warnings,
    ...(isReduced && groups.some(mayRotate)
      ? [
          "The mesh was reduced by symmetry, so only whole shells and elements are right. For single orbitals or atoms, compute it without symmetry.",
        ]
      : []),
  ]),
];

function dosOf(data: DosData, groups: [string, Float64Array[]][] = []): DensityOfStates {
  const { structure, fermiEnergy, energies, total, integrated, projections, isReduced, warnings } = data;
  const curves: [string, readonly ArrayLike<number>[]][] = [["total", total], ...groups];
  const columns = {
    spin: total.flatMap((own, spin) => own.map(() => spin)),
    energy: total.flatMap(() => energies),
    ...Object.fromEntries(curves.map(([name, spins]) => [name, spins.flatMap((values) => Array.from(values))])),
    integrated: integrated.flat(),
  };
  const title = named("Density of states", structure);
  const dos: DensityOfStates = {
    ...{ structure, fermiEnergy, energies, total, integrated, projections, isReduced, warnings },
    table: createTable(columns, {
      units: { energy: "eV", ...Object.fromEntries(curves.map(([name]) => [name, "states/eV"])) },
    }),
    plot: (options = {}) => dosChart(energies, curves, options, title),
  };
  return asResult(dos, () => ({
    title,
    facts: [{ label: "Fermi level", value: fermiEnergy, unit: "eV" }],
    chart: dos.plot(),
  }));
}

/**
 * The density of states that VASP wrote: from DOSCAR, vasprun.xml, a list of files, or the run's folder.
 *
 * @example
 * projectedDos(readDos(["DOSCAR", "POSCAR"]), "element");
 */
export function readDos(
  path: string | readonly string[],
  options: Pick<ReadBandsOptions, "structure" | "fermiEnergy"> = {},
): DensityOfStates {
  const caller = "readDos";
  checkOptions(caller, options, ["structure", "fermiEnergy"]);
  const { files, warnings } = readRunFiles(caller, path, (has) =>
    has("DOSCAR") || !has("vasprun.xml") ? ["DOSCAR", geometryIn(has)] : ["vasprun.xml"],
  );
  const dos = firstOf(files, "dos");
  if (!dos)
    throw new RangeError(
      `${caller}: ${files[0].path} has no density of states. Use DOSCAR or vasprun.xml, or densityOfStates(readBands(…)).`,
    );
  const fermiEnergy = checkFinite(caller, "fermiEnergy", options.fermiEnergy ?? firstOf(files, "fermiEnergy"));
  if (firstOf(files, "linePoints"))
    warnings.push("The k-points of this run lie along a path, so this is not the crystal's density of states.");
  return dosOf({
    ...{
      structure: structureFor(caller, files, options.structure),
      fermiEnergy,
      projections: dos.projections,
      warnings,
    },
    energies: Array.from(dos.energies, (energy) => energy - fermiEnergy),
    total: dos.total.map((values) => [...values]),
    integrated: dos.integrated.map((values) => [...values]),
  });
}

/**
 * g Σ w δ(E − E_nk) with Gaussians, from bands on a mesh; g is 2 without spin. Projections are carried along.
 *
 * @example
 * densityOfStates(readBands("EIGENVAL"), { width: 0.05, range: [-5, 5] });
 */
export function densityOfStates(bands: BandsData, options: SpectrumOptions = {}): DensityOfStates {
  const caller = "densityOfStates";
  checkBands(caller, bands);
  checkOptions(caller, options, SPECTRUM_OPTIONS);
  const [{ structure, fermiEnergy, projections: own }, weights, width] = [
    bands,
    weightsOf(caller, bands),
    widthOf(caller, options),
  ];
  const [low, high] = extentOf(bands.energies.flat(2));
  const energies = energyGrid(caller, options, [low - fermiEnergy - TAIL * width, high - fermiEnergy + TAIL * width]);
  const [count, stateCount] = [energies.length, weights.length * bandCountOf(bands)];
  const columns = own ? own.atomCount * own.orbitals.length : 0;
  if (count * columns > MOST_PROJECTIONS)
    throw new RangeError(`${caller}: the projections on ${count} energies are too many. Give a narrower range.`);
  const [values, below] = [new Float64Array((own?.componentCount ?? 0) * count * columns), bands.energies.map(() => 0)];
  const total = bands.energies.map((points, spin) => {
    const [curve, components] = [energies.map(() => 0), !own ? [] : own.componentCount === 4 ? [0, 1, 2, 3] : [spin]];
    points.forEach((levels, k) =>
      levels.forEach((level, band) => {
        const [weight, center] = [capacityOf(bands) * weights[k], level - fermiEnergy];
        if (weight === 0) return;
        if (center < energies[0] + TAIL * width)
          below[spin] += weight * normalCumulative((energies[0] - center) / width);
        spread(energies, center, width, (at, value) => {
          curve[at] += weight * value;
          for (const component of components) {
            const from = (component * stateCount + k * levels.length + band) * columns;
            for (let c = 0, to = (component * count + at) * columns; c < columns; c++)
              values[to + c] += weight * value * own!.values[from + c];
          }
        });
      }),
    );
    return curve;
  });
  const [lightest, heaviest] = extentOf(weights.filter(Boolean));
  const integrated = total.map((curve, spin) => runningIntegral(energies, curve).map((sum) => sum + below[spin]));
  return dosOf({
    structure,
    fermiEnergy,
    energies,
    total,
    integrated,
    projections: own && { ...own, values },
    // Time reversal alone joins at most two points.
    isReduced: heaviest > 2.5 * lightest,
    warnings: [...bands.warnings],
  });
}

/**
 * The density of states with the parts of some atoms and orbitals, as further columns and curves.
 *
 * @example
 * projectedDos(readDos("vasprun.xml"), { surface: { atoms: (atom) => atom.position[2] > 1, orbitals: "d" } });
 */
export function projectedDos(dos: DosData, groups?: OrbitalGroups): DensityOfStates {
  checkDos("projectedDos", dos);
  const sums = sumsOfGroups("projectedDos", dos, groups, ["spin", "energy", "total", "integrated"]);
  const chosen = sums.map(([, , group]) => group);
  return dosOf(
    { ...dos, warnings: warningsFor(dos, chosen) },
    sums.map(([name, spins]) => [name, spins]),
  );
}
