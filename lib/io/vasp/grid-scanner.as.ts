// Scans the lines of VASP's grids: five fields of 18 characters, such as " 0.44143837606E+00" and " -.27330404989E-02".
// It stops at the first line that is otherwise, and leaves that to its caller.

/** The memory starts with the vectors of grid-scanner.ts, two results, and the divisor for each exponent from −99 to 99. */
const LOWEST = 0;
const SPANS = 16;
const DIGIT_ORDER = 32;
const PAIR_WEIGHTS = 48;
const HUNDREDS = 64;
const TEN_THOUSANDS = 80;
const NEXT_LINE = 96;
const SUM = 104;
const DIVISORS = 128;
const FIELD = 18;
const SPACE_ZERO = 0x3020;
const SPACE_MINUS = 0x2d20;
const MINUS_ZERO = 0x302d;

/** Stores the field's value, and gives 0 if it has the expected form. */
function scanField(at: usize, target: usize): i32 {
  const lead = <i32>load<u16>(at);
  const sign = <i32>load<u8>(at, 15) - 44;
  const digits = i8x16.sub(v128.load(at, 2), v128.load(LOWEST));
  const isFaulty =
    (<i32>v128.any_true(i8x16.sub_sat_u(digits, v128.load(SPANS)))) |
    (<i32>(sign === 0)) |
    ((<i32>(lead !== SPACE_ZERO)) & (<i32>(lead !== SPACE_MINUS)) & (<i32>(lead !== MINUS_ZERO)));
  if (isFaulty) return 1;
  // All digits are converted at once, as in row-scanner.as.ts.
  const pairs = i16x8.shr_u(i16x8.mul(i8x16.swizzle(digits, v128.load(DIGIT_ORDER)), v128.load(PAIR_WEIGHTS)), 8);
  const fours = i32x4.dot_i16x8_s(pairs, v128.load(HUNDREDS));
  const eights = i64x2.extract_lane(i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), v128.load(TEN_THOUSANDS)), 0);
  const mantissa: i64 = (eights & 0xffffffff) * 100000000 + (eights >> 32);
  const exponent = -sign * (10 * <i32>load<u8>(at, 16) + <i32>load<u8>(at, 17) - 11 * 48);
  const size = <f64>mantissa / load<f64>(8 * (exponent + 99), DIVISORS);
  store<u64>(target, reinterpret<u64>(size) | ((<u64>(lead !== SPACE_ZERO)) << 63));
  return 0;
}

/** Scales the values from `first` up to `end`, and stores their sum. */
function scaleAndSum(first: usize, end: usize, scale: f64): void {
  let sums = f64x2.splat(0);
  store<f64>(end, 0);
  for (let at = first; at < end; at += 16) {
    const values = f64x2.mul(v128.load(at), f64x2.splat(scale));
    v128.store(at, values);
    sums = f64x2.add(sums, values);
  }
  store<f64>(SUM, f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1));
}

/** Scans up to `most` whole lines between `start` and `end`, and gives their number. */
export function scanGridLines(start: usize, end: usize, target: usize, most: i32, scale: f64): i32 {
  const first = target;
  let lines = 0;
  for (; lines < most && start + 5 * FIELD < end; lines++) {
    let at = start;
    for (; at < start + 5 * FIELD; at += FIELD) {
      if (inline.always(scanField(at, target))) break;
      target += 8;
    }
    if (at < start + 5 * FIELD) break;
    while (at < end && load<u8>(at) === 32) at++;
    if (load<u8>(at) === 13) at++;
    if (at >= end || load<u8>(at) !== 10) break;
    start = at + 1;
  }
  scaleAndSum(first, first + 40 * <usize>lines, scale);
  store<u32>(NEXT_LINE, <u32>start);
  return lines;
}
