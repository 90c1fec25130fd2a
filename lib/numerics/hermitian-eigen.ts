// Eigenvalues of a complex Hermitian matrix. ml-matrix has real ones only, and the real form of twice the size takes eight times the work.

export interface HermitianEigen {
  /** Rising. */
  readonly values: Float64Array;
  /** A unit eigenvector, with real and imaginary parts in turn. The first call does the work that all share. */
  vector(index: number): Float64Array;
}

/**
 * Householder's reduction to a real tridiagonal matrix, on the lower triangle. Row i keeps the reflector that cleared it,
 * of squared length 2, and `phases` make the remaining entries real.
 */
function tridiagonalize(
  a: Float64Array,
  n: number,
): { diagonal: Float64Array; beside: Float64Array; phases: Float64Array } {
  const [diagonal, beside, phases, p] = [
    new Float64Array(n),
    new Float64Array(n),
    new Float64Array(2 * n),
    new Float64Array(2 * n),
  ];
  phases[2 * n - 2] = 1;
  for (let i = n - 1; i > 0; i--) {
    const row = 2 * n * i;
    const end = 2 * i;
    let square = 0;
    for (let k = 0; k < end; k++) square += a[row + k] * a[row + k];
    const length = square > 1e-200 ? Math.sqrt(square) : 0;
    const last = Math.hypot(a[row + end - 2], a[row + end - 1]);
    const cos = last > 1e-150 ? a[row + end - 2] / last : 1;
    const sin = last > 1e-150 ? -a[row + end - 1] / last : 0;
    diagonal[i] = a[row + end];
    beside[i - 1] = -length;
    phases[end - 2] = cos * phases[end] - sin * phases[end + 1];
    phases[end - 1] = cos * phases[end + 1] + sin * phases[end];
    const scale = length && 1 / Math.sqrt(square + length * last);
    for (let k = 0; k < end; k++) a[row + k] *= k % 2 ? -scale : scale;
    a[row + end - 2] += scale * length * cos;
    a[row + end - 1] += scale * length * sin;
    if (length > 0) reflect(a, n, i, p);
  }
  diagonal[0] = a[0];
  return { diagonal, beside, phases };
}

/** A becomes (1 − u u†) A (1 − u u†) in its first `size` rows, with u in the next row. */
function reflect(a: Float64Array, n: number, size: number, p: Float64Array): void {
  const u = a.subarray(2 * n * size);
  for (let j = 0; j < 2 * size; j += 2) {
    const row = n * j;
    const x = u[j];
    const y = u[j + 1];
    let real = a[row + j] * x;
    let imaginary = a[row + j] * y;
    for (let k = 0; k < j; k += 2) {
      const r = a[row + k];
      const s = a[row + k + 1];
      real += r * u[k] - s * u[k + 1];
      imaginary += r * u[k + 1] + s * u[k];
      p[k] += r * x + s * y;
      p[k + 1] += r * y - s * x;
    }
    p[j] = real;
    p[j + 1] = imaginary;
  }
  let half = 0;
  for (let k = 0; k < 2 * size; k++) half += (u[k] * p[k]) / 2;
  for (let k = 0; k < 2 * size; k++) p[k] -= half * u[k];
  for (let j = 0; j < 2 * size; j += 2) {
    const row = n * j;
    const x = u[j];
    const y = u[j + 1];
    const r = p[j];
    const s = p[j + 1];
    for (let k = 0; k <= j; k += 2) {
      a[row + k] -= x * p[k] + y * p[k + 1] + r * u[k] + s * u[k + 1];
      a[row + k + 1] -= y * p[k] - x * p[k + 1] + s * u[k] - r * u[k + 1];
    }
  }
}

/** The QL method with implicit shifts (Bowdler et al., 1968, Numer. Math. 11, 293). The rows of `z` turn into eigenvectors. */
function diagonalize(d: Float64Array, e: Float64Array, z?: Float64Array): Float64Array {
  const n = d.length;
  let size = 0;
  for (let k = 0; k < n; k++) size = Math.max(size, Math.abs(d[k]) + Math.abs(e[k]));
  for (let first = 0, sweeps = 0; first < n;) {
    let last = first;
    while (last < n - 1 && Math.abs(e[last]) > Number.EPSILON * size) last++;
    if (last === first) {
      first++;
      continue;
    }
    if (++sweeps > 60 * n) throw new Error("The eigenvalues did not converge.");
    const ratio = (d[first + 1] - d[first]) / (2 * e[first]);
    let g = d[last] - d[first] + e[first] / (ratio + (ratio < 0 ? -1 : 1) * Math.sqrt(ratio * ratio + 1));
    let [sin, cos, shift] = [1, 1, 0];
    for (let i = last - 1; i >= first; i--) {
      const f = sin * e[i];
      const b = cos * e[i];
      const length = (e[i + 1] = Math.sqrt(f * f + g * g));
      sin = length > 0 ? f / length : 0;
      cos = length > 0 ? g / length : 1;
      g = d[i + 1] - shift;
      const r = (d[i] - g) * sin + 2 * cos * b;
      shift = sin * r;
      d[i + 1] = g + shift;
      g = cos * r - b;
      if (z)
        for (let k = n * i, end = k + n; k < end; k++) {
          const next = z[k + n];
          z[k + n] = sin * z[k] + cos * next;
          z[k] = cos * z[k] - sin * next;
        }
    }
    d[first] -= shift;
    e[first] = g;
    e[last] = 0;
  }
  return d;
}

/** @param matrix n rows with real and imaginary parts in turn. Only the lower triangle is read, and it is overwritten. */
export function hermitianEigen(matrix: Float64Array, n: number): HermitianEigen {
  const { diagonal, beside, phases } = tridiagonalize(matrix, n);
  const unsorted = diagonalize(diagonal.slice(), beside.slice());
  let rows: Float64Array | undefined;
  let order: number[] = [];
  return {
    values: unsorted.toSorted(),
    vector(index) {
      if (!rows) {
        rows = new Float64Array(n * n);
        for (let k = 0; k < n; k++) rows[k * (n + 1)] = 1;
        diagonalize(diagonal, beside, rows);
        order = [...unsorted.keys()].sort((a, b) => unsorted[a] - unsorted[b]);
      }
      const v = phases.map((part, k) => part * rows![n * order[index] + (k >> 1)]);
      for (let i = 1, row = 2 * n; i < n; i++, row += 2 * n) {
        let [real, imaginary] = [0, 0];
        for (let k = 0; k < 2 * i; k += 2) {
          real += matrix[row + k] * v[k] + matrix[row + k + 1] * v[k + 1];
          imaginary += matrix[row + k] * v[k + 1] - matrix[row + k + 1] * v[k];
        }
        for (let k = 0; k < 2 * i; k += 2) {
          v[k] -= matrix[row + k] * real - matrix[row + k + 1] * imaginary;
          v[k + 1] -= matrix[row + k] * imaginary + matrix[row + k + 1] * real;
        }
      }
      return v;
    },
  };
}
