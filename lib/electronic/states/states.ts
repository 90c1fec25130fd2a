// What the tools need of the states at one k-point, be they plane waves or orbitals.
import { ELECTRON_KINETIC } from "../../core/constants.ts";
import { once } from "../../core/on-demand.ts";
import type { WaveBlock } from "../../io/vasp/wavecar.ts";
import { dot } from "../../numerics/arrays.ts";
import { isWhole } from "../../numerics/integer-lattice.ts";
import { invert3, multiplyRows, transpose3 } from "../../numerics/matrix3.ts";
import { reciprocalOf } from "../../structure/reciprocal/zone.ts";

export interface States {
  /** ⟨to| ∇ₖH |from⟩ in eV Å: the real and the imaginary part along x, then along y and z. */
  coupling(from: number, to: number): Float64Array;
  /**
   * The share of a state that has the wavevector k + `remainder` in the primitive cell.
   * @param matrix The supercell in units of the primitive cell.
   * @param remainder In units of the supercell's reciprocal vectors.
   */
  unfold(band: number, matrix: Float64Array, remainder: ArrayLike<number>): number;
  readonly waves?: WaveBlock;
}

/** Keeps what `make` gives for each band. */
export function byBand(make: (band: number) => Float64Array): (band: number) => Float64Array {
  const made: Float64Array[] = [];
  return (band) => (made[band] ??= make(band));
}

/** The states ψ = Σ C(G) exp(i(k + G)·r), normalized here, since those of PAW are not. */
export function planeWaveStates(cell: Float64Array, k: ArrayLike<number>, waves: WaveBlock): States {
  const { indices } = waves;
  const count = indices.length / 3;
  const vectors = once(() =>
    multiplyRows(
      Float64Array.from(indices, (index, at) => index + k[at % 3]),
      reciprocalOf(cell),
    ),
  );
  const unit = byBand((band) => {
    const values = waves.coefficients(band);
    const norm = Math.sqrt(dot(values, values));
    if (!(norm > 0)) throw new RangeError(`The state of band ${band} has no usable coefficients. Is the file damaged?`);
    return values.map((value) => value / norm);
  });
  const masks = new Map<ArrayLike<number>, Uint8Array>();
  return {
    waves,
    coupling(from, to) {
      const [a, b, q, sums] = [unit(from), unit(to), vectors(), new Float64Array(6)];
      for (let at = 0; at < a.length; at += 2) {
        const real = b[at] * a[at] + b[at + 1] * a[at + 1];
        const imaginary = b[at] * a[at + 1] - b[at + 1] * a[at];
        for (let axis = 0, wave = 3 * ((at >> 1) % count); axis < 3; axis++) {
          sums[2 * axis] += real * q[wave + axis];
          sums[2 * axis + 1] += imaginary * q[wave + axis];
        }
      }
      return sums.map((sum) => 2 * ELECTRON_KINETIC * sum);
    },
    unfold(band, matrix, remainder) {
      if (!masks.has(remainder)) {
        const inPrimitive = multiplyRows(
          Float64Array.from(indices, (index, at) => index - remainder[at % 3]),
          transpose3(invert3(matrix)),
        );
        masks.set(
          remainder,
          new Uint8Array(count).map((_, wave) => Number(isWhole(inPrimitive.subarray(3 * wave, 3 * wave + 3)))),
        );
      }
      const mask = masks.get(remainder)!;
      return unit(band).reduce((sum, part, at) => sum + mask[(at >> 1) % count] * part * part, 0);
    },
  };
}
