import { maxAbs } from "../../numerics/arrays.ts";
import type { SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";
import { descend, leastChangeOf, type Attempt, type EquilibriumSettings } from "./equilibrium.ts";
import type { Stage } from "./loaded-system.ts";

/** The terms of ρ ü + c u̇ + ∇U = 0. Each unknown has the mass ρ times its weight. */
export interface PseudoTime {
  readonly weights: Float64Array;
  readonly density: number;
  readonly damping: number;
  readonly timestep: number;
}

const MOST_ITERATIONS_A_STEP = 12;

/**
 * Damped motion to rest by backward Euler, which doubles its time step after a success and halves it after a failure
 * (Choi, Pasetto, Shen, Tadmor and Kamensky). It ends when the static equations hold.
 */
export function comeToRest(stage: Stage, q: Float64Array, motion: PseudoTime, settings: EquilibriumSettings): Attempt {
  const weights = stage.reduction.reduceVector(motion.weights).map(Math.abs);
  let [velocity, iterations, timestep] = [new Float64Array(q.length), 0, motion.timestep];
  while (iterations < 5 * settings.maxIterations && stage.energyAt(q) < Infinity) {
    // A step minimizes U + ½ k |q − coasting|².
    const stiffness = motion.density / timestep ** 2 + motion.damping / timestep;
    const coasting = q.map((value, k) => value + (motion.density / timestep / stiffness) * velocity[k]);
    const stepEnergy = {
      evaluate(at: Float64Array, gradient: Float64Array): number {
        let energy = stage.evaluate(at, gradient);
        for (let k = 0; k < at.length; k++) {
          gradient[k] += stiffness * weights[k] * (at[k] - coasting[k]);
          energy += (stiffness * weights[k] * (at[k] - coasting[k]) ** 2) / 2;
        }
        return energy;
      },
      hessian(at: Float64Array): SparseMatrix {
        const matrix = stage.hessian(at);
        weights.forEach(
          (weight, row) => (matrix.values[matrix.columns.indexOf(row, matrix.rowStart[row])] += stiffness * weight),
        );
        return matrix;
      },
    };
    const next = q.slice();
    const step = descend(
      stage,
      next,
      { ...settings, tolerance: 1e-4, maxIterations: MOST_ITERATIONS_A_STEP },
      stepEnergy,
    );
    iterations += Math.max(1, step.iterations);
    if (!step.converged) {
      timestep /= 2;
      continue;
    }
    velocity = next.map((value, k) => (value - q[k]) / timestep);
    q.set(next);
    if (maxAbs(velocity) * timestep <= leastChangeOf(stage, q, 1e-4)) {
      const last = descend(stage, next, { ...settings, maxIterations: 3 });
      iterations += last.iterations;
      if (last.converged) return (q.set(next), { ...last, iterations });
    }
    timestep *= 2;
  }
  return { converged: false, iterations, wasUnstable: false };
}
