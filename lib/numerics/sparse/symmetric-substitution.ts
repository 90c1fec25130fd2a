// Solves with symmetric factors in WebAssembly. They are copied there by the first solve, and stay for the next ones.
import { scratchArena } from "../wasm.ts";
import type { Front } from "./front.ts";

type Sweep = (fronts: number, count: number, indices: number, numbers: number, x: number, local: number) => void;

/** Consecutive fronts whose factors are in WebAssembly's memory together. */
interface Batch {
  /** Four integers a front, as symmetric-substitution.as.ts reads them. */
  readonly fronts: Int32Array;
  readonly unknowns: Int32Array;
  readonly start: number;
  readonly end: number;
}

/** Larger factors pass through in batches, so that they are not held twice. */
const MOST_NUMBERS = 2 ** 25;

const scratch = scratchArena();
const known = new WeakMap<readonly Front[], Batch[]>();

/** How many numbers a front's factors have: its rows of L, and its pivots. */
export const factorCountOf = ({ unknowns, pivotCount }: Front): number => (unknowns.length + 1) * pivotCount;

function batchesOf(fronts: readonly Front[], mostNumbers: number): Batch[] {
  const batches: Batch[] = [];
  for (let first = 0, start = 0; first < fronts.length;) {
    const table: number[] = [];
    let [next, rows, count] = [first, 0, 0];
    for (; next < fronts.length && count < mostNumbers; next++) {
      table.push(fronts[next].pivotCount, fronts[next].unknowns.length, rows, count);
      rows += fronts[next].unknowns.length;
      count += factorCountOf(fronts[next]);
    }
    const unknowns = new Int32Array(rows);
    for (let k = first; k < next; k++) unknowns.set(fronts[k].unknowns, table[4 * (k - first) + 2]);
    batches.push({ fronts: Int32Array.from(table), unknowns, start, end: (start += count) });
    first = next;
  }
  return batches;
}

/** Gives the function that solves L D Lᵀ x = b, for the factors of each front in turn in `storage`. */
export function symmetricSubstitution(
  fronts: readonly Front[],
  storage: Float64Array,
  mostNumbers: number = MOST_NUMBERS,
): (b: Float64Array) => Float64Array {
  if (!known.has(fronts)) known.set(fronts, batchesOf(fronts, mostNumbers));
  // The owner of the arena is a mere mark, so that it keeps no factors alive.
  const batches = known.get(fronts)!.map((batch) => ({ ...batch }));
  return (b) => {
    const arena = scratch();
    const kernel = arena.exportsOf<Record<string, Sweep>>("numerics/sparse/symmetric-substitution");
    arena.top = 64;
    const [x, local] = [arena.allocate(b.byteLength), arena.allocate(b.byteLength + 8)];
    const top = arena.top;
    arena.numbers.set(b, x / 8);
    function sweep(run: Sweep, batch: Batch): void {
      arena.top = top;
      const [table, indices] = [arena.allocate(batch.fronts.byteLength), arena.allocate(batch.unknowns.byteLength)];
      const numbers = arena.allocate(8 * (batch.end - batch.start));
      if (arena.owner !== batch) {
        arena.owner = undefined;
        arena.integers.set(batch.fronts, table / 4);
        arena.integers.set(batch.unknowns, indices / 4);
        arena.numbers.set(storage.subarray(batch.start, batch.end), numbers / 8);
        arena.owner = batch;
      }
      run(table, batch.fronts.length / 4, indices, numbers, x, local);
    }
    for (const batch of batches) sweep(kernel.forward, batch);
    for (const batch of batches.toReversed()) sweep(kernel.backward, batch);
    return arena.numbers.slice(x / 8, x / 8 + b.length);
  };
}
