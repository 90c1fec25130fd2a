import { packMatrix, transformTensor } from "../lib/numerics/tensor-transform.ts";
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
  ];
}
