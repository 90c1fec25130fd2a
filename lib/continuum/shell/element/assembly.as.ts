// AssemblyScript: an element's tangent, Σ weight · N[a][I] H[a, i][b, j] N[b][J] over its points and the six jets a and b, for
// assembly.ts. For each i and j it is one matrix product, with a term for each point and jet a. `left` has a row of `rowBytes` for
// each node I; `right` has the same room for each i and j, packed by four nodes J. If symmetric, only j ≥ i is multiplied.
import { subtractBlock } from "../../../numerics/block-product.as";

/** The bytes of a row of a point's Hessian. */
const ROW: usize = 8 * 18;

function isZero(from: usize, bytes: usize): bool {
  for (let at = from; at < from + bytes; at += 8) if (load<f64>(at) !== 0) return false;
  return true;
}

/** Appends a point's terms to the `depth` so far, and gives their new number. The rows of N have `width` numbers, an even count. */
export function addPoint(
  left: usize,
  right: usize,
  rowBytes: usize,
  depth: usize,
  shapes: usize,
  width: usize,
  hessian: usize,
  weight: f64,
  isSymmetric: bool,
): usize {
  const bytes = width * 8;
  for (let a: usize = 0; a < 6; a++) {
    // Most energies do not depend on the position.
    if (isZero(hessian + 3 * a * ROW, 3 * ROW)) continue;
    for (let node: usize = 0; node < width; node++)
      store<f64>(left + node * rowBytes + 8 * depth, -weight * load<f64>(shapes + a * bytes + 8 * node));
    for (let i: usize = 0; i < 3; i++) {
      for (let j: usize = isSymmetric ? i : 0; j < 3; j++) {
        const entries = hessian + (3 * a + i) * ROW + j * 8;
        const h0 = v128.load64_splat(entries);
        const h1 = v128.load64_splat(entries, 24);
        const h2 = v128.load64_splat(entries, 48);
        const h3 = v128.load64_splat(entries, 72);
        const h4 = v128.load64_splat(entries, 96);
        const h5 = v128.load64_splat(entries, 120);
        const block = right + (3 * i + j) * ((width + 3) & ~3) * rowBytes + 32 * depth;
        for (let node: usize = 0; node < width; node += 2) {
          const at = shapes + 8 * node;
          const first = f64x2.add(f64x2.mul(h0, v128.load(at)), f64x2.mul(h1, v128.load(at + bytes)));
          const second = f64x2.add(f64x2.mul(h2, v128.load(at + 2 * bytes)), f64x2.mul(h3, v128.load(at + 3 * bytes)));
          const third = f64x2.add(f64x2.mul(h4, v128.load(at + 4 * bytes)), f64x2.mul(h5, v128.load(at + 5 * bytes)));
          v128.store(block + (node & ~3) * rowBytes + 8 * (node & 2), f64x2.add(first, f64x2.add(second, third)));
        }
      }
    }
    depth++;
  }
  return depth;
}

/** Writes `element[3I + i][3J + j]`, whose rows have 3 · `padded` numbers. That is the width, rounded up to a multiple of four. */
export function multiply(
  left: usize,
  right: usize,
  rowBytes: usize,
  depth: usize,
  padded: usize,
  tile: usize,
  element: usize,
  isSymmetric: bool,
): void {
  const stride = padded * 24;
  for (let row: usize = 0; row < 4; row++) memory.fill(tile + row * rowBytes, 0, 32);
  for (let row: usize = 0; row < padded; row += 4) {
    for (let column: usize = 0; column < padded; column += 4) {
      for (let i: usize = 0; i < 3; i++) {
        for (let j: usize = isSymmetric ? i + <usize>(column > row) : 0; j < 3; j++) {
          subtractBlock(
            left + row * rowBytes,
            right + ((3 * i + j) * padded + column) * rowBytes,
            depth,
            tile,
            rowBytes,
          );
          for (let r: usize = 0; r < 4; r++) {
            let to = element + (3 * (row + r) + i) * stride + 8 * (3 * column + j);
            let mirror = element + (3 * column + j) * stride + 8 * (3 * (row + r) + i);
            for (let at = tile + r * rowBytes, end = at + 32; at < end; at += 8, to += 24, mirror += 3 * stride) {
              const value = load<f64>(at);
              store<f64>(at, 0);
              store<f64>(to, value);
              if (isSymmetric) store<f64>(mirror, value);
            }
          }
        }
      }
    }
  }
}
