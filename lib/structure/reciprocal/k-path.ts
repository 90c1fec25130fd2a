import { checkInteger } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { multiplyRows, rowsOf3, transpose3, type Matrix3, type Vector3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/chart.ts";
import { withSubscripts } from "../../present/chart/scripts.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { checkStructure, type Structure } from "../structure.ts";
import { SYMMETRY_OPTIONS, type SymmetryOptions } from "../symmetry/find-group.ts";
import { withoutVacuumPeriods } from "../vacuum.ts";
import { pathOfCrystal, pathOfSheet, pathOfWire, type StandardPath } from "./standard-paths.ts";
import { zoneChart, type ZoneView } from "./zone-view.ts";
import { reciprocalOf, zoneOf, type BrillouinZone } from "./zone.ts";

export interface KPathOptions extends SymmetryOptions {
  /** 3 treats the structure as a crystal, whatever its vacuum. By default a gap of 7 Å makes it a sheet or a wire. */
  dimension?: number;
}

export interface KPath {
  /** The extended Bravais lattice, such as `cF2`; of a sheet, that of `sheetLattice`; of a wire, `line`. */
  readonly lattice: string;
  /** The standard primitive cell, which `points` are valid for. Compute the bands with this one. */
  readonly structure: Structure;
  /** Such as `Γ-X-U|K-Γ-L-W-X`, where a bar is a jump. */
  readonly path: string;
  /** The labels at the two ends of each straight piece. */
  readonly segments: readonly (readonly [string, string])[];
  /** The special points by label, in units of `reciprocal`. */
  readonly points: Readonly<Record<string, Vector3>>;
  /** The same points in units of the reciprocal vectors of the cell that was given. */
  readonly pointsInGivenCell: Readonly<Record<string, Vector3>>;
  /** The reciprocal vectors of `structure` as rows, in 1/Å, with their 2π. */
  readonly reciprocal: Matrix3;
  readonly zone: BrillouinZone;
  /** A row for each corner of the path: `label`, `k1`, `k2`, `k3` and the `distance` along it. */
  readonly table: Table;
  readonly warnings: string[];
  /** The Brillouin zone with the path. */
  plot(view?: ZoneView): Chart;
}

function standardPath(structure: Structure, options: KPathOptions): StandardPath {
  const { pbc } = withoutVacuumPeriods(structure.data);
  const periods = pbc.filter(Boolean).length;
  const asked = checkInteger("kPath", "dimension", options.dimension ?? (periods || 3), 1, 3);
  if (!structure.pbc.includes(true)) throw new RangeError(`kPath: ${structure.formula} is not periodic.`);
  if (asked === 3) return pathOfCrystal("kPath", structure, options);
  if (asked === 2) return pathOfSheet("kPath", structure, options);
  if (periods === 1) return pathOfWire(structure, pbc.indexOf(true));
  throw new RangeError(
    `kPath: ${structure.formula} is no wire. Name its axis, as by with({ pbc: [false, false, true] }).`,
  );
}

/**
 * The standard path for the bands of a crystal (Hinuma et al., 2017, Comput. Mater. Sci. 128, 140), a sheet or a wire,
 * with the cell that it belongs to and the Brillouin zone. It assumes time-reversal symmetry.
 *
 * @example
 * kPath(bulk("Si")).path; // "Γ-X-U|K-Γ-L-W-X"
 */
export function kPath(structure: Structure, options: KPathOptions = {}): KPath {
  checkStructure("kPath", structure);
  checkOptions("kPath", options, [...SYMMETRY_OPTIONS, "dimension"]);
  const found = standardPath(structure, options);
  const reciprocal = reciprocalOf(found.structure.data.cell!);
  const toGiven = multiplyRows(multiplyRows(reciprocal, transpose3(found.frame)), transpose3(structure.data.cell!));
  const labeled = Object.entries({ Γ: [0, 0, 0], ...found.points }).map(
    ([label, point]) => [withSubscripts(label), point] as const,
  );
  const points = Object.fromEntries(labeled.map(([label, point]) => [label, rowsOf3(point)[0]]));
  const path = withSubscripts(found.path);
  const runs = path.split("|").map((run) => run.split("-"));
  let distance = 0;
  const rows = runs.flatMap((labels) =>
    labels.map((label, k) => {
      if (k > 0) distance += vec.norm(multiplyRows(vec.subtract(points[label], points[labels[k - 1]]), reciprocal));
      return { label, k1: points[label][0], k2: points[label][1], k3: points[label][2], distance };
    }),
  );
  const result: KPath = {
    lattice: found.lattice,
    structure: found.structure,
    path,
    segments: runs.flatMap((labels) => labels.slice(1).map((label, k) => [labels[k], label] as const)),
    points,
    pointsInGivenCell: Object.fromEntries(
      labeled.map(([label, point]) => [
        label,
        rowsOf3(multiplyRows(point, toGiven).map((value) => value / (2 * Math.PI)))[0],
      ]),
    ),
    reciprocal: rowsOf3(reciprocal) as Matrix3,
    zone: zoneOf(reciprocal, found.structure.pbc),
    table: createTable(rows, { units: { distance: "1/Å" } }),
    warnings: found.warnings,
    plot: (view = {}) => zoneChart(result, view),
  };
  return asResult(result, () => ({
    title: `Band path of ${found.structure.formula}`,
    facts: [
      { label: "Lattice", value: found.lattice },
      { label: "Path", value: path },
    ],
    chart: result.plot(),
  }));
}
