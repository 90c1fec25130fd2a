// The one object that readers and solvers give, and that every tool takes.
import { checkInteger, checkNumbers, describeValue } from "../core/checks.ts";
import type { Projections } from "../io/vasp/electron-records.ts";
import type { Vector3 } from "../numerics/matrix3.ts";
import type { Chart } from "../present/chart.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { pointNamed } from "../structure/reciprocal/path-runs.ts";
import type { Structure } from "../structure/structure.ts";
import { specialPoints, type BandPath } from "./band-path.ts";
import { bandsChart, describeBands, type EnergyWindow } from "./bands-view.ts";
import { gapOf, type ByState, type Gap } from "./filling.ts";
import type { BandModel } from "./models/band-model.ts";

/** What of the bands is saved, and goes to the workers of a sweep. Every tool works on this much. */
export interface BandsData extends Gap {
  /** `undefined` if no file had it. */
  readonly structure: Structure | undefined;
  /** In Å. A WAVECAR has a cell, but no atoms. */
  readonly cell: readonly Vector3[] | undefined;
  readonly spin: "none" | "collinear" | "noncollinear";
  /** In units of the reciprocal vectors. */
  readonly kpoints: readonly Vector3[];
  /** Of the points that sample the zone. They sum to 1, and are 0 along a path. `undefined` if there is no mesh. */
  readonly weights: readonly number[] | undefined;
  readonly meshSize: readonly number[] | undefined;
  readonly path: BandPath | undefined;
  /** `energies[spin][k][band]`, in eV, on the scale of the file or the model. */
  readonly energies: ByState;
  /** From 0 to 1. */
  readonly occupations: ByState;
  /** In eV. Where no file gives it, it follows from the occupations, and is an insulator's highest filled level. */
  readonly fermiEnergy: number;
  readonly electronCount: number | undefined;
  readonly projections: Projections | undefined;
  /** Where the wave functions come from, if anywhere. */
  readonly model?: BandModel;
  readonly wavecar?: { readonly path: string; readonly halfAxis: "x" | "z" };
  readonly warnings: string[];
}

export interface Bands extends BandsData {
  /** A row a state: `spin`, `kpoint`, `band`, `distance` on a path, `energy` above the Fermi level, and `occupation`. */
  readonly table: Table;
  /** The bands along the path, with the Fermi level at zero. Without a path, the levels of each k-point. */
  plot(options?: EnergyWindow): Chart;
}

export const bandCountOf = ({ energies }: Pick<BandsData, "energies">): number => energies[0][0].length;

/** The electrons that a full state holds. */
export const capacityOf = ({ spin }: Pick<BandsData, "spin">): number => (spin === "none" ? 2 : 1);

export function stateColumns({ energies, occupations, path, fermiEnergy }: BandsData): Record<string, Float64Array> {
  const [kCount, bandCount] = [energies[0].length, bandCountOf({ energies })];
  const column = (value: (spin: number, k: number, band: number) => number): Float64Array => {
    const values = new Float64Array(energies.length * kCount * bandCount);
    for (let spin = 0, at = 0; spin < energies.length; spin++)
      for (let k = 0; k < kCount; k++) for (let band = 0; band < bandCount; band++) values[at++] = value(spin, k, band);
    return values;
  };
  return {
    ...{ spin: column((spin) => spin), kpoint: column((_, k) => k), band: column((_, __, band) => band) },
    ...(path && { distance: column((_, k) => path.distances[k]) }),
    energy: column((spin, k, band) => energies[spin][k][band] - fermiEnergy),
    occupation: column((spin, k, band) => occupations[spin][k][band]),
  };
}

export const stateUnits = ({ path, cell }: BandsData): Record<string, string> => ({
  energy: "eV",
  ...(path && cell && { distance: "1/Å" }),
});

/** Midway between the highest state that is more than half full and the lowest that is not, among those of the mesh. */
function levelOfMetal({
  energies,
  occupations,
  weights,
}: Pick<BandsData, "energies" | "occupations" | "weights">): number {
  let [top, bottom] = [-Infinity, Infinity];
  energies.forEach((points, spin) =>
    points.forEach((levels, k) =>
      levels.forEach((energy, band) => {
        if (weights?.[k] === 0) return;
        if (occupations[spin][k][band] > 0.5) top = Math.max(top, energy);
        else bottom = Math.min(bottom, energy);
      }),
    ),
  );
  return top === -Infinity ? bottom : (top + bottom) / 2;
}

export function bandsOf(parts: Omit<BandsData, keyof Gap | "fermiEnergy"> & { fermiEnergy?: number }): Bands {
  const gap = gapOf(parts.kpoints, parts.energies, parts.occupations);
  const data = { ...gap, ...parts, fermiEnergy: parts.fermiEnergy ?? gap.vbm?.energy ?? levelOfMetal(parts) };
  if (Number.isNaN(gap.gap)) data.warnings.push("There is no empty band, so the gap is not known. Compute more bands.");
  else if (
    gap.gap > 1e-3 &&
    [gap.vbm!, gap.cbm!].some(({ spin, index, band }) => Math.abs(data.occupations[spin][index][band] - 0.5) < 0.4)
  )
    data.warnings.push(
      "A state at the edge of the gap is partly filled. This may be a metal, or the smearing too wide.",
    );
  const bands: Bands = {
    ...data,
    table: createTable(stateColumns(data), { units: stateUnits(data) }),
    plot: (options = {}) => bandsChart(data, options),
  };
  return asResult(bands, () => describeBands(data));
}

export function checkBands(caller: string, bands: unknown): asserts bands is BandsData {
  if (!Array.isArray((bands as BandsData | undefined)?.occupations))
    throw new TypeError(
      `${caller}: expected the result of readBands or computeBands, but got ${describeValue(bands)}.`,
    );
}

export function structureOf(caller: string, { structure }: Pick<BandsData, "structure">): Structure {
  if (structure) return structure;
  throw new RangeError(
    `${caller}: the structure is not known. Read the run's folder, or add its POSCAR to the list of files.`,
  );
}

export function weightsOf(caller: string, { weights }: BandsData): readonly number[] {
  if (weights) return weights;
  throw new RangeError(
    `${caller}: this needs k-points that sample the whole zone, with their weights. Use a run on a mesh (with its EIGENVAL or vasprun.xml), or computeBands(model, { mesh }).`,
  );
}

export function pathOf(caller: string, { path }: BandsData): BandPath {
  if (path) return path;
  throw new RangeError(
    `${caller}: these k-points are no path. Read the run with its KPOINTS, or use computeBands(model, { path }).`,
  );
}

export const checkBand = (caller: string, name: string, bands: BandsData, band: unknown): number =>
  checkInteger(caller, name, band, 0, bandCountOf(bands) - 1);

export const checkBandList = (
  caller: string,
  name: string,
  bands: BandsData,
  list: number | ArrayLike<number>,
): number[] =>
  Array.from(checkNumbers(caller, name, typeof list === "number" ? [list] : list), (band) =>
    checkBand(caller, `a band of ${name}`, bands, band),
  );

export const checkSpin = (caller: string, bands: BandsData, spin: unknown): number =>
  checkInteger(caller, "spin", spin, 0, bands.energies.length - 1);

/** A point given by its coordinates, or by a label of the bands' path or of the standard one. */
export function pointOf(
  caller: string,
  name: string,
  { structure, path, kpoints }: BandsData,
  point: string | ArrayLike<number>,
): number[] {
  if (typeof point !== "string") return Array.from(checkNumbers(caller, name, point, 3));
  const own = (path?.segments ?? []).flatMap(({ first, last, labels }) =>
    [first, last].map((k, end) => [labels[end], kpoints[k]]),
  );
  return pointNamed(caller, { ...specialPoints(structure), ...Object.fromEntries(own.reverse()) }, point);
}
