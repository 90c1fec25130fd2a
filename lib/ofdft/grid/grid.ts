import { determinant3, invert3, multiplyRows } from "../../numerics/matrix3.ts";
import type { Axis } from "./axis.ts";

/** Where a grid lies: the point with the axis coordinates s is at origin + s · basis, in bohr. */
export interface Frame {
  readonly origin: readonly number[];
  readonly basis: Float64Array;
}

/**
 * The product of three axes. A field f is stored as its values at the nodes, the last axis running fastest, or as the
 * amplitudes of its modes. The modes are the eigenfunctions of the Laplacian, so any function of it is diagonal there.
 */
export abstract class Grid {
  readonly axes: readonly Axis[];
  readonly frame: Frame;
  readonly inverseBasis: Float64Array;
  readonly size: number;
  /** The quadrature weight of each node, in bohr³, and its square root. */
  readonly weights: Float64Array;
  readonly rootWeights: Float64Array;
  /** The eigenvalue k² of −Δ of each mode. It is exactly zero for the constant mode of a periodic grid. */
  abstract readonly eigenvalues: Float64Array;

  constructor(axes: readonly Axis[], frame: Frame) {
    this.axes = axes;
    this.frame = frame;
    this.inverseBasis = invert3(frame.basis);
    const [x, y, z] = axes.map((axis) => axis.weights);
    this.size = x.length * y.length * z.length;
    const jacobian = Math.abs(determinant3(frame.basis));
    this.weights = this.tabulate((i, j, k) => jacobian * x[i] * y[j] * z[k]);
    this.rootWeights = this.weights.map(Math.sqrt);
  }

  get shape(): number[] {
    return this.axes.map((axis) => axis.weights.length);
  }

  get isPeriodic(): boolean {
    return this.axes.every((axis) => axis.period !== undefined);
  }

  /** The orthogonal map from √weight · f to the amplitudes of f. `out` may be `source`. */
  abstract toModes(source: Float64Array, out: Float64Array): void;
  /** The inverse of `toModes`. */
  abstract toNodes(source: Float64Array, out: Float64Array): void;
  /** ∫ ∂f/∂s_a · ∂g/∂s_b along the axes a and b, as a 3 × 3 matrix, from the amplitudes of f and g. */
  protected abstract axisGradientProducts(f: Float64Array, g: Float64Array): Float64Array;
  /** The same axes in a strained frame. */
  abstract inFrame(frame: Frame): Grid;

  /** The symmetric tensor ∫ ∇f ⊗ ∇g, as a 3 × 3 matrix. A strain ε changes ∫ ∇f · ∇g by −2 ε : this. */
  gradientProducts(f: Float64Array, g: Float64Array): Float64Array {
    const inverse = this.inverseBasis;
    const half = multiplyRows(inverse, this.axisGradientProducts(f, g));
    return half.map((_, entry) => {
      const [row, column] = [entry - (entry % 3), 3 * (entry % 3)];
      return half[row] * inverse[column] + half[row + 1] * inverse[column + 1] + half[row + 2] * inverse[column + 2];
    });
  }

  /** An array with an entry for each node or mode, from its three indices. */
  tabulate(entry: (i: number, j: number, k: number) => number): Float64Array {
    const [nx, ny, nz] = this.shape;
    const values = new Float64Array(nx * ny * nz);
    for (let i = 0, at = 0; i < nx; i++) {
      for (let j = 0; j < ny; j++) for (let k = 0; k < nz; k++) values[at++] = entry(i, j, k);
    }
    return values;
  }

  /** The axis coordinates of a point. */
  coordinatesOf(point: ArrayLike<number>): Float64Array {
    return multiplyRows(
      this.frame.origin.map((origin, k) => point[k] - origin),
      this.inverseBasis,
    );
  }

  /** The value at any point of the field with these values at the nodes. */
  interpolate(values: Float64Array, point: ArrayLike<number>): number {
    const coordinates = this.coordinatesOf(point);
    const [x, y, z] = this.axes.map((axis, a) => axis.stencilAt(coordinates[a]));
    const [, ny, nz] = this.shape;
    let sum = 0;
    for (let i = 0; i < x.nodes.length; i++) {
      for (let j = 0; j < y.nodes.length; j++) {
        const row = (x.nodes[i] * ny + y.nodes[j]) * nz;
        const weight = x.weights[i] * y.weights[j];
        for (let k = 0; k < z.nodes.length; k++) sum += weight * z.weights[k] * values[row + z.nodes[k]];
      }
    }
    return sum;
  }
}
