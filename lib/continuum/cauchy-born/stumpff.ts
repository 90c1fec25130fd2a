import type { Special } from "../../numerics/expression.ts";

const TERMS = 16;

/**
 * Stumpff's function Σ (−z)ʲ/(2j + k)! of z = t². For k = 1, 2 and 3 it is sin t/t, (1 − cos t)/t² and (t − sin t)/t³, without
 * their 0/0 on a flat sheet. The series is exact to rounding up to half a turn.
 */
export function stumpff(k: 1 | 2 | 3): Special {
  const series = [1 / [1, 2, 6][k - 1]];
  for (let j = 1; j < TERMS + 2; j++) series.push(-series[j - 1] / ((2 * j + k - 1) * (2 * j + k)));
  const derivative = (order: number): ((z: number) => number) => {
    const own = Float64Array.from(
      { length: TERMS },
      (_, j) => series[j + order] * [1, j + 1, (j + 1) * (j + 2)][order],
    );
    return (z) => {
      let sum = 0;
      for (let j = z < 0.25 ? 6 : TERMS - 1; j >= 0; j--) sum = sum * z + own[j];
      return sum;
    };
  };
  return [derivative(0), derivative(1), derivative(2)];
}
