import { intervalOf } from "../../../numerics/bisect.ts";
import { linspace } from "../../../numerics/vectors.ts";
import { sizeOf, type Parameters, type SurfaceMesh } from "./surface.ts";

/** `count` + 1 values of a parameter that lie as densely as its elements do. */
export function spreadOver(breaks: readonly number[], count: number): number[] {
  const indices = Array.from(breaks.keys());
  return linspace(0, breaks.length - 1, count + 1).map((at) => {
    const k = intervalOf(indices, at);
    return breaks[k] + (at - k) * (breaks[k + 1] - breaks[k]);
  });
}

const SEEDS = 12;

/** A function that gives the nearest point of the unloaded surface. To a point with two coordinates, z does not matter. */
export function locator(mesh: SurfaceMesh): (point: ArrayLike<number>) => { parameters: Parameters; distance: number } {
  const middles = linspace(0.5 / SEEDS, 1 - 0.5 / SEEDS, SEEDS);
  const seeds = middles.flatMap((u) => middles.map((v) => ({ u, v, at: mesh.shapeAt(u, v).geometry })));
  const damping = (1e-9 * sizeOf(mesh)) ** 2;
  return (point) => {
    const dot = (a: (c: number) => number, b: (c: number) => number): number =>
      a(0) * b(0) + a(1) * b(1) + (point.length > 2 ? a(2) * b(2) : 0);
    const squareFrom = (at: Float64Array): number =>
      dot(
        (c) => point[c] - at[c],
        (c) => point[c] - at[c],
      );
    let { u, v, at } = seeds.reduce((best, seed) => (squareFrom(seed.at) < squareFrom(best.at) ? seed : best));
    for (let step = 0; step < 40; step++) {
      const [miss, alongU, alongV] = [
        (c: number) => point[c] - at[c],
        (c: number) => at[3 + c],
        (c: number) => at[6 + c],
      ];
      const [uu, vv, uv] = [dot(alongU, alongU) + damping, dot(alongV, alongV) + damping, dot(alongU, alongV)];
      const [pullU, pullV, determinant] = [dot(miss, alongU), dot(miss, alongV), uu * vv - uv * uv];
      const [nextU, nextV] = [(vv * pullU - uv * pullV) / determinant, (uu * pullV - uv * pullU) / determinant].map(
        (change, k) => {
          const next = [u, v][k] + Math.max(-0.2, Math.min(0.2, change || 0));
          return mesh.isPeriodic[k] ? next : Math.max(0, Math.min(1, next));
        },
      );
      const hasArrived = Math.abs(nextU - u) + Math.abs(nextV - v) < 1e-13;
      [u, v, at] = [nextU, nextV, mesh.shapeAt(nextU, nextV).geometry];
      if (hasArrived) break;
    }
    return { parameters: [u, v], distance: Math.sqrt(squareFrom(at)) };
  };
}
