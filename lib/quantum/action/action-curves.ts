// The action of a pair of atoms over one time step, as functions of one distance.
import { localSpline, type CubicSpline } from "../../numerics/cubic-spline.ts";
import { linearSolver } from "../../numerics/linear-fit.ts";
import { RadialDensity, type RelativeMotion } from "./radial-density.ts";

/** u = [u₀(r) + u₀(r′)]/2 + a₁t² + a₂z² + a₃t⁴ + a₄t²z² + a₅z⁴, with each aᵢ at q = (r + r′)/2. */
export interface Expansion {
  diagonal(r: number): number;
  offDiagonal(q: number): number[];
}

export interface ActionCurves {
  readonly action: Expansion;
  /** The same for τ ∂u/∂τ. */
  readonly rate: Expansion;
  /** Within this distance, in Å, u₀ is only a straight line. */
  readonly core: number;
  /** From here on, in Å, u is the primitive action. */
  readonly reach: number;
  /** Past this, in Å², t² and z² count as this, since the polynomial must not be followed where it was not fitted. */
  readonly longestSquare: number;
  /** The root mean square of what the expansion misses, weighted by ρ, at the worst q that atoms come to. */
  readonly misfit: number;
}

export const termsOf = (tt: number, zz: number): number[] => [tt, zz, tt * tt, tt * zz, zz * zz];

const NO_TERMS = [0, 0, 0, 0, 0];
/** The action at which the tables go on as a straight line, and at which a hard wall stands. */
const [CORE, WALL] = [14, 32];
/** The highest τV of the primitive action, and the deepest well of the pair action. */
const [STEEPEST, DEEPEST] = [1e6, 100];
/** The primitive action is enough where its leading error, (sτV′)²/24, stays below this. */
const NEGLIGIBLE = 1e-5;
/** Where that error is STRONG, the pair action is kept for SMEAR spreads more. */
const [STRONG, SMEAR] = [1e-2, 2.5];
// In units of the spread: the longest step of the fit and of the expansion, the distance to a wall that is not felt, and the
// width of the range that one grid serves.
const [FITTED, LONGEST, MARGIN, WINDOW] = [4.8, 5, 5, 8];
const [MOST_POINTS, MOST_WINDOWS, SCAN_POINTS] = [400, 40, 4000];

/** The radius within which τV is not followed: where it passes STEEPEST, or has its top, as Buckingham's has. */
function findTop(caller: string, potential: RelativeMotion["potential"], cutoff: number): number {
  const step = cutoff / SCAN_POINTS;
  let [r, previous, lowest] = [cutoff, -Infinity, Infinity];
  for (; r > 2 * step && previous < Math.max(0, lowest) + STEEPEST; r -= step) {
    const value = potential(r);
    if (previous > Math.max(0, lowest) + WALL && value < previous) return r + 2 * step;
    if (!(value > -1e3 * STEEPEST))
      throw new RangeError(
        `${caller}: the potential is ${value < 0 ? "bottomless" : "undefined"} at ${r.toFixed(2)} Å. It must have a repulsive core.`,
      );
    [previous, lowest] = [value, Math.min(lowest, value)];
  }
  return r;
}

/** The radii at which the way in has cost the actions CORE and WALL, by a straight path or by tunneling. They may be 0. */
function findCore(caller: string, { potential, spread }: RelativeMotion, cutoff: number): number[] {
  const [step, top, found] = [cutoff / SCAN_POINTS, findTop(caller, potential, cutoff), [] as number[]];
  let [tunneling, lowest] = [0, Infinity];
  for (let r = cutoff; r > top && found.length < 2; r -= step) {
    const value = potential(r);
    if (value <= lowest) [tunneling, lowest] = [0, value];
    tunneling += (2 * step * Math.sqrt(2 * Math.max(0, value))) / spread;
    if (Math.min(value, tunneling) > [CORE, WALL][found.length]) found.push(r);
  }
  if (lowest < -DEEPEST)
    throw new RangeError(`${caller}: the time step is too long for the pair action. Use more slices.`);
  return [0, 1].map((k) => found[k] ?? (potential(top) > WALL ? top : 0));
}

/** τV, which goes on as a straight line within the radius `core`. */
function primitiveExpansion(potential: RelativeMotion["potential"], core: number): Expansion {
  const slope = Math.min(0, (potential(1.0001 * core) - potential(core)) / (0.0001 * core));
  return {
    diagonal: (r) => (r >= core ? potential(r) : potential(core) + slope * (r - core)),
    offDiagonal: () => NO_TERMS,
  };
}

/** The primitive action, u = τ[V(r) + V(r′)]/2. */
export function primitiveCurves(caller: string, { potential }: RelativeMotion, cutoff: number): ActionCurves {
  const core = findTop(caller, potential, cutoff);
  const action = primitiveExpansion(potential, core);
  return { action, rate: action, core, reach: 0, longestSquare: 0, misfit: 0 };
}

/** Where the change to the primitive action begins and ends. There is none if that action serves everywhere. */
function findBlend({ potential, spread }: RelativeMotion, core: number, cutoff: number): number[] | undefined {
  const step = cutoff / SCAN_POINTS;
  const errorAt = (r: number): number => ((spread * (potential(r + step) - potential(r))) / step) ** 2 / 24;
  const outermost = (error: number): number => {
    let r = cutoff - step;
    while (r > core + step && errorAt(r) < error) r -= step;
    return r;
  };
  const [felt, strong] = [outermost(NEGLIGIBLE), outermost(STRONG)];
  if (felt <= core + step) return undefined;
  // A potential that ends abruptly is felt a few free steps farther out.
  const start = Math.max(felt, (strong > core + step ? strong : core) + SMEAR * spread);
  const end = Math.min(cutoff, start + Math.min(start / 5, 3 * spread));
  return [Math.min(start, end - Math.min(end / 6, 3 * spread)), end];
}

interface Fitted {
  readonly action: number[];
  readonly rate: number[];
  readonly misfit: number;
}

/** The five coefficients at the point k of the grid, by least squares, weighted by ρ and the volume element. */
function fitAt(
  density: RadialDensity,
  k: number,
  grid: { step: number; spread: number; first: number },
  diagonals: CubicSpline[],
): Fitted {
  const { step, spread, first } = grid;
  const [design, values, rates, weightRates]: [number[][], number[], number[], number[]] = [[], [], [], []];
  const stride = Math.max(1, Math.floor(spread / (5 * step)));
  let total = 0;
  for (let half = 0; 2 * half * step < FITTED * spread && k - half >= first; half += stride) {
    const [r, rPrime, z] = [(k + half) * step, (k - half) * step, 2 * half * step];
    const widest = Math.min(FITTED * spread, 2 * Math.sqrt(r * rPrime));
    const across = Array.from({ length: 14 }, (_, j) => ((j + 0.5) * widest) / 14);
    const lengths = across.map((side) => Math.hypot(side, z));
    const [ends, endRates] = diagonals.map((spline) => (spline.value(r) + spline.value(rPrime)) / 2);
    density.actions(k + half, k - half, lengths).forEach(({ action, rate }, j) => {
      const exponent = action + lengths[j] ** 2 / (2 * spread ** 2);
      if (!(exponent < CORE + 8)) return;
      const weight = (half === 0 ? 1 : 2) * across[j] * widest * r * rPrime * Math.exp(-exponent);
      const root = Math.sqrt(weight);
      design.push(termsOf((lengths[j] / spread) ** 2, (z / spread) ** 2).map((term) => root * term));
      values.push(root * (action - ends));
      rates.push(root * (rate - endRates));
      weightRates.push(exponent - action - rate);
      total += weight;
    });
  }
  // A light ridge settles what the few steps next to the core leave open.
  const ridge = NO_TERMS.map((_, i) => NO_TERMS.map((_, j) => (i === j ? 1e-3 * Math.sqrt(total || 1) : 0)));
  const solver = linearSolver([...design, ...ridge])!;
  const fit = solver.fit([...values, ...NO_TERMS]);
  // The energy needs the derivative of the action that is sampled, which is the fit. Its weights depend on τ too.
  const rateFit = solver.fit([...rates.map((rate, row) => rate + weightRates[row] * fit.residuals[row]), ...NO_TERMS]);
  const scales = termsOf(spread ** 2, spread ** 2);
  const [action, rate] = [fit, rateFit].map(({ coefficients }) => coefficients.map((value, i) => value / scales[i]));
  return { action, rate, misfit: Math.hypot(...fit.residuals) / Math.sqrt(total || 1) };
}

/** The exact action of two atoms, which changes smoothly into the primitive one where the two no longer differ. */
export function pairCurves(caller: string, motion: RelativeMotion, cutoff: number): ActionCurves {
  const { potential, spread } = motion;
  const [core, wall] = findCore(caller, motion, cutoff);
  const blend = findBlend(motion, core, cutoff);
  if (!blend) return primitiveCurves(caller, motion, cutoff);
  const [start, end] = blend;
  if (start < core + spread)
    throw new RangeError(
      `${caller}: a free step of ${spread.toPrecision(2)} Å is too long for the cutoff of ${cutoff.toPrecision(3)} Å. Use more slices, or a longer cutoff.`,
    );
  // The grid resolves a free step, and the decay of a wave into the core.
  const decay = core > 0 ? Math.sqrt(2 * potential(core)) / spread : 0;
  const step = Math.min(spread / 5, Math.PI / (2.2 * decay), (end - core) / 20);
  const [first, last] = [Math.max(1, Math.round(core / step)), Math.ceil(end / step) + 2];
  const [margin, width] = [MARGIN, WINDOW].map((spreads) => Math.ceil((spreads * spread) / step));
  const innermost = Math.max(1, Math.floor(wall / step) - Math.min(margin, Math.round(wall / (10 * step))));
  if (
    Math.min(last - first, width) + margin + Math.min(margin, first) > MOST_POINTS ||
    last - first > MOST_WINDOWS * width
  )
    throw new RangeError(
      `${caller}: the pair action cannot be tabulated for a free step of ${spread.toPrecision(2)} Å. Use ${spread > end / 10 ? "more slices" : 'fewer slices, or action: "primitive"'}.`,
    );
  const half = Math.ceil((FITTED * spread) / (2 * step));
  const points = Array.from({ length: last - first + 1 }, (_, k) => first + k);
  const bounded = { spread, potential: (r: number) => Math.min(potential(Math.max(r, wall)), 1e5) };
  const windows = Array.from({ length: Math.ceil(points.length / width) }, (_, w) => {
    const [low, high] = [first + w * width, Math.min(last, first + (w + 1) * width - 1)];
    const span = [Math.max(first, low - half), high + half].map((k) => k * step);
    return new RadialDensity(bounded, step, [Math.max(innermost, low - margin), high + margin], span);
  });
  const windowOf = (k: number): RadialDensity => windows[Math.min(windows.length - 1, Math.floor((k - first) / width))];
  const resting = Array.from(
    { length: points.length + half },
    (_, k) => windowOf(first + k).actions(first + k, first + k, [0])[0],
  );
  const splineOf = (values: number[]): CubicSpline => localSpline(first * step, step, values);
  const diagonals = [resting.map(({ action }) => action), resting.map(({ rate }) => rate)].map(splineOf);
  const fits = points.map((k) => fitAt(windowOf(k), k, { step, spread, first }, diagonals));

  const shareAt = (r: number): number => {
    const x = Math.min(1, Math.max(0, (end - r) / (end - start)));
    return x * x * (3 - 2 * x);
  };
  const [action, rate] = (["action", "rate"] as const).map((name, which): Expansion => {
    const splines = NO_TERMS.map((_, i) => splineOf(fits.map((fit) => fit[name][i])));
    return {
      diagonal: (r) =>
        r <= start ? diagonals[which].value(r) : potential(r) + shareAt(r) * (diagonals[which].value(r) - potential(r)),
      offDiagonal: (q) => splines.map((spline) => shareAt(q) * spline.value(Math.max(q, first * step))),
    };
  });
  const misfit = Math.max(0, ...fits.filter((_, k) => resting[k].action < 2).map((fit) => fit.misfit));
  return { action, rate, core, reach: end, longestSquare: (LONGEST * spread) ** 2, misfit };
}
