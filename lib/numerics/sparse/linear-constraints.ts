// Linear constraints on a vector, removed by elimination: u = T q + offset, where q is the entries of u that stay free.
import { assemble, type SparseMatrix } from "./sparse-matrix.ts";
import { SparseSolver } from "./sparse-solver.ts";

/** Σ coefficient · u[index] = value. */
export interface Constraint {
  readonly terms: readonly (readonly [index: number, coefficient: number])[];
  readonly value: number;
}

/** An entry of u as a sum over free ones. */
interface Dependent {
  readonly terms: Map<number, number>;
  offset: number;
}

/** Relative to a constraint's largest coefficient: what counts as cancelled. */
const NEGLIGIBLE = 1e-10;

export class Reduction {
  /** The index in u of each free entry. */
  readonly free: Int32Array;
  /** The constraints that earlier ones decide, each with the amount by which they miss it. */
  readonly redundant: { index: number; miss: number }[] = [];
  readonly #constraints: readonly Constraint[];
  /** The constraints that count, each with the entry that it was solved for. */
  readonly #pivots: [constraint: number, entry: number][] = [];
  readonly #offsets: Float64Array;
  /** T, and its transpose; they are not square. */
  readonly #map: SparseMatrix;
  readonly #transpose: SparseMatrix;
  #reduced: SparseMatrix | undefined;

  /** @param previous Its reduced pattern is kept, if the same entries depend on each other. */
  constructor(size: number, constraints: readonly Constraint[], previous?: Reduction) {
    this.#constraints = constraints;
    const dependents = this.#eliminate();
    this.free = Int32Array.from({ length: size }, (_, k) => k).filter((k) => !dependents.has(k));
    const rank = new Int32Array(size);
    this.free.forEach((entry, k) => (rank[entry] = k));
    const fill = (add: (entry: number, unknown: number, weight: number) => void): void => {
      this.free.forEach((entry, k) => add(entry, k, 1));
      for (const [entry, { terms }] of dependents) for (const [other, weight] of terms) add(entry, rank[other], weight);
    };
    this.#map = assemble(size, fill);
    this.#transpose = assemble(size, (add) => fill((entry, unknown, weight) => add(unknown, entry, weight)));
    this.#offsets = new Float64Array(size);
    for (const [entry, { offset }] of dependents) this.#offsets[entry] = offset;
    const isSame = (key: "rowStart" | "columns"): boolean => previous!.#map[key].join() === this.#map[key].join();
    if (previous && isSame("rowStart") && isSame("columns")) this.#reduced = previous.#reduced;
  }

  #eliminate(): Map<number, Dependent> {
    const [dependents, usersOf] = [new Map<number, Dependent>(), new Map<number, Set<Dependent>>()];
    const addTo = (terms: Map<number, number>, entry: number, amount: number): unknown =>
      terms.set(entry, (terms.get(entry) ?? 0) + amount);
    const noteUse = (entry: number, user: Dependent): unknown =>
      usersOf.set(entry, (usersOf.get(entry) ?? new Set()).add(user));
    this.#constraints.forEach(({ terms: given, value }, index) => {
      const terms = new Map<number, number>();
      let scale = 0;
      for (const [entry, coefficient] of given) {
        const known = dependents.get(entry);
        scale = Math.max(scale, Math.abs(coefficient));
        value -= coefficient * (known?.offset ?? 0);
        for (const [other, weight] of known?.terms ?? [[entry, 1]]) addTo(terms, other, coefficient * weight);
      }
      let [pivot, leading] = [-1, 0];
      for (const [entry, coefficient] of terms) {
        if (Math.abs(coefficient) <= NEGLIGIBLE * scale) terms.delete(entry);
        // Of terms that are about equal the first is taken, which keeps the choice from changing with rounding.
        else if (Math.abs(coefficient) > 1.5 * Math.abs(leading)) [pivot, leading] = [entry, coefficient];
      }
      if (pivot < 0) return void this.redundant.push({ index, miss: value / (scale || 1) });
      terms.delete(pivot);
      const own: Dependent = { terms, offset: value / leading };
      for (const [entry, coefficient] of terms) {
        terms.set(entry, -coefficient / leading);
        noteUse(entry, own);
      }
      for (const user of usersOf.get(pivot) ?? []) {
        const factor = user.terms.get(pivot)!;
        user.terms.delete(pivot);
        user.offset += factor * own.offset;
        for (const [entry, weight] of terms) {
          addTo(user.terms, entry, factor * weight);
          noteUse(entry, user);
        }
      }
      dependents.set(pivot, own);
      this.#pivots.push([index, pivot]);
    });
    return dependents;
  }

  /** The free entries of u. */
  pick(u: Float64Array): Float64Array {
    return Float64Array.from(this.free, (entry) => u[entry]);
  }

  /** T q, plus the offset unless `q` is only a direction. */
  expand(q: Float64Array, isDirection = false): Float64Array {
    const { size, rowStart, columns, values } = this.#map;
    const u = isDirection ? new Float64Array(size) : this.#offsets.slice();
    for (let row = 0; row < size; row++)
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) u[row] += values[k] * q[columns[k]];
    return u;
  }

  /** Tᵀ gradient. */
  reduceVector(gradient: Float64Array, out: Float64Array = new Float64Array(this.free.length)): Float64Array {
    const { size, rowStart, columns, values } = this.#map;
    out.fill(0);
    for (let row = 0; row < size; row++)
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) out[columns[k]] += values[k] * gradient[row];
    return out;
  }

  #patternOf(matrix: SparseMatrix): SparseMatrix {
    const [map, transpose, size] = [this.#map, this.#transpose, this.free.length];
    const [rowStart, seenBy] = [new Int32Array(size + 1), new Int32Array(size).fill(-1)];
    let columns = new Int32Array(matrix.columns.length + size);
    for (let row = 0, count = 0; row < size; rowStart[++row] = count) {
      if (count + size > columns.length) {
        const kept = columns;
        (columns = new Int32Array(2 * kept.length)).set(kept);
      }
      for (let a = transpose.rowStart[row]; a < transpose.rowStart[row + 1]; a++) {
        for (let entry = transpose.columns[a], k = matrix.rowStart[entry]; k < matrix.rowStart[entry + 1]; k++) {
          for (let other = matrix.columns[k], b = map.rowStart[other]; b < map.rowStart[other + 1]; b++)
            if (seenBy[map.columns[b]] !== row) seenBy[(columns[count++] = map.columns[b])] = row;
        }
      }
      columns.subarray(rowStart[row], count).sort();
    }
    const places = matrix.places?.map((place) => this.pick(place));
    return {
      size,
      rowStart,
      columns: columns.slice(0, rowStart[size]),
      values: new Float64Array(rowStart[size]),
      places,
    };
  }

  /** Tᵀ matrix T. Each call overwrites the last one's values, and must have its pattern. */
  reduceMatrix(matrix: SparseMatrix): SparseMatrix {
    const reduced = (this.#reduced ??= this.#patternOf(matrix));
    const [transpose, sums] = [this.#transpose, new Float64Array(reduced.size)];
    const { rowStart: starts, columns: targets, values: weights } = this.#map;
    const { rowStart, columns, values } = matrix;
    for (let row = 0; row < reduced.size; row++) {
      for (let a = transpose.rowStart[row]; a < transpose.rowStart[row + 1]; a++) {
        const factor = transpose.values[a];
        for (let entry = transpose.columns[a], k = rowStart[entry], end = rowStart[entry + 1]; k < end; k++) {
          for (let b = starts[columns[k]], last = starts[columns[k] + 1]; b < last; b++)
            sums[targets[b]] += factor * values[k] * weights[b];
        }
      }
      for (let k = reduced.rowStart[row], end = reduced.rowStart[row + 1]; k < end; k++) {
        reduced.values[k] = sums[reduced.columns[k]];
        sums[reduced.columns[k]] = 0;
      }
    }
    return reduced;
  }

  /** At an equilibrium, the μ of each constraint for which Σ μ · coefficients is the gradient. Redundant ones get none. */
  multipliers(gradient: Float64Array): Float64Array {
    const [pivots, all] = [this.#pivots, new Float64Array(this.#constraints.length)];
    if (pivots.length === 0) return all;
    const rowOf = new Map(pivots.map(([, entry], k) => [entry, k]));
    const matrix = assemble(pivots.length, (add) =>
      pivots.forEach(([constraint], column) => {
        for (const [entry, coefficient] of this.#constraints[constraint].terms)
          if (rowOf.has(entry) && coefficient !== 0) add(rowOf.get(entry)!, column, coefficient);
      }),
    );
    const forces = Float64Array.from(pivots, ([, entry]) => gradient[entry]);
    const found = new SparseSolver(matrix).factorize(matrix, false).solveRoughly(forces);
    pivots.forEach(([constraint], k) => (all[constraint] = found[k]));
    return all;
  }
}
