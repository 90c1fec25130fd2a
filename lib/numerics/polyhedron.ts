import { vec } from "./vectors.ts";

/** The points x with normal · x ≤ distance. The normal has length 1. */
export interface HalfSpace {
  normal: readonly number[];
  distance: number;
}

/** A unit vector at right angles to `direction`. */
function perpendicularTo(direction: readonly number[]): number[] {
  const least = direction.map(Math.abs).indexOf(Math.min(...direction.map(Math.abs)));
  return vec.normalize(vec.cross(direction, [0, 0, 0].with(least, 1)));
}

/** Two unit vectors at right angles to a normal and to each other. The first is as near to x as can be, or else to y. */
export function planeAcross(normal: ArrayLike<number>): number[][] {
  const unit = vec.normalize(normal);
  const first = vec.normalize(vec.cross(vec.cross(unit, Math.abs(unit[0]) > 0.99 ? [0, 1, 0] : [1, 0, 0]), unit));
  return [first, vec.cross(unit, first)];
}

/** The part of a polygon within a half-space. */
export function clip(polygon: number[][], { normal, distance }: HalfSpace, slack: number): number[][] {
  const heights = polygon.map((corner) => vec.dot(corner, normal) - distance);
  return polygon.flatMap((corner, k) => {
    const next = (k + 1) % polygon.length;
    const [here, there] = [heights[k], heights[next]];
    const kept = here <= slack ? [corner] : [];
    if (Math.min(here, there) >= -slack || Math.max(here, there) <= slack) return kept;
    return [...kept, vec.add(corner, vec.scale(vec.subtract(polygon[next], corner), here / (here - there)))];
  });
}

/**
 * The faces of the intersection of different half-spaces, each with its corners counterclockwise as seen from outside.
 * A face that nothing bounds ends at `reach`.
 */
export function facesOf(spaces: readonly HalfSpace[], reach: number): (HalfSpace & { corners: number[][] })[] {
  return spaces
    .map((space) => {
      const u = perpendicularTo(space.normal);
      const v = vec.cross(space.normal, u);
      const square = [0, 1, 2, 3].map((quarter) =>
        space.normal.map(
          (n, k) =>
            space.distance * n +
            reach * (Math.cos((quarter * Math.PI) / 2) * u[k] + Math.sin((quarter * Math.PI) / 2) * v[k]),
        ),
      );
      return { ...space, corners: spaces.reduce((polygon, other) => clip(polygon, other, 1e-10 * reach), square) };
    })
    .filter(({ corners }) => corners.length > 2);
}

/** The two ends of the part of a segment that lies within a rectangle, `[[x0, x1], [y0, y1]]`; none if it lies outside. */
export function clipSegment(
  from: readonly number[],
  to: readonly number[],
  bounds: readonly (readonly number[])[],
): [number, number][] {
  const crossings = bounds.map((ends, k) => ends.map((end) => (end - from[k]) / (to[k] - from[k] || 1e-300)));
  const enter = Math.max(0, ...crossings.map((pair) => Math.min(...pair)));
  const leave = Math.min(1, ...crossings.map((pair) => Math.max(...pair)));
  return enter < leave
    ? [enter, leave].map((t) => [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])])
    : [];
}
