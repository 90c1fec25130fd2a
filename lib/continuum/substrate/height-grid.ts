// Heights on a rectangular grid: leveling, smoothing, and the bicubic spline through them. Lengths are in Å.
import { meanOf, modulo } from "../../numerics/arrays.ts";
import { cubicWeights } from "../../numerics/b-spline.ts";
import type { HeightMap, Vector2 } from "./height-map.ts";

export interface HeightGrid {
  /** `rows[j][i]` is the height at origin + (i, j) · spacing. */
  readonly rows: readonly Float64Array[];
  readonly origin: Vector2;
  readonly spacing: Vector2;
}

/** Past an edge, the slope fades over this many points. */
const MARGIN = 8;
/** Convolving with √3 (√3 − 2)^|k| gives the coefficients of the cubic B-splines that interpolate. */
const INTERPOLATING = Array.from({ length: 41 }, (_, k) => Math.sqrt(3) * (Math.sqrt(3) - 2) ** Math.abs(k - 20));

type LineMap = (line: Float64Array, axis: number) => Float64Array;

const transposed = (rows: readonly Float64Array[]): Float64Array[] =>
  Array.from(rows[0], (_, i) => new Float64Array(rows.length).map((_, j) => rows[j][i]));

const alongBothAxes = (rows: readonly Float64Array[], change: LineMap): Float64Array[] =>
  transposed(transposed(rows.map((row) => change(row, 0))).map((column) => change(column, 1)));

function mirrored(index: number, count: number): number {
  const place = modulo(index, 2 * count - 2);
  return place < count ? place : 2 * count - 2 - place;
}

function convolved(line: Float64Array, kernel: readonly number[], isPeriodic: boolean): Float64Array {
  const [reach, fold] = [kernel.length >> 1, isPeriodic ? modulo : mirrored];
  const extended = new Float64Array(line.length + 2 * reach).map((_, k) => line[fold(k - reach, line.length)]);
  return line.map((_, at) => {
    let sum = 0;
    for (let k = 0; k < kernel.length; k++) sum += kernel[k] * extended[at + k];
    return sum;
  });
}

function withMargins(line: Float64Array): Float64Array {
  const longer = new Float64Array(line.length + 2 * MARGIN);
  longer.set(line, MARGIN);
  for (const [edge, outward] of [
    [MARGIN, -1],
    [MARGIN + line.length - 1, 1],
  ]) {
    const rise = longer[edge] - longer[edge - outward];
    for (let k = 0; k < MARGIN; k++)
      longer[edge + outward * (k + 1)] =
        longer[edge + outward * k] + rise * Math.cos((Math.PI * k) / (2 * MARGIN)) ** 2;
  }
  return longer;
}

/** Less the plane that fits best. */
export function leveled(grid: HeightGrid): HeightGrid {
  const trendOf = (line: ArrayLike<number>): ((at: number) => number) => {
    const middle = (line.length - 1) / 2;
    const slope = meanOf(Array.from(line, (value, k) => value * (k - middle))) / ((line.length ** 2 - 1) / 12);
    return (at) => slope * (at - middle);
  };
  const rowMeans = grid.rows.map(meanOf);
  const [mean, alongX, alongY] = [meanOf(rowMeans), trendOf(transposed(grid.rows).map(meanOf)), trendOf(rowMeans)];
  return { ...grid, rows: grid.rows.map((row, j) => row.map((z, i) => z - mean - alongX(i) - alongY(j))) };
}

/** Blurred by a Gaussian whose standard deviation is `width`. */
export function smoothed(grid: HeightGrid, width: number, isPeriodic: boolean): HeightGrid {
  const kernels = grid.spacing.map((spacing) => {
    const reach = Math.ceil((5 * width) / spacing);
    const bell = Array.from({ length: 2 * reach + 1 }, (_, k) =>
      Math.exp(-((((k - reach) * spacing) / width) ** 2) / 2),
    );
    const sum = meanOf(bell) * bell.length;
    return bell.map((weight) => weight / sum);
  });
  return { ...grid, rows: alongBothAxes(grid.rows, (line, axis) => convolved(line, kernels[axis], isPeriodic)) };
}

/** The spline through the heights, with continuous curvatures. Beyond a grid that does not repeat, it levels off. */
export function splineOver(grid: HeightGrid, isPeriodic: boolean): Pick<HeightMap, "heightAt" | "slopeAt"> {
  const coefficients = alongBothAxes(grid.rows, (line) =>
    convolved(isPeriodic ? line : withMargins(line), INTERPOLATING, isPeriodic),
  );
  const counts = [coefficients[0].length, coefficients.length];
  const weights = [new Float64Array(8), new Float64Array(8)];
  const indices = [new Int32Array(4), new Int32Array(4)];
  const locate = (axis: number, at: number): void => {
    const [count, free] = [counts[axis], (at - grid.origin[axis]) / grid.spacing[axis]];
    const place = isPeriodic ? free : Math.max(0, Math.min(count - 1, free + MARGIN));
    const interval = Math.floor(place);
    cubicWeights(place - interval, weights[axis]);
    for (let k = 0, index = interval - 1; k < 4; k++, index++)
      indices[axis][k] = index >= 0 && index < count ? index : (isPeriodic ? modulo : mirrored)(index, count);
  };
  /** An offset of 4 picks the slopes of the weights. */
  const sum = (offsetX: number, offsetY: number): number => {
    let total = 0;
    for (let j = 0; j < 4; j++) {
      const row = coefficients[indices[1][j]];
      let along = 0;
      for (let i = 0; i < 4; i++) along += weights[0][offsetX + i] * row[indices[0][i]];
      total += weights[1][offsetY + j] * along;
    }
    return total;
  };
  return {
    heightAt(x, y) {
      locate(0, x);
      locate(1, y);
      return sum(0, 0);
    },
    slopeAt(x, y) {
      locate(0, x);
      locate(1, y);
      return [sum(4, 0) / grid.spacing[0], sum(0, 4) / grid.spacing[1]];
    },
  };
}
