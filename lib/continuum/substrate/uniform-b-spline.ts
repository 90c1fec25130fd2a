/** Writes the four cubic B-splines that are not zero at the share `t` of an interval, and then their slopes by t. */
export function cubicWeights(t: number, weights: Float64Array): void {
  const s = 1 - t;
  weights[0] = (s * s * s) / 6;
  weights[1] = 2 / 3 - t * t * (1 - t / 2);
  weights[2] = 2 / 3 - s * s * (1 - s / 2);
  weights[3] = (t * t * t) / 6;
  weights[4] = (-s * s) / 2;
  weights[5] = t * (1.5 * t - 2);
  weights[6] = s * (2 - 1.5 * s);
  weights[7] = (t * t) / 2;
}

/** `index` modulo `count`, never negative. */
export const wrapped = (index: number, count: number): number => ((index % count) + count) % count;
