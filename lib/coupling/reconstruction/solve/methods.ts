// The optimization and the nonlinear system.
import { addScaled, dot } from "../../../numerics/arrays.ts";
import { minimizeLbfgs, type Minimum } from "../../../numerics/lbfgs.ts";
import { solveNewtonKrylov } from "../../../numerics/newton-krylov.ts";
import type { Interpolation } from "../interpolation.ts";
import type { Reduced } from "../system.ts";
import { removePart } from "./cell.ts";
import { chargeResponse, lengthOf, overlapRemover, preconditionerOf } from "./preconditioner.ts";

export interface Task {
  readonly reduced: Reduced;
  readonly interpolation: Interpolation;
  readonly nodesPerCell: number;
  readonly maxSteps: number;
  /** Takes the estimated energy that is left to gain, and says whether that is little enough. */
  isConverged(excess: number): boolean;
}

export interface Outcome {
  readonly steps: number;
  readonly outcome: Minimum["outcome"];
  /** Where the method has a μ of its own. */
  readonly chemicalPotential?: number;
}

/** Minimizes E(P z). */
export function optimize(
  { reduced, interpolation, nodesPerCell, maxSteps, isConverged }: Task,
  roots: Float64Array,
): Outcome {
  const response = reduced.hasStiffCharges
    ? chargeResponse(reduced.energy, roots, nodesPerCell, reduced.stiffness, true)
    : undefined;
  const [precondition, step] = [
    preconditionerOf(reduced, nodesPerCell, response, overlapRemover(interpolation)),
    roots.slice(),
  ];
  return minimizeLbfgs({ evaluate: reduced.energy, precondition }, roots, {
    maxSteps,
    memory: 20,
    isScaleUnknown: true,
    isConverged({ gradient }) {
      step.set(gradient);
      precondition(step, roots);
      return isConverged(Math.abs(dot(step, gradient)) / 2);
    },
  });
}

/** The Euler equation at the reference nodes, with the one μ that fits them best. Gives that μ. */
export function balance(reduced: Reduced, roots: Float64Array, residual: Float64Array): number {
  const mean = reduced.residual(roots, residual);
  const excess = dot(residual, roots) / dot(roots, roots);
  addScaled(residual, Number.isNaN(mean) ? NaN : -excess, roots);
  return mean + excess / 2;
}

/** Solves the Euler equation in the reference cells by Newton's method. Its Jacobian is dense and not symmetric. */
export function solveEuler({ reduced, nodesPerCell, maxSteps, isConverged }: Task, roots: Float64Array): Outcome {
  const response = reduced.hasStiffCharges
    ? chargeResponse((at, out) => balance(reduced, at, out), roots, nodesPerCell, reduced.stiffness, false)
    : undefined;
  const precondition = preconditionerOf(reduced, nodesPerCell, response);
  let [chemicalPotential, plainLength] = [NaN, NaN];
  const residualOf = (at: Float64Array, residual: Float64Array): void => {
    chemicalPotential = balance(reduced, at, residual);
    plainLength = lengthOf(residual);
    precondition(residual, at);
    removePart(residual, at);
  };
  const found = solveNewtonKrylov(residualOf, roots, {
    maxSteps,
    isConverged: (residual) => isConverged((plainLength * lengthOf(residual)) / 2),
  });
  return { ...found, chemicalPotential };
}
