import { scratchArena, type Arena } from "./wasm.ts";

/** The product that a transform is made of, which threads can share. */
export const PRODUCT_TASK = { module: "numerics/tensor-transform", name: "multiplyTransposed" } as const;

/** Threads that run `PRODUCT_TASK` together on one memory. */
export interface Crew {
  readonly arena: Arena;
  readonly size: number;
  run(): void;
}

const scratch = scratchArena();

/** A square matrix, stored as the WebAssembly product reads it: in panels of four columns, of which the last ends with the matrix. */
export interface PackedMatrix {
  readonly size: number;
  readonly panels: Float64Array;
}

export function packMatrix(size: number, entry: (row: number, column: number) => number): PackedMatrix {
  const panels = new Float64Array(4 * Math.ceil(size / 4) * size);
  for (let first = 0; first < size; first += 4) {
    const start = Math.max(0, Math.min(first, size - 4));
    for (let row = 0; row < size; row++) {
      for (let k = 0; k < Math.min(4, size); k++) panels[first * size + 4 * row + k] = entry(row, start + k);
    }
  }
  return { size, panels };
}

/**
 * Applies a matrix along each axis of a three-dimensional array, whose last index runs fastest:
 * out[p][q][r] = Σ source[i][j][k] · A[i][p] · B[j][q] · C[k][r]. It takes 2 (n₁ + n₂ + n₃) flops an entry.
 * `out` may be `source`.
 */
export function transformTensor(
  matrices: readonly PackedMatrix[],
  source: Float64Array,
  out: Float64Array,
  crew?: Crew,
): void {
  const longest = Math.max(...matrices.map(({ size }) => size));
  const arena = crew?.arena ?? scratch();
  arena.top = 64;
  const room = source.length + 16 * (longest + 1);
  const [strips, matrix, ...ends] = [16 * longest * (crew?.size ?? 1), (longest + 3) * longest, room, room].map(
    (count) => arena.allocate(8 * count),
  );
  const { numbers, integers } = arena;
  numbers.set(source, ends[0] / 8);
  // Each product moves the axis that it transforms to the end, so after all the order is as before.
  for (const { size, panels } of matrices) {
    numbers.set(panels, matrix / 8);
    integers.set([0, ends[0], source.length / size, matrix, size, ends[1], strips]);
    if (crew && size >= 4) crew.run();
    else arena.exportsOf<Record<string, (thread: number) => void>>(PRODUCT_TASK.module)[PRODUCT_TASK.name](0);
    ends.reverse();
  }
  out.set(numbers.subarray(ends[0] / 8, ends[0] / 8 + source.length));
}
