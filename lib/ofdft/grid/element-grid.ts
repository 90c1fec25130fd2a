import { dot } from "../../numerics/arrays.ts";
import { packMatrix, transformTensor } from "../../numerics/tensor-transform.ts";
import type { ElementAxis } from "./element-axis.ts";
import { Grid, type Frame } from "./grid.ts";

/** Spectral hexahedra. The rows of the frame's basis must be at right angles. */
export class ElementGrid extends Grid {
  declare readonly axes: readonly ElementAxis[];
  readonly eigenvalues: Float64Array;

  constructor(axes: readonly ElementAxis[], frame: Frame) {
    super(axes, frame);
    const [x, y, z] = axes.map(({ eigenvalues }, a) => {
      const stretch = Math.hypot(...frame.basis.subarray(3 * a, 3 * a + 3));
      return eigenvalues.map((value) => value / stretch ** 2);
    });
    this.eigenvalues = this.tabulate((i, j, k) => x[i] + y[j] + z[k]);
  }

  toModes(source: Float64Array, out: Float64Array): void {
    transformTensor(
      this.axes.map((axis) => axis.toModes),
      source,
      out,
    );
  }

  toNodes(source: Float64Array, out: Float64Array): void {
    transformTensor(
      this.axes.map((axis) => axis.toNodes),
      source,
      out,
    );
  }

  inFrame(frame: Frame): Grid {
    return new ElementGrid(this.axes, frame);
  }

  protected axisGradientProducts(f: Float64Array, g: Float64Array): Float64Array {
    const products = new Float64Array(9);
    const [x, y, z] = this.axes.map((axis) => axis.eigenvalues);
    for (let i = 0, at = 0; i < x.length; i++) {
      for (let j = 0; j < y.length; j++) {
        for (let k = 0; k < z.length; k++, at++) {
          const product = f[at] * g[at];
          products[0] += x[i] * product;
          products[4] += y[j] * product;
          products[8] += z[k] * product;
        }
      }
    }
    // Along a periodic axis d/ds is antisymmetric, so ∫ ∂f/∂a · ∂g/∂b = −∫ f ∂²g/∂a∂b. Other shears are not strains of the cell.
    const mixed = new Float64Array(this.size);
    for (let other = 0; other < 3; other++) {
      const [a, b] = [(other + 1) % 3, (other + 2) % 3];
      if (!this.axes[a].period || !this.axes[b].period) continue;
      const identity = packMatrix(this.shape[other], (row, column) => Number(row === column));
      transformTensor(
        this.axes.map((axis, c) => (c === other ? identity : axis.derivative())),
        g,
        mixed,
      );
      products[3 * a + b] = products[3 * b + a] = -dot(f, mixed);
    }
    return products;
  }
}
