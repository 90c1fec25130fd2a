import { checkBoolean } from "../core/checks.ts";
import { GPA_PER_EV_PER_A3 } from "../core/constants.ts";
import { checkOptions } from "../core/options.ts";
import { maxRowNorm } from "../numerics/arrays.ts";
import { rowsOf3, VOIGT_NAMES, type Vector3 } from "../numerics/matrix3.ts";
import type { Chart } from "../present/index.ts";
import { asResult } from "../present/result.ts";
import { withUnits, type Table } from "../present/table.ts";
import { columnRows } from "../structure/columns.ts";
import { atomTable } from "../structure/structure-table.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";
import { evaluationFacts, forceChart } from "./evaluation-view.ts";
import { checkModel, type Calculator, type Model } from "./model.ts";

/** Six components in the order xx yy zz yz xz xy. */
export type Voigt = readonly [number, number, number, number, number, number];

/** A structure's energy, forces and stress. */
export interface Evaluation {
  /** Of the whole structure, in eV. */
  readonly energy: number;
  /** In eV. */
  readonly energyPerAtom: number;
  /** A row `[fx, fy, fz]` an atom, in eV/Å. */
  readonly forces: readonly Vector3[];
  /** The largest force on an atom, in eV/Å. */
  readonly maxForce: number;
  /** In GPa, tension positive, over the volume of the whole cell. Zero for a structure with no periodic direction. */
  readonly stress: Voigt;
  /** Minus the mean normal stress, in GPa. */
  readonly pressure: number;
  /** With `perAtom`: each atom's share of the energy, in eV. */
  readonly siteEnergies?: readonly number[];
  /** With `perAtom`: each atom's share of the stress times the volume, in eV, tension positive. */
  readonly virials?: readonly Voigt[];
  /** A row an atom, with its position and force, and with `perAtom`, its `energy` and `virial`. */
  readonly table: Table;
  readonly warnings: string[];
  /** The force on each atom. */
  plot(): Chart;
}

export interface EvaluateOptions {
  /** Also gives `siteEnergies` and `virials`. Default false. */
  perAtom?: boolean;
}

/** Runs a calculator on a structure, and puts its response in public units. */
export function evaluateWith(structure: Structure, calculator: Calculator, perAtom = false): Evaluation {
  const isPeriodic = structure.pbc.includes(true);
  const response = calculator.compute(structure.data, perAtom ? "atoms" : isPeriodic ? "stress" : "forces");
  const { siteEnergies, virials } = response;
  if (perAtom && !(siteEnergies && virials))
    throw new RangeError("evaluate: this model has no energies of single atoms. Leave perAtom out.");
  const forces = response.forces.slice();
  const toStress = GPA_PER_EV_PER_A3 / structure.volume;
  const stress = [0, 1, 2, 3, 4, 5].map((k) => (isPeriodic ? toStress * response.strainDerivative[k] : 0));
  let forceRows: readonly Vector3[] | undefined;
  const evaluation: Evaluation = {
    energy: response.energy,
    energyPerAtom: response.energy / structure.atomCount,
    get forces() {
      return (forceRows ??= rowsOf3(forces));
    },
    maxForce: maxRowNorm(forces),
    stress: stress as unknown as Voigt,
    pressure: 0 - (stress[0] + stress[1] + stress[2]) / 3,
    get table() {
      const table = atomTable({ ...structure.data, columns: new Map([["forces", { width: 3, values: forces }]]) });
      if (!perAtom) return table;
      const components = VOIGT_NAMES.map((name, k) => [
        `virial_${name}`,
        siteEnergies!.map((_, atom) => virials![6 * atom + k]),
      ]);
      const columns = { energy: siteEnergies, ...Object.fromEntries(components) };
      return withUnits(table.assign(columns), Object.fromEntries(Object.keys(columns).map((name) => [name, "eV"])));
    },
    warnings: [...calculator.warnings],
    plot: () => forceChart(structure, evaluation),
  };
  if (!perAtom) return evaluation;
  return Object.assign(evaluation, {
    siteEnergies: [...siteEnergies!],
    virials: columnRows({ width: 6, values: virials! }),
  });
}

/**
 * The energy (eV), forces (eV/Å) and stress (GPa) of a structure under any model.
 *
 * @example
 * evaluate(bulk("Al"), builtinPotential("ercolessi-adams")).energy;
 */
export function evaluate(structure: Structure, model: Model, options: EvaluateOptions = {}): Evaluation {
  checkStructure("evaluate", structure);
  checkModel("evaluate", model);
  checkOptions("evaluate", options, ["perAtom"]);
  const evaluation = evaluateWith(
    structure,
    model.prepare(structure),
    checkBoolean("evaluate", "perAtom", options.perAtom ?? false),
  );
  return asResult(evaluation, () => ({
    title: `${structure.formula} with ${model.name}`,
    facts: evaluationFacts(structure, evaluation),
    table: evaluation.table,
  }));
}
