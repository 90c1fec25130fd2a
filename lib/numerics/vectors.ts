import { checkFinite, checkInteger, checkNumbers } from "../core/checks.ts";

/**
 * `count` evenly spaced numbers from `start` to `stop`, both included.
 *
 * @example
 * linspace(0, 1, 5); // [0, 0.25, 0.5, 0.75, 1]
 */
export function linspace(start: number, stop: number, count: number = 50): number[] {
  checkFinite("linspace", "start", start);
  checkFinite("linspace", "stop", stop);
  checkInteger("linspace", "count", count, 0, 3e7);
  return Array.from({ length: count }, (_, i) =>
    i === 0 ? start : i === count - 1 ? stop : start + ((stop - start) * i) / (count - 1),
  );
}

function checkPair(caller: string, a: ArrayLike<number>, b: ArrayLike<number>, length?: number): void {
  checkNumbers(caller, "b", b, checkNumbers(caller, "a", a, length).length);
}

/** Small helpers for vectors given as arrays. Each returns a new value. */
export const vec = Object.freeze({
  /** a + b. */
  add(a: ArrayLike<number>, b: ArrayLike<number>): number[] {
    checkPair("vec.add", a, b);
    return Array.from(a, (value, i) => value + b[i]);
  },
  /** a − b. */
  subtract(a: ArrayLike<number>, b: ArrayLike<number>): number[] {
    checkPair("vec.subtract", a, b);
    return Array.from(a, (value, i) => value - b[i]);
  },
  /** a times a number. */
  scale(a: ArrayLike<number>, factor: number): number[] {
    checkFinite("vec.scale", "factor", factor);
    return Array.from(checkNumbers("vec.scale", "a", a), (value) => value * factor);
  },
  /** The scalar product a · b. */
  dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
    checkPair("vec.dot", a, b);
    return Array.from(a).reduce((sum, value, i) => sum + value * b[i], 0);
  },
  /** The vector product a × b, in three dimensions. */
  cross(a: ArrayLike<number>, b: ArrayLike<number>): [number, number, number] {
    checkPair("vec.cross", a, b, 3);
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  },
  /** The length |a|. */
  norm(a: ArrayLike<number>): number {
    return Math.sqrt(vec.dot(checkNumbers("vec.norm", "a", a), a));
  },
  /** a / |a|. */
  normalize(a: ArrayLike<number>): number[] {
    const length = vec.norm(a);
    if (length === 0) throw new RangeError("vec.normalize: the zero vector has no direction.");
    return Array.from(a, (value) => value / length);
  },
  /** The distance |a − b|. */
  distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
    return vec.norm(vec.subtract(a, b));
  },
  /** The angle between a and b, in degrees. */
  angle(a: ArrayLike<number>, b: ArrayLike<number>): number {
    const [u, v] = [vec.normalize(a), vec.normalize(b)];
    return (360 / Math.PI) * Math.atan2(vec.distance(u, v), vec.norm(vec.add(u, v)));
  },
});
