import { cosineStep, slopes } from "./splines.ts";

export const BOND_CUTOFF = 2;
/** Where the published switch of a bond begins. */
export const BOND_START = 1.7;

/** The layout of a bond in `Network.data`: its vector, length, weight w and w′; then ∂E/∂vector and ∂E/∂w. */
export const [X, Y, Z, LENGTH, WEIGHT, WEIGHT_SLOPE, BY_X, BY_Y, BY_Z, BY_WEIGHT, STRIDE] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
];

/**
 * The covalent bonds of all atoms, each from both ends, with the derivatives of the energy that are gathered on them.
 * A bond is named by its place in `data`. The bonds of an atom are consecutive, and a bond's reverse is `reverse`.
 */
export class Network {
  readonly first: Int32Array;
  /** Σw of each atom, and ∂E by it. */
  readonly coordination: Float64Array;
  readonly byCoordination: Float64Array;
  data: Float64Array = new Float64Array(0);
  /** By bond / STRIDE. */
  to: Int32Array = new Int32Array(0);
  reverse: Int32Array = new Int32Array(0);
  /** The place of one more pair, which is not among the atoms' bonds. */
  spare = 0;

  readonly #switchStart: number;

  constructor(atomCount: number, switchStart: number) {
    this.#switchStart = switchStart;
    this.first = new Int32Array(atomCount + 1);
    this.coordination = new Float64Array(atomCount);
    this.byCoordination = new Float64Array(atomCount);
  }

  /** @param pairs Five numbers a pair: the two atoms, and the vector from the first to the second. */
  connect(pairs: readonly number[]): void {
    const { first, coordination } = this;
    const count = (2 * pairs.length) / 5;
    if (count + 1 > this.to.length) {
      const capacity = Math.ceil(1.2 * count) + 8;
      [this.data, this.to, this.reverse] = [
        new Float64Array(STRIDE * capacity),
        new Int32Array(capacity),
        new Int32Array(capacity),
      ];
    }
    const { data, to, reverse } = this;
    for (const array of [first, coordination, this.byCoordination, data]) array.fill(0);
    for (let k = 0; k < pairs.length; k += 5) {
      first[pairs[k]] += STRIDE;
      first[pairs[k + 1]] += STRIDE;
    }
    for (let atom = 1; atom < first.length; atom++) first[atom] += first[atom - 1];
    for (let k = 0; k < pairs.length; k += 5) {
      const length = Math.sqrt(pairs[k + 2] ** 2 + pairs[k + 3] ** 2 + pairs[k + 4] ** 2);
      const weight =
        length <= this.#switchStart ? 1 : cosineStep(length, this.#switchStart, BOND_CUTOFF - this.#switchStart);
      const slope = length <= this.#switchStart ? 0 : slopes[0];
      const forward = (first[pairs[k]] -= STRIDE);
      const backward = (first[pairs[k + 1]] -= STRIDE);
      for (let end = 0; end < 2; end++) {
        const bond = end === 0 ? forward : backward;
        for (let axis = 0; axis < 3; axis++) data[bond + axis] = (1 - 2 * end) * pairs[k + 2 + axis];
        data[bond + LENGTH] = length;
        data[bond + WEIGHT] = weight;
        data[bond + WEIGHT_SLOPE] = slope;
        to[bond / STRIDE] = pairs[k + 1 - end];
        reverse[bond / STRIDE] = forward + backward - bond;
        coordination[pairs[k + end]] += weight;
      }
    }
    this.spare = STRIDE * count;
  }
}

export const dotOf = (data: Float64Array, a: number, b: number): number =>
  data[a] * data[b] + data[a + 1] * data[b + 1] + data[a + 2] * data[b + 2];

/** Adds p times the vector of bond a and q times that of bond b to ∂E/∂vector of `target`. */
export function addGradient(data: Float64Array, target: number, p: number, a: number, q: number, b: number): void {
  data[target + BY_X] += p * data[a] + q * data[b];
  data[target + BY_Y] += p * data[a + 1] + q * data[b + 1];
  data[target + BY_Z] += p * data[a + 2] + q * data[b + 2];
}

/** Passes ∂E/∂cos θ on to the two bonds of the angle. */
export function addAngleGradient(data: Float64Array, a: number, b: number, cosine: number, slope: number): void {
  const cross = slope / (data[a + LENGTH] * data[b + LENGTH]);
  addGradient(data, a, cross, b, (-slope * cosine) / data[a + LENGTH] ** 2, a);
  addGradient(data, b, cross, a, (-slope * cosine) / data[b + LENGTH] ** 2, b);
}
