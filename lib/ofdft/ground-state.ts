import { BOHR, HARTREE } from "../core/constants.ts";
import type { PlaneOptions } from "../fields/plane.ts";
import { scalarField, type ScalarField, type SliceOptions } from "../fields/scalar-field.ts";
import { evaluateWith, type Evaluation } from "../model/evaluate.ts";
import { checkModel } from "../model/model.ts";
import type { Chart } from "../present/index.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";
import { convergenceChart, describeGroundState, meshChart } from "./ground-state-view.ts";
import { isBare } from "./ions/ion.ts";
import type { OfdftModel } from "./ofdft.ts";
import type { Problem, Solution } from "./solution.ts";

/** The density of the electrons that are computed, in 1/Å³. */
export interface ElectronDensity extends ScalarField {
  /** The number of electrons. */
  readonly integral: number;
}

/** Whether a stationary density is a minimum of the energy. */
export interface MinimumTest {
  /** The lowest curvature of the energy in √ρ at a fixed number of electrons, with the response of the potential. In eV. */
  readonly lowestEigenvalue: number;
  /** A ground state's √ρ has no nodes. */
  readonly hasOneSign: boolean;
  readonly isMinimum: boolean;
}

/** What `evaluate` gives, and the electrons. */
export interface GroundState extends Evaluation {
  /** The energy of each term by its name, in eV. They sum to `energy`. */
  readonly parts: Readonly<Record<string, number>>;
  /** What the part `electrostatic` is made of, in eV. In a crystal they are Ewald's; a slab or a wire has none. */
  readonly coulombParts:
    { readonly hartree: number; readonly electronIon: number; readonly ionIon: number } | undefined;
  /** δE/δρ, in eV: from the vacuum level for a cluster, and from an arbitrary zero in a periodic cell. */
  readonly chemicalPotential: number;
  readonly density: ElectronDensity;
  /** The energy of an electron in the field of the ions and the other electrons, in eV. */
  readonly potential: ScalarField;
  /** The grid that was used: its kind, its nodes along each axis (of tetrahedra, in all), and how many mirror planes it used. */
  readonly grid: { readonly discretization: string; readonly shape: readonly number[]; readonly mirrors: number };
  readonly iterations: number;
  /** How often the energy and its gradient were computed. */
  readonly evaluations: number;
  /**
   * A row an iteration: `iteration`, `energy`, and `excess`, the estimated distance from the minimum. The staggered solvers add
   * `solver`, `innerSteps`, `penalty` and `chargeError`.
   */
  readonly convergence: Table;
  /** A slice through the density. */
  plot(options?: SliceOptions & { log?: boolean }): Chart;
  /** The excess energy against the iterations. */
  plotConvergence(): Chart;
  /** A cut through the elements, with the atoms in it. */
  plotMesh(options?: PlaneOptions): Chart;
  /** On tetrahedra: tests that the solver stopped at a minimum, and not at a saddle. */
  testMinimum(): MinimumTest;
}

export function checkOfdftModel(caller: string, model: OfdftModel): void {
  checkModel(caller, model);
  if (model.kind !== "ofdft")
    throw new TypeError(`${caller}: ${model.name} has no electrons. Give a model from ofdft(), or use evaluate.`);
}

function fieldsOf(
  { structure, ions, electronCount }: Problem,
  { densityAt, potentialAt }: Solution,
): Pick<GroundState, "density" | "potential"> {
  const isPeaked = ions.some(isBare);
  const shared = { structure, isPeaked, margin: isPeaked ? 2 : 3 };
  const inBohr = (point: ArrayLike<number>): number[] => [point[0] / BOHR, point[1] / BOHR, point[2] / BOHR];
  const medianOf = (values: Float64Array): number => values.toSorted()[values.length >> 1];
  const density = scalarField({
    ...{ ...shared, name: "density", title: "Electron density", unit: "1/Å^3", atomicUnit: BOHR ** -3 },
    valueAt: (point) => densityAt(inBohr(point)) / BOHR ** 3,
    usualLevel: (values) =>
      structure.pbc.includes(false)
        ? Math.min(0.05, values.toSorted().at(-1)! / 2)
        : values.toSorted()[values.length >> 2],
  });
  const potential = scalarField({
    ...{
      ...shared,
      name: "potential",
      title: "Electrostatic potential",
      unit: "eV",
      atomicUnit: HARTREE,
      isPeaked: false,
    },
    valueAt: (point) => HARTREE * potentialAt(inBohr(point)),
    usualLevel: medianOf,
  });
  return { density: { ...density, integral: electronCount }, potential };
}

function testMinimum(test: Solution["testMinimum"]): MinimumTest {
  if (!test)
    throw new RangeError(
      'testMinimum: this needs the discretization "tetrahedra", whose Newton solver may stop at a saddle. The others only go downhill.',
    );
  const { lowestEigenvalue, hasOneSign } = test();
  return { lowestEigenvalue: lowestEigenvalue * HARTREE, hasOneSign, isMinimum: hasOneSign && lowestEigenvalue > 0 };
}

/**
 * The electronic ground state at fixed ions: energy, forces and stress as from `evaluate`, with the parts of the energy,
 * the density and the potential. It throws if the density does not converge.
 *
 * @example
 * groundState(bulk("Al", { cubic: true }), ofdft()).density.plot({ normal: "z", at: 0 });
 */
export function groundState(structure: Structure, model: OfdftModel): GroundState {
  checkStructure("groundState", structure);
  checkOfdftModel("groundState", model);
  const calculator = model.prepare(structure);
  const evaluation = evaluateWith(structure, calculator);
  const state = stateOf(evaluation, calculator.problem, calculator.solution!);
  return asResult(state, () => describeGroundState(state, structure, model));
}

function stateOf(evaluation: Evaluation, problem: Problem, solution: Solution): GroundState {
  const { history, parts, meshLines, testMinimum: test } = solution;
  const [{ density, potential }, coulomb] = [fieldsOf(problem, solution), solution.coulombParts()];
  const hartree = problem.functional.hasHartree ? (coulomb?.hartree ?? 0) : 0;
  const rows = history.map((row, iteration) => ({
    iteration,
    ...row,
    energy: row.energy * HARTREE,
    excess: row.excess * HARTREE,
  }));
  const convergence = createTable(rows, { units: { energy: "eV", excess: "eV" } });
  return {
    ...evaluation,
    parts: Object.fromEntries([...parts].map(([name, part]) => [name, part * HARTREE])),
    coulombParts: coulomb && {
      hartree: HARTREE * hartree,
      electronIon: HARTREE * (parts.get("electrostatic")! - hartree - coulomb.ionIon),
      ionIon: HARTREE * coulomb.ionIon,
    },
    chemicalPotential: solution.chemicalPotential * HARTREE,
    density,
    potential,
    grid: solution.grid,
    iterations: history.length - 1,
    evaluations: solution.evaluations,
    convergence,
    plot: density.plot,
    plotConvergence: () => convergenceChart(convergence, problem.structure),
    plotMesh: (options = {}) => meshChart(problem.structure, meshLines, options),
    testMinimum: () => testMinimum(test),
  };
}
