// AssemblyScript: solves with the factors of symmetric-front.as.ts, for symmetric-substitution.ts. A front is four
// integers: its pivots p, its rows m, and where its unknowns and its numbers begin. Those are m rows of L, then the pivots.

function entryOf(x: usize, unknowns: usize, row: usize): usize {
  return x + 8 * load<usize>(unknowns + 4 * row);
}

function sumOf(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

function plusProduct(sum: v128, at: usize, factor: v128): v128 {
  return f64x2.add(sum, f64x2.mul(v128.load(at), factor));
}

function dot(row: usize, local: usize, bytes: usize): f64 {
  let sum = f64x2.splat(0);
  let k: usize = 0;
  for (; k + 8 < bytes; k += 16) sum = plusProduct(sum, row + k, v128.load(local + k));
  return k < bytes ? sumOf(sum) + load<f64>(row + k) * load<f64>(local + k) : sumOf(sum);
}

function subtract(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) - value);
}

/** Solves with L and D, in `x`. `local` is room for the pivots of a front, and one more. */
export function forward(fronts: usize, count: usize, indices: usize, numbers: usize, x: usize, local: usize): void {
  for (let front = fronts, end = fronts + 16 * count; front < end; front += 16) {
    const p = load<usize>(front);
    const m = load<usize>(front, 4);
    const unknowns = indices + 4 * load<usize>(front, 8);
    const bytes: usize = 8 * p;
    let row = numbers + 8 * load<usize>(front, 12);
    const pivots = row + m * bytes;
    let i: usize = 0;
    for (; i < p; i++, row += bytes) {
      const at = entryOf(x, unknowns, i);
      const value = load<f64>(at) - inline.always(dot(row, local, 8 * i));
      store<f64>(local + 8 * i, value);
      store<f64>(at, value / load<f64>(pivots + 8 * i));
    }
    // A row of odd length is read with the number after it, which this takes out.
    store<f64>(local + bytes, 0);
    for (; i + 3 < m; i += 4, row += 4 * bytes) {
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let k: usize = 0; k < bytes; k += 16) {
        const value = v128.load(local + k);
        a = plusProduct(a, row + k, value);
        b = plusProduct(b, row + bytes + k, value);
        c = plusProduct(c, row + 2 * bytes + k, value);
        d = plusProduct(d, row + 3 * bytes + k, value);
      }
      subtract(entryOf(x, unknowns, i), sumOf(a));
      subtract(entryOf(x, unknowns, i + 1), sumOf(b));
      subtract(entryOf(x, unknowns, i + 2), sumOf(c));
      subtract(entryOf(x, unknowns, i + 3), sumOf(d));
    }
    for (; i < m; i++, row += bytes) subtract(entryOf(x, unknowns, i), inline.always(dot(row, local, bytes)));
  }
}

/** Solves with Lᵀ, likewise. A row of odd length spoils the entry of `local` after its own, which is not needed again. */
export function backward(fronts: usize, count: usize, indices: usize, numbers: usize, x: usize, local: usize): void {
  for (let front = fronts + 16 * count; front > fronts;) {
    front -= 16;
    const p = load<usize>(front);
    const m = load<usize>(front, 4);
    const unknowns = indices + 4 * load<usize>(front, 8);
    const bytes: usize = 8 * p;
    const lower = numbers + 8 * load<usize>(front, 12);
    for (let k: usize = 0; k < p; k++) store<f64>(local + 8 * k, load<f64>(entryOf(x, unknowns, k)));
    let i = p;
    for (let row = lower + p * bytes; i + 3 < m; i += 4, row += 4 * bytes) {
      const a = v128.load64_splat(entryOf(x, unknowns, i));
      const b = v128.load64_splat(entryOf(x, unknowns, i + 1));
      const c = v128.load64_splat(entryOf(x, unknowns, i + 2));
      const d = v128.load64_splat(entryOf(x, unknowns, i + 3));
      for (let k: usize = 0; k < bytes; k += 16) {
        const first = plusProduct(f64x2.mul(v128.load(row + k), a), row + bytes + k, b);
        const second = plusProduct(f64x2.mul(v128.load(row + 2 * bytes + k), c), row + 3 * bytes + k, d);
        v128.store(local + k, f64x2.sub(v128.load(local + k), f64x2.add(first, second)));
      }
    }
    for (; i < m; i++) inline.always(subtractRow(local, lower + i * bytes, bytes, load<f64>(entryOf(x, unknowns, i))));
    for (i = p; i > 0;) {
      const value = load<f64>(local + 8 * --i);
      store<f64>(entryOf(x, unknowns, i), value);
      inline.always(subtractRow(local, lower + i * bytes, 8 * i, value));
    }
  }
}

function subtractRow(local: usize, row: usize, bytes: usize, factor: f64): void {
  const negative = f64x2.splat(-factor);
  for (let k: usize = 0; k < bytes; k += 16)
    v128.store(local + k, plusProduct(v128.load(local + k), row + k, negative));
}
