import { lagrangeWeights } from "../../numerics/lobatto.ts";
import { packMatrix } from "../../numerics/tensor-transform.ts";
import type { Axis } from "./axis.ts";

/** The offsets of the nodes through which a value between nodes is interpolated. */
const STENCIL = [-4, -3, -2, -1, 0, 1, 2, 3, 4, 5];

/** Evenly spaced nodes with the modes cos + sin. `size` must be odd, so that each wavenumber has its negative. */
export function fourierAxis(period: number, size: number): Axis {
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
    coarsened(wavenumber) {
      const modes = [...wavenumbers.keys()].filter((k) => Math.abs(wavenumbers[k]) <= wavenumber);
      return { axis: fourierAxis(period, modes.length), modes };
    },
  };
}

/**
 * Turns the product T of the transforms along each axis into the amplitudes of cos(k·r) + sin(k·r), which are
 * ½ [T(−i,j,k) + T(i,−j,k) + T(i,j,−k) − T(−i,−j,−k)]. An axis of elements has no signs. The map is its own inverse.
 */
export function mixPlaneWaves(axes: readonly Axis[], values: Float64Array): void {
  if (axes.filter((axis) => axis.wavenumbers).length < 2) return;
  const [, ny, nz] = axes.map((axis) => axis.weights.length);
  const [xs, ys, zs] = axes.map(({ weights: { length }, wavenumbers }) =>
    Int32Array.from({ length: wavenumbers ? (length + 1) / 2 : length }, (_, i) =>
      wavenumbers ? (length - i) % length : i,
    ),
  );
  for (let i = 0; i < xs.length; i++) {
    for (let j = 0; j < ys.length; j++) {
      const a = (i * ny + j) * nz;
      const b = (xs[i] * ny + j) * nz;
      const c = (i * ny + ys[j]) * nz;
      const d = (xs[i] * ny + ys[j]) * nz;
      for (let k = 0; k < zs.length; k++) {
        const l = zs[k];
        const ak = values[a + k],
          bk = values[b + k],
          ck = values[c + k],
          dk = values[d + k];
        const al = values[a + l],
          bl = values[b + l],
          cl = values[c + l],
          dl = values[d + l];
        const odd = (bk + ck + al + dl) / 2;
        const even = (ak + dk + bl + cl) / 2;
        values[a + k] = odd - dl;
        values[d + k] = odd - al;
        values[b + l] = odd - ck;
        values[c + l] = odd - bk;
        values[b + k] = even - cl;
        values[c + k] = even - bl;
        values[a + l] = even - dk;
        values[d + l] = even - ak;
      }
    }
  }
}
