import { GPA_PER_EV_PER_A3 } from "../core/constants.ts";
import { maxRowNorm } from "../numerics/arrays.ts";
import { rowsOf3, type Vector3 } from "../numerics/matrix3.ts";
import type { Chart } from "../present/index.ts";
import { asResult } from "../present/result.ts";
import type { Table } from "../present/table.ts";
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
  /** A row an atom, with its position and force. */
  readonly table: Table;
  readonly warnings: string[];
  /** The force on each atom. */
  plot(): Chart;
}

/** Runs a calculator on a structure, and puts its response in public units. */
export function evaluateWith(structure: Structure, calculator: Calculator): Evaluation {
  const isPeriodic = structure.pbc.includes(true);
  const response = calculator.compute(structure.data, isPeriodic ? "stress" : "forces");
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
      return atomTable({ ...structure.data, columns: new Map([["forces", { width: 3, values: forces }]]) });
    },
    warnings: [...calculator.warnings],
    plot: () => forceChart(structure, evaluation),
  };
  return evaluation;
}

/**
 * The energy (eV), forces (eV/Å) and stress (GPa) of a structure under any model.
 *
 * @example
 * evaluate(bulk("Al"), builtinPotential("ercolessi-adams")).energy;
 */
export function evaluate(structure: Structure, model: Model): Evaluation {
  checkStructure("evaluate", structure);
  checkModel("evaluate", model);
  const evaluation = evaluateWith(structure, model.prepare(structure));
  return asResult(evaluation, () => ({
    title: `${structure.formula} with ${model.name}`,
    facts: evaluationFacts(structure, evaluation),
    table: evaluation.table,
  }));
}
