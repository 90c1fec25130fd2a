import { addScaled, dot } from "../../numerics/arrays.ts";
import { minimizeLbfgs } from "../../numerics/lbfgs.ts";
import { Random } from "../../numerics/random.ts";
import { multiply } from "../../numerics/sparse/sparse-matrix.ts";
import type { MeshEnergy } from "./mesh-energy.ts";

/** Coarse elements let the far tail of u swing about zero. A node would put more than this share of the charge on the other side. */
const MOST_OPPOSITE_CHARGE = 1e-3;
const RELATIVE_ERROR = 1e-5;

/**
 * After `evaluate` at a stationary point: the least Rayleigh quotient vᵀ(B + 16π M_u K⁻¹ M_u)v / vᵀMv among the changes v that
 * keep the charge, and whether u has one sign.
 */
export function testMinimum(energy: MeshEnergy): { lowestEigenvalue: number; hasOneSign: boolean } {
  const {
    space,
    u,
    problem: { electronCount },
  } = energy;
  const [hessian, normal, along] = [
    energy.hessian(-energy.chemicalPotential),
    multiply(space.mass, u),
    energy.preconditionerNear(u),
  ];
  const precondition = (vector: Float64Array): void => along(vector, normal);
  const evaluate = (v: Float64Array, gradient: Float64Array): number => {
    const [product, overlap] = [multiply(hessian, v), multiply(space.mass, v)];
    addScaled(product, 1, energy.screening(v));
    const quotient = dot(product, v) / dot(overlap, v);
    addScaled(product, -quotient, overlap);
    addScaled(product, -dot(product, u) / electronCount, normal);
    gradient.fill(0);
    addScaled(gradient, 2 / dot(overlap, v), product);
    return quotient;
  };
  const random = new Random(1);
  const start = multiply(
    space.mass,
    u.map((value) => Math.abs(value) ** 0.25 * random.normal()),
  );
  precondition(start);
  const { value, outcome } = minimizeLbfgs({ evaluate, precondition }, start, {
    maxSteps: 2000,
    isScaleUnknown: true,
    initialScale: dot(multiply(space.mass, start), start) / 2,
    isConverged({ x, gradient, value }) {
      const step = gradient.slice();
      precondition(step);
      return dot(step, gradient) * dot(multiply(space.mass, x), x) < RELATIVE_ERROR * Math.abs(value);
    },
  });
  if (outcome !== "converged" && value > 0)
    throw new Error("testMinimum: the search for the lowest eigenvalue did not converge.");
  const positive =
    space.toPoints(u).reduce((sum, root, i) => sum + (root > 0 ? space.weights[i] * root * root : 0), 0) /
    electronCount;
  return { lowestEigenvalue: value, hasOneSign: Math.min(positive, 1 - positive) < MOST_OPPOSITE_CHARGE };
}
