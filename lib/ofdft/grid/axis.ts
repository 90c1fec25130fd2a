// One direction of a tensor-product grid. Lengths are in bohr.
import type { PackedMatrix } from "../../numerics/tensor-transform.ts";

/** The nodes, and their weights, whose weighted sum gives a function's value at a point. */
export interface Stencil {
  readonly nodes: number[];
  readonly weights: number[];
}

export interface Axis {
  /** The coordinate of each node, rising. */
  readonly coordinates: Float64Array;
  /** The quadrature weight of each node. With a mirror plane, it counts the node's image too. */
  readonly weights: Float64Array;
  /** The length after which the axis repeats, if it does. */
  readonly period: number | undefined;
  /** The orthogonal matrix from √weight · value at the nodes to the amplitudes of the modes, and its transpose. */
  readonly toModes: PackedMatrix;
  readonly toNodes: PackedMatrix;
  /** The eigenvalue of −d²/dx² of each mode. */
  readonly eigenvalues: Float64Array;
  /** The signed wavenumber of each mode, if the modes are plane waves. */
  readonly wavenumbers?: Float64Array;
  /** Where the elements end, if the axis has any. */
  readonly edges?: readonly number[];
  /** d/dx, from the amplitudes of the modes to those of the derivative. Periodic elements have it. */
  derivative?(): PackedMatrix;
  stencilAt(coordinate: number): Stencil;
  /** An axis with fewer nodes whose modes are those of this one up to a wavenumber, and their indices here. */
  coarsened(wavenumber: number): { axis: Axis; modes: number[] };
}
