// The functions that an approximation reproduces, and the weights of its nodes. Each writes six jets: the value and the derivatives
// by x, y, xx, yy and xy.
import { JETS } from "../shell/surface/surface.ts";

export const BASES = ["quadratic", "linear", "crack"] as const;

export interface Basis {
  readonly size: number;
  /** Writes the values at the point (x, y) from `center`, in units of `scale`. */
  values(x: number, y: number, center: readonly number[], scale: readonly number[], out: Float64Array): void;
  /** The jets at the center, each with a number for each function. */
  jets(center: readonly number[], scale: readonly number[]): Float64Array[];
}

/** For each jet, the orders of its derivatives by x and y. They are also the powers of the monomials. */
export const ORDERS: readonly (readonly number[])[] = [
  [0, 0],
  [1, 0],
  [0, 1],
  [2, 0],
  [0, 2],
  [1, 1],
];

/** It is centered and scaled where it is evaluated, which keeps the moment matrix well conditioned. */
export function polynomials(degree: number, dimension: number): Basis {
  const kept = [...ORDERS.keys()].filter(
    (k) => ORDERS[k][0] + ORDERS[k][1] <= degree && (dimension > 1 || ORDERS[k][1] === 0),
  );
  return {
    size: kept.length,
    values(x, y, _, scale, out) {
      const [a, b] = [x / scale[0], y / scale[1]];
      const all = [1, a, b, (a * a) / 2, (b * b) / 2, a * b];
      for (let k = 0; k < kept.length; k++) out[k] = all[kept[k]];
    },
    jets: (_, scale) =>
      ORDERS.map(([i, j], jet) =>
        Float64Array.from(kept, (own) => (own === jet ? 1 / (scale[0] ** i * scale[1] ** j) : 0)),
      ),
  };
}

/**
 * The linear basis with √r times the sine and cosine of θ/2 and 3θ/2, which span the field of a crack's tip (Fleming, Chu, Moran and
 * Belytschko, 1997, Int. J. Numer. Methods Eng.). They are the parts of z^½ and z z̄^−½. The crack lies along −x from the tip.
 */
export function crackBasis(tip: readonly number[]): Basis {
  const linear = polynomials(1, 2);
  /** The four functions, differentiated p times by z and q times by z̄. */
  const fields = (x: number, y: number, p: number, q: number): number[] =>
    [
      [0.5, 0],
      [1, -0.5],
    ].flatMap(([a, b]) => {
      const size =
        [1, a, a * (a - 1)][p] * [1, b, b * (b - 1)][q] * Math.hypot(x - tip[0], y - tip[1]) ** (0.5 - p - q);
      const phase = (a - b - p + q) * Math.atan2(y - tip[1], x - tip[0]);
      return [size * Math.cos(phase), size * Math.sin(phase)];
    });
  return {
    size: 7,
    values(x, y, center, scale, out) {
      linear.values(x, y, center, scale, out);
      const middle = fields(center[0], center[1], 0, 0);
      fields(center[0] + x, center[1] + y, 0, 0).forEach((value, k) => (out[3 + k] = value - middle[k]));
    },
    jets(center, scale) {
      const [, z, bar, zz, barBar, mixed] = ORDERS.map(([p, q]) => fields(center[0], center[1], p, q));
      // ∂x = ∂ + ∂̄ and ∂y = i(∂ − ∂̄).
      const timesI = (a: number[], b: number[], k: number): number => (k % 2 ? 1 : -1) * (a[k ^ 1] - b[k ^ 1]);
      const own = [0, 1, 2, 3].map((k) => {
        const both = zz[k] + barBar[k];
        return [0, z[k] + bar[k], timesI(z, bar, k), 2 * mixed[k] + both, 2 * mixed[k] - both, timesI(zz, barBar, k)];
      });
      return linear.jets(center, scale).map((row, jet) => Float64Array.of(...row, ...own.map((jets) => jets[jet])));
    },
  };
}

/** w, w′ and w″ at the distance d, from 0 to 1. */
type Profile = (d: number) => readonly number[];

const DECAY = 0.4;

export const WEIGHTS = {
  cubic: (d) =>
    d <= 0.5
      ? [2 / 3 - 4 * d * d * (1 - d), d * (12 * d - 8), 24 * d - 8]
      : [(4 / 3) * (1 - d) ** 3, -4 * (1 - d) ** 2, 8 * (1 - d)],
  quartic: (d) => [(1 - d) ** 3 * (1 + 3 * d), -12 * d * (1 - d) ** 2, 12 * (1 - d) * (3 * d - 1)],
  quadratic: (d) => (d <= 0.5 ? [1 - 2 * d * d, -4 * d, -4] : [2 * (1 - d) ** 2, -4 * (1 - d), 4]),
  exponential(d) {
    const [value, rate] = [Math.exp(-((d / DECAY) ** 2)), 2 / DECAY ** 2];
    return [value, -rate * d * value, rate * (rate * d * d - 1) * value];
  },
} satisfies Record<string, Profile>;

/** Writes the jets of a weight at (x, y) from its node, whose support has the half-widths a and b, `stride` apart. */
export function writeWeight(
  profile: Profile,
  isRound: boolean,
  [x, y, a, b]: readonly number[],
  out: Float64Array,
  stride: number,
): void {
  let jets: number[];
  if (isRound) {
    const d = Math.hypot(x / a, y / b);
    const [[w, slope, bend], p, q] = [profile(d), x / (a * a), y / (b * b)];
    const [ratio, excess] = d < 1e-9 ? [bend, 0] : [slope / d, (bend - slope / d) / (d * d)];
    jets = [
      w,
      ratio * p,
      ratio * q,
      excess * p * p + ratio / (a * a),
      excess * q * q + ratio / (b * b),
      excess * p * q,
    ];
  } else {
    const [f, g, p, q] = [profile(Math.abs(x) / a), profile(Math.abs(y) / b), Math.sign(x) / a, Math.sign(y) / b];
    jets = [
      f[0] * g[0],
      p * f[1] * g[0],
      q * f[0] * g[1],
      (f[2] * g[0]) / (a * a),
      (f[0] * g[2]) / (b * b),
      p * q * f[1] * g[1],
    ];
  }
  for (let jet = 0; jet < JETS; jet++) out[jet * stride] = jets[jet];
}
