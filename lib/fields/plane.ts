import { checkFinite } from "../core/checks.ts";
import { checkChoice, type Choice } from "../core/options.ts";
import type { Structure } from "../structure/structure.ts";
import { extentOf, regionOf } from "./region.ts";

export const AXES = ["x", "y", "z"] as const;

export interface PlaneOptions {
  /** The axis normal to the plane. By default the one along which the atoms spread least, or else `"z"`. */
  normal?: Choice<"x" | "y" | "z">;
  /** Where the plane cuts that axis, in Å. By default it passes through the atom nearest to the middle. */
  at?: number;
  /** How far the picture reaches beyond the atoms along open directions, in Å. */
  margin?: number;
}

export interface Plane {
  normal: number;
  height: number;
  /** The two axes in the plane, and the least and largest coordinate along each. */
  axes: number[];
  bounds: number[][];
  /** Such as `z = 0 Å`. */
  label: string;
}

export function planeOf(caller: string, structure: Structure, options: PlaneOptions, margin: number): Plane {
  const bounds = extentOf(regionOf(structure, margin));
  const spans = bounds.map(([low, high]) => high - low);
  const thinnest = spans.findLastIndex((span) => span < Math.min(...spans) + 1e-6);
  const normal = AXES.indexOf(checkChoice(caller, "normal", options.normal ?? AXES[thinnest], AXES));
  const middle = (bounds[normal][0] + bounds[normal][1]) / 2;
  const nearest = structure.positions
    .map((position) => position[normal])
    .reduce((best, own) => (Math.abs(own - middle) < Math.abs(best - middle) ? own : best));
  const [height, axes] = [
    checkFinite(caller, "at", options.at ?? nearest),
    [0, 1, 2].filter((axis) => axis !== normal),
  ];
  return {
    normal,
    height,
    axes,
    bounds: axes.map((axis) => bounds[axis]),
    label: `${AXES[normal]} = ${Number(height.toFixed(3))} Å`,
  };
}
