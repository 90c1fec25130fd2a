// Dislocations and cracks, and the zones around defects in which every atom must be a node.
import { vec } from "../../../numerics/vectors.ts";
import type { Body } from "./body.ts";

type Rows = readonly (readonly number[])[];

export interface Line {
  readonly at: readonly number[];
  readonly burgers: readonly number[];
}

/** The distance in Å from a box, given by its lowest and highest corner, to a zone. It may be too small, but not for a point. */
export type Zone = (low: readonly number[], high: readonly number[]) => number;

const middleOf = (low: readonly number[], high: readonly number[]): number[] => low.map((x, k) => (x + high[k]) / 2);
const radiusOf = (low: readonly number[], high: readonly number[]): number =>
  Math.hypot(...low.map((x, k) => high[k] - x)) / 2;

/** @param ranges The two ends along each axis. */
export const boxZone =
  (ranges: Rows): Zone =>
  (low, high) =>
    ranges.reduce((gap, [from, to], k) => Math.max(gap, from - high[k], low[k] - to), 0);

/** Around a segment in the plane of x and y. */
export const stripZone =
  ([a, b]: Rows, halfWidth: number): Zone =>
  (low, high) => {
    const [[x, y], dx, dy] = [middleOf(low, high), b[0] - a[0], b[1] - a[1]];
    const along = Math.max(0, Math.min(1, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy || 1)));
    const distance = Math.hypot(x - a[0] - along * dx, y - a[1] - along * dy);
    return Math.max(0, distance - radiusOf(low.slice(0, 2), high) - halfWidth);
  };

export const boundaryZone =
  (body: Body, halfWidth: number): Zone =>
  (low, high) => {
    const distances = body.centerDistances(middleOf(low, high));
    const own = distances.indexOf(Math.min(...distances));
    const between = body.centerDistances(body.grains[own].center);
    const gaps = distances.map((other, k) =>
      k === own ? Infinity : (other ** 2 - distances[own] ** 2) / (2 * between[k]),
    );
    return Math.max(0, Math.min(...gaps) - radiusOf(low, high) - halfWidth);
  };

/** Whether the bond between two points crosses a crack. */
export function crosses([a, b]: Rows, p: ArrayLike<number>, q: ArrayLike<number>): boolean {
  const side = (from: ArrayLike<number>, to: ArrayLike<number>, at: ArrayLike<number>): boolean =>
    (to[0] - from[0]) * (at[1] - from[1]) - (to[1] - from[1]) * (at[0] - from[0]) > 1e-9;
  if (side(a, b, p) === side(a, b, q)) return false;
  return side(a, b, p) ? side(p, q, a) !== side(p, q, b) : side(q, p, a) !== side(q, p, b);
}

/** Whether the Burgers vectors sum to zero. */
export const cancel = (lines: readonly Line[]): boolean =>
  vec.norm(lines.reduce((sum, { burgers }) => vec.add(sum, burgers), [0, 0, 0])) < 1e-6;

/** The direction of glide, the same for opposite Burgers vectors. The cut runs the other way from the core. */
function glideOf({ burgers: [x, y] }: Line): number[] {
  const edge = Math.hypot(x, y) * Math.sign(Math.abs(x) > 1e-9 ? x : y);
  return Math.abs(edge) > 1e-9 ? [x / edge, y / edge] : [1, 0];
}

/** Volterra's displacement around dislocations in an isotropic body (Hirth and Lothe, 1982, Theory of Dislocations, Wiley). */
export function volterraField(lines: readonly Line[], poisson: number, position: ArrayLike<number>): number[] {
  const sum = [0, 0, 0];
  for (const line of lines) {
    const [[c, s], dx, dy] = [glideOf(line), position[0] - line.at[0], position[1] - line.at[1]];
    const [x, y, edge] = [
      c * dx + s * dy,
      c * dy - s * dx,
      (c * line.burgers[0] + s * line.burgers[1]) / (2 * Math.PI),
    ];
    const [angle, squared] = [Math.atan2(y, x), x * x + y * y];
    if (squared < 1e-12)
      throw new RangeError(`The dislocation at ${line.at} lies on a site. Put it between atomic planes.`);
    const along = edge * (angle + (x * y) / (2 * (1 - poisson) * squared));
    const across = (-edge * ((1 - 2 * poisson) * Math.log(squared) + (x * x - y * y) / squared)) / (4 * (1 - poisson));
    sum[0] += c * along - s * across;
    sum[1] += s * along + c * across;
    sum[2] += (line.burgers[2] * angle) / (2 * Math.PI);
  }
  return sum;
}

/** The segment over which each dislocation has slipped the crystal: to its partner on the same plane, or else for `far` Å. */
export function cutsOf(lines: readonly Line[], far: number): Rows[] {
  return lines.map((line) => {
    const [[c, s], [x, y]] = [glideOf(line), line.at];
    const partner = lines.find(
      ({ at, burgers }) =>
        vec.norm(vec.add(burgers, line.burgers)) < 1e-6 && Math.abs(c * (at[1] - y) - s * (at[0] - x)) < 1e-6,
    );
    return [line.at, partner?.at ?? [x - far * c, y - far * s]];
  });
}
