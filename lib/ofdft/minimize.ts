// The fast solver of every discretization: preconditioned L-BFGS on the sphere ∫u² = N.
import { HARTREE } from "../core/constants.ts";
import { addScaled, dot } from "../numerics/arrays.ts";
import type { Energy } from "../numerics/energy.ts";
import { minimizeLbfgs } from "../numerics/lbfgs.ts";
import type { Progress } from "../present/progress.ts";
import { DEFAULT_ACCURACY, type Iteration, type Problem } from "./solution.ts";

/** Replaces a vector by an approximate inverse Hessian times it. */
export type Preconditioner = (vector: Float64Array) => void;

const MEMORY = 5;
const USUAL_ITERATIONS = 500;

/** The excess energy in hartree at which to stop, from that in eV an atom at the default accuracy. */
export const toleranceFor = ({ accuracy, ions }: Problem, perAtom: number): number =>
  (perAtom * Math.min(1, accuracy / DEFAULT_ACCURACY) * ions.length) / HARTREE;

/**
 * The preconditioner within the plane normal to a vector. Merely projecting a step would take the surplus charge from
 * everywhere, at a Coulomb cost that grows with the size; this takes it from where it costs least.
 * @param first A vector near the later normals.
 */
export function alongSphere(
  precondition: Preconditioner,
  first: Float64Array,
): (vector: Float64Array, normal: Float64Array) => void {
  const response = first.slice();
  precondition(response);
  return (vector, normal) => {
    const overlap = dot(normal, response);
    addScaled(vector, -dot(response, vector) / overlap, normal);
    precondition(vector);
    addScaled(vector, -dot(normal, vector) / overlap, response);
  };
}

export function reportProgress(progress: Progress | undefined, history: readonly Iteration[], tolerance: number): void {
  progress?.update(
    Math.log(history[0].excess / history.at(-1)!.excess) / Math.log(history[0].excess / tolerance),
    `iteration ${history.length - 1}`,
  );
}

export class NotConverged extends Error {}

export function notConverged({ structure }: Problem, history: readonly Iteration[], isOutOfSteps: boolean): Error {
  const left = ((history.at(-1)!.excess * HARTREE) / structure.atomCount).toExponential(1);
  const remedy =
    structure.charge < 0
      ? "The extra electrons may be unbound"
      : isOutOfSteps
        ? "Raise maxIterations"
        : "The functional may have no minimum for these atoms";
  return new NotConverged(
    `ofdft: the density of ${structure.formula} did not converge; about ${left} eV an atom remained after ${history.length - 1} iterations. ${remedy}.`,
  );
}

/** Moves `x` to the minimum, at which `energy` was evaluated last, or throws. */
export function minimizeDensity(
  problem: Problem,
  energy: Required<Pick<Energy, "evaluate" | "precondition">>,
  x: Float64Array,
  tolerance: number,
  progress?: Progress,
): { history: Iteration[]; evaluations: number } {
  const [history, step]: [Iteration[], Float64Array] = [[], new Float64Array(x.length)];
  const { outcome, evaluations } = minimizeLbfgs(energy, x, {
    maxSteps: problem.maxIterations ?? USUAL_ITERATIONS,
    memory: MEMORY,
    isConverged({ gradient, value, steps }) {
      step.set(gradient);
      energy.precondition(step, x);
      history[steps] = { energy: value, excess: Math.abs(dot(step, gradient)) / 2 };
      reportProgress(progress, history, tolerance);
      return history[steps].excess < tolerance;
    },
  });
  if (outcome !== "converged") throw notConverged(problem, history, outcome === "maxSteps");
  return { history, evaluations };
}
