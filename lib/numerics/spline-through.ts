import { intervalOf } from "./bisect.ts";

/**
 * The cubic spline with a continuous second derivative through points at rising `x`. Its end curvatures are those of the
 * cubics through the outer four points. It gives the derivative of the order 0, 1 or 2.
 */
export function splineThrough(x: readonly number[], y: readonly number[]): (at: number, order: number) => number {
  const last = x.length - 1;
  const divided = (...points: number[]): number =>
    points.length === 1
      ? y[points[0]]
      : (divided(...points.slice(1)) - divided(...points.slice(0, -1))) / (x[points.at(-1)!] - x[points[0]]);
  const endCurvature = (a: number, b: number, c: number, d: number): number =>
    2 * (divided(a, b, c) + divided(a, b, c, d) * (2 * x[a] - x[b] - x[c]));
  const [curvatures, upper] = [new Float64Array(last + 1), new Float64Array(last + 1)];
  [curvatures[0], curvatures[last]] = [endCurvature(0, 1, 2, 3), endCurvature(last, last - 1, last - 2, last - 3)];
  for (let k = 1; k < last; k++) {
    const share = (x[k] - x[k - 1]) / (x[k + 1] - x[k - 1]);
    const pivot = 2 - share * upper[k - 1];
    upper[k] = (1 - share) / pivot;
    curvatures[k] = (6 * divided(k - 1, k, k + 1) - share * curvatures[k - 1]) / pivot;
  }
  for (let k = last - 1; k > 0; k--) curvatures[k] -= upper[k] * curvatures[k + 1];

  return (at, order) => {
    const k = intervalOf(x, at);
    const [h, t] = [x[k + 1] - x[k], at - x[k]];
    const third = (curvatures[k + 1] - curvatures[k]) / h;
    const slope = (y[k + 1] - y[k]) / h - (h * (2 * curvatures[k] + curvatures[k + 1])) / 6;
    if (order === 0) return y[k] + t * (slope + t * (curvatures[k] / 2 + (t * third) / 6));
    return order === 1 ? slope + t * (curvatures[k] + (t * third) / 2) : curvatures[k] + t * third;
  };
}
