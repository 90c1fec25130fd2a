// AssemblyScript: LDLᵀ of one frontal matrix in place, for symmetric-front.ts. A front is its lower triangle, by rows of
// `width` numbers, where `width` is a multiple of four.
import { subtractBlock } from "../block-product.as";

/** The columns that are updated in one sweep over the rows. */
const SWEEP: usize = 32;

/** Takes the pivots from `first` up to `last` out of the columns from `from` up to `to`. The pivots lie on the diagonal. */
function update(front: usize, width: usize, first: usize, last: usize, from: usize, to: usize, panels: usize): void {
  if (last <= first) return;
  const rowBytes = width * 8;
  const depth = last - first;
  for (let column = from; column < to; column++) {
    const source = front + column * rowBytes;
    let target = panels + 8 * (((column - from) & ~3) * depth + (column & 3));
    for (let k = first; k < last; k++, target += 32)
      store<f64>(target, load<f64>(source + 8 * k) * load<f64>(front + k * (rowBytes + 8)));
  }
  for (let row = from; row < width; row += 4) {
    const start = front + row * rowBytes;
    for (let column = from; column < to && column <= row; column += 4)
      subtractBlock(start + 8 * first, panels + 8 * (column - from) * depth, depth, start + 8 * column, rowBytes);
  }
}

/** Eliminates those of the four columns from `first` that are pivots. Returns whether one was raised to `least`. */
function finishPanel(front: usize, width: usize, first: usize, pivotCount: usize, least: f64): bool {
  const rowBytes = width * 8;
  let isPerturbed = false;
  for (let j = first; j < min(first + 4, pivotCount); j++) {
    const diagonal = front + j * (rowBytes + 8);
    let pivot = load<f64>(diagonal);
    if (abs(pivot) < least) {
      isPerturbed = true;
      store<f64>(diagonal, (pivot = pivot < 0 ? -least : least));
    }
    const later = first + 3 - j;
    const u1 = later > 0 ? load<f64>(diagonal + rowBytes) : 0;
    const u2 = later > 1 ? load<f64>(diagonal + 2 * rowBytes) : 0;
    const u3 = later > 2 ? load<f64>(diagonal + 3 * rowBytes) : 0;
    const inverse = 1 / pivot;
    for (let at = diagonal + rowBytes, end = front + width * rowBytes; at < end; at += rowBytes) {
      const factor = load<f64>(at) * inverse;
      store<f64>(at, factor);
      if (later > 0) store<f64>(at, load<f64>(at, 8) - factor * u1, 8);
      if (later > 1) store<f64>(at, load<f64>(at, 16) - factor * u2, 16);
      if (later > 2) store<f64>(at, load<f64>(at, 24) - factor * u3, 24);
    }
  }
  return isPerturbed;
}

/** Leaves L in the first `pivotCount` columns, D on their diagonal, and the Schur complement in the others. */
export function eliminate(front: usize, width: usize, pivotCount: usize, least: f64, panels: usize): bool {
  let isPerturbed = false;
  for (let from: usize = 0; from < width; from += SWEEP) {
    const to = min(width, from + SWEEP);
    update(front, width, 0, min(from, pivotCount), from, to, panels);
    for (let column = from; column < to && from < pivotCount; column += 4) {
      update(front, width, from, min(column, pivotCount), column, column + 4, panels);
      if (finishPanel(front, width, column, pivotCount, least)) isPerturbed = true;
    }
  }
  return isPerturbed;
}

export function clear(front: usize, width: usize): void {
  const zero = f64x2.splat(0);
  for (let row: usize = 0; row < width; row++) {
    let at = front + 8 * row * width;
    for (const end = at + 8 * ((row | 3) + 1); at < end; at += 16) v128.store(at, zero);
  }
}

/** Adds a child's Schur complement, a packed triangle of `count` rows, at the rows and columns listed in `places`. */
export function extend(front: usize, width: usize, triangle: usize, places: usize, count: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const row = front + 8 * width * load<u32>(places + 4 * i);
    for (let place = places, end = places + 4 * i; place <= end; place += 4, triangle += 8) {
      const at = row + 8 * load<u32>(place);
      store<f64>(at, load<f64>(at) + load<f64>(triangle));
    }
  }
}

/** Writes L as `size` rows of `pivotCount`, then the pivots; and the Schur complement, packed, at `triangle`, which may lie just below. */
export function split(front: usize, width: usize, size: usize, pivotCount: usize, lower: usize, triangle: usize): void {
  for (let row: usize = 0; row < size; row++) {
    const start = front + 8 * row * width;
    for (let k: usize = 0; k < 8 * pivotCount; k += 8, lower += 8) store<f64>(lower, load<f64>(start + k));
  }
  for (let k: usize = 0; k < pivotCount; k++) store<f64>(lower + 8 * k, load<f64>(front + 8 * k * (width + 1)));
  for (let row = pivotCount; row < size; row++) {
    const start = front + 8 * row * width;
    for (let at = start + 8 * pivotCount, end = start + 8 * row; at <= end; at += 8, triangle += 8)
      store<f64>(triangle, load<f64>(at));
  }
}
