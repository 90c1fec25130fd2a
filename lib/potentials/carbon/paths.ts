import { STRIDE, WEIGHT, type Network } from "./network.ts";

/** The paths of one to three bonds from one atom, which switch off its van der Waals terms. */
export class Paths {
  /** Three bonds a path, with −1 past its end. */
  readonly bonds: number[] = [];
  /** The product of the weights along each path. */
  readonly products: number[] = [];
  readonly #network: Network;
  readonly #ends: number[] = [];
  /** The paths to an atom form a chain: `#latest` starts it, if `#origins` shows that it is from the present atom. */
  readonly #earlier: number[] = [];
  readonly #latest: Int32Array;
  readonly #origins: Int32Array;
  #origin = -1;
  #count = 0;

  constructor(network: Network) {
    this.#network = network;
    this.#latest = new Int32Array(network.coordination.length);
    this.#origins = new Int32Array(network.coordination.length).fill(-1);
  }

  startFrom(atom: number): void {
    const { first, to, reverse } = this.#network;
    this.#origin = (this.#origin + 1) | 0;
    this.#count = 0;
    for (let a = first[atom]; a < first[atom + 1]; a += STRIDE) {
      this.#add(a, -1, -1);
      for (let j = to[a / STRIDE], b = first[j]; b < first[j + 1]; b += STRIDE) {
        if (b === reverse[a / STRIDE]) continue;
        this.#add(a, b, -1);
        for (let k = to[b / STRIDE], c = first[k]; c < first[k + 1]; c += STRIDE)
          if (c !== reverse[b / STRIDE]) this.#add(a, b, c);
      }
    }
  }

  /** The path with the largest product to the image of `atom` at (x, y, z), or −1. With `isDirect`, the one of one bond. */
  strongestTo(atom: number, x: number, y: number, z: number, isDirect: boolean): number {
    if (this.#origins[atom] !== this.#origin) return -1;
    const ends = this.#ends;
    let best = -1;
    for (let path = this.#latest[atom]; path >= 0; path = this.#earlier[path]) {
      const isThere =
        Math.abs(ends[3 * path] - x) + Math.abs(ends[3 * path + 1] - y) + Math.abs(ends[3 * path + 2] - z) < 1e-4;
      if (
        isThere &&
        (!isDirect || this.bonds[3 * path + 1] < 0) &&
        (best < 0 || this.products[path] > this.products[best])
      )
        best = path;
    }
    return best;
  }

  #add(a: number, b: number, c: number): void {
    const { data, to } = this.#network;
    const path = this.#count++;
    const atom = to[(c >= 0 ? c : b >= 0 ? b : a) / STRIDE];
    this.bonds[3 * path] = a;
    this.bonds[3 * path + 1] = b;
    this.bonds[3 * path + 2] = c;
    this.products[path] = data[a + WEIGHT] * (b < 0 ? 1 : data[b + WEIGHT]) * (c < 0 ? 1 : data[c + WEIGHT]);
    for (let k = 0; k < 3; k++)
      this.#ends[3 * path + k] = data[a + k] + (b < 0 ? 0 : data[b + k]) + (c < 0 ? 0 : data[c + k]);
    this.#earlier[path] = this.#origins[atom] === this.#origin ? this.#latest[atom] : -1;
    this.#latest[atom] = path;
    this.#origins[atom] = this.#origin;
  }
}
