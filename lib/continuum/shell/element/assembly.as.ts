// AssemblyScript: one point's share of an element's tangent, for assembly.ts.

/** The bytes of a row of a point's Hessian. */
const ROW: usize = 8 * 18;

function combine(row: usize, n0: v128, n1: v128, n2: v128, n3: v128, n4: v128, n5: v128): v128 {
  const first = f64x2.add(f64x2.mul(v128.load64_splat(row), n0), f64x2.mul(v128.load64_splat(row, 24), n1));
  const second = f64x2.add(f64x2.mul(v128.load64_splat(row, 48), n2), f64x2.mul(v128.load64_splat(row, 72), n3));
  const third = f64x2.add(f64x2.mul(v128.load64_splat(row, 96), n4), f64x2.mul(v128.load64_splat(row, 120), n5));
  return f64x2.add(f64x2.add(first, second), third);
}

/**
 * Adds weight · Σ N[a][I] H[a, i][b, j] N[b][J] to `element[i][j][I][J]`, over the six jets a and b. Its rows have `width`
 * numbers, as those of N do. If symmetric, only j ≥ i is made.
 */
export function addPoint(
  element: usize,
  shapes: usize,
  width: usize,
  hessian: usize,
  weight: f64,
  isSymmetric: bool,
): void {
  const bytes = width * 8;
  const factor = f64x2.splat(weight);
  for (let i: usize = 0; i < 3; i++) {
    for (let j: usize = isSymmetric ? i : 0; j < 3; j++) {
      const entries = hessian + i * ROW + j * 8;
      for (let column: usize = 0; column < bytes; column += 16) {
        const from = shapes + column;
        const n0 = f64x2.mul(factor, v128.load(from));
        const n1 = f64x2.mul(factor, v128.load(from + bytes));
        const n2 = f64x2.mul(factor, v128.load(from + bytes * 2));
        const n3 = f64x2.mul(factor, v128.load(from + bytes * 3));
        const n4 = f64x2.mul(factor, v128.load(from + bytes * 4));
        const n5 = f64x2.mul(factor, v128.load(from + bytes * 5));
        const t0 = combine(entries, n0, n1, n2, n3, n4, n5);
        const t1 = combine(entries + ROW * 3, n0, n1, n2, n3, n4, n5);
        const t2 = combine(entries + ROW * 6, n0, n1, n2, n3, n4, n5);
        const t3 = combine(entries + ROW * 9, n0, n1, n2, n3, n4, n5);
        const t4 = combine(entries + ROW * 12, n0, n1, n2, n3, n4, n5);
        const t5 = combine(entries + ROW * 15, n0, n1, n2, n3, n4, n5);
        let to = element + (i * 3 + j) * width * bytes + column;
        for (let at = shapes, end = shapes + bytes; at < end; at += 8, to += bytes) {
          const first = f64x2.add(f64x2.mul(v128.load64_splat(at), t0), f64x2.mul(v128.load64_splat(at + bytes), t1));
          const second = f64x2.add(
            f64x2.mul(v128.load64_splat(at + bytes * 2), t2),
            f64x2.mul(v128.load64_splat(at + bytes * 3), t3),
          );
          const third = f64x2.add(
            f64x2.mul(v128.load64_splat(at + bytes * 4), t4),
            f64x2.mul(v128.load64_splat(at + bytes * 5), t5),
          );
          v128.store(to, f64x2.add(f64x2.add(v128.load(to), first), f64x2.add(second, third)));
        }
      }
    }
  }
}
