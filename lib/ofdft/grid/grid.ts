import { addScaled, dot } from "../../numerics/arrays.ts";
import { determinant3, invert3, multiplyRows, transpose3 } from "../../numerics/matrix3.ts";
import { packMatrix, transformTensor, type Crew } from "../../numerics/tensor-transform.ts";
import type { Axis } from "./axis.ts";
import type { Basis } from "./basis.ts";
import { mixPlaneWaves } from "./fourier-axis.ts";

/** Where a grid lies: the point with the axis coordinates s is at origin + s · basis, in bohr. */
export interface Frame {
  readonly origin: readonly number[];
  readonly basis: Float64Array;
}

/**
 * The product of three axes, of which the last runs fastest. Periodic axes may meet at any angle; an open one must
 * be at right angles to the others.
 */
export class Grid implements Basis {
  /** The threads that share the transforms, while there are any. */
  crew: Crew | undefined;
  readonly axes: readonly Axis[];
  readonly frame: Frame;
  readonly inverseBasis: Float64Array;
  readonly size: number;
  readonly weights: Float64Array;
  readonly rootWeights: Float64Array;
  readonly eigenvalues: Float64Array;
  readonly addShear: Basis["addShear"];

  constructor(axes: readonly Axis[], frame: Frame) {
    this.axes = axes;
    this.frame = frame;
    this.inverseBasis = invert3(frame.basis);
    const [x, y, z] = axes.map((axis) => axis.weights);
    this.size = x.length * y.length * z.length;
    const jacobian = Math.abs(determinant3(frame.basis));
    this.weights = this.tabulate((i, j, k) => jacobian * x[i] * y[j] * z[k]);
    const roots = [x, y, z].map((weights) => weights.map(Math.sqrt));
    this.rootWeights = this.tabulate((i, j, k) => Math.sqrt(jacobian) * roots[0][i] * roots[1][j] * roots[2][k]);
    const g = multiplyRows(transpose3(this.inverseBasis), this.inverseBasis);
    const [xx, yy, zz] = axes.map(({ eigenvalues }, a) => eigenvalues.map((value) => value * g[4 * a]));
    const [p, q, r] = this.#wavenumbers();
    this.eigenvalues = this.tabulate(
      (i, j, k) => xx[i] + yy[j] + zz[k] + 2 * (g[1] * p[i] * q[j] + g[2] * p[i] * r[k] + g[5] * q[j] * r[k]),
    );
    const skewed = this.#elementPairs().filter(([a, b]) => Math.abs(g[3 * a + b]) > 1e-9);
    if (skewed.length > 0)
      this.addShear = (amplitudes, factor, out) => {
        for (const [a, b] of skewed)
          addScaled(out, -2 * factor * g[3 * a + b], this.#mixedDerivative(amplitudes, a, b));
      };
  }

  get shape(): number[] {
    return this.axes.map((axis) => axis.weights.length);
  }

  get isPeriodic(): boolean {
    return this.axes.every((axis) => axis.period !== undefined);
  }

  toModes(source: Float64Array, out: Float64Array): void {
    transformTensor(
      this.axes.map((axis) => axis.toModes),
      source,
      out,
      this.crew,
    );
    mixPlaneWaves(this.axes, out);
  }

  toNodes(source: Float64Array, out: Float64Array): void {
    transformTensor(
      this.axes.map((axis) => axis.toNodes),
      source,
      out,
      this.crew,
    );
    mixPlaneWaves(this.axes, out);
  }

  distancesFromCenter(): Float64Array {
    const [x, y, z] = this.axes.map(({ coordinates }, a) =>
      coordinates.map((value) => value * Math.hypot(...this.frame.basis.subarray(3 * a, 3 * a + 3))),
    );
    return this.tabulate((i, j, k) => Math.sqrt(x[i] ** 2 + y[j] ** 2 + z[k] ** 2));
  }

  gradientProducts(f: Float64Array, g: Float64Array): Float64Array {
    const inverse = this.inverseBasis;
    const half = multiplyRows(inverse, this.#axisGradientProducts(f, g));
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

  /** Zeros for an axis of elements. */
  #wavenumbers(): Float64Array[] {
    return this.axes.map((axis) => axis.wavenumbers ?? new Float64Array(axis.weights.length));
  }

  /** ∫ ∂f/∂s_a · ∂g/∂s_b along the axes a and b, as a 3 × 3 matrix. Shears with an open axis are not strains of the cell, and get zero. */
  #axisGradientProducts(f: Float64Array, g: Float64Array): Float64Array {
    const [[x, y, z], [p, q, r]] = [this.axes.map((axis) => axis.eigenvalues), this.#wavenumbers()];
    let [xx, yy, zz, yz, xz, xy] = [0, 0, 0, 0, 0, 0];
    for (let i = 0, at = 0; i < x.length; i++) {
      for (let j = 0; j < y.length; j++) {
        for (let k = 0; k < z.length; k++, at++) {
          const product = f[at] * g[at];
          xx += x[i] * product;
          yy += y[j] * product;
          zz += z[k] * product;
          yz += q[j] * r[k] * product;
          xz += p[i] * r[k] * product;
          xy += p[i] * q[j] * product;
        }
      }
    }
    const products = Float64Array.of(xx, xy, xz, xy, yy, yz, xz, yz, zz);
    // Along periodic elements d/ds is antisymmetric, so ∫ ∂f/∂a · ∂g/∂b = −∫ f ∂²g/∂a∂b.
    for (const [a, b] of this.#elementPairs())
      products[3 * a + b] = products[3 * b + a] = -dot(f, this.#mixedDerivative(g, a, b));
    return products;
  }

  /** The pairs of periodic axes of elements. */
  #elementPairs(): number[][] {
    return [
      [0, 1],
      [0, 2],
      [1, 2],
    ].filter((pair) => pair.every((a) => this.axes[a].period && this.axes[a].derivative));
  }

  /** The amplitudes of ∂²f/∂s_a∂s_b. */
  #mixedDerivative(amplitudes: Float64Array, a: number, b: number): Float64Array {
    const matrices = this.axes.map((axis, c) =>
      c === a || c === b
        ? axis.derivative!()
        : packMatrix(axis.weights.length, (row, column) => Number(row === column)),
    );
    const mixed = new Float64Array(this.size);
    transformTensor(matrices, amplitudes, mixed, this.crew);
    return mixed;
  }
}
