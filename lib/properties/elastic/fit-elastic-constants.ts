import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import type { TableData } from "../../present/table.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import { bodyOf, COMPONENTS, STRESS_UNITS, type Body, type StrainMeasure } from "../strain/body.ts";
import { checkPlateauOptions, type PlateauOptions } from "../strain/plateau.ts";
import {
  pathsOfRows,
  STRAIN_MEASURES,
  strainsIn,
  STRESS_MEASURES,
  toSecondPiola,
  type StressMeasure,
} from "../strain/strain-table.ts";
import { UserTable } from "../user-table.ts";
import { analyze, type ElasticConstants } from "./analysis.ts";
import { BODY_OPTIONS, checkBodyOptions, type ElasticBodyOptions } from "./elastic-plan.ts";
import { elasticSymmetry } from "./elastic-symmetry.ts";
import type { ElasticMethod } from "./strain-sets.ts";

export interface FitElasticOptions extends ElasticBodyOptions, PlateauOptions {
  /** By default the `"stress"` if every row has all its components, and else the `"energy"`. */
  method?: Choice<ElasticMethod>;
  /** Default `"lagrangian"`; `"linear"` is F − I. They differ only under a residual stress. */
  strainMeasure?: Choice<StrainMeasure>;
  /** Default `"cauchy"`, the stress that programs print, but with tension positive. */
  stressMeasure?: Choice<StressMeasure>;
}

/** Each row's stress. That of a sheet may be in a unit of pressure, over the height of the cell. */
function stressesIn(table: UserTable, { dimension, structure, size }: Body): number[][] | undefined {
  const names = COMPONENTS[dimension].map((k) => table.componentColumns("stress")[k]);
  if (names.includes(undefined)) return undefined;
  const columns = (names as string[]).map((name) =>
    dimension === 2 && /Pa$|bar$/.test(table.unitOf(name) ?? "")
      ? table.numbers(name, "stress", "GPa", "optional").map((value) => (0.1 * value * structure.volume) / size)
      : table.numbers(name, "stress", STRESS_UNITS[dimension], "optional"),
  );
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}

/**
 * The elastic constants from your own table, made by any program. A row has a strain of the unstrained `structure`, in its
 * frame, as `strain1` to `strain6` with engineering shears, and the cell's `energy` or `stress1` to `stress6`. Strains
 * with no column are zero. Any strains will do that lie on lines through zero and determine the constants of the class.
 *
 * @example
 * fitElasticConstants("strains.csv", readStructure("POSCAR")).constants;
 */
export function fitElasticConstants(
  data: TableData | string,
  structure: Structure,
  options: FitElasticOptions = {},
): ElasticConstants {
  const caller = "fitElasticConstants";
  checkStructure(`${caller}: after the data`, structure);
  checkOptions(caller, options, ["method", "strainMeasure", "stressMeasure", "order", "window", ...BODY_OPTIONS]);
  checkBodyOptions(caller, options);
  const strainMeasure = checkChoice(caller, "strainMeasure", options.strainMeasure ?? "lagrangian", STRAIN_MEASURES);
  const stressMeasure = checkChoice(caller, "stressMeasure", options.stressMeasure ?? "cauchy", STRESS_MEASURES);
  const [table, body] = [new UserTable(caller, data), bodyOf(caller, structure, options.dimension)];
  const [strains, stresses, energyName] = [
    strainsIn(table, body.dimension),
    stressesIn(table, body),
    table.energyColumn(),
  ];
  const isWhole = (row: number): boolean => stresses?.[row].every(Number.isFinite) ?? false;
  const usual = stresses && (!energyName || strains.every((_, row) => isWhole(row))) ? "stress" : "energy";
  const method = checkChoice(caller, "method", options.method ?? usual, ["stress", "energy"]);
  checkPlateauOptions(caller, options, method === "stress" ? 1 : 2);
  if (!(method === "stress" ? stresses : energyName))
    table.refuse(
      `it needs a column energy, or all of ${COMPONENTS[body.dimension].map((k) => `stress${k + 1}`).join(", ")}`,
    );
  const energies =
    energyName === undefined
      ? undefined
      : table.numbers(energyName, "energy", "eV", method === "energy" ? undefined : "optional");
  const rows = strains.map((strain, row) => {
    if (method === "stress" && !isWhole(row)) table.failAt(row, "a component of the stress is missing.");
    const energy = (energies?.[row] ?? NaN) * (energyName && table.isPerAtom(energyName) ? structure.atomCount : 1);
    return {
      strain,
      energy: Number.isNaN(energy) ? undefined : energy,
      stress: isWhole(row) ? toSecondPiola(stresses![row], stressMeasure, strain, strainMeasure) : undefined,
    };
  });
  const symmetry = elasticSymmetry(caller, body, options);
  const subject = `${structure.formula} from ${table.title}`;
  return analyze(caller, { subject, body, symmetry, method, paths: pathsOfRows(rows), warnings: [] }, options);
}
