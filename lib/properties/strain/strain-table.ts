// A user's table of strains, with energies or stresses, as paths through zero.
import { maxAbs } from "../../numerics/arrays.ts";
import { determinant3, invert3, matrixOfVoigtStress, multiplyRows, voigtOfStress } from "../../numerics/matrix3.ts";
import type { UserTable } from "../user-table.ts";
import { allSix, COMPONENTS, pulledBack, stretchOf, type Dimension, type StrainMeasure } from "./body.ts";
import type { SampledPath, Sample } from "./strain-path.ts";

/** The true stress, the second Piola-Kirchhoff stress, or the force over the unstrained section. */
export type StressMeasure = "cauchy" | "pk2" | "nominal";

export const STRESS_MEASURES: readonly StressMeasure[] = ["cauchy", "pk2", "nominal"];
export const STRAIN_MEASURES: readonly StrainMeasure[] = ["lagrangian", "linear"];

/** Rows lie on one path if their directions differ by less, which allows for strains that were printed. */
const SAME_DIRECTION = 5e-3;

export interface StrainRow {
  readonly strain: readonly number[];
  readonly energy?: number;
  readonly stress?: readonly number[];
}

/** The strain of each row. A component with no column is zero. */
export function strainsIn(table: UserTable, dimension: Dimension): number[][] {
  const names = table.componentColumns("strain");
  if (!names.some(Boolean))
    table.refuse(
      `it needs the strain in columns such as ${COMPONENTS[dimension].map((k) => `strain${k + 1}`).join(", ")}`,
    );
  const columns = names.map((name) => (name === undefined ? undefined : table.strains(name)));
  const stray = columns.findIndex((column, k) => !COMPONENTS[dimension].includes(k) && column?.some(Boolean));
  if (stray >= 0) table.refuse(`a sheet has no ${names[stray]}. Its shear is strain6`);
  return Array.from({ length: table.table.numRows() }, (_, row) =>
    COMPONENTS[dimension].map((k) => columns[k]?.[row] ?? 0),
  );
}

/** The second Piola-Kirchhoff stress of one in any measure. Without shear, a component that is NaN spoils no other. */
export function toSecondPiola(
  stress: readonly number[],
  from: StressMeasure,
  strain: readonly number[],
  measure: StrainMeasure,
): number[] {
  if (from === "pk2") return [...stress];
  const stretch = stretchOf(strain, measure);
  const hasShear = allSix(strain).slice(3).some(Boolean);
  const known = allSix(hasShear ? stress : stress.map((value) => value || 0));
  const converted = voigtOfStress(
    from === "cauchy"
      ? pulledBack(known, stretch).map((value) => value * determinant3(stretch))
      : multiplyRows(invert3(stretch), matrixOfVoigtStress(known)),
  );
  return COMPONENTS[stress.length === 6 ? 3 : 2].map((k, i) => (Number.isNaN(stress[i]) ? NaN : converted[k]));
}

/** Sorts rows into paths. The largest component of each direction is 1, and a row at zero strain belongs to all. */
export function pathsOfRows(rows: readonly StrainRow[]): SampledPath[] {
  const paths: { name: string; direction: number[]; samples: Sample[] }[] = [];
  const bySize = rows.toSorted((a, b) => maxAbs(b.strain) - maxAbs(a.strain));
  for (const { strain, energy, stress } of bySize) {
    const size = maxAbs(strain);
    const amountAlong = (direction: number[]): number => strain[direction.indexOf(1)];
    const own = paths.filter(({ direction }) =>
      direction.every((value, k) => Math.abs(value * amountAlong(direction) - strain[k]) <= SAME_DIRECTION * size),
    );
    if (own.length === 0 && size > 0) {
      const leading = strain.find((value) => Math.abs(value) === size)!;
      const direction = strain.map((value) => value / leading + 0);
      own.push({ name: `(${direction.map((value) => Number(value.toFixed(3))).join(", ")})`, direction, samples: [] });
      paths.push(own[0]);
    }
    for (const { direction, samples } of size > 0 ? own.slice(0, 1) : own) {
      const amount = amountAlong(direction) + 0;
      // Tables often repeat the unstrained cell for each path.
      if (size > 0 || samples.at(-1)!.amount !== 0) samples.push({ amount, energy, stress });
    }
  }
  for (const { samples } of paths) samples.sort((a, b) => a.amount - b.amount);
  return paths;
}
