import { dot, maxAbs } from "../../numerics/arrays.ts";
import { lowestEigenpairs, positiveFactors } from "../../numerics/sparse/lowest-eigenvalues.ts";
import { assemble, forEachEntry, multiply, type SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";
import { LEAST_SHIFT, type Stage } from "./loaded-system.ts";

/** An eigenpair of the tangent, in the free unknowns. */
export interface Mode {
  readonly value: number;
  readonly vector: Float64Array;
}

/**
 * How far below zero the eigenvalue of a neutral mode may lie, as that of a buckle which can turn about a tube: over the lowest
 * eigenvalue of the unloaded body or, if that is not known, over the largest entry.
 */
const [NEUTRAL, NEUTRAL_BY_ENTRY] = [1e-3, 1e-9];

/** The tangent, or with follower loads its symmetric part. */
function symmetricTangent(stage: Stage, q: Float64Array): SparseMatrix {
  const tangent = stage.hessian(q);
  if (stage.system.isConservative) return tangent;
  const { values } = assemble(tangent.size, (add) =>
    forEachEntry(tangent, (row, column, value) => (add(row, column, value / 2), add(column, row, value / 2))),
  );
  return { ...tangent, values };
}

/** Whether an equilibrium is stable, and a function that finds its softest mode. Call that before any other tangent is made. */
export function stabilityOf(
  stage: Stage,
  q: Float64Array,
  unloaded?: number,
): { isStable: boolean; softestMode(guess?: Mode): Mode } {
  const tangent = symmetricTangent(stage, q);
  const [solver, largest] = [stage.solverFor(tangent), maxAbs(tangent.values)];
  const neutral =
    unloaded === undefined ? NEUTRAL_BY_ENTRY * largest : Math.max(LEAST_SHIFT * largest, NEUTRAL * unloaded);
  const factors = solver.factorizeIfPositive(tangent, neutral);
  return {
    isStable: factors !== undefined,
    softestMode(guess) {
      if (q.length === 0) return { value: Infinity, vector: q };
      const { values, vectors } = lowestEigenpairs(tangent, 1, {
        factors: factors ?? positiveFactors(solver, tangent, (4 * neutral) / largest, LEAST_SHIFT),
        start: guess?.vector.length === q.length ? [guess.vector] : [],
        tolerance: (value) => 0.05 * Math.abs(value) + 10 * neutral,
      });
      return { value: values[0], vector: vectors[0] };
    },
  };
}

/** The tangent's stiffness along a unit vector. */
export const stiffnessAlong = (stage: Stage, q: Float64Array, vector: Float64Array): number =>
  dot(vector, multiply(stage.hessian(q), vector));

/** The state of least energy along an unstable mode, among amplitudes that double. */
export function leaveAlong(stage: Stage, q: Float64Array, { vector }: Mode): Float64Array {
  const first = (1e-4 * stage.system.length) / maxAbs(vector);
  const at = (amplitude: number): Float64Array => q.map((value, k) => value + amplitude * vector[k]);
  let amplitude = stage.energyAt(at(first)) <= stage.energyAt(at(-first)) ? first : -first;
  for (let round = 0; round < 10 && stage.energyAt(at(2 * amplitude)) < stage.energyAt(at(amplitude)); round++)
    amplitude *= 2;
  return at(amplitude);
}
