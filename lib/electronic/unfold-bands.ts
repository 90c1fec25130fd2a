import { describeValue } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { isWhole } from "../numerics/integer-lattice.ts";
import { determinant3, invert3, multiplyRows, rowsOf3, transpose3, type Vector3 } from "../numerics/matrix3.ts";
import { vec } from "../numerics/vectors.ts";
import type { Chart } from "../present/chart.ts";
import { withProgress } from "../present/progress.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { flattenRows } from "../structure/structure-data.ts";
import { createStructure, type Structure } from "../structure/structure.ts";
import { withoutVacuumPeriods } from "../structure/vacuum.ts";
import { samplePath, type BandPath, type PathOptions } from "./band-path.ts";
import { chartsBySpin, dotChart, named, type EnergyWindow } from "./bands-view.ts";
import { bandCountOf, checkBands, structureOf, type BandsData } from "./bands.ts";
import { computeBands } from "./compute-bands.ts";
import { checkPeriodic, type BandModel } from "./models/band-model.ts";
import { dotsOf } from "./projected-bands.ts";
import { sumsOfGroups, type OrbitalGroups } from "./projection-groups.ts";
import { degeneracyTolerance, multipletsOf } from "./states/multiplets.ts";
import { statesOf } from "./states/states-of.ts";

export interface UnfoldingPathOptions extends PathOptions {
  /** The supercell's vectors as rows, in units of the primitive cell's, as for `supercell`; or three repeats. The path is the primitive cell's. */
  matrix: ArrayLike<number> | readonly ArrayLike<number>[];
}

export interface UnfoldOptions extends UnfoldingPathOptions {
  /** Splits each weight by the projections on these atoms and orbitals. */
  groups?: OrbitalGroups;
}

export interface UnfoldedBands {
  /** In units of the primitive cell's reciprocal vectors. */
  readonly kpoints: readonly Vector3[];
  readonly path: BandPath;
  readonly fermiEnergy: number;
  /**
   * A row for each spin, k-point and level: `spin`, `kpoint`, its first `band`, its `degeneracy`, `distance`, `energy` from the Fermi
   * level, `weight`, and a column for each group. Weights are summed over degenerate states, since only that sum is defined.
   */
  readonly table: Table;
  readonly warnings: string[];
  plot(options?: EnergyWindow): Chart;
}

const isSamePoint = (a: readonly number[], b: readonly number[], sign: number): boolean =>
  a.every((value, axis) => Math.abs(value - sign * b[axis] - Math.round(value - sign * b[axis])) < 2e-5);

function planOf(
  caller: string,
  structure: Structure,
  options: UnfoldingPathOptions,
): ReturnType<typeof samplePath> & { matrix: Float64Array; images: readonly Vector3[]; folded: Vector3[] } {
  const given = options.matrix as number[];
  const rows =
    typeof given?.[0] === "number" ? Array.from(given, (count, axis) => [0, 0, 0].with(axis % 3, count)) : given;
  const matrix = flattenRows(caller, "matrix", rows as number[][], 3);
  if (!isWhole(matrix) || Math.abs(determinant3(matrix)) < 0.5)
    throw new RangeError(
      `${caller}: matrix must be of whole numbers and have a determinant, but got ${describeValue(given)}.`,
    );
  // Special points depend on the lattice alone.
  const cell = multiplyRows(invert3(matrix), checkPeriodic(caller, structure));
  const lattice = createStructure({
    species: ["H"],
    positions: [[0, 0, 0]],
    cell,
    pbc: withoutVacuumPeriods(structure.data).pbc,
  });
  const { kpoints, path } = samplePath(caller, lattice, options);
  const images = rowsOf3(multiplyRows(kpoints.flat(), transpose3(matrix)));
  const distinct = images.filter((image, k) => images.findIndex((other) => isSamePoint(image, other, 1)) === k);
  return {
    kpoints,
    path,
    matrix,
    images,
    folded: [...rowsOf3(distinct.flat().map((value) => value - Math.round(value)))],
  };
}

/**
 * The k-points of a supercell, K = M k, that `unfoldBands` needs for a path of the primitive cell. `writeKpoints` writes them for VASP.
 *
 * @example
 * unfoldingKpoints(readStructure("POSCAR"), { matrix: [3, 3, 1], path: "Γ-M-K-Γ", points: 60 });
 */
export function unfoldingKpoints(supercell: Structure, options: UnfoldingPathOptions): Vector3[] {
  checkOptions("unfoldingKpoints", options, ["matrix", "path", "points"]);
  return planOf("unfoldingKpoints", supercell, options).folded;
}

/**
 * The bands of a supercell along a path of its primitive cell, each state with its share of that wavevector (Popescu and Zunger,
 * 2012, Phys. Rev. B 85, 085201). It takes a model, or bands with a WAVECAR at the points of `unfoldingKpoints`.
 *
 * @example
 * unfoldBands(readBands("supercell"), { matrix: [3, 3, 1], path: "Γ-M-K-Γ", points: 60, groups: "element" });
 */
export function unfoldBands(source: BandModel | BandsData, options: UnfoldOptions): UnfoldedBands {
  const caller = "unfoldBands";
  const isModel = typeof (source as BandModel | undefined)?.solve === "function";
  if (!isModel) checkBands(caller, source);
  checkOptions(caller, options, ["matrix", "path", "points", "groups"]);
  const { kpoints, path, matrix, images, folded } = planOf(caller, structureOf(caller, source), options);
  const bands = isModel ? computeBands(source as BandModel, { kpoints: folded }) : (source as BandsData);
  const [statesAt, bandCount, { fermiEnergy }] = [statesOf(caller, bands), bandCountOf(bands), bands];
  const sums =
    options.groups === undefined
      ? []
      : sumsOfGroups(caller, bands, options.groups, [
          "spin",
          "kpoint",
          "band",
          "degeneracy",
          "distance",
          "energy",
          "weight",
        ]);
  const rows = withProgress("Unfolding", (progress) =>
    images.flatMap((image, kpoint) => {
      progress.update(kpoint / images.length);
      // Time reversal gives K from −K, unless the spins are non-collinear.
      const [sign, k] =
        (bands.spin === "noncollinear" ? [1] : [1, -1])
          .map((own) => [own, bands.kpoints.findIndex((point) => isSamePoint(image, point, own))])
          .find(([, index]) => index >= 0) ?? [];
      if (sign === undefined)
        throw new RangeError(
          `${caller}: the bands lack the k-point (${image.map((value) => value.toFixed(4)).join(", ")}). Compute them at unfoldingKpoints(…), with the same matrix, path and points.`,
        );
      const remainder = vec.subtract(vec.scale(image, sign), bands.kpoints[k]).map(Math.round);
      return bands.energies.flatMap((points, spin) => {
        const states = statesAt(spin, k);
        const weights = points[k].map((_, band) => states.unfold(band, matrix, remainder));
        return multipletsOf(points[k], degeneracyTolerance(bands)).map((members) => {
          const total = (share: (band: number) => number): number =>
            members.reduce((sum, band) => sum + share(band), 0);
          const [[band], weight] = [members, total((own) => weights[own])];
          const parts = sums.map(([name, spins]) => [
            name,
            (weight * total((own) => spins[spin][k * bandCount + own])) / members.length,
          ]);
          return {
            spin,
            kpoint,
            band,
            degeneracy: members.length,
            distance: path.distances[kpoint],
            energy: points[k][band] - fermiEnergy,
            weight,
            ...Object.fromEntries(parts),
          };
        });
      });
    }),
  );
  const [table, title] = [
    createTable(rows, { units: { distance: "1/Å", energy: "eV" } }),
    named("Unfolded bands", bands.structure),
  ];
  const columns = sums.length > 0 ? sums.map(([name]) => name) : ["weight"];
  const result: UnfoldedBands = {
    ...{ kpoints, path, fermiEnergy, table, warnings: [...bands.warnings] },
    plot: (view = {}) =>
      chartsBySpin(bands.energies.length, (spin, suffix) =>
        dotChart(path, dotsOf(table, columns, spin), view, title + suffix),
      ),
  };
  return asResult(result, () => ({
    title,
    facts: [{ label: "primitive cells", value: Math.round(Math.abs(determinant3(matrix))) }],
    chart: result.plot(),
  }));
}
