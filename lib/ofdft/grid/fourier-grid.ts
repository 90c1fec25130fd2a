import { lagrangeWeights } from "../../numerics/lobatto.ts";
import { packMatrix, transformTensor } from "../../numerics/tensor-transform.ts";
import type { Axis } from "./axis.ts";
import { Grid, type Frame } from "./grid.ts";

/** The offsets of the nodes through which a value between nodes is interpolated. */
const STENCIL = [-4, -3, -2, -1, 0, 1, 2, 3, 4, 5];

export interface FourierAxis extends Axis {
  /** The signed wavenumber of each mode. */
  readonly wavenumbers: Float64Array;
}

/** Evenly spaced nodes with the modes cos + sin. `size` must be odd, so that each wavenumber has its negative. */
export function fourierAxis(period: number, size: number): FourierAxis {
  const spacing = period / size;
  const angle = (i: number, k: number): number => (2 * Math.PI * ((i * k) % size)) / size;
  const hartley = packMatrix(size, (i, k) => (Math.cos(angle(i, k)) + Math.sin(angle(i, k))) / Math.sqrt(size));
  const wavenumbers = new Float64Array(size).map((_, k) => (2 * Math.PI * (2 * k < size ? k : k - size)) / period);
  return {
    coordinates: new Float64Array(size).map((_, i) => i * spacing),
    weights: new Float64Array(size).fill(spacing),
    period,
    toModes: hartley,
    toNodes: hartley,
    wavenumbers,
    eigenvalues: wavenumbers.map((k) => k * k),
    stencilAt(coordinate) {
      const below = Math.floor(coordinate / spacing);
      const nodes = STENCIL.map((offset) => (((below + offset) % size) + size) % size);
      return { nodes, weights: lagrangeWeights(STENCIL, coordinate / spacing - below) };
    },
  };
}

/** Plane waves in a periodic cell of any shape, as the real functions cos(k·r) + sin(k·r) of the Hartley transform. */
export class FourierGrid extends Grid {
  declare readonly axes: readonly FourierAxis[];
  readonly eigenvalues: Float64Array;

  constructor(axes: readonly FourierAxis[], frame: Frame) {
    super(axes, frame);
    const [x, y, z] = axes.map((axis) => axis.wavenumbers);
    const m = this.inverseBasis;
    this.eigenvalues = this.tabulate(
      (i, j, k) =>
        (m[0] * x[i] + m[1] * y[j] + m[2] * z[k]) ** 2 +
        (m[3] * x[i] + m[4] * y[j] + m[5] * z[k]) ** 2 +
        (m[6] * x[i] + m[7] * y[j] + m[8] * z[k]) ** 2,
    );
  }

  /** With T the product of three 1D transforms, the 3D one is ½ [T(−i,j,k) + T(i,−j,k) + T(i,j,−k) − T(−i,−j,−k)]. */
  toModes(source: Float64Array, out: Float64Array): void {
    transformTensor(
      this.axes.map((axis) => axis.toModes),
      source,
      out,
    );
    const [nx, ny, nz] = this.shape;
    // It mixes the eight entries that differ only in signs.
    for (let i = 0; 2 * i < nx; i++) {
      for (let j = 0; 2 * j < ny; j++) {
        const a = (i * ny + j) * nz;
        const b = (((nx - i) % nx) * ny + j) * nz;
        const c = (i * ny + ((ny - j) % ny)) * nz;
        const d = (((nx - i) % nx) * ny + ((ny - j) % ny)) * nz;
        for (let k = 0; 2 * k < nz; k++) {
          const l = k && nz - k;
          const [ak, bk, ck, dk] = [out[a + k], out[b + k], out[c + k], out[d + k]];
          const [al, bl, cl, dl] = [out[a + l], out[b + l], out[c + l], out[d + l]];
          const odd = (bk + ck + al + dl) / 2;
          const even = (ak + dk + bl + cl) / 2;
          out[a + k] = odd - dl;
          out[d + k] = odd - al;
          out[b + l] = odd - ck;
          out[c + l] = odd - bk;
          out[b + k] = even - cl;
          out[c + k] = even - bl;
          out[a + l] = even - dk;
          out[d + l] = even - ak;
        }
      }
    }
  }

  /** The Hartley transform is its own inverse. */
  toNodes(source: Float64Array, out: Float64Array): void {
    this.toModes(source, out);
  }

  inFrame(frame: Frame): Grid {
    return new FourierGrid(this.axes, frame);
  }

  protected axisGradientProducts(f: Float64Array, g: Float64Array): Float64Array {
    const [x, y, z] = this.axes.map((axis) => axis.wavenumbers);
    let [xx, yy, zz, yz, xz, xy] = [0, 0, 0, 0, 0, 0];
    for (let i = 0, at = 0; i < x.length; i++) {
      for (let j = 0; j < y.length; j++) {
        for (let k = 0; k < z.length; k++, at++) {
          const product = f[at] * g[at];
          xx += x[i] * x[i] * product;
          yy += y[j] * y[j] * product;
          zz += z[k] * z[k] * product;
          yz += y[j] * z[k] * product;
          xz += x[i] * z[k] * product;
          xy += x[i] * y[j] * product;
        }
      }
    }
    return Float64Array.of(xx, xy, xz, xy, yy, yz, xz, yz, zz);
  }
}
