// The dense part of the sparse factorization: LU of the first unknowns of one frontal matrix, and solving with it.

/** Unknowns that are eliminated together, with all that they touch. */
export interface Front {
  /** Its own unknowns, and then the later ones that they couple to, in the order of elimination. */
  readonly unknowns: Int32Array;
  readonly pivotCount: number;
  readonly children: number[];
  /** Three numbers for each entry of the matrix that enters here: its index, and its row and column in the front. */
  readonly entries: Int32Array;
  /** The place in the parent's front of each unknown past the pivots. */
  placesInParent: Int32Array;
}

/** With m rows and p pivots, F ≈ L Uᵀ in its first p rows and columns. Both are m × p, by rows; L has a unit diagonal. */
export interface FrontFactors {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly pivots: Float64Array;
  /** The pivot row that was moved to each place. */
  readonly order: Int32Array;
  /** The columns whose pivot was tiny beside a later row's entry. They are better eliminated later. */
  readonly weak: number[];
}

const WEAK_PIVOT = 1e-6;

function dotOfRows(a: Float64Array, i: number, b: Float64Array, j: number, count: number): number {
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; k + 1 < count; k += 2) {
    even += a[i + k] * b[j + k];
    odd += a[i + k + 1] * b[j + k + 1];
  }
  return k < count ? even + odd + a[i + k] * b[j + k] : even + odd;
}

function swapRows(matrix: Float64Array, width: number, i: number, j: number): void {
  const kept = matrix.slice(i * width, (i + 1) * width);
  matrix.copyWithin(i * width, j * width, (j + 1) * width);
  matrix.set(kept, j * width);
}

/** Subtracts L Uᵀ from the rows and columns past the pivots, in blocks of 2 × 4. */
function updateRest(front: Float64Array, m: number, p: number, lower: Float64Array, upper: Float64Array): void {
  for (let i = p; i < m; i += 2) {
    let j = p;
    for (; j + 3 < m && i + 1 < m; j += 4) {
      let [a0, a1, a2, a3, b0, b1, b2, b3] = [0, 0, 0, 0, 0, 0, 0, 0];
      for (let left = i * p, stop = left + p, right = j * p; left < stop; left++, right++) {
        const a = lower[left];
        const b = lower[left + p];
        const u0 = upper[right];
        const u1 = upper[right + p];
        const u2 = upper[right + 2 * p];
        const u3 = upper[right + 3 * p];
        a0 += a * u0;
        a1 += a * u1;
        a2 += a * u2;
        a3 += a * u3;
        b0 += b * u0;
        b1 += b * u1;
        b2 += b * u2;
        b3 += b * u3;
      }
      const at = i * m + j;
      front[at] -= a0;
      front[at + 1] -= a1;
      front[at + 2] -= a2;
      front[at + 3] -= a3;
      front[at + m] -= b0;
      front[at + m + 1] -= b1;
      front[at + m + 2] -= b2;
      front[at + m + 3] -= b3;
    }
    for (; j < m; j++) {
      for (let row = i; row < Math.min(m, i + 2); row++)
        front[row * m + j] -= dotOfRows(lower, row * p, upper, j * p, p);
    }
  }
}

/**
 * Eliminates the first `p` of the `m` unknowns of `front`, and leaves the Schur complement in its other rows and columns.
 * Rows are exchanged among the first `p`. A pivot below `least` is raised to it.
 */
export function eliminate(front: Float64Array, m: number, p: number, least: number): FrontFactors {
  const [lower, upper, pivots] = [new Float64Array(m * p), new Float64Array(m * p), new Float64Array(p)];
  const order = new Int32Array(p).map((_, k) => k);
  const weak = [];
  for (let j = 0; j < p; j++) {
    let [best, largest] = [j, 0];
    for (let i = j; i < m; i++) {
      lower[i * p + j] = front[i * m + j] - dotOfRows(lower, i * p, upper, j * p, j);
      largest = Math.max(largest, Math.abs(lower[i * p + j]));
      if (i < p && Math.abs(lower[i * p + j]) > Math.abs(lower[best * p + j])) best = i;
    }
    if (best !== j) {
      swapRows(front, m, j, best);
      swapRows(lower, p, j, best);
      [order[j], order[best]] = [order[best], order[j]];
    }
    const found = lower[j * p + j];
    if (Math.abs(found) < WEAK_PIVOT * largest) weak.push(j);
    pivots[j] = Math.abs(found) < least ? (found < 0 ? -least : least) : found;
    for (let i = j + 1; i < m; i++) {
      upper[i * p + j] = front[j * m + i] - dotOfRows(lower, j * p, upper, i * p, j);
      lower[i * p + j] /= pivots[j];
    }
  }
  if (p > 0) updateRest(front, m, p, lower, upper);
  return { lower, upper, pivots, order, weak };
}

/** Solves with one front's L, in `x`. `local` is room for its pivots. Four rows at a time keep four sums going. */
export function forward(
  { lower, order }: FrontFactors,
  unknowns: Int32Array,
  x: Float64Array,
  local: Float64Array,
): void {
  const [p, m] = [order.length, unknowns.length];
  let i = 0;
  for (; i < p; i++) local[i] = x[unknowns[order[i]]] - dotOfRows(lower, i * p, local, 0, i);
  for (let k = 0; k < p; k++) x[unknowns[k]] = local[k];
  for (; i + 3 < m; i += 4) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let k = 0, at = i * p; k < p; k++, at++) {
      const value = local[k];
      a += lower[at] * value;
      b += lower[at + p] * value;
      c += lower[at + 2 * p] * value;
      d += lower[at + 3 * p] * value;
    }
    x[unknowns[i]] -= a;
    x[unknowns[i + 1]] -= b;
    x[unknowns[i + 2]] -= c;
    x[unknowns[i + 3]] -= d;
  }
  for (; i < m; i++) x[unknowns[i]] -= dotOfRows(lower, i * p, local, 0, p);
}

/** Solves with one front's Uᵀ, likewise. */
export function backward(
  { upper: rows, pivots }: FrontFactors,
  unknowns: Int32Array,
  x: Float64Array,
  local: Float64Array,
): void {
  const p = pivots.length;
  for (let k = 0; k < p; k++) local[k] = x[unknowns[k]];
  let i = unknowns.length - 1;
  for (; i - 3 >= p; i -= 4) {
    const a = x[unknowns[i - 3]];
    const b = x[unknowns[i - 2]];
    const c = x[unknowns[i - 1]];
    const d = x[unknowns[i]];
    for (let k = 0, at = (i - 3) * p; k < p; k++, at++)
      local[k] -= rows[at] * a + rows[at + p] * b + (rows[at + 2 * p] * c + rows[at + 3 * p] * d);
  }
  for (; i >= 0; i--) {
    const value = i >= p ? x[unknowns[i]] : (x[unknowns[i]] = local[i] / pivots[i]);
    for (let k = 0, end = Math.min(i, p); k < end; k++) local[k] -= rows[i * p + k] * value;
  }
}
