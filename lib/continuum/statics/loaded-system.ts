import { addScaled, maxAbs } from "../../numerics/arrays.ts";
import type { Energy, Residual } from "../../numerics/energy.ts";
import { solverCache } from "../../numerics/newton.ts";
import { Reduction, type Constraint } from "../../numerics/sparse/linear-constraints.ts";
import { positiveFactors } from "../../numerics/sparse/lowest-eigenvalues.ts";
import { multiply, type SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";

/** A body under supports and loads that depend on one number, the load. Its unknowns `u` are lengths, or scaled to be. */
export interface LoadedSystem {
  readonly size: number;
  /** The size of the body, which sets the scale of steps and tolerances. */
  readonly length: number;
  /** The rounding of the energy at small strains, in eV. */
  readonly energyNoise: number;
  /** Whether the forces are the gradient of the energy, so that the tangent is symmetric. */
  readonly isConservative: boolean;
  constraintsAt(load: number): Constraint[];
  /** Returns the energy, or Infinity where `u` is not allowed, and writes the unbalanced forces, as a gradient. */
  evaluate(u: Float64Array, load: number, gradient: Float64Array): number;
  /** Always with the same pattern. The next call may overwrite it. */
  tangent(u: Float64Array, load: number): SparseMatrix;
}

/** Of a tangent that is not positive, over its largest entry. A slender body's softest modes come near the least. */
export const [FIRST_SHIFT, LEAST_SHIFT] = [1e-6, 1e-12];

/** A system at one load, as a function of the unknowns `q` that its constraints leave free. */
export class Stage implements Energy {
  readonly system: LoadedSystem;
  readonly load: number;
  readonly reduction: Reduction;
  readonly solverFor: ReturnType<typeof solverCache>;
  readonly #gradient: Float64Array;

  /** @param previous Lends its pattern and its order of elimination. */
  constructor(system: LoadedSystem, load: number, previous?: Stage) {
    [this.system, this.load, this.#gradient] = [system, load, new Float64Array(system.size)];
    this.reduction = new Reduction(system.size, system.constraintsAt(load), previous?.reduction);
    this.solverFor = previous?.solverFor ?? solverCache();
  }

  evaluate(q: Float64Array, gradient: Float64Array): number {
    const energy = this.system.evaluate(this.reduction.expand(q), this.load, this.#gradient);
    if (Number.isFinite(energy)) this.reduction.reduceVector(this.#gradient, gradient);
    else gradient.fill(NaN);
    return Number.isFinite(energy) ? energy : Infinity;
  }

  hessian(q: Float64Array): SparseMatrix {
    return this.reduction.reduceMatrix(this.system.tangent(this.reduction.expand(q), this.load));
  }

  energyAt(q: Float64Array): number {
    return this.evaluate(q, new Float64Array(q.length));
  }

  get equations(): Residual {
    return {
      evaluate: (q, residual) => void this.evaluate(q, residual),
      jacobian: (q) => this.hessian(q),
      isSymmetric: this.system.isConservative,
    };
  }

  /** Whether the constraints move anything away from `u`. */
  moves(u: Float64Array): boolean {
    const allowed = this.reduction.expand(this.reduction.pick(u));
    return allowed.some((value, k) => Math.abs(value - u[k]) > 1e-12 * this.system.length);
  }

  /** One step of Newton's method from a `u` that need not meet the constraints, so that the body follows its supports. */
  linearStep(u: Float64Array): Float64Array | undefined {
    const { system, reduction, load } = this;
    const [q, forces] = [reduction.pick(u), new Float64Array(u.length)];
    if (!Number.isFinite(system.evaluate(u, load, forces))) return undefined;
    const tangent = system.tangent(u, load);
    const gap = reduction.expand(q).map((value, k) => value - u[k]);
    addScaled(forces, 1, multiply(tangent, gap));
    const reduced = reduction.reduceMatrix(tangent);
    const solver = this.solverFor(reduced);
    const factors = system.isConservative
      ? positiveFactors(solver, reduced, 0, FIRST_SHIFT)
      : solver.factorize(reduced, false);
    addScaled(q, -1, factors.solveRoughly(reduction.reduceVector(forces)));
    return Number.isFinite(maxAbs(q)) ? q : undefined;
  }
}
