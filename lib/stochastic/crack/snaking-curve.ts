// The solutions of a crack as a smooth function of arclength. Lengths are in spacings, and K is in Griffith's.
import { interpolateBranch, pointsAround, type BranchPoint } from "../../numerics/continuation.ts";
import { lobattoRule } from "../../numerics/lobatto.ts";
import { linspace } from "../../numerics/vectors.ts";
import type { FlexibleBoundary } from "./flexible-boundary.ts";

/** The points that an interpolation passes through, and the samples of it between two of them. */
const [STENCIL, SAMPLES] = [6, 32];

export interface Sample {
  arclength: number;
  tip: number;
  K: number;
}

export class SnakingCurve {
  /** Close enough together for straight lines between them. */
  readonly samples: Sample[];
  readonly #points: readonly BranchPoint[];
  readonly #boundary: FlexibleBoundary;

  constructor(boundary: FlexibleBoundary, points: readonly BranchPoint[]) {
    [this.#boundary, this.#points] = [boundary, points];
    const ends = points.map((point) => ({ ...point, x: point.x.subarray(boundary.tip) }));
    this.samples = points
      .slice(1)
      .flatMap((point, k) => linspace(points[k].arclength, point.arclength, SAMPLES + 1).slice(k === 0 ? 0 : 1))
      .map((arclength) => {
        const [tip, K] = interpolateBranch(pointsAround(ends, arclength, STENCIL), arclength);
        return { arclength, tip, K };
      });
  }

  stateAt(arclength: number): Float64Array {
    return interpolateBranch(pointsAround(this.#points, arclength, STENCIL), arclength);
  }

  /** Where a quantity passes through a level, in the order of the curve. */
  crossings(name: "tip" | "K", level: number): { arclength: number; tip: number; isRising: boolean }[] {
    return this.samples.slice(1).flatMap((after, k) => {
      const before = this.samples[k];
      if (before[name] <= level === after[name] <= level) return [];
      const share = (level - before[name]) / (after[name] - before[name]);
      const arclength = before.arclength + share * (after.arclength - before.arclength);
      return { arclength, tip: before.tip, isRising: after[name] > level };
    });
  }

  /** The energy of one solution less that of another, in eV, where both have this K. */
  energyBetween(from: number, to: number, K: number): number {
    const boundary = this.#boundary;
    const { tip } = boundary;
    const [start, end] = [from, to].map((arclength) => this.stateAt(arclength).with(tip + 1, K));
    // The outermost sites do work as the far field moves, which an infinite sheet would not have.
    const [{ nodes, weights }, half] = [lobattoRule(5), (end[tip] - start[tip]) / 2];
    const edgeWork = nodes.reduce(
      (sum, node, k) => sum + half * weights[k] * boundary.edgeForce(start.with(tip, start[tip] + half * (node + 1))),
      0,
    );
    return boundary.energy(end) - boundary.energy(start) - edgeWork;
  }
}
