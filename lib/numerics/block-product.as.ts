// AssemblyScript: the innermost loop of a matrix product.

/** Subtracts from a 4 × 4 block of `out` the products of four rows at `left` with the packed panel `right`, over `depth` terms. */
export function subtractBlock(left: usize, right: usize, depth: usize, out: usize, rowBytes: usize): void {
  const second = out + rowBytes;
  const third = second + rowBytes;
  const fourth = third + rowBytes;
  let a0 = v128.load(out);
  let a1 = v128.load(out, 16);
  let b0 = v128.load(second);
  let b1 = v128.load(second, 16);
  let c0 = v128.load(third);
  let c1 = v128.load(third, 16);
  let d0 = v128.load(fourth);
  let d1 = v128.load(fourth, 16);
  const twoRows = rowBytes * 2;
  const threeRows = rowBytes * 3;
  const end = left + 8 * depth;
  do {
    const low = v128.load(right);
    const high = v128.load(right, 16);
    let factor = v128.load64_splat(left);
    a0 = f64x2.sub(a0, f64x2.mul(factor, low));
    a1 = f64x2.sub(a1, f64x2.mul(factor, high));
    factor = v128.load64_splat(left + rowBytes);
    b0 = f64x2.sub(b0, f64x2.mul(factor, low));
    b1 = f64x2.sub(b1, f64x2.mul(factor, high));
    factor = v128.load64_splat(left + twoRows);
    c0 = f64x2.sub(c0, f64x2.mul(factor, low));
    c1 = f64x2.sub(c1, f64x2.mul(factor, high));
    factor = v128.load64_splat(left + threeRows);
    d0 = f64x2.sub(d0, f64x2.mul(factor, low));
    d1 = f64x2.sub(d1, f64x2.mul(factor, high));
    left += 8;
    right += 32;
  } while (left < end);
  v128.store(out, a0);
  v128.store(out, a1, 16);
  v128.store(second, b0);
  v128.store(second, b1, 16);
  v128.store(third, c0);
  v128.store(third, c1, 16);
  v128.store(fourth, d0);
  v128.store(fourth, d1, 16);
}
