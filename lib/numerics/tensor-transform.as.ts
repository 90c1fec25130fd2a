// AssemblyScript: the matrix product within tensor-transform.ts, in blocks of 4 × 4 held in eight SIMD registers.

/** Four rows of the product, four columns each. `left` and `right` hold four numbers for each of `depth` terms. */
function multiplyBlock(left: usize, right: usize, depth: usize, out: usize, rowBytes: usize): void {
  let a0 = f64x2.splat(0);
  let a1 = a0;
  let b0 = a0;
  let b1 = a0;
  let c0 = a0;
  let c1 = a0;
  let d0 = a0;
  let d1 = a0;
  const end = left + 32 * depth;
  do {
    const low = v128.load(right);
    const high = v128.load(right, 16);
    let factor = v128.load64_splat(left);
    a0 = f64x2.add(a0, f64x2.mul(factor, low));
    a1 = f64x2.add(a1, f64x2.mul(factor, high));
    factor = v128.load64_splat(left, 8);
    b0 = f64x2.add(b0, f64x2.mul(factor, low));
    b1 = f64x2.add(b1, f64x2.mul(factor, high));
    factor = v128.load64_splat(left, 16);
    c0 = f64x2.add(c0, f64x2.mul(factor, low));
    c1 = f64x2.add(c1, f64x2.mul(factor, high));
    factor = v128.load64_splat(left, 24);
    d0 = f64x2.add(d0, f64x2.mul(factor, low));
    d1 = f64x2.add(d1, f64x2.mul(factor, high));
    left += 32;
    right += 32;
  } while (left < end);
  v128.store(out, a0);
  v128.store(out, a1, 16);
  out += rowBytes;
  v128.store(out, b0);
  v128.store(out, b1, 16);
  out += rowBytes;
  v128.store(out, c0);
  v128.store(out, c1, 16);
  out += rowBytes;
  v128.store(out, d0);
  v128.store(out, d1, 16);
}

/** Copies 16 columns of a matrix with `size` rows into four panels of four columns, and multiplies each panel. */
function multiplyStrip(source: usize, rowBytes: usize, matrix: usize, size: usize, out: usize, panels: usize): void {
  const panelBytes = size << 5;
  for (let i: usize = 0; i < size; i++) {
    for (let panel: usize = 0; panel < 4; panel++) {
      const from = source + i * rowBytes + 32 * panel;
      const to = panels + panel * panelBytes + 32 * i;
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
    }
  }
  // The last block ends with the row, and so may overlap the one before. Only a row of under four spills into the next.
  for (let panel: usize = 0; panel < 4; panel++) {
    for (let column: usize = 0; column < size; column += 4) {
      const target = out + panel * panelBytes + 8 * (size < 4 ? 0 : min(column, size - 4));
      multiplyBlock(panels + panel * panelBytes, matrix + 8 * column * size, size, target, 8 * size);
    }
  }
}

/** The columns that a thread takes at a time. */
const BATCH: usize = 256;

/**
 * out[j][k] = Σ source[i][j] · M[i][k], for i and k below `size` and j below `count`. The memory starts with the next
 * column that no thread has taken, and then `source`, `count`, M in panels of four columns, `size`, `out`, and room for
 * 16 `size` numbers a thread. `source` and `out` each need room for 16 (`size` + 1) numbers more than they hold.
 */
export function multiplyTransposed(thread: usize): void {
  const source = load<usize>(4);
  const count = load<usize>(8);
  const matrix = load<usize>(12);
  const size = load<usize>(16);
  const out = load<usize>(20);
  const panels = load<usize>(24) + 128 * size * thread;
  for (let first = atomic.add<usize>(0, BATCH); first < count; first = atomic.add<usize>(0, BATCH)) {
    for (let j = first; j < min(count, first + BATCH); j += 16)
      multiplyStrip(source + 8 * j, 8 * count, matrix, size, out + 8 * j * size, panels);
  }
}
