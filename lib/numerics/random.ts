/** A seeded stream of random numbers: xoshiro128** (Blackman and Vigna, 2021, ACM Trans. Math. Softw. 47, 36). */
export class Random {
  readonly #state = new Int32Array(4);

  /** @param seed Any whole number up to 2⁵³. */
  constructor(seed: number) {
    // SplitMix64 spreads the seed over the state, so that neighboring seeds give unrelated streams.
    let counter = BigInt(seed);
    for (let k = 0; k < 4; k++) {
      let z = (counter = BigInt.asUintN(64, counter + 0x9e3779b97f4a7c15n));
      z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
      z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
      this.#state[k] = Number((z ^ (z >> 31n)) >> 32n);
    }
  }

  /** Four whole numbers, from which the stream can go on. */
  get state(): number[] {
    return [...this.#state];
  }

  set state(state: readonly number[]) {
    this.#state.set(state);
  }

  /** Fills an array with standard normal numbers, two at a time by Marsaglia's polar method. */
  fillNormal(values: Float64Array): Float64Array {
    for (let k = 0; k < values.length;) {
      const x = (this.#next() + 0.5) / 2 ** 31;
      const y = (this.#next() + 0.5) / 2 ** 31;
      const squared = x * x + y * y;
      if (squared >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(squared)) / squared);
      values[k++] = scale * x;
      if (k < values.length) values[k++] = scale * y;
    }
    return values;
  }

  /** Uniform between 0 and 1, and never either. */
  uniform(): number {
    return ((this.#next() >>> 6) * 2 ** 26 + (this.#next() >>> 6) + 0.5) / 2 ** 52;
  }

  /** Standard normal, by the method of Box and Muller. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  #next(): number {
    const s = this.#state;
    const product = Math.imul(s[1], 5);
    const result = Math.imul((product << 7) | (product >>> 25), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return result;
  }
}
