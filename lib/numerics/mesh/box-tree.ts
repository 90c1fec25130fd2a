const [LEAF_SIZE, SAMPLE_SIZE] = [4, 29];

/** Finds the boxes that overlap a given one, in logarithmic time. Each box is its three lowest and three highest coordinates. */
export class BoxTree {
  readonly #boxes: Float64Array;
  readonly #order: Int32Array;
  /** The box around each branch. The children of branch k are 2k and 2k + 1, and each has half of its stretch of `#order`. */
  readonly #bounds: Float64Array;

  constructor(boxes: Float64Array) {
    const count = boxes.length / 6;
    [this.#boxes, this.#order] = [boxes, new Int32Array(count).map((_, k) => k)];
    this.#bounds = new Float64Array(12 * 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF_SIZE))));
    this.#build(1, 0, count);
  }

  /** The first box that overlaps `box` and passes `test`, or −1. */
  find(box: Float64Array, test: (index: number) => boolean): number {
    return overlaps(this.#bounds, 6, box) ? this.#findIn(box, test, 1, 0, this.#order.length) : -1;
  }

  #findIn(box: Float64Array, test: (index: number) => boolean, branch: number, start: number, end: number): number {
    const bounds = this.#bounds;
    while (end - start > LEAF_SIZE) {
      const middle = (start + end) >> 1;
      const isLeft = overlaps(bounds, 12 * branch, box);
      if (overlaps(bounds, 12 * branch + 6, box)) {
        const found = isLeft ? this.#findIn(box, test, 2 * branch, start, middle) : -1;
        if (found >= 0) return found;
        branch = 2 * branch + 1;
        start = middle;
      } else if (isLeft) {
        branch *= 2;
        end = middle;
      } else return -1;
    }
    for (let k = start; k < end; k++)
      if (overlaps(this.#boxes, 6 * this.#order[k], box) && test(this.#order[k])) return this.#order[k];
    return -1;
  }

  #build(branch: number, start: number, end: number): void {
    const bounds = this.#bounds;
    if (end - start <= LEAF_SIZE) {
      bounds.fill(Infinity, 6 * branch, 6 * branch + 3).fill(-Infinity, 6 * branch + 3, 6 * branch + 6);
      for (let k = start; k < end; k++) widen(bounds, 6 * branch, this.#boxes, 6 * this.#order[k]);
      return;
    }
    this.#splitAtMedian(start, end, this.#widestAxis(start, end));
    this.#build(2 * branch, start, (start + end) >> 1);
    this.#build(2 * branch + 1, (start + end) >> 1, end);
    bounds.copyWithin(6 * branch, 12 * branch, 12 * branch + 6);
    widen(bounds, 6 * branch, bounds, 12 * branch + 6);
  }

  /** That along which the middles of some of these boxes spread most. */
  #widestAxis(start: number, end: number): number {
    const stride = Math.ceil((end - start) / SAMPLE_SIZE);
    let widest = 0;
    for (let axis = 0, widestSpread = -1; axis < 3; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let k = start; k < end; k += stride) {
        const at = 6 * this.#order[k] + axis;
        least = Math.min(least, this.#boxes[at] + this.#boxes[at + 3]);
        most = Math.max(most, this.#boxes[at] + this.#boxes[at + 3]);
      }
      if (most - least <= widestSpread) continue;
      widest = axis;
      widestSpread = most - least;
    }
    return widest;
  }

  /** Hoare's selection. */
  #splitAtMedian(start: number, end: number, axis: number): void {
    const [boxes, order, middle] = [this.#boxes, this.#order, (start + end) >> 1];
    const centerOf = (k: number): number => boxes[6 * order[k] + axis] + boxes[6 * order[k] + axis + 3];
    for (let low = start, high = end - 1; low < high;) {
      const pivot = centerOf((low + high) >> 1);
      let i = low;
      let j = high;
      while (i <= j) {
        while (centerOf(i) < pivot) i++;
        while (centerOf(j) > pivot) j--;
        if (i > j) break;
        const held = order[i];
        order[i++] = order[j];
        order[j--] = held;
      }
      if (j < middle) low = i;
      if (middle < i) high = j;
    }
  }
}

function widen(bounds: Float64Array, at: number, boxes: Float64Array, other: number): void {
  for (let axis = 0; axis < 3; axis++) {
    bounds[at + axis] = Math.min(bounds[at + axis], boxes[other + axis]);
    bounds[at + axis + 3] = Math.max(bounds[at + axis + 3], boxes[other + axis + 3]);
  }
}

const overlaps = (boxes: Float64Array, at: number, box: Float64Array): boolean =>
  boxes[at] <= box[3] &&
  boxes[at + 3] >= box[0] &&
  boxes[at + 1] <= box[4] &&
  boxes[at + 4] >= box[1] &&
  boxes[at + 2] <= box[5] &&
  boxes[at + 5] >= box[2];
