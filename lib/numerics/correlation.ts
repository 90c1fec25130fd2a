// Autocorrelations and cosine transforms of long series, by the fast Fourier transform (Cooley and Tukey, 1965, Math.
// Comput. 19, 297). Spectra stay in bit-reversed order, which the transform back undoes.

class Transform {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  /** exp(−iπk/half) is at half + k, for each power of two `half`. */
  readonly #cosines: Float64Array;
  readonly #sines: Float64Array;

  constructor(leastSize: number) {
    const size = 2 ** Math.ceil(Math.log2(Math.max(2, leastSize)));
    [this.real, this.imaginary] = [new Float64Array(size), new Float64Array(size)];
    const angles = this.real.map((_, at) => -Math.PI * (at / 2 ** (31 - Math.clz32(at)) - 1));
    [this.#cosines, this.#sines] = [angles.map(Math.cos), angles.map(Math.sin)];
  }

  /** Two halvings a pass, which saves half the traffic to memory and a quarter of the products. */
  forward(): void {
    const { real, imaginary } = this;
    const cosines = this.#cosines;
    const sines = this.#sines;
    for (let quarter = real.length >> 2; quarter >= 1; quarter >>= 2) {
      for (let start = 0; start < real.length; start += 4 * quarter) {
        for (let k = 0; k < quarter; k++) {
          const a = start + k;
          const b = a + quarter;
          const c = b + quarter;
          const d = c + quarter;
          const evenX = real[a] + real[c];
          const evenY = imaginary[a] + imaginary[c];
          const oddX = real[b] + real[d];
          const oddY = imaginary[b] + imaginary[d];
          const x = real[a] - real[c];
          const y = imaginary[a] - imaginary[c];
          const turnedX = imaginary[b] - imaginary[d];
          const turnedY = real[d] - real[b];
          const cos1 = cosines[2 * quarter + k];
          const sin1 = sines[2 * quarter + k];
          const cos2 = cosines[quarter + k];
          const sin2 = sines[quarter + k];
          const cos3 = cos1 * cos2 - sin1 * sin2;
          const sin3 = sin1 * cos2 + cos1 * sin2;
          real[a] = evenX + oddX;
          imaginary[a] = evenY + oddY;
          real[b] = (evenX - oddX) * cos2 - (evenY - oddY) * sin2;
          imaginary[b] = (evenX - oddX) * sin2 + (evenY - oddY) * cos2;
          real[c] = (x + turnedX) * cos1 - (y + turnedY) * sin1;
          imaginary[c] = (x + turnedX) * sin1 + (y + turnedY) * cos1;
          real[d] = (x - turnedX) * cos3 - (y - turnedY) * sin3;
          imaginary[d] = (x - turnedX) * sin3 + (y - turnedY) * cos3;
        }
      }
    }
    if (Math.log2(real.length) % 2 === 0) return;
    for (const part of [real, imaginary]) {
      for (let a = 0; a < part.length; a += 2) {
        const first = part[a];
        part[a] += part[a + 1];
        part[a + 1] = first - part[a + 1];
      }
    }
  }

  /** Undoes `forward`, but for a factor of the size. */
  back(): void {
    const { real, imaginary } = this;
    const cosines = this.#cosines;
    const sines = this.#sines;
    for (let half = 1; half < real.length; half <<= 1) {
      for (let start = 0; start < real.length; start += 2 * half) {
        for (let a = start, b = start + half, turn = half; turn < 2 * half; a++, b++, turn++) {
          const x = real[b] * cosines[turn] + imaginary[b] * sines[turn];
          const y = imaginary[b] * cosines[turn] - real[b] * sines[turn];
          real[b] = real[a] - x;
          imaginary[b] = imaginary[a] - y;
          real[a] += x;
          imaginary[a] += y;
        }
      }
    }
  }
}

/** Sums over series of one length, for the lags below `lagCount`. */
export class Correlator {
  readonly #transform: Transform;
  readonly #length: number;
  readonly #lagCount: number;

  constructor(length: number, lagCount: number) {
    [this.#transform, this.#length, this.#lagCount] = [new Transform(length + lagCount - 1), length, lagCount];
  }

  /**
   * For each lag m, the mean over k of x(k) x(k + m), summed over `count` series (Wiener and Khinchin).
   * @param fill Writes one series.
   */
  products(count: number, fill: (series: number, into: Float64Array) => void): Float64Array {
    const [transform, length] = [this.#transform, this.#length];
    const { real, imaginary } = transform;
    const power = new Float64Array(real.length);
    // Two real series make one complex one, and the real part of its autocorrelation is the sum of theirs.
    for (let series = 0; series < count; series += 2) {
      fill(series, real.fill(0, length).subarray(0, length));
      imaginary.fill(0);
      if (series + 1 < count) fill(series + 1, imaginary.subarray(0, length));
      transform.forward();
      for (let k = 0; k < power.length; k++) power[k] += real[k] * real[k] + imaginary[k] * imaginary[k];
    }
    real.set(power);
    imaginary.fill(0);
    transform.back();
    return real.slice(0, this.#lagCount).map((sum, lag) => sum / (real.length * (length - lag)));
  }

  /** The same for (x(k + m) − x(k))², from the products (Calandrini et al., 2011, Collection SFN 12, 201). */
  squaredChanges(count: number, fill: (series: number, into: Float64Array) => void): Float64Array {
    const length = this.#length;
    const squares = new Float64Array(length);
    const products = this.products(count, (series, into) => {
      fill(series, into);
      for (let k = 0; k < length; k++) squares[k] += into[k] * into[k];
    });
    let total = 2 * squares.reduce((sum, square) => sum + square);
    return products.map((product, lag) => {
      if (lag === 0) return 0;
      total -= squares[lag - 1] + squares[length - lag];
      return total / (length - lag) - 2 * product;
    });
  }
}

/** c(0) + 2 Σ c(m) cos(πjm/n) for j from 0 to n, where n is the least power of two that is not below the length. */
export function cosineTransform(series: Float64Array): Float64Array {
  const transform = new Transform(2 * series.length);
  const { real } = transform;
  real.set(series.map((value, lag) => (lag === 0 ? value : 2 * value)));
  transform.forward();
  return new Float64Array(real.length / 2 + 1).map((_, index) => {
    let reversed = 0;
    for (let bit = 1; bit < real.length; bit *= 2) reversed = 2 * reversed + Number((index & bit) !== 0);
    return real[reversed];
  });
}
