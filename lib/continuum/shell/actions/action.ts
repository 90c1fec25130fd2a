// What supports, loads and contacts have in common.
import { checkFinite, checkNumbers, checkText, describeValue } from "../../../core/checks.ts";
import type { Recipe } from "../../../core/recipe.ts";
import type { Constraint } from "../../../numerics/sparse/linear-constraints.ts";
import type { Quadrature } from "../element/quadrature.ts";
import { WIDTH, type Density } from "../element/surface-point.ts";
import type { Material } from "../materials/material.ts";
import { locator } from "../surface/locate.ts";
import { sizeOf, type Parameters, type SurfaceMesh } from "../surface/surface.ts";

export interface ActionOptions {
  /** What its force is called in the results. */
  name?: string;
  /** The factor on it at each load. Default: the load itself, and for adhesion and van der Waals forces 1. */
  ramp?(load: number): number;
}

export const ACTION_OPTIONS = ["name", "ramp"] as const;

export interface Setting {
  readonly mesh: SurfaceMesh;
  readonly material: Material;
  /** The nodes' displacements when the run begins. Supports hold and move the shell from there. */
  readonly start: Float64Array;
}

export interface Support {
  readonly name: string;
  readonly recipe: Recipe;
  /** @internal */
  constrain(setting: Setting): (load: number) => Constraint[];
}

export interface Term {
  readonly quadrature: Quadrature;
  densityAt(load: number): Density;
  /** For a load that follows the shell: its forces are not the gradient of the energy. */
  readonly isFollower?: boolean;
  /** The form with an energy, which is the same if the supports keep the load conservative. */
  readonly conservative?: Term;
  /** Why the term may not hold for these displacements. */
  doubtAbout?(u: Float64Array): string | undefined;
}

export interface Load {
  readonly name: string;
  readonly recipe: Recipe;
  /** @internal */
  apply(setting: Setting): Term;
}

export interface Contact {
  readonly name: string;
  readonly recipe: Recipe;
  /** @internal The term at any points. It also lowers their `gap`. */
  touch(setting: Setting, quadrature: Quadrature): Term;
  /** @internal Whether it acts from afar, and so holds the shell in place. */
  readonly isAttractive: boolean;
}

export const nameOf = (caller: string, { name }: ActionOptions, usual: string): string =>
  checkText(caller, "name", name ?? usual);

export function rampOf(
  caller: string,
  { ramp }: ActionOptions,
  usual = (load: number): number => load,
): (load: number) => number {
  if (ramp === undefined) return usual;
  if (typeof ramp !== "function")
    throw new TypeError(
      `${caller}: ramp must be a function of the load, such as () => 1, but got ${describeValue(ramp)}.`,
    );
  return (load) => checkFinite(caller, `ramp(${load})`, ramp(load));
}

export const restPosition = ({ rest }: Quadrature, point: number): number[] => [
  ...rest.subarray(WIDTH * point, WIDTH * point + 3),
];

export const checkPoint = (caller: string, point: unknown): ArrayLike<number> =>
  checkNumbers(caller, "the point", point, (point as number[] | undefined)?.length === 2 ? 2 : 3);

const locators = new WeakMap<SurfaceMesh, ReturnType<typeof locator>>();

/** The parameters of `[x, y]` or `[x, y, z]` on the unloaded surface. */
export function parametersOf(caller: string, mesh: SurfaceMesh, point: unknown): Parameters {
  const given = checkPoint(caller, point);
  if (!locators.has(mesh)) locators.set(mesh, locator(mesh));
  const { parameters, distance } = locators.get(mesh)!(given);
  if (distance <= 1e-6 || distance <= 0.01 * sizeOf(mesh)) return parameters;
  throw new RangeError(
    `${caller}: the point ${describeValue(point)} lies ${distance.toPrecision(3)} Å off the unloaded surface.`,
  );
}
