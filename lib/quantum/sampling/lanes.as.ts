// AssemblyScript: the tables of the action, read for four links at once.
import { INTERVALS, OFF_DIAGONAL_ROW } from "./path-slots";

/** Bytes of the atoms, where their beads' y and z lie, and what the tables share. */
export let atoms: usize = 0;
export let atomBytes: usize = 0;
export let ringBytes: usize = 0;
export let slices: i32 = 0;
export let perLength: f32 = 0;
export let cutoffSquare: f32 = 0;
/** Twice the distance beyond which there are no off-diagonal terms. */
export let doubleReach: f32 = 0;
/** What the latest `offDiagonal` found besides its value: its derivatives by q, t² and z². */
export let byQ: v128 = f32x4(0, 0, 0, 0);
export let byT: v128 = f32x4(0, 0, 0, 0);
export let byZ: v128 = f32x4(0, 0, 0, 0);

export function configure(first: usize, bytes: usize, ring: usize, count: i32, cutoff: f32, reach: f32): void {
  atoms = first;
  atomBytes = bytes;
  ringBytes = ring;
  slices = count;
  perLength = <f32>INTERVALS / cutoff;
  cutoffSquare = cutoff * cutoff;
  doubleReach = 2 * reach;
}

export function total(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export function squareOf(x: v128, y: v128, z: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)), f32x4.mul(z, z));
}

/** All bits in the first `count` lanes. */
export function firstLanes(count: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count));
}

/** A distance in units of the tables' intervals. */
export function placeOf(distance: v128): v128 {
  return f32x4.pmin(f32x4.mul(distance, f32x4.splat(perLength)), f32x4.splat(<f32>INTERVALS));
}

/** The whole numbers of lanes that hold them exactly. Adding 2²³ puts them in the low bits, faster than a conversion. */
export function indicesOf(whole: v128): v128 {
  return v128.and(f32x4.add(whole, f32x4.splat(8388608)), i32x4.splat(0xffff));
}

/** A piecewise cubic, or its slope for each interval. */
export function cubic(table: usize, place: v128, wantsSlope: bool): v128 {
  const whole = f32x4.floor(place);
  const f = f32x4.sub(place, whole);
  const rows = i32x4.shl(inline.always(indicesOf(whole)), 4);
  const a = v128.load(table + i32x4.extract_lane(rows, 0));
  const b = v128.load(table + i32x4.extract_lane(rows, 1));
  const c = v128.load(table + i32x4.extract_lane(rows, 2));
  const d = v128.load(table + i32x4.extract_lane(rows, 3));
  const low = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowNext = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const high = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highNext = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  const c1 = v128.shuffle<f64>(low, lowNext, 1, 3);
  const c2 = v128.shuffle<f64>(high, highNext, 0, 2);
  const top = f32x4.mul(f, v128.shuffle<f64>(high, highNext, 1, 3));
  const inner = f32x4.add(c2, top);
  if (wantsSlope) return f32x4.add(c1, f32x4.mul(f, f32x4.add(f32x4.add(inner, inner), top)));
  return f32x4.add(v128.shuffle<f64>(low, lowNext, 0, 2), f32x4.mul(f, f32x4.add(c1, f32x4.mul(f, inner))));
}

/** a₁t² + a₂z² + a₃t⁴ + a₄t²z² + a₅z⁴, with the coefficients at `place`. */
export function offDiagonal(table: usize, place: v128, tt: v128, zz: v128, wantsSlopes: bool): v128 {
  const whole = f32x4.floor(place);
  const f = f32x4.sub(place, whole);
  const rows = i32x4.mul(inline.always(indicesOf(whole)), i32x4.splat(OFF_DIAGONAL_ROW));
  const p = table + i32x4.extract_lane(rows, 0);
  const q = table + i32x4.extract_lane(rows, 1);
  const r = table + i32x4.extract_lane(rows, 2);
  const s = table + i32x4.extract_lane(rows, 3);
  const a = f32x4.add(v128.load(p), f32x4.mul(v128.load(p, 16), v128.shuffle<f32>(f, f, 0, 0, 0, 0)));
  const b = f32x4.add(v128.load(q), f32x4.mul(v128.load(q, 16), v128.shuffle<f32>(f, f, 1, 1, 1, 1)));
  const c = f32x4.add(v128.load(r), f32x4.mul(v128.load(r, 16), v128.shuffle<f32>(f, f, 2, 2, 2, 2)));
  const d = f32x4.add(v128.load(s), f32x4.mul(v128.load(s, 16), v128.shuffle<f32>(f, f, 3, 3, 3, 3)));
  const fifth = v128.shuffle<f32>(v128.load(p, 32), v128.load(q, 32), 0, 4, 1, 5);
  const fifthNext = v128.shuffle<f32>(v128.load(r, 32), v128.load(s, 32), 0, 4, 1, 5);
  const rise5 = v128.shuffle<f64>(fifth, fifthNext, 1, 3);
  const a5 = f32x4.add(v128.shuffle<f64>(fifth, fifthNext, 0, 2), f32x4.mul(f, rise5));
  if (wantsSlopes)
    byQ = inline.always(
      polynomial(v128.load(p, 16), v128.load(q, 16), v128.load(r, 16), v128.load(s, 16), rise5, tt, zz, false),
    );
  return inline.always(polynomial(a, b, c, d, a5, tt, zz, wantsSlopes));
}

/** @param a, b, c, d The first four coefficients of each lane. */
function polynomial(a: v128, b: v128, c: v128, d: v128, a5: v128, tt: v128, zz: v128, wantsSlopes: bool): v128 {
  const low = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowNext = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const high = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highNext = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  const third = f32x4.mul(v128.shuffle<f64>(high, highNext, 0, 2), tt);
  const a4 = v128.shuffle<f64>(high, highNext, 1, 3);
  const fifth = f32x4.mul(a5, zz);
  const withT = f32x4.add(f32x4.add(v128.shuffle<f64>(low, lowNext, 0, 2), third), f32x4.mul(a4, zz));
  const withZ = f32x4.add(v128.shuffle<f64>(low, lowNext, 1, 3), fifth);
  if (wantsSlopes) {
    byT = f32x4.add(withT, third);
    byZ = f32x4.add(f32x4.add(withZ, fifth), f32x4.mul(a4, tt));
  }
  return f32x4.add(f32x4.mul(withT, tt), f32x4.mul(withZ, zz));
}
