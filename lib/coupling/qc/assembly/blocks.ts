import { growingFloats, KeyIndex } from "../../../numerics/key-index.ts";
import { assemble, type AddEntry, type SparseMatrix } from "../../../numerics/sparse/sparse-matrix.ts";
import type { Stencil } from "./points.ts";

/** Sums the 3 × 3 blocks of a matrix between nodes. Many terms fall on each, so they are summed as they come. */
export class Blocks {
  readonly #count: number;
  readonly #pairs = new KeyIndex();
  readonly #values = growingFloats();

  constructor(nodeCount: number) {
    this.#count = nodeCount;
  }

  add(row: number, column: number, factor: number, block: Float64Array): void {
    const start = 9 * this.#pairs.add(row * this.#count + column);
    while (this.#values.length < start + 9) this.#values.push(0);
    const { values } = this.#values;
    for (let k = 0; k < 9; k++) values[start + k] += factor * block[k];
  }

  addOuter(rows: Stencil, columns: Stencil, block: Float64Array): void {
    for (let i = 0; i < rows.length; i++)
      for (let j = 0; j < columns.length; j++)
        this.add(rows.nodes[i], columns.nodes[j], rows.factors[i] * columns.factors[j], block);
  }

  /** @param rowOf The unknown of each of a node's three components, or −1; likewise `columnOf`. */
  matrix(
    size: number,
    rowOf: Int32Array,
    columnOf: Int32Array,
    addMore: (add: AddEntry) => void = () => {},
  ): SparseMatrix {
    const [keys, { values }] = [this.#pairs.keys.used, this.#values];
    return assemble(size, (add) => {
      for (let k = 0; k < size; k++) add(k, k, 0);
      keys.forEach((key, pair) => {
        const row = Math.floor(key / this.#count);
        const column = key - row * this.#count;
        for (let k = 0; k < 9; k++) {
          const i = rowOf[3 * row + Math.floor(k / 3)];
          const j = columnOf[3 * column + (k % 3)];
          if (i >= 0 && j >= 0) add(i, j, values[9 * pair + k]);
        }
      });
      addMore(add);
    });
  }
}

/** The second derivative by v of a function of r = |v|, from its slope and curvature in r. */
export function centralStiffness(
  x: number,
  y: number,
  z: number,
  r: number,
  slope: number,
  curvature: number,
  out: Float64Array,
): Float64Array {
  const tension = slope / r;
  const along = curvature - tension;
  x /= r;
  y /= r;
  z /= r;
  out[0] = along * x * x + tension;
  out[4] = along * y * y + tension;
  out[8] = along * z * z + tension;
  out[1] = out[3] = along * x * y;
  out[2] = out[6] = along * x * z;
  out[5] = out[7] = along * y * z;
  return out;
}

/** A length that is never zero, so that a spring at rest has a tension. */
export const lengthOf = (x: number, y: number, z: number): number => Math.sqrt(x * x + y * y + z * z + 1e-200);

/** Kahan's sum. A relaxation may be a trillionth of the energy. */
export class Sum {
  value = 0;
  #lost = 0;

  add(term: number): void {
    const corrected = term - this.#lost;
    const sum = this.value + corrected;
    this.#lost = sum - this.value - corrected;
    this.value = sum;
  }
}
