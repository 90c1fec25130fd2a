// AssemblyScript: elementary functions to full precision, on arrays, two numbers at a time. They may touch one number
// past the end.

/** Adding this rounds to a whole number, which then stands in the low bits. */
const ROUNDER = 6755399441055744.0;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

/** a + b x. */
function line(a: f64, b: f64, x: v128): v128 {
  return f64x2.add(f64x2.splat(a), f64x2.mul(f64x2.splat(b), x));
}

/** a + b x, for vectors. */
function join(a: v128, b: v128, x: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, x));
}

/** eˣ = 2ᵏ eʳ with |r| ≤ ln 2 / 2, by Taylor's series in Estrin's order. Arguments are limited to ±700. */
export function exponentiate(start: usize, count: usize): void {
  for (let at = start, end = start + (count << 3); at < end; at += 16) {
    const x = f64x2.pmin(f64x2.pmax(v128.load(at), f64x2.splat(-700)), f64x2.splat(700));
    const shifted = line(ROUNDER, Math.LOG2E, x);
    const k = f64x2.sub(shifted, f64x2.splat(ROUNDER));
    const r = join(join(x, k, f64x2.splat(-LN2_HIGH)), k, f64x2.splat(-LN2_LOW));
    const r2 = f64x2.mul(r, r);
    const r4 = f64x2.mul(r2, r2);
    const low = join(line(1, 1, r), line(1.0 / 2, 1.0 / 6, r), r2);
    const middle = join(line(1.0 / 24, 1.0 / 120, r), line(1.0 / 720, 1.0 / 5040, r), r2);
    const high = join(line(1.0 / 40320, 1.0 / 362880, r), line(1.0 / 3628800, 1.0 / 39916800, r), r2);
    const series = join(low, join(middle, join(high, f64x2.splat(1.0 / 479001600), r4), r4), r4);
    v128.store(at, i64x2.add(series, i64x2.shl(shifted, 52)));
  }
}

/** ln x = k ln 2 + 2 artanh((m − 1)/(m + 1)), where x = 2ᵏ m with m within √2 of 1. For positive, normal x. */
export function takeLogarithms(start: usize, count: usize): void {
  for (let at = start, end = start + (count << 3); at < end; at += 16) {
    const x = v128.load(at);
    const biased = i64x2.shr_u(f64x2.mul(x, f64x2.splat(Math.SQRT2)), 52);
    const m = i64x2.sub(x, i64x2.shl(i64x2.sub(biased, i64x2.splat(1023)), 52));
    const k = f64x2.sub(i64x2.add(biased, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER + 1023));
    const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
    const t = f64x2.mul(s, s);
    const t2 = f64x2.mul(t, t);
    const t4 = f64x2.mul(t2, t2);
    const low = join(line(2, 2.0 / 3, t), line(2.0 / 5, 2.0 / 7, t), t2);
    const middle = join(line(2.0 / 9, 2.0 / 11, t), line(2.0 / 13, 2.0 / 15, t), t2);
    const series = join(low, join(middle, line(2.0 / 17, 2.0 / 19, t), t4), t4);
    v128.store(at, join(f64x2.mul(series, s), k, f64x2.splat(Math.LN2)));
  }
}

/** The switch ½ − ½ sin(πu/2), which falls from 1 to 0 as u goes from −1 to 1, and its derivative by u. */
export function sineSwitch(u: f64): v128 {
  const x = 0.5 * Math.PI * u;
  let sine: f64 = 1;
  let cosine: f64 = 1;
  for (let n: f64 = 20; n > 0; n -= 2) {
    sine = 1 - sine * ((x * x) / (n * (n + 1)));
    cosine = 1 - cosine * ((x * x) / (n * (n - 1)));
  }
  return f64x2(0.5 - 0.5 * x * sine, -0.25 * Math.PI * cosine);
}
