import { addScaled, dot, scaleInPlace } from "../../../numerics/arrays.ts";
import { minimizeLbfgs } from "../../../numerics/lbfgs.ts";

/** The estimated energy above the minimum at which to stop: relative to that at the start, and in hartree. */
const [REDUCTION, LEAST_EXCESS] = [1e-7, 1e-20];

/** Takes the part along `normal` out of `vector`. */
export const removePart = (vector: Float64Array, normal: Float64Array): void =>
  addScaled(vector, -dot(vector, normal) / dot(normal, normal), normal);

/** The minimum of one cell's energy at the length that `roots` has. It moves them in place. */
export function solveCell(
  energy: { evaluate(roots: Float64Array, gradient: Float64Array): number; readonly chemicalPotential: number },
  roots: Float64Array,
  inverse: (vector: Float64Array, roots: Float64Array) => void,
): { roots: Float64Array; chemicalPotential: number } {
  const [electrons, step] = [dot(roots, roots), roots.slice()];
  const precondition = (vector: Float64Array, at: Float64Array): void => {
    removePart(vector, at);
    inverse(vector, at);
    removePart(vector, at);
  };
  let goal: number | undefined;
  const { outcome } = minimizeLbfgs({ evaluate: energy.evaluate.bind(energy), precondition }, roots, {
    maxSteps: 1000,
    isScaleUnknown: true,
    isConverged({ gradient }) {
      step.set(gradient);
      precondition(step, roots);
      const excess = dot(step, gradient) / 2;
      return excess <= (goal ??= Math.max(LEAST_EXCESS, REDUCTION * excess));
    },
  });
  if (outcome !== "converged") throw new Error("reconstruction: the density of a single cell did not converge.");
  scaleInPlace(roots, Math.sqrt(electrons / dot(roots, roots)));
  return { roots, chemicalPotential: energy.chemicalPotential };
}
