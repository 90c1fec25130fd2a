// Scans the projections of vasprun.xml, which are most of such a file: rows of `  0.1234` in nested sets.
// It stops at the first line of any other form, and leaves that to its caller.
/* eslint-disable no-loss-of-precision -- AssemblyScript has integers of 64 bits */

/** The memory starts with two results. */
const NEXT_LINE = 0;
const LEVEL = 4;
/** `<r>`, `<set`, `</set>` and ` </r>`, the last two with their line's end. The first character is the lowest byte. */
const ROW_START: u32 = 0x3e723c;
const SET_START: u32 = 0x7465733c;
const SET_END: u64 = 0x0a3e7465732f3c;
const ROW_END: u64 = 0x0a3e722f3c20;

/** Stores the `width` fields of eight characters at `start`, and tells whether each is ±d.dddd. */
function scanFields(start: usize, width: i32, target: usize): bool {
  for (let k: usize = 0; k < <usize>(8 * width); k += 8) {
    const field = load<u64>(start + k);
    const frame = (<u32>field) & 0xff00ffff;
    const digits = (field ^ 0x3030303000300000) & 0xffffffff00ff0000;
    if (frame !== 0x2e002020 && frame !== 0x2e002d20) return false;
    if (((digits + 0x7676767600760000) | digits) & 0x8080808080808080) return false;
    const decimals = <u32>(digits >> 32);
    const pairs = (10 * decimals + (decimals >> 8)) & 0x00ff00ff;
    const size = <f64>(10000 * ((<u32>digits) >> 16) + 100 * (pairs & 0xff) + (pairs >> 16)) / 10000;
    store<f64>(target + k, frame === 0x2e002020 ? size : -size);
  }
  return true;
}

/**
 * Scans up to `most` rows from `start`, and gives the numbers of rows and of lines as rows + 2¹⁶ · lines.
 * @param level How many sets are open. The outermost is not closed here.
 */
export function scanShares(start: usize, end: usize, width: i32, target: usize, most: i32, level: i32): i32 {
  let rows = 0;
  let lines = 0;
  for (let at = start; ; lines++) {
    store<u32>(NEXT_LINE, <u32>at);
    store<i32>(LEVEL, level);
    if (at >= end || rows === most || lines === 0x7fff) break;
    while (load<u64>(at) === 0x2020202020202020) at += 8;
    while (load<u8>(at) === 32) at++;
    if ((load<u32>(at) & 0xffffff) === ROW_START) {
      const last = at + 3 + 8 * width;
      if (last >= end || (load<u64>(last) & 0xffffffffffff) !== ROW_END) break;
      if (!scanFields(at + 3, width, target + 8 * width * rows)) break;
      at = last + 6;
      rows++;
    } else if (level > 1 && (load<u64>(at) & 0xffffffffffffff) === SET_END) {
      at += 7;
      level--;
    } else if (load<u32>(at) === SET_START && load<u8>(at + 4) === 32) {
      while (load<u8>(at) !== 62 && load<u8>(at) !== 10) at++;
      if (load<u16>(at) !== 0x0a3e || load<u8>(at - 1) === 47) break;
      at += 2;
      level++;
    } else break;
  }
  return rows + (lines << 16);
}
