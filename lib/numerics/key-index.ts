type Numbers = Float64Array | Int32Array;

/** A typed array that grows at its end. */
export class Growing<T extends Numbers> {
  /** Longer than `length`, and replaced as it grows. */
  values: T;
  length = 0;

  constructor(room: T) {
    this.values = room;
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new (this.values.constructor as new (length: number) => T)(2 * this.length + 64);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  get used(): T {
    return this.values.subarray(0, this.length) as T;
  }
}

export const growingFloats = (): Growing<Float64Array> => new Growing<Float64Array>(new Float64Array());
export const growingIntegers = (): Growing<Int32Array> => new Growing<Int32Array>(new Int32Array());

/** Numbers whole keys of up to 53 bits in the order in which they come. A `Map` is slow with such keys, and holds only 2²⁴. */
export class KeyIndex {
  readonly keys: Growing<Float64Array> = growingFloats();
  #slots = new Int32Array(64).fill(-1);

  get size(): number {
    return this.keys.length;
  }

  /** −1 for a key that is not there. */
  find(key: number): number {
    return this.#slots[this.#slotOf(key)];
  }

  /** The number of a key, which is added if it is new. */
  add(key: number): number {
    const slot = this.#slotOf(key);
    if (this.#slots[slot] >= 0) return this.#slots[slot];
    this.#slots[slot] = this.size;
    this.keys.push(key);
    if (2 * this.size > this.#slots.length) {
      this.#slots = new Int32Array(2 * this.#slots.length).fill(-1);
      for (let index = 0; index < this.size; index++) this.#slots[this.#slotOf(this.keys.values[index])] = index;
    }
    return this.size - 1;
  }

  #slotOf(key: number): number {
    const slots = this.#slots;
    const keys = this.keys.values;
    // Sixteen keys in a row get slots in a row, which spares the cache in a walk along a lattice.
    let hash = Math.imul(key & ~15, 0x9e3779b1) ^ Math.imul((key * 2 ** -32) | 0, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    let slot = ((hash ^ (hash >>> 13)) + (key & 15)) & (slots.length - 1);
    while (slots[slot] >= 0 && keys[slots[slot]] !== key) slot = (slot + 17) & (slots.length - 1);
    return slot;
  }
}
