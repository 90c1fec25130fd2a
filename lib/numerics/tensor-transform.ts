import { scratchArena } from "./wasm.ts";

interface Exports {
  multiplyTransposed(source: number, count: number, matrix: number, size: number, out: number, panels: number): void;
}

const scratch = scratchArena();

/** A square matrix, stored as the WebAssembly product reads it: in panels of four columns. */
export interface PackedMatrix {
  readonly size: number;
  readonly panels: Float64Array;
}

export function packMatrix(size: number, entry: (row: number, column: number) => number): PackedMatrix {
  const panels = new Float64Array(4 * Math.ceil(size / 4) * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      panels[4 * ((column >> 2) * size + row) + (column & 3)] = entry(row, column);
    }
  }
  return { size, panels };
}

/**
 * Applies a matrix along each axis of a three-dimensional array, whose last index runs fastest:
 * out[p][q][r] = Σ source[i][j][k] · A[i][p] · B[j][q] · C[k][r]. It takes 2 (n₁ + n₂ + n₃) flops an entry.
 * `out` may be `source`.
 */
export function transformTensor(matrices: readonly PackedMatrix[], source: Float64Array, out: Float64Array): void {
  const longest = Math.max(...matrices.map(({ size }) => size));
  const roundUp = (count: number): number => 8 * Math.ceil(count / 8);
  const matrixAt = roundUp(16 * longest);
  const room = roundUp(source.length + 16 * (longest + 1));
  let from = matrixAt + roundUp((longest + 3) * longest);
  let to = from + room;
  const arena = scratch();
  arena.top = 0;
  arena.allocate(8 * (to + room));
  const [exports, { numbers }] = [arena.exportsOf<Exports>("numerics/tensor-transform"), arena];
  numbers.set(source, from);
  // Each product moves the axis that it transforms to the end, so after three the order is as before.
  for (const { size, panels } of matrices) {
    numbers.set(panels, matrixAt);
    exports.multiplyTransposed(8 * from, source.length / size, 8 * matrixAt, size, 8 * to, 0);
    [from, to] = [to, from];
  }
  out.set(numbers.subarray(from, from + source.length));
}
