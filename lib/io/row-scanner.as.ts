// Scans lines of numbers and words. It stops at the first line that is not plain, and leaves that to its caller.

const NUMBER = 0;
const TEXT = 1;
const LINE_FEED: u32 = 10;
const SPACE: u32 = 32;
/** The memory starts with the powers of ten up to 10²², two results, and the vectors of row-scanner.ts. */
const NEXT_LINE = 192;
const HARD_COUNT = 196;
const SPACES = 256;
const ZEROS = 272;
const TENS = 288;
const PAIR_WEIGHTS = 304;
const HUNDREDS = 320;
const TEN_THOUSANDS = 336;
const SHUFFLES = 512;
/** 2²⁷ + 1, which splits a number into halves whose products are exact (Dekker, 1971, Numer. Math. 18, 224). */
const SPLITTER = 134217729.0;

/** mantissa / divisor, correctly rounded; NaN if it is too near to a tie to tell. */
function longQuotient(mantissa: u64, divisor: f64): f64 {
  const high = <f64>mantissa;
  const quotient = high / divisor;
  const q = SPLITTER * quotient - (SPLITTER * quotient - quotient);
  const d = SPLITTER * divisor - (SPLITTER * divisor - divisor);
  const product = quotient * divisor;
  const lost = q * d - product + q * (divisor - d) + (quotient - q) * d + (quotient - q) * (divisor - d);
  const correction = (high - product - lost + <f64>(<i64>(mantissa - <u64>high))) / divisor;
  const result = quotient + correction * (1 + 1e-9);
  return result === quotient + correction * (1 - 1e-9) ? result : NaN;
}

/** Stores the number at `start`, or NaN if it is a hard one to round. Gives where it ends, or 0 if it is no number. */
function scanNumber(start: usize, target: usize): usize {
  const isNegative = load<u8>(start) === 45;
  const first = start + <usize>isNegative;
  let at = first;
  let mantissa: u64 = 0;
  let point: usize = 0;
  let digit: u32;
  for (; ; at++) {
    if ((digit = <u32>load<u8>(at) - 48) < 10) mantissa = 10 * mantissa + digit;
    else if (point === 0 && load<u8>(at) === 46) point = at + 1;
    else break;
  }
  let power = point === 0 ? 0 : <i32>(point - at);
  const digits = <i32>(at - first) - <i32>(point !== 0);
  if (digits === 0 || digits > 60) return 0;
  if ((load<u8>(at) | 32) === 101) {
    const sign = load<u8>(++at);
    const from = at + <usize>(sign === 45 || sign === 43);
    let exponent = 0;
    for (at = from; (digit = <u32>load<u8>(at) - 48) < 10 && exponent < 100; at++) exponent = 10 * exponent + digit;
    if (at === from || exponent > 200) return 0;
    power += sign === 45 ? -exponent : exponent;
  }

  // One operation on two exact numbers rounds correctly (Clinger, 1990).
  let size: f64 = NaN;
  if (digits <= 19 && abs(power) <= 22) {
    const scale = load<f64>(8 * abs(power));
    if (mantissa <= 0x20000000000000) size = power < 0 ? <f64>(<i64>mantissa) / scale : <f64>(<i64>mantissa) * scale;
    else if (power < 0) size = longQuotient(mantissa, scale);
  }
  store<u64>(target, reinterpret<u64>(size) | ((<u64>isNegative) << 63));
  return at;
}

/**
 * Stores a number of up to 15 characters after its sign, with digits and at most one point, and tells whether the field is
 * one. All digits are converted at once (after Lemire, 2021, Softw. Pract. Exp. 51, 1700).
 */
function scanShortNumber(start: usize, end: usize, target: usize): bool {
  const isNegative = load<u8>(start) === 45;
  const first = start + <usize>isNegative;
  const length = <u32>(end - first);
  if (length - 1 >= 15) return false;
  const digits = i8x16.sub(v128.load(first), v128.load(ZEROS));
  const others =
    (i8x16.bitmask(i8x16.eq(i8x16.max_u(digits, v128.load(TENS)), digits)) | (1 << length)) & ((2 << length) - 1);
  // Without a point, this is the length.
  const point = <u32>ctz(others);
  if (point < length && (popcnt(others) > 2 || load<u8>(first + point) !== 46 || length === 1)) return false;
  const aligned = i8x16.swizzle(digits, v128.load(256 * length + 16 * point, SHUFFLES));
  const pairs = i16x8.shr_u(i16x8.mul(aligned, v128.load(PAIR_WEIGHTS)), 8);
  const fours = i32x4.dot_i16x8_s(pairs, v128.load(HUNDREDS));
  const eights = i64x2.extract_lane(i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), v128.load(TEN_THOUSANDS)), 0);
  const mantissa: i64 = (eights & 0xffffffff) * 100000000 + (eights >> 32);
  const size = <f64>mantissa / load<f64>(8 * (length - point - <u32>(point < length)));
  store<u64>(target, reinterpret<u64>(size) | ((<u64>isNegative) << 63));
  return true;
}

/**
 * Scans up to `most` lines from `start`. The text ends with an unfinished line at `end`, and 16 bytes of room.
 * @param slots Three integers for each field of a line: its kind, where its first value goes, and the step to the next.
 * A word of up to three letters is stored as their codes, a longer one as −(its start · 2¹⁶ + its length).
 * @param hard Gets three integers for each number that was stored as NaN: where it goes, and its start and end.
 */
export function scanRows(
  start: usize,
  end: usize,
  slots: usize,
  slotCount: i32,
  most: i32,
  allowsMore: bool,
  hard: usize,
): i32 {
  let at = start;
  let hardCount = 0;
  for (let row = 0; row <= most; row++) {
    store<u32>(NEXT_LINE, <u32>at);
    store<i32>(HARD_COUNT, hardCount);
    if (row === most || at >= end) return row;
    for (let slot = slots; slot < slots + 12 * slotCount; slot += 12) {
      let code: u32;
      while ((code = load<u8>(at)) === SPACE || code === 9) at++;
      const first = at;
      const target = load<u32>(slot, 4) + row * load<u32>(slot, 8);
      // Finding the field's end apart from its value lets the processor start on the next field.
      let blanks: i32;
      while ((blanks = i8x16.bitmask(i8x16.le_u(v128.load(at), v128.load(SPACES)))) === 0) at += 16;
      at += ctz(blanks);
      if (load<i32>(slot) === NUMBER) {
        if (inline.always(scanShortNumber(first, at, target))) continue;
        if (scanNumber(first, target) !== at) return row;
        if (!isNaN(load<f64>(target))) continue;
        const entry = hard + 12 * hardCount++;
        store<u32>(entry, target);
        store<u32>(entry, <u32>first, 4);
        store<u32>(entry, <u32>at, 8);
        continue;
      }
      for (let letter = first; letter < at; letter++) if (load<u8>(letter) > 126) return row;
      const length = <u32>(at - first);
      if (length === 0 || length > 0xffff) return row;
      if (load<i32>(slot) === TEXT) {
        store<f64>(
          target,
          length <= 3 ? <f64>(load<u32>(first) & ((1 << (8 * length)) - 1)) : -(<f64>first * 65536 + length),
        );
      } else if (length === 1 && (code === 84 || code === 70)) store<f64>(target, code === 84 ? 1 : 0);
      else return row;
    }
    while (load<u8>(at) === SPACE || load<u8>(at) === 9) at++;
    if (allowsMore || load<u8>(at) === 35) while (load<u8>(at) !== LINE_FEED) at++;
    if (load<u8>(at++) !== LINE_FEED) return row;
  }
  return most;
}
