// A sheet's stresses and energies at finite strains, as the user has them, and how a law compares with them.
import { checkPositive } from "../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../core/constants.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import { rootMeanSquare } from "../../numerics/linear-fit.ts";
import { createTable, type Table, type TableData } from "../../present/table.ts";
import { COMPONENTS, type StrainMeasure } from "../strain/body.ts";
import {
  STRAIN_MEASURES,
  strainsIn,
  STRESS_MEASURES,
  toSecondPiola,
  type StressMeasure,
} from "../strain/strain-table.ts";
import { UserTable } from "../user-table.ts";
import type { Peak } from "./peaks.ts";
import { SHEET_CURVES } from "./polynomial.ts";

export interface SheetDataOptions {
  /** What the stresses are: `"cauchy"`, as programs print it but with tension positive, `"pk2"` or `"nominal"`. It has no default. */
  stressMeasure?: Choice<StressMeasure>;
  /** Default `"lagrangian"`; `"linear"` is the stretch less one. */
  strainMeasure?: Choice<StrainMeasure>;
  /** The height of the cell in Å, if the stresses are in GPa, or in the unit of pressure that their columns carry. */
  height?: number;
  /** The unstrained area in Å² that each `energy` is of, if there are no stresses. */
  area?: number;
}

export interface SheetRow {
  /** Lagrangian. */
  readonly strain: readonly number[];
  /** The second Piola-Kirchhoff stress in N/m, with NaN for what is not known. */
  readonly stress?: readonly number[];
  /** For each unstrained area, in N/m, from any zero. */
  readonly energy?: number;
}

/** ε + ε²/2. */
const lagrangianOf = ([a, b, shear]: readonly number[]): number[] => [
  a + (a * a + shear ** 2 / 4) / 2,
  b + (b * b + shear ** 2 / 4) / 2,
  shear * (1 + (a + b) / 2),
];

export function readSheetData<Options extends SheetDataOptions>(
  caller: string,
  data: TableData | string,
  options: Options,
  more: readonly (keyof Options & string)[],
): { rows: SheetRow[]; title: string } {
  checkOptions(caller, options, ["stressMeasure", "strainMeasure", "height", "area", ...more]);
  const measure = checkChoice(caller, "strainMeasure", options.strainMeasure ?? "lagrangian", STRAIN_MEASURES);
  const table = new UserTable(caller, data);
  const given = strainsIn(table, 2);
  const strains = measure === "linear" ? given.map(lagrangianOf) : given;
  const names = COMPONENTS[2].map((k) => table.componentColumns("stress")[k]);
  if (!names.some(Boolean)) {
    const name = table.energyColumn() ?? table.refuse("it needs the columns stress1 and stress2, or a column energy");
    const density = N_PER_M_PER_EV_PER_A2 / checkPositive(caller, "area, which the energies are of,", options.area);
    return {
      rows: table
        .numbers(name, "energy", "eV")
        .map((energy, row) => ({ strain: strains[row], energy: density * energy })),
      title: table.title,
    };
  }
  const from = checkChoice(caller, "stressMeasure", options.stressMeasure, STRESS_MEASURES);
  const height = options.height === undefined ? undefined : checkPositive(caller, "height", options.height);
  const columns = names.map((name) => {
    if (name === undefined) return undefined;
    const unit = table.unitOf(name) ?? (height ? "GPa" : "N/m");
    if (!/Pa$|bar$|(\^3|³|3)$/.test(unit)) return table.numbers(name, "stress", "N/m", "optional");
    if (!height) table.refuse(`${name} is in ${unit}, so give the height of the cell in Å, as in { height: 15 }`);
    return table.numbers(name, "stress", "GPa", "optional").map((stress) => 0.1 * stress * height!);
  });
  const rows = given.map((strain, row) => {
    const stress = columns.map((column) => column?.[row] ?? NaN);
    if (strain[2] !== 0 && from !== "pk2" && stress.some(Number.isNaN))
      table.failAt(row, "under a shear, all three components of the stress are needed.");
    return { strain: strains[row], stress: toSecondPiola(stress, from, strain, measure) };
  });
  return { rows, title: table.title };
}

/** The points of the data on each of the five curves, by rising strain. */
export function curvesIn(
  rows: readonly SheetRow[],
): ((typeof SHEET_CURVES)[number] & { points: { strain: number; stress: number }[] })[] {
  return SHEET_CURVES.map((curve) => {
    const { direction } = curve.path;
    const points = rows.flatMap(({ strain, stress }) => {
      const amount = strain[direction.indexOf(1)];
      if (!stress || direction.some((value, k) => Math.abs(value * amount - strain[k]) > 1e-6)) return [];
      const known = (curve.curve === "biaxial" ? stress.slice(0, 2) : [stress[curve.component]]).filter(
        Number.isFinite,
      );
      return known.length === 0
        ? []
        : [{ strain: amount, stress: known.reduce((sum, value) => sum + value) / known.length }];
    });
    return {
      ...curve,
      points: points
        .sort((a, b) => a.strain - b.strain)
        .filter(({ strain }, k) => strain !== 0 || points[k - 1]?.strain !== 0),
    };
  });
}

/** A law is consistent with a curve if it is this near at every point, as a share of the largest stress in the data. */
const CONSISTENT = 0.05;

export function consistencyTable(
  rows: readonly SheetRow[],
  lawAlong: (direction: readonly number[], component: number) => { stressAt(strain: number): number; peak: Peak },
): Table {
  const curves = curvesIn(rows).filter(({ points }) => points.some(({ strain }) => strain !== 0));
  if (curves.length === 0)
    throw new RangeError("compare: the data have no stress on the zigzag, armchair or biaxial path.");
  const largest = curves.flatMap(({ points }) => points).reduce((most, { stress }) => Math.max(most, stress), 0);
  const found = curves.map(({ curve, path, component, points }) => {
    const { stressAt, peak } = lawAlong(path.direction, component);
    const top = points.reduce((best, point) => (point.stress > best.stress ? point : best));
    const misses = points.map(({ strain, stress }) => stress - stressAt(strain));
    return {
      curve,
      dataStress: top.stress,
      dataStrain: top.strain,
      lawThere: stressAt(top.strain),
      peakStress: peak.stress,
      peakStrain: peak.strain,
      rmsResidual: rootMeanSquare(misses),
      consistent: misses.every((miss) => Math.abs(miss) <= CONSISTENT * largest),
    };
  });
  return createTable(found, { units: { dataStress: "N/m", lawThere: "N/m", peakStress: "N/m", rmsResidual: "N/m" } });
}
