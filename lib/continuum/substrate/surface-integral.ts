// The integrals of s⁻⁶ and s⁻¹² over the solid below a surface, where s is the distance from a point above it. By the
// divergence theorem, ∫s⁻ⁿ dV = −∮ s⁻ⁿ (y − x)·n dS / (n − 3). They are scaled to be d⁻³ and d⁻⁹ above a plane.
import type { HeightMap } from "./height-map.ts";

/** In Å: the least gap that the rules resolve. */
export const LEAST_GAP = 1;
/** The rules reach this many times the largest gap. */
const REACH = 20;

/** The rules are trapezoids in the logarithm of the distance. The steeper the surface, the sharper the integrand. */
const stepFor = (slope: number): number => 0.3 / (1 + Math.min(slope, 5));

/** Along y, the integral is done in closed form. */
function overProfile(surface: HeightMap, x: number, heights: Float64Array, reach: number, sums: Float64Array): void {
  const step = 0.02;
  const count = Math.ceil(Math.asinh(reach / LEAST_GAP) / step);
  for (let k = -count; k <= count; k++) {
    const [offset, weight] = [LEAST_GAP * Math.sinh(k * step), LEAST_GAP * step * Math.cosh(k * step)];
    const [z, lean] = [surface.heightAt(x + offset, 0), offset * surface.slopeAt(x + offset, 0)[0]];
    for (let level = 0; level < heights.length; level++) {
      const above = heights[level] - z;
      const inverse = 1 / (offset * offset + above * above);
      const term = weight * (above + lean) * inverse * inverse * Math.sqrt(inverse);
      sums[2 * level] += 0.75 * term;
      sums[2 * level + 1] += (315 / 256) * term * inverse * inverse * inverse;
    }
  }
}

function steepestNear(surface: HeightMap, x: number, y: number): number {
  let steepest = 0;
  for (let k = 0, distance = 1; k < 40; k++, distance *= 1.12) {
    const slope = surface.slopeAt(x + distance * Math.cos(2.4 * k), y + distance * Math.sin(2.4 * k));
    steepest = Math.max(steepest, Math.hypot(...slope));
  }
  return steepest;
}

function overPlane(
  surface: HeightMap,
  x: number,
  y: number,
  heights: Float64Array,
  reach: number,
  sums: Float64Array,
): void {
  const slope = steepestNear(surface, x, y);
  const step = stepFor(slope);
  const angles = 6 * Math.ceil(3 + 4 * Math.min(slope, 5));
  const directions = Array.from({ length: angles }, (_, k) => (2 * Math.PI * k) / angles).map((angle) => [
    Math.cos(angle),
    Math.sin(angle),
  ]);
  // Toward the center, the rings crowd doubly exponentially.
  for (let u = -2, radius = 0; radius < reach; u += step) {
    radius = 0.5 * LEAST_GAP * Math.exp(u - Math.exp(-u));
    const weight = (2 * radius * radius * (1 + Math.exp(-u)) * step) / angles;
    for (let k = 0; k < angles; k++) {
      const dx = radius * directions[k][0];
      const dy = radius * directions[k][1];
      const z = surface.heightAt(x + dx, y + dy);
      const slopes = surface.slopeAt(x + dx, y + dy);
      const lean = dx * slopes[0] + dy * slopes[1];
      for (let level = 0; level < heights.length; level++) {
        const above = heights[level] - z;
        const inverse = 1 / (radius * radius + above * above);
        const sixth = inverse * inverse * inverse;
        const term = weight * (above + lean) * sixth;
        sums[2 * level] += 2 * term;
        sums[2 * level + 1] += 5 * term * sixth;
      }
    }
  }
}

/** The two integrals for each of the rising `gaps` above the point of the surface at x and y. */
export function surfaceIntegrals(surface: HeightMap, x: number, y: number, gaps: Float64Array): Float64Array {
  const ground = surface.heightAt(x, y);
  const heights = gaps.map((gap) => ground + gap);
  const sums = new Float64Array(2 * gaps.length);
  const reach = REACH * gaps.at(-1)!;
  if (surface.symmetry === "profile") overProfile(surface, x, heights, reach, sums);
  else overPlane(surface, x, y, heights, reach, sums);
  return sums;
}
