import { packMatrix, PRODUCT_TASK, transformTensor } from "../lib/numerics/tensor-transform.ts";
import { Arena } from "../lib/numerics/wasm.ts";
import { Team } from "../lib/parallel/team.ts";
import { medianTime, type Row } from "./measure.ts";

/** The nodes along each axis of Al14 without its mirror planes. */
const SIZE = 77;

/** The same three products as plain loops, in the order that reads memory straight through. */
function transformPlainly(matrix: Float64Array, source: Float64Array): Float64Array {
  const count = source.length / SIZE;
  let from = source;
  for (let axis = 0; axis < 3; axis++) {
    const to = new Float64Array(source.length);
    for (let j = 0; j < count; j++) {
      for (let i = 0; i < SIZE; i++) {
        const factor = from[i * count + j];
        for (let k = 0; k < SIZE; k++) to[j * SIZE + k] += factor * matrix[i * SIZE + k];
      }
    }
    from = to;
  }
  return from;
}

/** The same inner kernel on matrices that stay in the cache, with no copying: its best of several sizes. */
async function bestProduct(): Promise<number> {
  const [arena, count, repeats] = [new Arena(), 256, 40];
  const multiply = arena.exportsOf<Record<string, (thread: number) => void>>(PRODUCT_TASK.module)[PRODUCT_TASK.name];
  let best = 0;
  for (const size of [48, 64, 96, 128, 192]) {
    arena.top = 64;
    const [source, matrix, out, strips] = [0, 1, 2, 3].map(() => arena.allocate(8 * (count + 32) * size));
    arena.numbers.fill(0.5, 8);
    const time = await medianTime(9, () => {
      for (let k = 0; k < repeats; k++) {
        arena.integers.set([0, source, count, matrix, size, out, strips]);
        multiply(0);
      }
    });
    best = Math.max(best, (2 * repeats * count * size * size) / (1e6 * time));
  }
  return best;
}

/** The transform of the grid of Al3430, with its copies into and out of WebAssembly. */
async function largeTransformRow(threads: number): Promise<Row> {
  const size = 135;
  const [matrix, values] = [packMatrix(size, () => 1 / size), new Float64Array(size ** 3).fill(1)];
  const arena = new Arena();
  const team = new Team(arena, threads, [PRODUCT_TASK]);
  const crew = { arena, size: threads, run: () => team.run(PRODUCT_TASK) };
  const time = await medianTime(15, () => transformTensor([matrix, matrix, matrix], values, values, crew));
  team.dismiss();
  const [ours, value] = [(6 * size ** 4) / (1e6 * time), await bestProduct()];
  return {
    quantity: `transform, ${size}³ nodes, ${threads} thread${threads > 1 ? "s" : ""}`,
    ours,
    peer: { name: "one product", value },
    unit: "GFlop/s",
    target: "70% a thread",
    isMet: ours >= 0.7 * threads * value,
  };
}

export async function benchTransform(): Promise<Row[]> {
  const matrix = new Float64Array(SIZE ** 2).map((_, k) => Math.sin(k * k) / Math.sqrt(SIZE));
  const source = new Float64Array(SIZE ** 3).map((_, k) => Math.cos(k));
  const packed = packMatrix(SIZE, (row, column) => matrix[row * SIZE + column]);
  const out = new Float64Array(source.length);
  const gigaflops = async (work: () => unknown): Promise<number> =>
    (6 * SIZE ** 4) / (1e6 * (await medianTime(15, work)));
  const simd = await gigaflops(() => transformTensor([packed, packed, packed], source, out));
  const plain = await gigaflops(() => transformPlainly(matrix, source));
  if (transformPlainly(matrix, source).some((value, k) => Math.abs(value - out[k]) > 1e-10))
    throw new Error("The two transforms differ.");
  return [
    {
      quantity: `SIMD transform, ${SIZE}³ nodes`,
      ours: simd,
      peer: { name: "JavaScript", value: plain },
      unit: "GFlop/s",
      target: "3 times",
      isMet: simd >= 3 * plain,
    },
    await largeTransformRow(1),
    await largeTransformRow(2),
  ];
}
