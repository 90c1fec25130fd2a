// Linear least squares, by QR with scaled columns.

export type Rows = readonly (readonly number[])[];

/** A unit vector with less than this left outside the span of others depends on them. */
const DEPENDENT = 1e-9;

export function inner(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export const transposed = (rows: Rows): number[][] => rows[0].map((_, j) => rows.map((row) => row[j]));

/** The product of a matrix and a column. */
export const applied = (rows: Rows, vector: readonly number[]): number[] => rows.map((row) => inner(row, vector));

/** Gram-Schmidt, done twice. `r[k]` holds vector k in the units up to its own; `undefined` if a vector depends on those before. */
function orthonormalize(vectors: Rows): { units: number[][]; r: (number[] | undefined)[] } {
  const units: number[][] = [];
  const lengths = vectors.map((vector) => Math.sqrt(inner(vector, vector)));

  const r = vectors.map((vector, index) => {
    const [rest, parts] = [[...vector], units.map(() => 0)];
    for (let pass = 0; pass < 2; pass++) {
      units.forEach((unit, k) => {
        const part = inner(unit, rest);
        parts[k] += part;
        for (let i = 0; i < rest.length; i++) rest[i] -= part * unit[i];
      });
    }
    const length = Math.sqrt(inner(rest, rest));
    if (!(length > DEPENDENT * lengths[index])) return undefined;
    units.push(rest.map((value) => value / length));
    return [...parts, length];
  });
  return { units, r };
}

/** The indices of the columns that the rows do not determine, given those before them. */
export const dependentColumns = (design: Rows): number[] =>
  orthonormalize(transposed(design)).r.flatMap((parts, k) => (parts ? [] : k));

export interface LinearFit {
  readonly coefficients: number[];
  /** The values less the fit. */
  readonly residuals: number[];
  /** From the scatter of the residuals; NaN if there are no more rows than coefficients. */
  readonly standardErrors: number[];
}

/** The least-squares problems of one matrix. */
export interface LinearSolver {
  /** The pseudo-inverse: a row a coefficient. */
  readonly inverse: Rows;
  /** The diagonal of the hat matrix. Without row i, its residual would be larger by 1/(1 − leverage). */
  readonly leverages: readonly number[];
  fit(values: readonly number[]): LinearFit;
}

/** `undefined` if the rows do not determine every coefficient. */
export function linearSolver(design: Rows): LinearSolver | undefined {
  if (design.length === 0) return undefined;
  const { units, r } = orthonormalize(transposed(design));
  if (units.length < r.length) return undefined;
  const inverse = units.map((unit) => [...unit]);
  for (let k = r.length - 1; k >= 0; k--) {
    const parts = r[k]!;
    for (let i = 0; i < design.length; i++) {
      inverse[k][i] /= parts[k];
      for (let j = 0; j < k; j++) inverse[j][i] -= parts[j] * inverse[k][i];
    }
  }
  const spare = design.length - r.length;
  const gains = inverse.map((row) => Math.sqrt(inner(row, row)));
  return {
    inverse,
    leverages: design.map((_, i) => units.reduce((sum, unit) => sum + unit[i] ** 2, 0)),
    fit(values) {
      const coefficients = applied(inverse, values);
      const residuals = values.map((value, i) => value - inner(design[i], coefficients));
      const scatter = spare > 0 ? Math.sqrt(inner(residuals, residuals) / spare) : NaN;
      return { coefficients, residuals, standardErrors: gains.map((gain) => gain * scatter) };
    },
  };
}

export const rootMeanSquare = (values: readonly number[]): number => Math.sqrt(inner(values, values) / values.length);

/** The rows 1, x, …, x^order. */
export const powersOf = (points: readonly number[], order: number): number[][] =>
  points.map((x) => {
    const row = [1];
    for (let power = 0; power < order; power++) row.push(row[power] * x);
    return row;
  });
