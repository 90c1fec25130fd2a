// Which strained cells the law of a sheet needs, and the law from their results.
import { checkBoolean, checkNumbers } from "../../core/checks.ts";
import { checkChoice, type Choice } from "../../core/options.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { transposed } from "../../numerics/linear-fit.ts";
import type { Chart } from "../../present/chart.ts";
import { createTable, unitsOf, type Table } from "../../present/table.ts";
import { rotated } from "../../structure/edits.ts";
import { Structure } from "../../structure/structure.ts";
import { SYMMETRY_OPTIONS, type SymmetryOptions } from "../../structure/symmetry/find-group.ts";
import { classifySheet } from "../../structure/symmetry/sheet-lattice.ts";
import { isMirrorInPlane } from "../elastic/elastic-symmetry.ts";
import type { ElasticMethod } from "../elastic/strain-sets.ts";
import type { Body } from "../strain/body.ts";
import { findKink } from "../strain/plateau.ts";
import { sampleTable, type SampledPath, type StrainPlan } from "../strain/strain-path.ts";
import { fitRows, type SheetFit, type SheetFitOptions } from "./fit-sheet.ts";
import { SHEET_PATHS } from "./polynomial.ts";
import { energyChart } from "./sheet-view.ts";

export interface SheetPlanOptions extends SymmetryOptions {
  /** The Lagrangian strains along each path. Default: 0.01 to 0.24 in steps of 0.01, or for DFT of 0.02. */
  strains?: ArrayLike<number>;
  /** Fits the `"stress"` (default) on three paths, or the `"energy"` on five. */
  method?: Choice<ElasticMethod>;
  /** Relaxes the atoms at each strain. Default true. */
  relaxAtoms?: boolean;
}

export const SHEET_PLAN_OPTIONS = ["strains", "method", "relaxAtoms", ...SYMMETRY_OPTIONS] as const;

export interface SheetElasticity extends SheetFit {
  /** The unstrained sheet, with zigzag along x and its normal along z. */
  readonly structure: Structure;
  /**
   * A row a strained cell: `path`, `amount`, the strain, `energy`, the second Piola-Kirchhoff stress, `strainEnergy` for each
   * atom, and `shift`, the relaxation of the sublattices against each other.
   */
  readonly points: Table;
  /** The strain energy along each path. */
  plotEnergy(): Chart;
}

/** Energies give one equation a path, and the fifth order has five constants. */
const ENERGY_PATHS = [
  ...SHEET_PATHS,
  { name: "mostly-zigzag", direction: [1, 0.5, 0] },
  { name: "mostly-armchair", direction: [0.5, 1, 0] },
];

export function sheetPlan(
  caller: string,
  options: SheetPlanOptions,
  isCostly: boolean,
): { plan: StrainPlan; method: ElasticMethod; relaxAtoms: boolean } {
  const method = checkChoice(caller, "method", options.method ?? "stress", ["stress", "energy"]);
  const usual = Array.from({ length: isCostly ? 12 : 24 }, (_, k) => (k + 1) / (isCostly ? 50 : 100));
  const strains = Array.from(
    checkNumbers(caller, "strains", options.strains ?? usual),
    (strain) => Number(strain.toFixed(12)) + 0,
  );
  const amounts = [...new Set([0, ...strains])].sort((a, b) => a - b);
  if (amounts.length < 2 || amounts[0] <= -0.5 || amounts.at(-1)! >= 1)
    throw new RangeError(`${caller}: strains must be fractions between −0.5 and 1, such as linspace(0, 0.24, 13).`);
  return {
    plan: { paths: method === "stress" ? SHEET_PATHS : ENERGY_PATHS, amounts, measure: "lagrangian" },
    method,
    relaxAtoms: checkBoolean(caller, "relaxAtoms", options.relaxAtoms ?? true),
  };
}

/** The same cell, turned so that the sheet lies in the xy plane with its shortest lattice vector, the zigzag, along x. */
export function alignedSheet(
  caller: string,
  structure: Structure,
  { tolerance, distinguish }: SymmetryOptions,
): { sheet: Structure; warnings: string[] } {
  const { lattice, frame, rotations, warnings } = classifySheet(caller, structure, { tolerance, distinguish });
  if (lattice !== "hexagonal")
    throw new RangeError(
      `${caller}: the law is that of a hexagonal sheet, but ${structure.formula} is ${lattice}. Raise the tolerance if it is nearly hexagonal, or use elasticConstants.`,
    );
  const chiral = "The sheet has no mirror line, so it has terms of third and higher order that the law lacks.";
  return {
    sheet: new Structure(rotated(structure.data, frame)),
    warnings: [...warnings, ...(rotations.some(isMirrorInPlane) ? [] : [chiral])],
  };
}

export interface SheetMeasurements {
  readonly subject: string;
  readonly body: Body;
  readonly method: ElasticMethod;
  readonly paths: readonly SampledPath[];
  readonly warnings: readonly string[];
}

function kinksIn({ paths }: SheetMeasurements, stiffness: number): string[] {
  return paths.flatMap(({ name, samples }) => {
    const known = samples.filter(({ stress }) => stress);
    const kink =
      known.length > 0
        ? findKink(
            known.map(({ amount }) => amount),
            transposed(known.map(({ stress }) => stress!)),
            1,
            5 * stiffness,
          )
        : undefined;
    return kink === undefined
      ? []
      : [
          `There is a kink in the ${name} path near the strain ${Number(kink.toPrecision(2))}: a cutoff is crossed, or a bond breaks. End the strains before it.`,
        ];
  });
}

export function analyzeSheet(
  caller: string,
  measurements: SheetMeasurements,
  options: SheetFitOptions,
): SheetElasticity {
  const { subject, body, method, paths, warnings } = measurements;
  if (method === "energy" && options.fit === "two-step")
    throw new RangeError(`${caller}: the two-step fit is of stresses, not of energies.`);
  const samples = paths.flatMap(({ direction, samples }) =>
    samples.map((sample) => ({ ...sample, strain: direction.map((value) => value * sample.amount + 0) })),
  );
  const rows = samples.map(({ strain, stress, energy }) =>
    method === "stress" ? { strain, stress } : { strain, energy: energy && energy * body.density },
  );
  const fit = fitRows(caller, subject, rows, options, warnings);
  const origin = samples.find(({ amount }) => amount === 0);
  const residual = maxAbs(origin?.stress ?? []);
  if (residual > 1e-3 * Math.abs(fit.constants.C11))
    fit.warnings.push(
      `The unstrained sheet is under a stress of ${Number(residual.toPrecision(2))} N/m, which the law cannot describe. Relax its cell first.`,
    );
  fit.warnings.push(...kinksIn(measurements, fit.constants.C11));
  const table = sampleTable(paths, 2);
  const strainEnergy = samples.map(
    ({ energy }) => ((energy ?? NaN) - (origin?.energy ?? NaN)) / body.structure.atomCount,
  );
  const points = createTable(table.assign({ strainEnergy, shift: samples.map(({ shift }) => shift ?? NaN) }), {
    units: { ...unitsOf(table), strainEnergy: "eV/atom", shift: "Å" },
  });
  return Object.assign(fit, { structure: body.structure, points, plotEnergy: () => energyChart(points) });
}
