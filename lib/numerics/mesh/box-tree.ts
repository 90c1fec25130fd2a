const LEAF_SIZE = 4;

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
  find(
    box: Float64Array,
    test: (index: number) => boolean,
    branch = 1,
    start = 0,
    end: number = this.#order.length,
  ): number {
    if (!overlaps(this.#bounds, 6 * branch, box)) return -1;
    if (end - start > LEAF_SIZE) {
      const found = this.find(box, test, 2 * branch, start, (start + end) >> 1);
      return found >= 0 ? found : this.find(box, test, 2 * branch + 1, (start + end) >> 1, end);
    }
    for (let k = start; k < end; k++)
      if (overlaps(this.#boxes, 6 * this.#order[k], box) && test(this.#order[k])) return this.#order[k];
    return -1;
  }

  #build(branch: number, start: number, end: number): void {
    const [boxes, order, bounds] = [this.#boxes, this.#order, this.#bounds];
    let [widest, widestSpread] = [0, -1];
    for (let axis = 0; axis < 3; axis++) {
      let [low, high, least, most] = [Infinity, -Infinity, Infinity, -Infinity];
      for (let k = start; k < end; k++) {
        const at = 6 * order[k] + axis;
        low = Math.min(low, boxes[at]);
        high = Math.max(high, boxes[at + 3]);
        least = Math.min(least, boxes[at] + boxes[at + 3]);
        most = Math.max(most, boxes[at] + boxes[at + 3]);
      }
      [bounds[6 * branch + axis], bounds[6 * branch + axis + 3]] = [low, high];
      if (most - least > widestSpread) [widest, widestSpread] = [axis, most - least];
    }
    if (end - start <= LEAF_SIZE) return;
    this.#splitAtMedian(start, end, widest);
    this.#build(2 * branch, start, (start + end) >> 1);
    this.#build(2 * branch + 1, (start + end) >> 1, end);
  }

  /** Hoare's selection. */
  #splitAtMedian(start: number, end: number, axis: number): void {
    const [boxes, order, middle] = [this.#boxes, this.#order, (start + end) >> 1];
    const centerOf = (k: number): number => boxes[6 * order[k] + axis] + boxes[6 * order[k] + axis + 3];
    for (let low = start, high = end - 1; low < high;) {
      const pivot = centerOf((low + high) >> 1);
      let [i, j] = [low, high];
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

function overlaps(boxes: Float64Array, at: number, box: Float64Array): boolean {
  for (let axis = 0; axis < 3; axis++)
    if (boxes[at + axis] > box[axis + 3] || boxes[at + axis + 3] < box[axis]) return false;
  return true;
}
