// The one sparse direct solver: multifrontal LDLᵀ and LU (Duff and Reid, 1983, ACM Trans. Math. Softw. 9, 302).
import { addScaled, maxAbs } from "../arrays.ts";
import { dissect, type Separator } from "./dissection.ts";
import { backward, eliminate, forward, type Front, type FrontFactors } from "./front.ts";
import { assemble, forEachEntry, multiply, type SparseMatrix } from "./sparse-matrix.ts";
import { symmetricFactors } from "./symmetric-front.ts";
import { symmetricSubstitution } from "./symmetric-substitution.ts";

export interface Factorization {
  /** For a symmetric matrix: how many eigenvalues are negative, by Sylvester's law. */
  readonly negativeCount: number;
  readonly isPositiveDefinite: boolean;
  /** The solution of matrix · x = b. It throws if the matrix is singular. */
  solve(b: Float64Array): Float64Array;
  /** The same without a check, for a caller that iterates anyway. */
  solveRoughly(b: Float64Array): Float64Array;
}

type Factors = Omit<Factorization, "solve">;

/** Relative to the largest entry. */
const LEAST_PIVOT = 1e-13;
const MOST_REFINEMENTS = 12;

function hasSymmetricPattern({ size, rowStart, columns }: SparseMatrix): boolean {
  const next = rowStart.slice();
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (next[columns[k]] === rowStart[columns[k] + 1] || columns[next[columns[k]]++] !== row) return false;
    }
  }
  return true;
}

const symmetrized = (matrix: SparseMatrix): SparseMatrix =>
  hasSymmetricPattern(matrix)
    ? matrix
    : assemble(matrix.size, (add) => forEachEntry(matrix, (row, column) => (add(row, column, 0), add(column, row, 0))));

/** For each front, the index, row and column of the entries that it is the first to need. */
function entriesByFront({ size, rowStart, columns }: SparseMatrix, frontOf: Int32Array, count: number): Int32Array[] {
  const next = new Int32Array(count + 1);
  for (let row = 0; row < size; row++)
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) next[Math.min(frontOf[row], frontOf[columns[k]]) + 1] += 3;
  for (let front = 0; front < count; front++) next[front + 1] += next[front];
  const all = new Int32Array(next[count]);
  const parts = Array.from({ length: count }, (_, front) => all.subarray(next[front], next[front + 1]));
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const at = (next[Math.min(frontOf[row], frontOf[columns[k]])] += 3);
      all[at - 3] = k;
      all[at - 2] = row;
      all[at - 1] = columns[k];
    }
  }
  return parts;
}

function analyze(matrix: SparseMatrix, { rowStart, columns }: SparseMatrix, separators: Separator[]): Front[] {
  const byRank = Int32Array.from(separators.flatMap(({ own }) => own));
  const [rank, frontOf, place] = [0, 0, 0].map(() => new Int32Array(matrix.size));
  byRank.forEach((unknown, k) => (rank[unknown] = k));
  separators.forEach(({ own }, front) => own.forEach((unknown) => (frontOf[unknown] = front)));
  const entering = entriesByFront(matrix, frontOf, separators.length);

  const fronts: Front[] = [];
  const seenBy = new Int32Array(matrix.size).fill(-1);
  separators.forEach(({ own, children }, front) => {
    const ranks = own.map((unknown) => rank[unknown]);
    const note = (list: Int32Array, from: number, to: number): void => {
      for (let k = from; k < to; k++) {
        if (frontOf[list[k]] > front && seenBy[list[k]] !== front) ranks.push(rank[list[k]]);
        seenBy[list[k]] = front;
      }
    };
    for (const unknown of own) note(columns, rowStart[unknown], rowStart[unknown + 1]);
    for (const child of children) note(fronts[child].unknowns, 0, fronts[child].unknowns.length);
    const unknowns = Int32Array.from(ranks)
      .sort()
      .map((k) => byRank[k]);
    unknowns.forEach((unknown, k) => (place[unknown] = k));
    for (const child of children)
      fronts[child].placesInParent = fronts[child].unknowns
        .slice(fronts[child].pivotCount)
        .map((unknown) => place[unknown]);
    const entries = entering[front];
    for (let k = 0; k < entries.length; k += 3) {
      entries[k + 1] = place[entries[k + 1]];
      entries[k + 2] = place[entries[k + 2]];
    }
    fronts.push({ unknowns, pivotCount: own.length, children, entries, placesInParent: new Int32Array() });
  });
  return fronts;
}

function generalFactors(fronts: Front[], values: Float64Array, shift: number, least: number): FrontFactors[] {
  const waiting = new Map<number, Float64Array>();
  return fronts.map(({ unknowns, pivotCount: p, children, entries }, index) => {
    const m = unknowns.length;
    const front = new Float64Array(m * m);
    for (let k = 0; k < entries.length; k += 3) front[entries[k + 1] * m + entries[k + 2]] = values[entries[k]];
    for (let k = 0; k < p; k++) front[k * m + k] += shift;
    for (const child of children) {
      const { placesInParent: places, pivotCount, unknowns: theirs } = fronts[child];
      const rest = waiting.get(child)!;
      waiting.delete(child);
      for (let i = 0; i < places.length; i++) {
        const [to, from] = [places[i] * m, (pivotCount + i) * theirs.length + pivotCount];
        for (let j = 0; j < places.length; j++) front[to + places[j]] += rest[from + j];
      }
    }
    waiting.set(index, front);
    return eliminate(front, m, p, least);
  });
}

function substitute(fronts: Front[], factors: FrontFactors[], b: Float64Array): Float64Array {
  const x = b.slice();
  const local = new Float64Array(fronts.reduce((most, { pivotCount }) => Math.max(most, pivotCount), 0));
  for (let front = 0; front < fronts.length; front++) forward(factors[front], fronts[front].unknowns, x, local);
  for (let front = fronts.length - 1; front >= 0; front--) backward(factors[front], fronts[front].unknowns, x, local);
  return x;
}

/** Orders a pattern once, and then factorizes any number of matrices that have it. */
export class SparseSolver {
  readonly #pattern: SparseMatrix;
  readonly #separators: Separator[];
  #fronts: Front[];

  constructor(pattern: SparseMatrix) {
    this.#pattern = pattern;
    const symmetric = symmetrized(pattern);
    this.#separators = dissect(symmetric, pattern.places);
    this.#fronts = analyze(pattern, symmetric, this.#separators);
  }

  /** The number of entries in the lower factor. */
  get factorSize(): number {
    return this.#fronts.reduce(
      (sum, { unknowns, pivotCount }) => sum + pivotCount * (unknowns.length - (pivotCount - 1) / 2),
      0,
    );
  }

  fits({ rowStart, columns }: SparseMatrix): boolean {
    const isSame = (a: Int32Array, b: Int32Array): boolean =>
      a === b || (a.length === b.length && a.every((value, k) => value === b[k]));
    return isSame(rowStart, this.#pattern.rowStart) && isSame(columns, this.#pattern.columns);
  }

  /**
   * Factorizes matrix + shift · I. A symmetric matrix gets LDLᵀ without pivoting, so give one with zeros on its diagonal
   * as not symmetric. Both triangles must be stored.
   */
  factorize(matrix: SparseMatrix, isSymmetric: boolean, shift = 0): Factorization {
    return this.#factorize(matrix, isSymmetric, shift, false)!;
  }

  /** The same for a symmetric matrix, or `undefined` as soon as it proves not to be positive definite. */
  factorizeIfPositive(matrix: SparseMatrix, shift = 0): Factorization | undefined {
    return this.#factorize(matrix, true, shift, true);
  }

  #factorize(
    matrix: SparseMatrix,
    isSymmetric: boolean,
    shift: number,
    mustBePositive: boolean,
  ): Factorization | undefined {
    if (!this.fits(matrix)) throw new RangeError("The matrix does not have the pattern that the solver was made for.");
    const values = mustBePositive ? matrix.values : matrix.values.slice();
    const largest = maxAbs(values) + Math.abs(shift);
    if (!Number.isFinite(largest)) throw new RangeError("The matrix has an entry that is not a finite number.");
    const least = LEAST_PIVOT * largest || 1;
    const factors = isSymmetric
      ? this.#symmetric(values, shift, least, mustBePositive)
      : this.#general(values, shift, least);
    if (!factors) return undefined;
    const { isPositiveDefinite, solveRoughly } = factors;

    function solve(b: Float64Array): Float64Array {
      const x = solveRoughly(b);
      if (isPositiveDefinite) return x;
      // With so little pivoting, the solution is checked, and refined.
      for (let round = 0, previous = Infinity; ; round++) {
        const residual = multiply({ ...matrix, values }, x).map((product, k) => b[k] - product - shift * x[k]);
        const [error, size] = [maxAbs(residual), maxAbs(b)];
        if (error <= 1e-13 * size || ((error > previous / 2 || round === MOST_REFINEMENTS) && error <= 1e-7 * size))
          return x;
        if (round === MOST_REFINEMENTS)
          throw new Error("The matrix is singular, or too nearly so: the equations have no unique solution.");
        addScaled(x, 1, solveRoughly(residual));
        previous = error;
      }
    }
    return { ...factors, solve };
  }

  #symmetric(values: Float64Array, shift: number, least: number, mustBePositive: boolean): Factors | undefined {
    const found = symmetricFactors(this.#fronts, values, shift, least, mustBePositive);
    if (!found) return undefined;
    const { storage, negativeCount, isPerturbed } = found;
    const solveRoughly = symmetricSubstitution(this.#fronts, storage);
    return { negativeCount, isPositiveDefinite: negativeCount === 0 && !isPerturbed, solveRoughly };
  }

  #general(values: Float64Array, shift: number, least: number): Factors {
    let factors = generalFactors(this.#fronts, values, shift, least);
    while (this.#delayWeakPivots(factors)) factors = generalFactors(this.#fronts, values, shift, least);
    const fronts = this.#fronts;
    const negativeCount = factors.reduce((count, { pivots }) => count + pivots.filter((pivot) => pivot < 0).length, 0);
    return { negativeCount, isPositiveDefinite: false, solveRoughly: (b) => substitute(fronts, factors, b) };
  }

  /** Hands the unknowns with weak pivots on to the parent's front, for good, and says whether there were any. */
  #delayWeakPivots(factors: FrontFactors[]): boolean {
    if (factors.slice(0, -1).every(({ weak }) => weak.length === 0)) return false;
    const separators = this.#separators;
    // Above a weak pivot the numbers mean little, so only the lowest ones count.
    const isSpoiled: boolean[] = [];
    separators.forEach(({ own, children }, front) => {
      isSpoiled[front] = children.some((child) => isSpoiled[child] || factors[child].weak.length > 0);
      for (const child of children.filter((index) => !isSpoiled[index])) {
        for (const column of factors[child].weak.toReversed()) own.push(...separators[child].own.splice(column, 1));
      }
    });
    this.#fronts = analyze(this.#pattern, symmetrized(this.#pattern), separators);
    return true;
  }
}
