// The interface of the terms of the energy. Everything is in hartree and bohr.
import type { Grid } from "../grid/grid.ts";

/** The electrons on a grid, and the derivatives to which each term adds its own. */
export interface Fields {
  readonly grid: Grid;
  readonly electronCount: number;
  /** The amplitudes of the modes of √ρ. */
  readonly amplitudes: Float64Array;
  /** ρ and ρ^(1/3) at the nodes. */
  readonly density: Float64Array;
  readonly cubeRoot: Float64Array;
  /** δE/δρ at the nodes, of the terms that are written in ρ. */
  readonly potential: Float64Array;
  /** ∂E/∂amplitude, of the terms that are written in the amplitudes. */
  readonly amplitudeGradient: Float64Array;
}

/** A term on one grid. */
export interface PreparedTerm {
  /** Returns the energy, and adds its derivative to `fields`. */
  evaluate(): number;
  /**
   * ∂E/∂ε as a 3 × 3 matrix after `evaluate`, at fixed ρ and with the weights of the nodes strained too. Without this
   * method, it is E times the identity, as for any local term.
   */
  strainDerivative?(): Float64Array;
}

export interface Term {
  readonly name: string;
  /** Whether it holds only near a uniform density. */
  readonly isForBulk?: boolean;
  prepare(fields: Fields): PreparedTerm;
  /** δ²E/δρ² of a uniform gas at the wavenumber k, as a function of k². The preconditioner is made of these. */
  stiffness?(density: number): (squaredWavenumber: number) => number;
}
