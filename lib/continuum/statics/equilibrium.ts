// The ways from a guess to an equilibrium. Each moves `q` in place.
import { maxAbs } from "../../numerics/arrays.ts";
import type { Energy } from "../../numerics/energy.ts";
import { minimizeNewton, solveNewton } from "../../numerics/newton.ts";
import { FIRST_SHIFT, LEAST_SHIFT, type Stage } from "./loaded-system.ts";

export interface Attempt {
  readonly converged: boolean;
  readonly iterations: number;
  /** Whether the way led through states whose tangent is not positive. */
  readonly wasUnstable: boolean;
}

export interface EquilibriumSettings {
  /** The last correction, over the largest displacement. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Called at each iteration. */
  onIteration?(): void;
}

/** Relative to the body's size: the rounding of displacements, the least that counts as one, and the longest step. */
const [ROUNDING, SMALL, LONGEST] = [1e-12, 1e-5, 0.25];
const MOST_WHOLE_STEPS = 14;

export const leastChangeOf = ({ system: { length } }: Stage, q: Float64Array, tolerance: number): number =>
  Math.max(ROUNDING * length, tolerance * Math.max(maxAbs(q), SMALL * length));

/** Newton's method with whole steps. It is quick near an equilibrium, and finds unstable ones too. */
export function balance(stage: Stage, q: Float64Array, settings: EquilibriumSettings): Attempt {
  settings.onIteration?.();
  const { outcome, steps } = solveNewton(stage.equations, q, {
    tolerance: 0,
    maxSteps: Math.min(MOST_WHOLE_STEPS, settings.maxIterations),
    leastChange: leastChangeOf(stage, q, settings.tolerance),
    longestWholeStep: 4 * LONGEST * stage.system.length,
    solverFor: stage.solverFor,
  });
  return { converged: outcome === "converged", iterations: steps, wasUnstable: false };
}

/** Newton's method with steps that all lower the energy: that of the stage, unless another is given. */
export function descend(
  stage: Stage,
  q: Float64Array,
  settings: EquilibriumSettings,
  energy: Energy & Required<Pick<Energy, "hessian">> = stage,
): Attempt {
  if (stage.energyAt(q) === Infinity) return { converged: false, iterations: 0, wasUnstable: false };
  const { outcome, steps, shiftedSteps } = minimizeNewton(energy, q, {
    isConverged: ({ gradient }) => (settings.onIteration?.(), maxAbs(gradient) === 0),
    maxSteps: settings.maxIterations,
    maxChange: LONGEST * stage.system.length,
    leastChange: leastChangeOf(stage, q, settings.tolerance),
    firstShift: FIRST_SHIFT,
    leastShift: LEAST_SHIFT,
    leastGain: 1e-11,
    relativeNoise: 1e-10,
    absoluteNoise: stage.system.energyNoise,
    solverFor: stage.solverFor,
  });
  return { converged: outcome === "converged", iterations: steps, wasUnstable: shiftedSteps > 0 };
}
