import { checkBoolean, checkInteger, checkPositive } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { evaluateWith, type Voigt } from "../model/evaluate.ts";
import { checkModel, type Calculator, type Model } from "../model/model.ts";
import { minimizeLbfgs } from "../numerics/lbfgs.ts";
import type { Vector3 } from "../numerics/matrix3.ts";
import type { Chart } from "../present/index.ts";
import { withProgress } from "../present/progress.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";
import { AtomicEnergy, type CellFreedom } from "./atomic-energy.ts";
import { describeRelaxation, relaxationChart } from "./relaxation-view.ts";

export interface RelaxOptions {
  /** Also relaxes the cell, to zero stress along its periodic directions. Default false. */
  relaxCell?: boolean;
  /** The largest force that may remain, in eV/Å. Default 1e-4, or for DFT 2e-3. */
  forceTolerance?: number;
  /** The largest stress that may remain with `relaxCell`, in GPa. Default 1e-4, or for DFT 2e-3. */
  stressTolerance?: number;
  /** Default 2000. */
  maxSteps?: number;
}

export interface Relaxation {
  /** The relaxed structure, with all its columns. */
  readonly structure: Structure;
  /** In eV. */
  readonly energy: number;
  /** Whether the tolerances were met. If not, `warnings` says why. */
  readonly converged: boolean;
  readonly steps: number;
  /** A row an atom, in eV/Å; those on fixed atoms are their reactions. */
  readonly forces: readonly Vector3[];
  /** The largest force that was free to relax, in eV/Å. */
  readonly maxForce: number;
  /** In GPa, tension positive, in the order xx yy zz yz xz xy. */
  readonly stress: Voigt;
  /** A row a step: `step`, `energy`, `maxForce`, and with `relaxCell`, `maxStress`. */
  readonly table: Table;
  readonly warnings: string[];
  /** Energy and force against step. */
  plot(): Chart;
}

/** The most that a coordinate moves in one step, in Å. */
const MAX_MOVE = 0.2;
/** The first step's guess of a bond's compliance, in Å²/eV. */
const INITIAL_COMPLIANCE = 0.05;

/** `relax` with a calculator that the caller keeps, and checked options. */
export function relaxWith(
  structure: Structure,
  calculator: Calculator,
  freedom: CellFreedom,
  options: RelaxOptions = {},
): Relaxation {
  const { resolution } = calculator;
  const {
    forceTolerance = resolution?.force ?? 1e-4,
    stressTolerance = resolution?.stress ?? 1e-4,
    maxSteps = 2000,
  } = options;
  const energy = new AtomicEnergy(structure, calculator, freedom);
  const history: { step: number; energy: number; maxForce: number; maxStress?: number }[] = [];
  const historyTable = (): Table =>
    createTable(history, {
      units: { energy: "eV", maxForce: "eV/Å", ...(freedom !== "fixed" && { maxStress: "GPa" }) },
    });
  const structureAt = (x: Float64Array): Structure => structure.with({ ...energy.geometryAt(x) });

  const minimum = withProgress(`Relaxing ${structure.formula}`, (progress) => {
    const accepted = energy.initialPoint();
    progress.keep(() => ({
      structure: structureAt(accepted),
      energy: history.at(-1)?.energy,
      converged: false,
      table: historyTable(),
    }));
    let worst = 1;
    return minimizeLbfgs(energy, energy.initialPoint(), {
      maxSteps,
      maxChange: MAX_MOVE,
      initialScale: INITIAL_COMPLIANCE,
      relativeNoise: resolution?.energy,
      isConverged({ x, value, steps }) {
        const { maxForce, maxStress } = energy;
        accepted.set(x);
        history[steps] = { step: steps, energy: value, maxForce, ...(freedom !== "fixed" && { maxStress }) };
        const excess = Math.max(maxForce / forceTolerance, maxStress / stressTolerance);
        worst = Math.max(worst, excess);
        if (excess > 1)
          progress.update(
            1 - Math.log(excess) / Math.log(worst),
            `step ${steps}, force ${maxForce.toExponential(1)} eV/Å`,
          );
        return excess <= 1;
      },
    });
  });

  const relaxed = structureAt(minimum.x);
  const evaluation = evaluateWith(relaxed, calculator);
  const { maxForce, maxStress } = energy;
  const { warnings } = evaluation;
  if (minimum.outcome !== "converged") {
    const left = `a force of ${maxForce.toPrecision(2)} eV/Å${freedom === "fixed" ? "" : ` and a stress of ${maxStress.toPrecision(2)} GPa`}`;
    warnings.push(
      minimum.outcome === "maxSteps"
        ? `Not converged: ${left} remained after ${maxSteps} steps. Raise maxSteps, or relax the result again.`
        : `Not converged: no step lowers the energy, though ${left} remained. The energy may jump or kink at a cutoff; use a smoother model or a wider tolerance.`,
    );
  }
  const relaxation: Relaxation = {
    structure: relaxed,
    energy: evaluation.energy,
    converged: minimum.outcome === "converged",
    steps: minimum.steps,
    get forces() {
      return evaluation.forces;
    },
    maxForce,
    stress: evaluation.stress,
    get table() {
      return historyTable();
    },
    warnings,
    plot: () => relaxationChart(relaxation),
  };
  return relaxation;
}

/**
 * Moves the atoms, and on request the cell, down to the nearest point of zero force, by L-BFGS. Directions marked in
 * the structure's `fixed` column stay. Symmetry is never broken, so displace the atoms a little to leave a saddle.
 *
 * @example
 * relax(bulk("Al"), builtinPotential("ercolessi-adams"), { relaxCell: true }).structure;
 */
export function relax(structure: Structure, model: Model, options: RelaxOptions = {}): Relaxation {
  checkStructure("relax", structure);
  checkModel("relax", model);
  checkOptions("relax", options, ["relaxCell", "forceTolerance", "stressTolerance", "maxSteps"]);
  const relaxCell = checkBoolean("relax", "relaxCell", options.relaxCell ?? false);
  if (relaxCell && !structure.pbc.includes(true))
    throw new RangeError("relax: relaxCell needs a periodic direction, and this structure has none.");
  checkPositive("relax", "forceTolerance", options.forceTolerance ?? 1);
  checkPositive("relax", "stressTolerance", options.stressTolerance ?? 1);
  checkInteger("relax", "maxSteps", options.maxSteps ?? 0, 0);
  const calculator = model.prepare(structure, { motion: true, shear: relaxCell });
  const relaxation = relaxWith(structure, calculator, relaxCell ? "free" : "fixed", options);
  return asResult(relaxation, () => describeRelaxation(relaxation, structure, model));
}
