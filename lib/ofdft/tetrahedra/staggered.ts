// The solvers of Swayamjyoti (2012, Sections 4.2 and 4.3), which alternate between u at a fixed φ and Poisson's equation.
import { addScaled, dot } from "../../numerics/arrays.ts";
import { conjugateGradient } from "../../numerics/sparse/conjugate-gradient.ts";
import { forEachEntry, multiply } from "../../numerics/sparse/sparse-matrix.ts";
import type { Progress } from "../../present/progress.ts";
import { localStiffness } from "../grid/preconditioners.ts";
import { notConverged, reportProgress } from "../minimize.ts";
import type { Iteration } from "../solution.ts";
import type { MeshEnergy } from "./mesh-energy.ts";
import type { Solver } from "./options.ts";

/** Moves u towards the minimum at a fixed potential, and tells about it. */
type Pass = (u: Float64Array, external: Float64Array) => Pick<Iteration, "solver" | "innerSteps" | "penalty">;

const [FIRST_PENALTY, LAST_PENALTY] = [10, 1e4];
/** A pass ends when the gradient has shrunk by this factor, or after so many steps. */
const [INNER_REDUCTION, MOST_CG_STEPS, MOST_NEWTON_STEPS] = [0.03, 300, 6];
const USUAL_PASSES = 500;
/** In the combined solvers, Newton takes over below this excess energy for each electron, in hartree. */
const HANDOVER = 1e-3;

/** Polak and Ribière's conjugate gradients, or steepest descent, on L + p (∫u² − N)². The penalty p doubles with each pass. */
function penaltyPass(energy: MeshEnergy, isConjugate: boolean): Pass {
  const {
    space,
    problem: { electronCount, functional },
  } = energy;
  let penalty = FIRST_PENALTY / 2;
  return (u, external) => {
    penalty = Math.min(2 * penalty, LAST_PENALTY);
    const gradientAt = (v: Float64Array): Float64Array => {
      const [gradient, overlap] = [new Float64Array(v.length), multiply(space.mass, v)];
      energy.atFixedPotential(v, external, gradient);
      addScaled(gradient, 4 * penalty * (dot(overlap, v) - electronCount), overlap);
      return gradient;
    };
    // The diagonal of the Hessian, with a positive stand-in for its local part. The penalty adds 8p (Mu)(Mu)ᵀ.
    const diagonal = new Float64Array(u.length);
    forEachEntry(
      space.matrix(
        functional.lambda,
        space.toPoints(u).map((root) => localStiffness(root * root)),
      ),
      (row, column, value) => row === column && (diagonal[row] = value),
    );
    const normal = multiply(space.mass, u);
    const response = normal.map((value, i) => value / diagonal[i]);
    const precondition = (gradient: Float64Array): Float64Array => {
      const share = dot(response, gradient) / (dot(response, normal) + 1 / (8 * penalty));
      return gradient.map((value, i) => value / diagonal[i] - share * response[i]);
    };
    let gradient = gradientAt(u);
    let scaled = precondition(gradient);
    let [direction, length, innerSteps] = [scaled.map((value) => -value), 0.5, 0];
    for (
      const goal = INNER_REDUCTION ** 2 * dot(gradient, scaled);
      innerSteps < MOST_CG_STEPS && dot(gradient, scaled) > goal;
      innerSteps++
    ) {
      const along = (step: number): Float64Array => u.map((value, i) => value + step * direction[i]);
      // Secants of the slope, within the steps that are known to be too short and too long.
      const slope = dot(gradient, direction);
      let [low, high] = [
        { step: 0, slope },
        { step: Infinity, slope: NaN },
      ];
      let next: Float64Array;
      for (let trial = 0; ; trial++) {
        const point = { step: length, slope: dot((next = gradientAt(along(length))), direction) };
        if ((trial > 0 && Math.abs(point.slope) < -0.1 * slope) || trial === 12) break;
        const other = point.slope < 0 && high.step < Infinity ? high : low;
        [low, high] = point.slope < 0 ? [point, high] : [low, point];
        const root = point.step - (point.slope * (point.step - other.step)) / (point.slope - other.slope);
        length =
          root >= low.step && root <= Math.min(high.step, 10 * length) && trial % 4 !== 3
            ? root
            : Math.min((low.step + high.step) / 2, 4 * length);
      }
      addScaled(u, length, direction);
      const nextScaled = precondition(next);
      const beta = isConjugate ? Math.max(0, (dot(next, nextScaled) - dot(next, scaled)) / dot(gradient, scaled)) : 0;
      [gradient, scaled, direction] = [next, nextScaled, direction.map((value, i) => beta * value - nextScaled[i])];
      if (dot(gradient, direction) >= 0) direction = scaled.map((value) => -value);
    }
    return { solver: isConjugate ? "penalty-cg" : "steepest-descent", innerSteps, penalty };
  };
}

/**
 * Newton's method on L + θ (∫u² − N), halving a step until the residual falls. The bordered system is solved within the plane
 * of the constraint, where it is positive.
 */
function newtonPass(energy: MeshEnergy, precondition: (vector: Float64Array, normal: Float64Array) => void): Pass {
  const {
    space,
    problem: { electronCount },
  } = energy;
  return (u, external) => {
    const stateAt = (
      v: Float64Array,
    ): {
      point: Float64Array;
      value: number;
      residual: Float64Array;
      normal: Float64Array;
      theta: number;
      size: number;
    } => {
      const scale = Math.sqrt(electronCount / dot(multiply(space.mass, v), v));
      const point = v.map((value) => scale * value);
      const [normal, residual] = [multiply(space.mass, point), new Float64Array(v.length)];
      const value = energy.atFixedPotential(point, external, residual);
      const theta = -dot(residual, point) / (2 * electronCount);
      addScaled(residual, 2 * theta, normal);
      const step = residual.slice();
      precondition(step, normal);
      return { point, value, residual, normal, theta, size: dot(step, residual) };
    };
    let [state, innerSteps] = [stateAt(u), 0];
    for (
      const goal = INNER_REDUCTION ** 2 * state.size;
      innerSteps < MOST_NEWTON_STEPS && state.size > goal;
      innerSteps++
    ) {
      const { point, value, residual, normal, theta, size } = state;
      const hessian = energy.hessian(theta);
      const apply = (vector: Float64Array, out: Float64Array): void => {
        multiply(hessian, vector, out);
        addScaled(out, -dot(out, point) / electronCount, normal);
      };
      const { x: step, steps } = conjugateGradient(apply, residual, {
        tolerance: 1e-3,
        maxSteps: 100,
        precondition: (vector) => precondition(vector, normal),
      });
      if (steps === 0) precondition((step.set(residual), step), normal);
      for (let share = 1; share > 1e-4; share /= 2) {
        state = stateAt(point.map((own, i) => own - share * step[i]));
        if (state.value < value || (state.size < size && state.value < value + 1e-12 * Math.abs(value))) break;
      }
    }
    u.set(state.point);
    return { solver: "newton", innerSteps };
  };
}

/** Moves u to a stationary point, at which `energy` was evaluated last, or throws. */
export function solveStaggered(
  energy: MeshEnergy,
  solver: Exclude<Solver, "lbfgs">,
  u: Float64Array,
  tolerance: number,
  progress?: Progress,
): Iteration[] {
  const { space, problem } = energy;
  const precondition = energy.preconditionerNear(u);
  const [descend, newton] = [penaltyPass(energy, solver !== "steepest-descent"), newtonPass(energy, precondition)];
  const [history, gradient]: [Iteration[], Float64Array] = [[], new Float64Array(u.length)];
  const record = (pass: Partial<Iteration>): number => {
    const normal = multiply(space.mass, u);
    const value = energy.evaluate(u, gradient);
    const step = gradient.slice();
    precondition(step, normal);
    history.push({
      energy: value,
      excess: Math.abs(dot(step, gradient)) / 2,
      ...pass,
      chargeError: dot(normal, u) - problem.electronCount,
    });
    reportProgress(progress, history, tolerance);
    return history.at(-1)!.excess;
  };
  let excess = record({});
  const phi = energy.phi.slice();
  let [mixing, lastChange, hasHandedOver]: [number, Float64Array | undefined, boolean] = [
    0.5,
    undefined,
    solver === "newton",
  ];
  while (!(excess < tolerance)) {
    if (history.length > (problem.maxIterations ?? USUAL_PASSES) || Number.isNaN(excess))
      throw notConverged(problem, history, !Number.isNaN(excess));
    hasHandedOver ||= solver.startsWith("cg-") && history.length > 1 && excess < HANDOVER * problem.electronCount;
    const isClosing = solver === "cg-newton-cg" && excess < 100 * tolerance;
    excess = record((hasHandedOver && !isClosing ? newton : descend)(u, energy.potentialAtPoints(phi)));
    // The thesis takes the mean of the old and the new φ, which can oscillate. Aitken's rule starts from that share, and adapts it.
    const change = energy.phi.map((value, node) => value - phi[node]);
    if (lastChange) {
      const difference = change.map((value, node) => value - lastChange![node]);
      const weighted = multiply(space.stiffness, difference);
      const best = (-mixing * dot(weighted, lastChange)) / dot(weighted, difference);
      mixing = best > 0 ? Math.min(1, best) : mixing;
    }
    addScaled(phi, mixing, (lastChange = change));
  }
  return history;
}
