// A derivative at zero strain, from polynomials of several orders on shrinking windows (section 4 of Golesorkhtabar,
// Pavone, Spitaler, Puschnig and Draxl, 2013, Comput. Phys. Commun. 184, 1861).
import { checkInteger, checkPositive } from "../../core/checks.ts";
import { maxAbs } from "../../numerics/arrays.ts";
import { linearSolver, powersOf, type LinearSolver, type Rows } from "../../numerics/linear-fit.ts";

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
  /** How many more points it has than coefficients. */
  readonly spare: number;
  /** The derivative of each curve at zero, and its standard error. */
  readonly values: number[];
  readonly standardErrors: number[];
  /** The derivative of one order less: the stress at zero strain. */
  readonly stresses: number[];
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

/** A solver depends only on the points over the window, and those are the same for every deformation and size of strain. */
const solvers = new Map<string, LinearSolver>();
const MOST_SOLVERS = 500;

/** The points within a window, and each curve there less its first value, since a large constant would cost digits. */
interface Window {
  readonly size: number;
  readonly scaled: number[];
  readonly key: string;
  readonly offsets: number[];
  readonly curves: Rows;
}

function windowOf(points: readonly number[], curves: Rows, size: number): Window {
  const inside = [...points.keys()].filter((i) => Math.abs(points[i]) <= size * (1 + SAME));
  const [scaled, offsets] = [inside.map((i) => points[i] / size), curves.map((curve) => curve[inside[0]])];
  return {
    size,
    scaled,
    key: scaled.join(),
    offsets,
    curves: curves.map((curve, c) => inside.map((i) => curve[i] - offsets[c])),
  };
}

function fitWindow(
  { size, scaled, key, offsets, curves }: Window,
  derivative: number,
  order: number,
): WindowFit | undefined {
  const spare = scaled.length - order - 1;
  if (spare < 0) return undefined;
  if (solvers.size > MOST_SOLVERS) solvers.clear();
  const name = `${order} ${key}`;
  const solver = solvers.get(name) ?? linearSolver(powersOf(scaled, order));
  if (!solver) return undefined;
  if (scaled.length < 250) solvers.set(name, solver);
  const fits = curves.map(solver.fit);
  const scale = derivative / size ** derivative;
  let leftOut = 0;
  for (const { residuals } of fits)
    for (let i = 0; i < residuals.length; i++) leftOut += (residuals[i] / (1 - solver.leverages[i])) ** 2;
  return {
    order,
    window: size,
    spare,
    values: fits.map(({ coefficients }) => scale * coefficients[derivative]),
    standardErrors: fits.map(({ standardErrors }) => scale * standardErrors[derivative]),
    stresses: fits.map(({ coefficients }, c) =>
      derivative === 1 ? coefficients[0] + offsets[c] : coefficients[1] / size,
    ),
    crossValidation: spare > 0 ? Math.sqrt(leftOut / (fits.length * scaled.length)) : NaN,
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
  const orders = wanted.order === undefined ? usual : [wanted.order];
  const windows = windowsOf(points, wanted.window).map((size) => windowOf(points, curves, size));
  const shown = [...new Set([...usual, ...orders])].sort((a, b) => a - b);
  const grid = new Map(
    [...new Set([...shown, orders.at(-1)! + 2])].map((order) => [
      order,
      windows.map((window) => fitWindow(window, derivative, order)),
    ]),
  );
  const only =
    wanted.window === undefined ? undefined : windows.findLastIndex(({ size }) => size <= wanted.window! * (1 + SAME));
  const candidates = orders.flatMap((order) =>
    grid.get(order)!.flatMap((fit, k, row) => {
      if (!fit || k !== (only ?? k)) return [];
      const higher = grid.get(order + 2)![k];
      const others = [row[k - 1], row[k + 1], higher].filter((other) => other !== undefined);
      // On a symmetric grid the next power leaves the derivative as it is, so what it explains is no noise.
      const next = fit.spare > 1 ? fitWindow(windows[k], derivative, order + 1) : undefined;
      const errors = fit.values.map((value, c) => {
        const scatter = next
          ? Math.max(next.standardErrors[c], Math.abs(next.values[c] - value))
          : fit.standardErrors[c];
        if (others.length === 0) return scatter;
        // The higher order tells the bias of this one only as far as its own noise allows.
        const doubt = higher && higher.spare > 2 ? Math.hypot(higher.values[c] - value, higher.standardErrors[c]) : 0;
        return Math.max(scatter || 0, doubt, ...others.map((other) => Math.abs(other.values[c] - value)));
      });
      // A fit through all its points, or with little to compare it to, can look exact by chance.
      const trust = (fit.spare > 0 ? 3 : 0) + Math.min(2, others.length);
      // That power does change the stress at zero strain.
      return [{ fit: { ...fit, stresses: (next ?? fit).stresses }, errors, trust, size: Math.hypot(...errors) }];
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
  noise: number = 0,
): number | undefined {
  // With points to spare, higher differences keep a strong bend from hiding the kink.
  const span = derivative + (points.length > 18 ? 3 : 1);
  if (points.length < span + 5) return undefined;
  const step = (points.at(-1)! - points[0]) / (points.length - 1);
  const jumps = curves.map((curve) => {
    let slopes = [...curve];
    for (let n = 1; n <= span; n++)
      slopes = slopes.slice(1).map((value, i) => (n * (value - slopes[i])) / (points[i + n] - points[i]));
    const usual = lowerMedian(slopes);
    return slopes.map((slope) => (step ** (span - derivative) * (slope - usual)) / (span - derivative));
  });
  const sizes = jumps[0].map((_, i) => maxAbs(jumps.map((jump) => jump[i])));
  const largest = maxAbs(sizes);
  const least = Math.max(LEAST_JUMP * size, noise / step ** derivative);
  if (!(largest > least && largest > CONTRAST * lowerMedian(sizes))) return undefined;
  const at = sizes.indexOf(largest);
  return (points[at] + points[at + span]) / 2;
}
