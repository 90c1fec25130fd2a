// Sharp lines as Gaussians on a grid of energies.
import { checkInteger, checkPositive } from "../core/checks.ts";
import { linspace } from "../numerics/vectors.ts";
import { checkRange } from "./bands-view.ts";

export interface SpectrumOptions {
  /** The standard deviation of each Gaussian, in eV. Default 0.1. VASP's SIGMA is √2 times this. */
  width?: number;
  /** The lowest and highest energy, in eV; for a density of states, from the Fermi level. Default: all that there is. */
  range?: ArrayLike<number>;
  /** Default: four for each `width`. */
  points?: number;
}

export const SPECTRUM_OPTIONS = ["width", "range", "points"] as const;
/** A Gaussian ends after this many widths. */
export const TAIL = 6;

export const widthOf = (caller: string, { width = 0.1 }: SpectrumOptions): number =>
  checkPositive(caller, "width", width);

export function energyGrid(caller: string, options: SpectrumOptions, usual: readonly number[]): number[] {
  const [[low, high], width] = [checkRange(caller, options.range ?? usual), widthOf(caller, options)];
  const count = checkInteger(
    caller,
    "points",
    options.points ?? Math.ceil((4 * (high - low)) / width - 1e-9) + 1,
    2,
    2e5,
  );
  if ((high - low) / (count - 1) > 1.5 * width)
    throw new RangeError(
      `${caller}: ${count} points would miss peaks of width ${width} eV. Give more points, or a larger width.`,
    );
  return linspace(low, high, count);
}

/** Calls `add` with the value of a normalized Gaussian at each of the even `grid`'s points that it reaches. */
export function spread(
  grid: readonly number[],
  center: number,
  width: number,
  add: (at: number, value: number) => void,
): void {
  const step = grid[1] - grid[0];
  const last = Math.min(grid.length - 1, (center + TAIL * width - grid[0]) / step);
  for (let at = Math.max(0, Math.ceil((center - TAIL * width - grid[0]) / step)); at <= last; at++)
    add(at, Math.exp(-0.5 * ((grid[at] - center) / width) ** 2) / (width * Math.sqrt(2 * Math.PI)));
}

/** The integral from the first point to each, by trapezoids. */
export function runningIntegral(x: readonly number[], y: ArrayLike<number>): number[] {
  let sum = 0;
  return x.map((_, k) => (sum += k && ((x[k] - x[k - 1]) * (y[k] + y[k - 1])) / 2));
}
