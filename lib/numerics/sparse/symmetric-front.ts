// The numbers of a symmetric factorization, in WebAssembly. The Schur complements that wait for their parent form a stack.
import { scratchArena } from "../wasm.ts";
import type { Front } from "./front.ts";
import { factorCountOf } from "./symmetric-substitution.ts";

interface Kernel {
  clear(front: number, width: number): void;
  extend(front: number, width: number, triangle: number, places: number, count: number): void;
  eliminate(front: number, width: number, pivotCount: number, least: number, panels: number): number;
  split(front: number, width: number, size: number, pivotCount: number, lower: number, triangle: number): void;
}

export interface SymmetricFactors {
  /** For each front in turn, its rows of L and then its pivots. */
  readonly storage: Float64Array;
  readonly negativeCount: number;
  /** Whether a pivot that was too small has been replaced. */
  readonly isPerturbed: boolean;
}

const scratch = scratchArena();

/** @param mustBePositive Gives up, with `undefined`, at the first pivot that is not positive. */
export function symmetricFactors(
  fronts: readonly Front[],
  values: Float64Array,
  shift: number,
  least: number,
  mustBePositive: boolean,
): SymmetricFactors | undefined {
  const arena = scratch();
  arena.top = 64;
  const kernel = arena.exportsOf<Kernel>("numerics/sparse/symmetric-front");
  const storage = new Float64Array(fronts.reduce((sum, own) => sum + factorCountOf(own), 0));
  const triangles: number[] = [];
  let [stored, negativeCount, isPerturbed] = [0, 0, false];
  for (const { unknowns, pivotCount: p, children, entries } of fronts) {
    const [m, width] = [unknowns.length, 4 * Math.ceil(unknowns.length / 4)];
    const triangle = children.length > 0 ? triangles[children[0]] : arena.top;
    const [front, lower, panels, places] = [width * width, (m + 1) * p, 32 * p, m].map((count) =>
      arena.allocate(8 * count),
    );
    const { numbers, integers } = arena;
    kernel.clear(front, width);
    for (let k = 0, first = front / 8; k < entries.length; k += 3) {
      if (entries[k + 2] <= entries[k + 1])
        numbers[first + entries[k + 1] * width + entries[k + 2]] = values[entries[k]];
    }
    for (let k = 0; k < p; k++) numbers[front / 8 + k * (width + 1)] += shift;
    for (const child of children) {
      integers.set(fronts[child].placesInParent, places / 4);
      kernel.extend(front, width, triangles[child], places, fronts[child].placesInParent.length);
    }
    if (kernel.eliminate(front, width, p, least, panels)) isPerturbed = true;
    kernel.split(front, width, m, p, lower, triangle);
    storage.set(numbers.subarray(lower / 8, lower / 8 + (m + 1) * p), stored);
    stored += (m + 1) * p;
    for (let k = stored - p; k < stored; k++) if (!(storage[k] > 0)) negativeCount++;
    if (mustBePositive && (isPerturbed || negativeCount > 0)) return undefined;
    arena.top = triangle;
    triangles.push(arena.allocate(4 * (m - p) * (m - p + 1)));
  }
  return { storage, negativeCount, isPerturbed };
}
