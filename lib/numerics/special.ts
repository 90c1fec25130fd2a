// The gamma function and its relatives (Abramowitz and Stegun, 1964, chapters 6 and 7).
import { bisect } from "./bisect.ts";

/** Stirling's series is good to rounding from here on. */
const STIRLING_FROM = 15;

/** ln Γ(x) − [(x − ½) ln x − x + ½ ln 2π]. */
function stirlingRemainder(x: number): number {
  if (x < STIRLING_FROM) return stirlingRemainder(x + 1) + (x + 0.5) * Math.log1p(1 / x) - 1;
  const t = 1 / (x * x);
  return (1 / 12 - t * (1 / 360 - t * (1 / 1260 - t * (1 / 1680 - t / 1188)))) / x;
}

/** ln [Γ(a + p) / Γ(a)], which keeps its digits when a is huge. */
export function logGammaRatio(a: number, p: number): number {
  return p * Math.log(a + p) + (a - 0.5) * Math.log1p(p / a) - p + stirlingRemainder(a + p) - stirlingRemainder(a);
}

/** ln x − ψ(x), where ψ is the digamma function. */
export function logMinusDigamma(x: number): number {
  if (x < STIRLING_FROM) return logMinusDigamma(x + 1) + 1 / x - Math.log1p(1 / x);
  const t = 1 / (x * x);
  return 1 / (2 * x) + t * (1 / 12 - t * (1 / 120 - t * (1 / 252 - t * (1 / 240 - t / 132))));
}

/** xᵃ e⁻ˣ / Γ(a), evaluated in logarithms around its peak. */
export function gammaKernel(a: number, x: number): number {
  const excess = (x - a) / a;
  const logRatio = Math.abs(excess) < 0.5 ? Math.log1p(excess) : Math.log(x / a);
  return Math.sqrt(a / (2 * Math.PI)) * Math.exp(a * (logRatio - excess) - stirlingRemainder(a));
}

/** The regularized incomplete gamma functions, [P(a, x), Q(a, x)], which sum to one. */
export function incompleteGamma(a: number, x: number): [number, number] {
  if (x <= 0) return [0, 1];
  if (x === Infinity) return [1, 0];
  if (x < a + 1) {
    let sum = 1 / a;
    for (let n = 1, term = sum; term > 1e-17 * sum; n++) sum += term *= x / (a + n);
    const lower = sum * gammaKernel(a, x);
    return [lower, 1 - lower];
  }
  // Legendre's continued fraction, by Lentz's method.
  let [numerator, denominator] = [Infinity, 1 / (x + 1 - a)];
  let fraction = denominator;
  for (let n = 1, change = 0; Math.abs(change - 1) > 1e-15; n++) {
    const [above, below] = [n * (a - n), x + 2 * n + 1 - a];
    denominator = 1 / (below + above * denominator);
    numerator = below + above / numerator;
    fraction *= change = numerator * denominator;
  }
  const upper = fraction * gammaKernel(a, x);
  return [1 - upper, upper];
}

export const erf = (x: number): number => Math.sign(x) * incompleteGamma(0.5, x * x)[0];

export const erfc = (x: number): number => (x < 0 ? 1 + erf(-x) : incompleteGamma(0.5, x * x)[1]);

/** Φ(z), the distribution function of the standard normal law. */
export const normalCumulative = (z: number): number => erfc(-z / Math.SQRT2) / 2;

export const normalQuantile = (probability: number): number =>
  probability > 0.5 ? -normalQuantile(1 - probability) : bisect((z) => normalCumulative(z) - probability, -39, 0);

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
