// A derivative at zero strain, from polynomials of several orders on shrinking windows (section 4 of Golesorkhtabar,
// Pavone, Spitaler, Puschnig and Draxl, 2013, Comput. Phys. Commun. 184, 1861).
import { checkInteger, checkPositive } from "../../core/checks.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { inner, linearSolver, powersOf, type Rows } from "../../numerics/linear-fit.ts";

/** Overrides the choice of the plateau. */
export interface PlateauOptions {
  /** The order of the polynomial. By default the best of 1, 3 and 5 for a stress, and of 2, 4 and 6 for an energy. */
  order?: number;
  /** The largest strain that enters the fit. By default the best. */
  window?: number;
}

export interface WindowFit {
  readonly order: number;
  readonly window: number;
  /** The derivative of each curve at zero, and its standard error. */
  readonly values: number[];
  readonly standardErrors: number[];
  /** The polynomial of each curve, from the constant up. */
  readonly polynomials: number[][];
  /** The root mean square of the residuals that the points would have if each were left out; NaN if none can be. */
  readonly crossValidation: number;
}

export interface Plateau extends WindowFit {
  readonly errors: number[];
  /** Every fit that the choice was made among. */
  readonly fits: readonly WindowFit[];
}

const MOST_WINDOWS = 50;
const MOST_ORDER = 10;
/** Strains that differ by this share are the same, as after printing. */
const SAME = 1e-4;

export function checkPlateauOptions(caller: string, { order, window }: PlateauOptions, derivative: number): void {
  checkInteger(caller, "order", order ?? derivative, derivative, MOST_ORDER);
  checkPositive(caller, "window", window ?? 1);
}

function fitWindow(
  points: readonly number[],
  curves: Rows,
  derivative: number,
  order: number,
  window: number,
): WindowFit | undefined {
  const inside = [...points.keys()].filter((i) => Math.abs(points[i]) <= window * (1 + SAME));
  const solver = linearSolver(
    powersOf(
      inside.map((i) => points[i] / window),
      order,
    ),
  );
  if (!solver) return undefined;
  // A large constant, as in a total energy, would cost digits.
  const fits = curves.map((curve) => solver.fit(inside.map((i) => curve[i] - curve[inside[0]])));
  const scale = derivative / window ** derivative;
  const leftOut = fits.flatMap(({ residuals }) => residuals.map((residual, i) => residual / (1 - solver.leverages[i])));
  return {
    order,
    window,
    values: fits.map(({ coefficients }) => scale * coefficients[derivative]),
    standardErrors: fits.map(({ standardErrors }) => scale * standardErrors[derivative]),
    polynomials: fits.map(({ coefficients }, c) =>
      coefficients.map((value, power) => (power === 0 ? value + curves[c][inside[0]] : value / window ** power)),
    ),
    crossValidation: inside.length > order + 1 ? Math.sqrt(inner(leftOut, leftOut) / leftOut.length) : NaN,
  };
}

function windowsOf(points: readonly number[], wanted: number | undefined): number[] {
  const all = points
    .map(Math.abs)
    .sort((a, b) => b - a)
    .filter((size, k, sizes) => size > 0 && !(size >= sizes[k - 1] * (1 - SAME)));
  const chosen = all.find((size) => size <= (wanted ?? 0) * (1 + SAME));
  return all.filter((size, k) => size === chosen || k % Math.ceil(all.length / MOST_WINDOWS) === 0).reverse();
}

/**
 * The fit that lies on the plateau: the one that changes least when its window grows or shrinks by a step, or its order
 * rises by two. The largest such change, or the standard error if that is larger, is its error. Several curves, such as
 * the components of a stress, share one choice. `undefined` if there are too few points.
 *
 * @param derivative 1 or 2.
 */
export function findPlateau(
  points: readonly number[],
  curves: Rows,
  derivative: number,
  wanted: PlateauOptions,
): Plateau | undefined {
  const usual = [derivative, derivative + 2, derivative + 4];
  const [orders, windows] = [wanted.order === undefined ? usual : [wanted.order], windowsOf(points, wanted.window)];
  const shown = [...new Set([...usual, ...orders])].sort((a, b) => a - b);
  const grid = new Map(
    [...new Set([...shown, orders.at(-1)! + 2])].map((order) => [
      order,
      windows.map((window) => fitWindow(points, curves, derivative, order, window)),
    ]),
  );
  const only =
    wanted.window === undefined ? undefined : windows.findLastIndex((window) => window <= wanted.window! * (1 + SAME));
  const candidates = orders.flatMap((order) =>
    grid.get(order)!.flatMap((fit, k, row) => {
      if (!fit || k !== (only ?? k)) return [];
      const others = [row[k - 1], row[k + 1], grid.get(order + 2)![k]].filter((other) => other !== undefined);
      const errors = fit.values.map((value, c) =>
        others.length === 0
          ? fit.standardErrors[c]
          : Math.max(fit.standardErrors[c] || 0, ...others.map((other) => Math.abs(other.values[c] - value))),
      );
      // A fit through all its points, or with little to compare it to, can look exact by chance.
      const trust = (Number.isNaN(fit.crossValidation) ? 0 : 3) + Math.min(2, others.length);
      return [{ fit, errors, trust, size: Math.hypot(...errors) }];
    }),
  );
  const [best] = candidates.sort((a, b) => b.trust - a.trust || a.size - b.size);
  return (
    best && {
      ...best.fit,
      errors: best.errors,
      fits: shown.flatMap((order) => grid.get(order)!.filter((fit) => fit !== undefined)),
    }
  );
}

/** A plateau is missing if its error is more than this share of the derivative. */
export const FLATNESS = 0.02;
/** At a kink the local derivative jumps by this share of its size, and by so many times what it does elsewhere. */
const [LEAST_JUMP, CONTRAST] = [0.02, 10];

const lowerMedian = (values: number[]): number => values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];

/** The strain at which the derivative of a curve jumps, if there is one. The points must rise. */
export function findKink(
  points: readonly number[],
  curves: Rows,
  derivative: number,
  size: number,
): number | undefined {
  const span = derivative + 1;
  if (points.length < span + 5) return undefined;
  const step = (points.at(-1)! - points[0]) / (points.length - 1);
  const jumps = curves.map((curve) => {
    let slopes = [...curve];
    for (let n = 1; n <= span; n++)
      slopes = slopes.slice(1).map((value, i) => (n * (value - slopes[i])) / (points[i + n] - points[i]));
    const usual = lowerMedian(slopes);
    return slopes.map((slope) => step * (slope - usual));
  });
  const sizes = jumps[0].map((_, i) => maxAbs(jumps.map((jump) => jump[i])));
  const largest = maxAbs(sizes);
  if (!(largest > LEAST_JUMP * size && largest > CONTRAST * lowerMedian(sizes))) return undefined;
  const at = sizes.indexOf(largest);
  return (points[at] + points[at + span]) / 2;
}
