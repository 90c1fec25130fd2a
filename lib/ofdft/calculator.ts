import { BOHR, HARTREE } from "../core/constants.ts";
import type { Calculator, Need, Plan, Response } from "../model/model.ts";
import { multiplyRows, VOIGT_PAIRS } from "../numerics/matrix3.ts";
import { withProgress } from "../present/progress.ts";
import type { Geometry } from "../structure/find-pairs.ts";
import { periodicProjection } from "../structure/periodic-projection.ts";
import { isBare } from "./ions/ion.ts";
import type { Method, Problem, Solution } from "./solution.ts";

/** A method of solution in the library's units. */
export class OfdftCalculator implements Calculator {
  readonly warnings = new Set<string>();
  readonly resolution: NonNullable<Calculator["resolution"]>;
  /** The latest ground state. */
  solution: Solution | undefined;
  revision = 0;
  readonly problem: Problem;
  readonly #method: Method;

  constructor(problem: Problem, method: Method, plan: Plan = {}) {
    [this.problem, this.#method] = [problem, method];
    // A small strain puts small forces on the atoms, and what they do to the elastic constants is not small.
    const isStrained = plan.shear && !plan.motion;
    this.resolution = problem.ions.some(isBare)
      ? { force: 1e-2, stress: 0.05, energy: 1e-9 }
      : { force: isStrained ? 1e-4 : 2e-3, stress: 2e-3, energy: 1e-10 };
  }

  compute({ positions, cell }: Geometry, need: Need): Response {
    const { formula, pbc } = this.problem.structure;
    const geometry = { positions: positions.map((x) => x / BOHR), cell: cell?.map((x) => x / BOHR) };
    this.solution = undefined;
    const solution = (this.solution = withProgress(`Ground state of ${formula}`, (progress) =>
      this.#method(geometry, need, progress),
    ));
    if (solution.isRemade) this.revision++;
    if (solution.hasVacuum && this.problem.functional.kernels.some((term) => term.isForBulk))
      this.warnings.add(
        "These atoms have much vacuum around them, where the Wang-Teter functional fails: it overbinds atoms and surfaces. Trust it in dense crystals only.",
      );
    if (!pbc.includes(true) && solution.chemicalPotential > 0)
      this.warnings.add(
        "The chemical potential is positive: some electrons are unbound, and only the edge of the grid holds them.",
      );
    const energy = solution.energy * HARTREE;
    if (need === "energy")
      return { energy, forces: new Float64Array(positions.length), strainDerivative: new Float64Array(6) };
    const { forces, strainDerivative } = solution.derivatives(need === "stress");
    // Along open directions there is no stress.
    const projector = periodicProjection(cell, pbc);
    const inPeriods = multiplyRows(multiplyRows(projector, strainDerivative), projector);
    return {
      energy,
      forces: forces.map((force) => (force * HARTREE) / BOHR),
      strainDerivative: Float64Array.from(VOIGT_PAIRS, ([a, b]) => HARTREE * inPeriods[3 * a + b]),
    };
  }

  separatedEnergy(): number | undefined {
    const energy = this.solution?.separatedEnergy?.();
    return energy && energy * HARTREE;
  }
}
