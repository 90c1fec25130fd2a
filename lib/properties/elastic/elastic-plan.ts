// Which strained cells the elastic constants need.
import { checkBoolean, checkInteger, checkPositive } from "../../core/checks.ts";
import { checkChoice, type Choice } from "../../core/options.ts";
import { SYMMETRY_OPTIONS } from "../../structure/symmetry/find-group.ts";
import { isOnePlane, type Body, type Dimension } from "../strain/body.ts";
import type { StrainPlan } from "../strain/strain-path.ts";
import type { ElasticSymmetry, ElasticSymmetryOptions } from "./elastic-symmetry.ts";
import { strainSet, type ElasticMethod, type StrainSetName } from "./strain-sets.ts";

export interface ElasticBodyOptions extends ElasticSymmetryOptions {
  /** 2 for a sheet, 3 for a crystal. By default it is a sheet if one direction is open or has 7 Å of vacuum. */
  dimension?: Dimension;
}

export interface ElasticPlanOptions extends ElasticBodyOptions {
  /** Fits the `"stress"` (default; fewer cells) or the `"energy"` (default with VASPKIT's strains). */
  method?: Choice<ElasticMethod>;
  /** The Lagrangian strains of ElaStic, `"elastic"` (default), or the linear ones of `"vaspkit"`. */
  strainSet?: Choice<StrainSetName>;
  /** The largest strain. Default 0.0005; for DFT 0.01 by stress and 0.02 by energy; 0.02 with VASPKIT's strains. */
  strain?: number;
  /** The odd number of cells along each deformation. Default 9, or 7 for the stress of DFT. */
  points?: number;
  /** Relaxes the atoms in each strained cell. Default true. */
  relaxAtoms?: boolean;
}

export const BODY_OPTIONS = ["symmetry", ...SYMMETRY_OPTIONS, "dimension"] as const;
export const PLAN_OPTIONS = ["method", "strainSet", "strain", "points", "relaxAtoms", ...BODY_OPTIONS] as const;

export function checkBodyOptions(caller: string, { symmetry = true, dimension = 3 }: ElasticBodyOptions): void {
  checkBoolean(caller, "symmetry", symmetry);
  checkInteger(caller, "dimension", dimension, 2, 3);
}

/**
 * Fixed atoms, as a relaxation may leave them in a CONTCAR, stiffen a crystal and may break its symmetry. To hold one
 * plane of atoms flat does neither.
 */
export function fixedAtomWarnings(body: Body, relaxAtoms: boolean): string[] {
  const fixed = relaxAtoms ? body.structure.data.columns.get("fixed")?.values : undefined;
  const axes = fixed && isOnePlane(body) ? 2 : 3;
  return fixed?.some((isFixed, k) => isFixed && k % 3 < axes)
    ? [
        "Some atoms are fixed, so they follow the strain and do not relax. To free them, use with({ columns: { fixed: null } }).",
      ]
    : [];
}

export interface ElasticRecipe {
  readonly method: ElasticMethod;
  readonly relaxAtoms: boolean;
  planFor(symmetry: ElasticSymmetry): StrainPlan;
}

/** @param isNoisy Whether the model iterates, and so needs larger strains, and fewer. */
export function elasticRecipe(caller: string, options: ElasticPlanOptions, isNoisy: boolean): ElasticRecipe {
  checkBodyOptions(caller, options);
  const set = checkChoice(caller, "strainSet", options.strainSet ?? "elastic", ["elastic", "vaspkit"]);
  const method = checkChoice(caller, "method", options.method ?? (set === "vaspkit" ? "energy" : "stress"), [
    "stress",
    "energy",
  ]);
  const usual = set === "vaspkit" || (isNoisy && method === "energy") ? [0.02, 9] : isNoisy ? [0.01, 7] : [0.0005, 9];
  const strain = checkPositive(caller, "strain", options.strain ?? usual[0]);
  if (strain > 0.2) throw new RangeError(`${caller}: strain is a small fraction, such as 0.005, but got ${strain}.`);
  const points = checkInteger(caller, "points", options.points ?? usual[1], 3, 201);
  if (points % 2 === 0)
    throw new RangeError(`${caller}: points must be odd, so that zero is among the strains, but got ${points}.`);
  const amounts = Array.from({ length: points }, (_, k) => (strain * (2 * k + 1 - points)) / (points - 1));
  return {
    method,
    relaxAtoms: checkBoolean(caller, "relaxAtoms", options.relaxAtoms ?? true),
    planFor: (symmetry) => ({
      paths: strainSet(symmetry, method, set),
      amounts,
      measure: set === "vaspkit" ? "linear" : "lagrangian",
    }),
  };
}
