import { scaling3 } from "../../numerics/matrix3.ts";
import { transformTensor } from "../../numerics/tensor-transform.ts";
import type { Axis } from "../grid/axis.ts";
import type { Basis } from "../grid/basis.ts";
import { elementAxis } from "../grid/element-axis.ts";

/** In bohr. */
const OUTER_ENDS = [5, 6.5, 8, 10, 13, 17, 23, 32, 45, 65, 100];
const ORDER = 9;

/** Spherical functions f. Since Δf = (r f)″/r, the modes are those of an axis with walls, on which r f lives. */
export class RadialBasis implements Basis {
  readonly axis: Axis;
  readonly size: number;
  readonly weights: Float64Array;
  readonly rootWeights: Float64Array;
  readonly eigenvalues: Float64Array;

  /** @param innermost The size of the first element. They double up to `largest`, which they keep for 4 bohr. */
  constructor(innermost: number, largest: number) {
    const ends = [0];
    for (let size = innermost; ends.at(-1)! + size < 4.2; size = Math.min(largest, ends.at(-1)!))
      ends.push(ends.at(-1)! + size);
    ends.push(...OUTER_ENDS);
    this.axis = elementAxis(
      ends.slice(1).map((end, k) => ({ start: ends[k], end, order: ORDER })),
      "walls",
    );
    this.weights = this.axis.weights.map((weight, i) => 4 * Math.PI * this.axis.coordinates[i] ** 2 * weight);
    [this.size, this.rootWeights, this.eigenvalues] = [
      this.weights.length,
      this.weights.map(Math.sqrt),
      this.axis.eigenvalues,
    ];
  }

  toModes(source: Float64Array, out: Float64Array): void {
    transformTensor([this.axis.toModes], source, out);
  }

  toNodes(source: Float64Array, out: Float64Array): void {
    transformTensor([this.axis.toNodes], source, out);
  }

  gradientProducts(f: Float64Array, g: Float64Array): Float64Array {
    return scaling3(this.eigenvalues.reduce((sum, squared, i) => sum + squared * f[i] * g[i], 0) / 3);
  }

  distancesFromCenter(): Float64Array {
    return this.axis.coordinates;
  }

  interpolate(values: Float64Array, distance: number): number {
    const r = Math.max(distance, 1e-9);
    const { nodes, weights } = this.axis.stencilAt(r);
    return nodes.reduce((sum, node, k) => sum + weights[k] * this.axis.coordinates[node] * values[node], 0) / r;
  }
}
