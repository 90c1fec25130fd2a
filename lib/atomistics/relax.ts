import { checkBoolean, checkFinite, checkInteger, checkNumbers, checkPositive } from "../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../core/options.ts";
import { evaluateWith, type Voigt } from "../model/evaluate.ts";
import { checkModel, type Calculator, type Model } from "../model/model.ts";
import { minimizeFire } from "../numerics/fire.ts";
import { minimizeLbfgs, type MinimizerSettings } from "../numerics/lbfgs.ts";
import { VOIGT_NAMES, type Vector3 } from "../numerics/matrix3.ts";
import type { Chart } from "../present/index.ts";
import { withProgress } from "../present/progress.ts";
import { asResult } from "../present/result.ts";
import { createTable, type Table } from "../present/table.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";
import { AtomicEnergy, type CellFreedom, type CellLoad } from "./atomic-energy.ts";
import { bondPreconditioner } from "./bond-preconditioner.ts";
import { describeRelaxation, relaxationChart } from "./relaxation-view.ts";

export interface RelaxOptions {
  /** Also relaxes the cell, to zero stress along its periodic directions. Default false. */
  relaxCell?: boolean;
  /** The pressure on the cell, in GPa. It implies `relaxCell`. */
  pressure?: number;
  /** The true stress on the cell, in GPa, tension positive, in the order xx yy zz yz xz xy. It implies `relaxCell`. */
  stress?: ArrayLike<number>;
  /** The components of the cell's strain that stay zero, such as `["zz", "xy"]`. It implies `relaxCell`. */
  hold?: readonly Choice<"xx" | "yy" | "zz" | "yz" | "xz" | "xy">[];
  /** `"lbfgs"` (default), or `"fire"`, which takes more steps but minds a rough energy less. */
  method?: Choice<"lbfgs" | "fire">;
  /** Whether to precondition by the network of bonds. Default: from 100 atoms on. */
  precondition?: boolean;
  /** The number of threads for a potential's forces. Default 1. */
  threads?: number;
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
const PRECONDITIONED_FROM = 100;

function loadOf({ pressure, stress, hold = [] }: RelaxOptions): CellLoad {
  if (pressure !== undefined && stress !== undefined) throw new TypeError("relax: give either pressure or stress.");
  if (!Array.isArray(hold)) throw new TypeError('relax: hold must be a list such as ["zz"].');
  const normal = 0 - checkFinite("relax", "pressure", pressure ?? 0);
  const held = hold.map((component) => checkChoice("relax", "each entry of hold", component, VOIGT_NAMES));
  return {
    stress: stress ? Array.from(checkNumbers("relax", "stress", stress, 6)) : [normal, normal, normal, 0, 0, 0],
    isHeld: VOIGT_NAMES.map((component) => held.includes(component)),
  };
}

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
  const energy = new AtomicEnergy(structure, calculator, freedom, loadOf(options));
  const minimize = options.method === "fire" ? minimizeFire : minimizeLbfgs;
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
    let [x, earlierSteps] = [energy.initialPoint(), 0];
    const settings: MinimizerSettings = {
      maxSteps,
      isScaleUnknown: true,
      maxChange: MAX_MOVE,
      initialScale: INITIAL_COMPLIANCE,
      relativeNoise: resolution?.energy,
      isConverged(iterate) {
        const steps = earlierSteps + iterate.steps;
        const { maxForce, maxStress } = energy;
        accepted.set(x);
        history[steps] = {
          step: steps,
          energy: energy.potentialEnergy,
          maxForce,
          ...(freedom !== "fixed" && { maxStress }),
        };
        const excess = Math.max(maxForce / forceTolerance, maxStress / stressTolerance);
        worst = Math.max(worst, excess);
        if (excess > 1)
          progress.update(
            1 - Math.log(excess) / Math.log(worst),
            `step ${steps}, force ${maxForce.toExponential(1)} eV/Å`,
          );
        return excess <= 1;
      },
    };
    const preconditionAt = (at: Structure): void => {
      if (options.precondition ?? structure.atomCount >= PRECONDITIONED_FROM)
        energy.precondition = bondPreconditioner(at);
    };
    preconditionAt(structure);
    energy.aimAt(x);
    for (;;) {
      // The bonds may change on the way, so after many steps the preconditioner is made anew.
      const round = minimize(energy, x, {
        ...settings,
        maxSteps: Math.min(maxSteps - earlierSteps, energy.precondition ? 300 : Infinity),
      });
      [x, earlierSteps] = [round.x, earlierSteps + round.steps];
      const goesOn =
        round.outcome === "maxSteps"
          ? earlierSteps < maxSteps
          : round.outcome === "converged" && round.steps > 0 && energy.aimAt(x);
      if (!goesOn) return { ...round, steps: earlierSteps };
      if (round.outcome === "maxSteps") preconditionAt(structureAt(x));
    }
  });

  const relaxed = structureAt(minimum.x);
  // Doubts about geometries that were only passed through do not concern the result.
  const earlier = new Set(calculator.warnings);
  calculator.warnings.clear();
  const evaluation = evaluateWith(relaxed, calculator);
  for (const warning of earlier) calculator.warnings.add(warning);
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
 * Moves the atoms, and on request the cell, down to the nearest point of zero force. Directions marked in
 * the structure's `fixed` column stay. Symmetry is never broken, so displace the atoms a little to leave a saddle.
 *
 * @example
 * relax(bulk("Al"), builtinPotential("ercolessi-adams"), { relaxCell: true }).structure;
 */
export function relax(structure: Structure, model: Model, options: RelaxOptions = {}): Relaxation {
  checkStructure("relax", structure);
  checkModel("relax", model);
  checkOptions("relax", options, [
    "relaxCell",
    "pressure",
    "stress",
    "hold",
    "method",
    "precondition",
    "threads",
    "forceTolerance",
    "stressTolerance",
    "maxSteps",
  ]);
  const isLoaded = [options.pressure, options.stress, options.hold].some((option) => option !== undefined);
  const relaxCell = checkBoolean("relax", "relaxCell", options.relaxCell ?? isLoaded);
  if (isLoaded && !relaxCell)
    throw new RangeError("relax: pressure, stress and hold act on the cell, so relaxCell cannot be false.");
  checkChoice("relax", "method", options.method ?? "lbfgs", ["lbfgs", "fire"]);
  checkBoolean("relax", "precondition", options.precondition ?? true);
  const threads = checkInteger("relax", "threads", options.threads ?? 1, 1, 256);
  if (relaxCell && !structure.pbc.includes(true))
    throw new RangeError("relax: relaxCell needs a periodic direction, and this structure has none.");
  checkPositive("relax", "forceTolerance", options.forceTolerance ?? 1);
  checkPositive("relax", "stressTolerance", options.stressTolerance ?? 1);
  checkInteger("relax", "maxSteps", options.maxSteps ?? 0, 0);
  const calculator = model.prepare(structure, { motion: true, shear: relaxCell, threads });
  try {
    const relaxation = relaxWith(structure, calculator, relaxCell ? "free" : "fixed", options);
    return asResult(relaxation, () => describeRelaxation(relaxation, structure, model));
  } finally {
    calculator.release?.();
  }
}
