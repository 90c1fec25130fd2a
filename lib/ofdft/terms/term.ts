// The interface of the terms of the energy. Everything is in hartree and bohr.
import type { Basis } from "../grid/basis.ts";

/** The electrons at the points of any quadrature. */
export interface PointFields {
  readonly weights: Float64Array;
  /** ρ and ρ^(1/3). */
  readonly density: Float64Array;
  readonly cubeRoot: Float64Array;
  /** δE/δρ, to which each term that is written in ρ adds its own. */
  readonly potential: Float64Array;
}

/** A term ∫f(ρ), which every discretization can take. */
export interface LocalTerm extends Pick<Term, "name" | "stiffness"> {
  /** Returns the energy, and adds f′(ρ) to the potential. */
  evaluate(fields: PointFields): number;
}

/** The electrons at the nodes of a basis of modes. */
export interface Fields extends PointFields {
  readonly grid: Basis;
  readonly electronCount: number;
  /** The amplitudes of the modes of √ρ. */
  readonly amplitudes: Float64Array;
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

export interface Kernel {
  readonly exponent: number;
  readonly strength: number;
  readonly wavenumber: number;
  shape(eta: number): number;
}

/** A term that needs the modes. */
export interface Term {
  readonly name: string;
  /** Whether it holds only near a uniform density. */
  readonly isForBulk?: boolean;
  /** Whether it depends on the mean density, which only a crystal has. */
  readonly needsMeanDensity?: boolean;
  prepare(fields: Fields): PreparedTerm;
  /** Of a term ∫∫ ρ^exponent K ρ^exponent, in a cell of this mean density: K(k) = strength · shape(k / wavenumber). */
  kernel?(meanDensity: number): Kernel;
  /** δ²E/δρ² of a uniform gas at the wavenumber k, as a function of k². The preconditioner is made of these. */
  stiffness?(density: number): (squaredWavenumber: number) => number;
}

/** A choice of terms. */
export interface Functional {
  readonly localTerms: readonly LocalTerm[];
  /** Those besides von Weizsäcker's and electrostatics. */
  readonly kernels: readonly Term[];
  /** The weight of the von Weizsäcker term. */
  readonly lambda: number;
  /** Whether the electrons repel each other. */
  readonly hasHartree: boolean;
}
