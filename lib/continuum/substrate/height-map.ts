// The surface of a substrate, as a height z over x and y. Lengths are in Å.
import { checkNumbers, checkPositive, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Recipe } from "../../core/recipe.ts";
import type { Chart } from "../../present/chart.ts";
import { asResult } from "../../present/result.ts";
import { describeHeightMap, plotHeightMap } from "./height-map-view.ts";

export type Vector2 = readonly [number, number];

/** A smooth surface z(x, y), in Å. The substrate fills the space below it. */
export interface HeightMap {
  readonly name: string;
  readonly recipe: Recipe;
  /** The highest and the lowest z. */
  readonly top: number;
  readonly bottom: number;
  /** The two lattice vectors, if the surface repeats. Along y, a trench repeats at any length. */
  readonly period?: readonly [Vector2, Vector2];
  /** The rectangle that the data cover, or one around a period. The height is defined beyond it too. */
  readonly extent: { readonly x: Vector2; readonly y: Vector2 };
  /** `"flat"`; `"profile"` if z depends on x alone; `"holes"` for round holes at the lattice points; else `"none"`. */
  readonly symmetry: "flat" | "profile" | "holes" | "none";
  /** Of a trench or a hole: the distance from its center at which it ends. */
  readonly radius?: number;
  /** A spacing of points that resolves the surface. */
  readonly detail: number;
  readonly warnings: readonly string[];
  heightAt(x: number, y: number): number;
  /** ∂z/∂x and ∂z/∂y. */
  slopeAt(x: number, y: number): [number, number];
  plot(): Chart;
}

/** Adds what every height map has: its chart and its display. */
export function defineHeightMap(parts: Omit<HeightMap, "plot" | "warnings"> & { warnings?: string[] }): HeightMap {
  const surface: HeightMap = { warnings: [], ...parts, plot: () => plotHeightMap(surface) };
  return asResult(surface, () => describeHeightMap(surface));
}

export function checkHeightMap(caller: string, value: unknown): asserts value is HeightMap {
  if (typeof (value as HeightMap | undefined)?.heightAt === "function") return;
  throw new TypeError(
    `${caller}: expected a surface, but got ${describeValue(value)}. Make one with shell.flatSurface, shell.trench, shell.holeArray or shell.heightMap.`,
  );
}

export function checkExtent(
  caller: string,
  extent: { x: ArrayLike<number>; y: ArrayLike<number> },
): HeightMap["extent"] {
  checkOptions(caller, extent, ["x", "y"]);
  const [x, y] = (["x", "y"] as const).map((axis): Vector2 => {
    const ends = checkNumbers(caller, `extent.${axis}`, extent[axis], 2);
    checkPositive(caller, `the length of extent.${axis}`, ends[1] - ends[0]);
    return [ends[0], ends[1]];
  });
  return { x, y };
}

/**
 * The plane z = 0.
 *
 * @example
 * shell.substrate(shell.flatSurface());
 */
export function flatSurface(): HeightMap {
  return defineHeightMap({
    name: "a flat surface",
    recipe: { make: "shell.flatSurface", args: [] },
    top: 0,
    bottom: 0,
    extent: { x: [-50, 50], y: [-50, 50] },
    symmetry: "flat",
    detail: 100,
    heightAt: () => 0,
    slopeAt: () => [0, 0],
  });
}

export interface DipOptions {
  /** L: the distance between neighboring centers, in Å. */
  spacing: number;
  /** A: the depth at a center, in Å. */
  depth: number;
  /** R: the distance from a center at which the surface is level again, in Å. */
  radius: number;
}

const MOST_OVERLAP = 10;
const POINTS_PER_RADIUS = 32;

function checkDip(caller: string, options: DipOptions): DipOptions {
  checkOptions(caller, options, ["spacing", "depth", "radius"]);
  const [spacing, depth, radius] = (["spacing", "depth", "radius"] as const).map((name) =>
    checkPositive(caller, name, options[name]),
  );
  if (radius > MOST_OVERLAP * spacing)
    throw new RangeError(`${caller}: the radius, ${radius} Å, is more than ${MOST_OVERLAP} spacings of ${spacing} Å.`);
  return { spacing, depth, radius };
}

/** z = −(A/4)(1 + cos(πr/R))² within R. */
const dipHeight = ({ depth, radius }: DipOptions, r: number): number =>
  (-depth / 4) * (1 + Math.cos((Math.PI * r) / radius)) ** 2;

function dipSlope({ depth, radius }: DipOptions, r: number): number {
  const angle = (Math.PI * r) / radius;
  return ((Math.PI * depth) / (2 * radius)) * (1 + Math.cos(angle)) * Math.sin(angle);
}

/** The highest and the lowest of the heights on a grid of `count` intervals a side. */
export function rangeOfHeights(
  heightAt: HeightMap["heightAt"],
  { x, y }: HeightMap["extent"],
  count: number,
): { top: number; bottom: number } {
  let [top, bottom] = [-Infinity, Infinity];
  for (let i = 0; i <= count; i++) {
    for (let j = 0; j <= count; j++) {
      const z = heightAt(x[0] + ((x[1] - x[0]) * i) / count, y[0] + ((y[1] - y[0]) * j) / count);
      [top, bottom] = [Math.max(top, z), Math.min(bottom, z)];
    }
  }
  return { top, bottom };
}

/**
 * Parallel trenches along y, one of them at x = 0, with the profile z = −(A/4)(1 + cos(πx/R))² for |x| < R (Choi, Pasetto,
 * Shen, Tadmor and Kamensky). Where they overlap, their depths add.
 *
 * @example
 * shell.trench({ spacing: 400, depth: 160, radius: 160 });
 */
export function trench(options: DipOptions): HeightMap {
  const dip = checkDip("shell.trench", options);
  const { spacing, radius } = dip;
  const sum = (x: number, term: (dip: DipOptions, offset: number) => number): number => {
    let total = 0;
    for (let i = Math.ceil((x - radius) / spacing); i * spacing < x + radius; i++) total += term(dip, x - i * spacing);
    return total;
  };
  const heightAt = (x: number): number => sum(x, dipHeight);
  const half: Vector2 = [-spacing / 2, spacing / 2];
  return defineHeightMap({
    name: `trenches ${spacing} Å apart`,
    recipe: { make: "shell.trench", args: [dip] },
    ...rangeOfHeights(heightAt, { x: half, y: half }, 60),
    period: [
      [spacing, 0],
      [0, spacing],
    ],
    extent: { x: half, y: half },
    symmetry: "profile",
    radius,
    detail: radius / POINTS_PER_RADIUS,
    heightAt,
    slopeAt: (x) => [sum(x, dipSlope), 0],
  });
}

/**
 * Round holes at the points L(i − j/2, √3 j/2), each with the profile z = −(A/4)(1 + cos(πr/R))² for r < R (Choi, Pasetto,
 * Shen, Tadmor and Kamensky). Where they overlap, their depths add.
 *
 * @example
 * shell.holeArray({ spacing: 400, depth: 160, radius: 160 });
 */
export function holeArray(options: DipOptions): HeightMap {
  const dip = checkDip("shell.holeArray", options);
  const { spacing, radius } = dip;
  const rowSpacing = (Math.sqrt(3) / 2) * spacing;
  const sum = (x: number, y: number, term: (r: number, dx: number, dy: number) => number): number => {
    let total = 0;
    for (let j = Math.ceil((y - radius) / rowSpacing); j * rowSpacing < y + radius; j++) {
      const [along, dy] = [x + (j * spacing) / 2, y - j * rowSpacing];
      for (let i = Math.ceil((along - radius) / spacing); i * spacing < along + radius; i++) {
        const dx = along - i * spacing;
        const r = Math.sqrt(dx * dx + dy * dy);
        if (r < radius) total += term(r, dx, dy);
      }
    }
    return total;
  };
  const height = (r: number): number => dipHeight(dip, r);
  const alongX = (r: number, dx: number): number => (r > 0 ? (dipSlope(dip, r) * dx) / r : 0);
  const alongY = (r: number, _: number, dy: number): number => alongX(r, dy);
  const heightAt = (x: number, y: number): number => sum(x, y, height);
  return defineHeightMap({
    name: `holes ${spacing} Å apart`,
    recipe: { make: "shell.holeArray", args: [dip] },
    // This rectangle holds all that the symmetry leaves different.
    ...rangeOfHeights(heightAt, { x: [0, spacing / 2], y: [0, rowSpacing / 3] }, 30),
    period: [
      [spacing, 0],
      [-spacing / 2, rowSpacing],
    ],
    extent: { x: [-spacing, spacing], y: [-rowSpacing, rowSpacing] },
    symmetry: "holes",
    radius,
    detail: radius / POINTS_PER_RADIUS,
    heightAt,
    slopeAt: (x, y) => [sum(x, y, alongX), sum(x, y, alongY)],
  });
}
