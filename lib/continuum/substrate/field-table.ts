// The integrals of surface-integral.ts as a cubic B-spline, in coordinates that follow the surface: x, y, and the logarithm
// of the gap above it. The logarithms of the integrals are nearly straight in those, so few levels do. A column of levels is
// computed when an atom first comes near it.
import { addScaled, modulo } from "../../numerics/arrays.ts";
import { cubicWeights } from "../../numerics/b-spline.ts";
import type { HeightMap } from "./height-map.ts";
import { LEAST_GAP, surfaceIntegrals } from "./surface-integral.ts";

/** Between the logarithms of the gaps. */
const LEVEL_STEP = 0.25;
/** In Å. Finer features than this do not reach an atom, and between columns so far apart the field follows the gap. */
const [FINEST, COARSEST] = [0.75, 50];
/** The coefficients of a B-spline that is right to the fourth order, from three neighboring values. */
const SHARPENING = [-1 / 6, 8 / 6, -1 / 6];
const POWERS = [3, 9];

type Lookup<T> = (i: number, j: number) => T;

export class FieldTable {
  /** For each of the two integrals at the latest point: its value, and its derivatives by x, y and z. */
  readonly result = new Float64Array(8);
  readonly #surface: HeightMap;
  readonly #gaps: Float64Array;
  /** The indices of the columns are i = toIndex[0] x + toIndex[1] y, and likewise j. */
  readonly #toIndex: number[];
  readonly #patchAt: Lookup<Float64Array[]>;
  readonly #weights = [new Float64Array(8), new Float64Array(8), new Float64Array(8)];

  constructor(surface: HeightMap) {
    this.#surface = surface;
    const levels = Math.ceil(Math.log((2 * (surface.top - surface.bottom) + 50) / LEAST_GAP) / LEVEL_STEP) + 2;
    this.#gaps = new Float64Array(levels).map((_, level) => LEAST_GAP * Math.exp(level * LEVEL_STEP));
    const spacing = Math.max(FINEST, Math.min(COARSEST, surface.detail));
    const counts = surface.period?.map((vector) => Math.ceil(Math.hypot(...vector) / spacing - 1e-6) | 0);
    const [[ax, ay], [bx, by]] = surface.period?.map((vector, k) => vector.map((part) => part / counts![k])) ?? [
      [spacing, 0],
      [0, spacing],
    ];
    this.#toIndex = [by, -bx, -ay, ax].map((part) => part / (ax * by - ay * bx));
    const remembered = <T>(compute: Lookup<T>): Lookup<T> => {
      const known = new Map<number, T>();
      return (atI, atJ) => {
        const i = counts ? modulo(atI, counts[0]) : atI;
        const j = surface.symmetry === "profile" ? 0 : counts ? modulo(atJ, counts[1]) : atJ;
        const key = (i << 16) + j;
        return known.get(key) ?? known.set(key, compute(i, j)).get(key)!;
      };
    };
    const valuesAt: Lookup<Float64Array> = remembered((i, j) => {
      const [p, q] = surface.symmetry === "holes" ? firstOfEquals(i, j, counts![0]) : [i, j];
      return p === i && q === j ? this.#columnAt(i * ax + j * bx, i * ay + j * by) : valuesAt(p, q);
    });
    const coefficientsAt = remembered((i, j) => {
      const sum = new Float64Array(2 * levels);
      for (let k = 0; k < 9; k++) {
        const [p, q] = [k % 3, Math.floor(k / 3)];
        addScaled(sum, SHARPENING[p] * SHARPENING[q], valuesAt(i + p - 1, j + q - 1));
      }
      return sum;
    });
    this.#patchAt = remembered((i, j) =>
      Array.from({ length: 16 }, (_, k) => coefficientsAt(i - 1 + (k & 3), j - 1 + (k >> 2))),
    );
  }

  /** Fills `result`, or says that the point is not above the surface. */
  lookUp(x: number, y: number, z: number): boolean {
    const gap = z - this.#surface.heightAt(x, y);
    if (!(gap > 0)) return false;
    const toIndex = this.#toIndex;
    const u = toIndex[0] * x + toIndex[1] * y;
    const v = toIndex[2] * x + toIndex[3] * y;
    const logGap = Math.log(gap);
    const free = (logGap - Math.log(LEAST_GAP)) / LEVEL_STEP;
    // Beyond the levels, the ratio to the field of a plane stays as it is at their ends.
    const t = Math.max(1, Math.min(this.#gaps.length - 2.001, free));
    const alongU = this.#weights[0];
    const alongV = this.#weights[1];
    const up = this.#weights[2];
    cubicWeights(u - Math.floor(u), alongU);
    cubicWeights(v - Math.floor(v), alongV);
    cubicWeights(t - Math.floor(t), up);
    const patch = this.#patchAt(Math.floor(u) | 0, Math.floor(v) | 0);
    const slopes = this.#surface.slopeAt(x, y);
    for (let which = 0; which < 2; which++) {
      const at = 2 * ((t | 0) - 1) + which;
      let value = 0;
      let byU = 0;
      let byV = 0;
      let byT = 0;
      for (let q = 0; q < 4; q++) {
        let row = 0;
        let rowByU = 0;
        let rowByT = 0;
        for (let p = 0; p < 4; p++) {
          const column = patch[4 * q + p];
          const c0 = column[at];
          const c1 = column[at + 2];
          const c2 = column[at + 4];
          const c3 = column[at + 6];
          const here = up[0] * c0 + up[1] * c1 + up[2] * c2 + up[3] * c3;
          row += alongU[p] * here;
          rowByU += alongU[4 + p] * here;
          rowByT += alongU[p] * (up[4] * c0 + up[5] * c1 + up[6] * c2 + up[7] * c3);
        }
        value += alongV[q] * row;
        byU += alongV[q] * rowByU;
        byV += alongV[4 + q] * row;
        byT += alongV[q] * rowByT;
      }
      const integral = Math.exp(value - POWERS[which] * logGap);
      const byGap = (integral * ((t === free ? byT / LEVEL_STEP : 0) - POWERS[which])) / gap;
      this.result[4 * which] = integral;
      this.result[4 * which + 1] = integral * (byU * toIndex[0] + byV * toIndex[2]) - byGap * slopes[0];
      this.result[4 * which + 2] = integral * (byU * toIndex[1] + byV * toIndex[3]) - byGap * slopes[1];
      this.result[4 * which + 3] = byGap;
    }
    return true;
  }

  /** The logarithms of the integrals over those of a plane at the same gap, sharpened along the levels. */
  #columnAt(x: number, y: number): Float64Array {
    const logs = surfaceIntegrals(this.#surface, x, y, this.#gaps).map((integral, k) =>
      Math.log(integral * this.#gaps[k >> 1] ** POWERS[k & 1]),
    );
    if (!logs.every(Number.isFinite))
      throw new RangeError(
        `The surface (${this.#surface.name}) is too rough near x = ${x.toFixed(1)} Å, y = ${y.toFixed(1)} Å to integrate over. Give shell.heightMap the option smoothing.`,
      );
    return logs.map((value, k) =>
      k < 2 || k >= logs.length - 2 ? value : SHARPENING[1] * value + SHARPENING[0] * (logs[k - 2] + logs[k + 2]),
    );
  }
}

/** Of the twelve points that the symmetry of a hexagonal array makes alike, the first. */
function firstOfEquals(i: number, j: number, count: number): number[] {
  let first = [i, j];
  for (let turn = 0; turn < 6; turn++) {
    [i, j] = [modulo(i - j, count), i];
    for (const [p, q] of [
      [i, j],
      [j, i],
    ])
      if (p * count + q < first[0] * count + first[1]) first = [p, q];
  }
  return first;
}
