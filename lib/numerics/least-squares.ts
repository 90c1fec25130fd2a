import { dot } from "./arrays.ts";
import { invert } from "./dense.ts";

export interface LeastSquaresFit {
  readonly parameters: number[];
  readonly residuals: Float64Array;
  readonly sumOfSquares: number;
  /** (JᵀJ)⁻¹, which is the covariance if the residuals have unit variance; `undefined` if it is singular. */
  readonly inverseNormal: number[][] | undefined;
  readonly converged: boolean;
}

const MAX_STEPS = 1000;
const DIFFERENCE_STEP = 6e-6;
/** A parameter whose variance is this many times what it would be alone is not determined by the data. */
const MOST_INFLATION = 1e13;

/** (JᵀJ + damping · diag JᵀJ)⁻¹, scaled for the inversion so that the parameters' units do not matter. */
function dampedInverse(columns: Float64Array[], damping: number): number[][] | undefined {
  const norms = columns.map((column) => Math.sqrt(dot(column, column)) || 1);
  const scaled = columns.map((a, i) =>
    columns.map((b, j) => dot(a, b) / (norms[i] * norms[j]) + (i === j ? damping : 0)),
  );
  const inverse = invert(scaled);
  if (!inverse?.every((row, i) => row[i] > 0 && row[i] < MOST_INFLATION)) return undefined;
  return inverse.map((row, i) => row.map((entry, j) => entry / (norms[i] * norms[j])));
}

/**
 * Minimizes Σ residual² by the method of Levenberg and Marquardt (Marquardt, 1963, J. Soc. Ind. Appl. Math. 11, 431),
 * with derivatives by central differences.
 *
 * @param sizes A typical magnitude of each parameter, for when its value is near zero.
 */
export function leastSquares(
  residualsOf: (parameters: readonly number[]) => Float64Array,
  start: readonly number[],
  sizes: readonly number[],
): LeastSquaresFit {
  let parameters = [...start];
  let residuals = residualsOf(parameters);
  let sumOfSquares = dot(residuals, residuals);
  let columns: Float64Array[] = [];
  let damping = 1e-4;
  const sizeOf = (k: number): number => Math.max(Math.abs(parameters[k]), sizes[k]);
  const finish = (converged: boolean): LeastSquaresFit => ({
    parameters,
    residuals,
    sumOfSquares,
    inverseNormal: dampedInverse(columns, 0),
    converged,
  });

  for (let step = 0; step < MAX_STEPS; step++) {
    columns = parameters.map((value, k) => {
      const h = DIFFERENCE_STEP * sizeOf(k);
      const below = residualsOf(parameters.with(k, value - h));
      return residualsOf(parameters.with(k, value + h)).map((above, i) => (above - below[i]) / (2 * h));
    });
    const gradient = columns.map((column) => dot(column, residuals));
    if (!gradient.every(Number.isFinite)) return finish(false);
    for (; ; damping *= 8) {
      if (damping > 1e30) return finish(false);
      const changes = dampedInverse(columns, damping)?.map((row) =>
        row.reduce((sum, entry, j) => sum - entry * gradient[j], 0),
      );
      if (!changes) continue;
      // Not even a step too small to matter lowers the sum: this is the minimum, to rounding.
      if (changes.every((change, k) => Math.abs(change) <= 1e-12 * sizeOf(k))) return finish(true);
      const trial = parameters.map((value, k) => value + changes[k]);
      const trialResiduals = residualsOf(trial);
      const trialSum = dot(trialResiduals, trialResiduals);
      if (!(trialSum < sumOfSquares)) continue;
      [parameters, residuals, sumOfSquares] = [trial, trialResiduals, trialSum];
      damping = Math.max(damping / 10, 1e-14);
      break;
    }
  }
  return finish(false);
}
