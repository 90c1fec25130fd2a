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
  // A row's last block may spill into the next row. Going from right to left and downwards overwrites the spill.
  for (let panel: usize = 0; panel < 4; panel++) {
    for (let block = (size + 3) >> 2; block > 0; block--) {
      const target = out + panel * panelBytes + 32 * (block - 1);
      multiplyBlock(panels + panel * panelBytes, matrix + (block - 1) * panelBytes, size, target, 8 * size);
    }
  }
}

/**
 * out[j][k] = Σ source[i][j] · M[i][k], for i and k below `size` and j below `count`.
 * `matrix` holds M in panels of four columns, and `panels` is room for 16 `size` numbers. `source` and `out` each
 * need room for 16 (`size` + 1) numbers more than they hold.
 */
export function multiplyTransposed(
  source: usize,
  count: usize,
  matrix: usize,
  size: usize,
  out: usize,
  panels: usize,
): void {
  for (let j: usize = 0; j < count; j += 16) {
    multiplyStrip(source + 8 * j, 8 * count, matrix, size, out + 8 * j * size, panels);
  }
}
