// Complex numbers as pairs, for closed forms. They are too slow for inner loops.

export type Complex = readonly [real: number, imaginary: number];
type Value = Complex | number;

const pairOf = (z: Value): Complex => (typeof z === "number" ? [z, 0] : z);

export const sum = (...terms: Value[]): Complex => terms.map(pairOf).reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);

export const product = (...factors: Value[]): Complex =>
  factors.map(pairOf).reduce(([a, b], [c, d]) => [a * c - b * d, a * d + b * c], [1, 0]);

export const difference = (a: Value, b: Value): Complex => sum(a, product(-1, b));

export function quotient(a: Value, b: Value): Complex {
  const [c, d] = pairOf(b);
  const size = Math.hypot(c, d);
  return product(a, [c / size / size, -d / size / size]);
}

export const exponential = ([a, b]: Complex): Complex => [Math.exp(a) * Math.cos(b), Math.exp(a) * Math.sin(b)];

/** The root whose real part is not negative. */
export function squareRoot(z: Value): Complex {
  const [a, b] = pairOf(z);
  const large = Math.sqrt((Math.hypot(a, b) + Math.abs(a)) / 2);
  const small = large && Math.abs(b) / (2 * large);
  return a >= 0 ? [large, b < 0 ? -small : small] : [small, b < 0 ? -large : large];
}
