// Loads that keep their direction in space.
import { checkVector } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Recipe } from "../../core/recipe.ts";
import { ACTION_OPTIONS, nameOf, rampOf, type ActionOptions } from "../shell/actions/action.ts";
import { checkPlace, locate, type Place, type Rod } from "./rod.ts";
import type { Vector } from "./rotations.ts";

export interface Load {
  readonly name: string;
  readonly recipe: Recipe;
  /** @internal */
  ramp(load: number): number;
  /** @internal The force and the moment on each node, for a factor of one. */
  nodalOn(rod: Rod): Float64Array;
}

function pointLoad(kind: "force" | "moment", at: Place, given: Vector, options: ActionOptions): Load {
  const caller = kind === "force" ? "beam.pointForce" : "beam.pointMoment";
  checkPlace(caller, at);
  const vector = checkVector(caller, kind, given);
  checkOptions(caller, options, ACTION_OPTIONS);
  return {
    name: nameOf(caller, options, kind),
    recipe: { make: caller, args: [at, given, options] },
    ramp: rampOf(caller, options),
    nodalOn(rod) {
      const [nodal, [element, share]] = [new Float64Array(6 * rod.arcs.length), locate(caller, rod, at)];
      [1 - share, share].forEach((weight, k) =>
        nodal.set(
          vector.map((part) => weight * part),
          6 * (element + k) + (kind === "force" ? 0 : 3),
        ),
      );
      return nodal;
    },
  };
}

/**
 * A force in eV/Å at one place.
 *
 * @example
 * beam.pointForce("end", [0.1, 0, 0]);
 */
export const pointForce = (at: Place, force: Vector, options: ActionOptions = {}): Load =>
  pointLoad("force", at, force, options);

/**
 * A moment in eV at one place. In three dimensions it has no energy, so a run with one does not test stability by default.
 *
 * @example
 * beam.pointMoment("end", [0, 50, 0]);
 */
export const pointMoment = (at: Place, moment: Vector, options: ActionOptions = {}): Load =>
  pointLoad("moment", at, moment, options);

/**
 * A force for each unloaded length, in eV/Å²: a vector, or a function of the length from the start that gives one.
 *
 * @example
 * beam.lineForce([1e-4, 0, 0]);
 */
export function lineForce(force: Vector | ((arc: number) => Vector), options: ActionOptions = {}): Load {
  const caller = "beam.lineForce";
  const forceAt = (arc: number): number[] =>
    checkVector(caller, "force", typeof force === "function" ? force(arc) : force);
  if (typeof force !== "function") forceAt(0);
  checkOptions(caller, options, ACTION_OPTIONS);
  return {
    name: nameOf(caller, options, "line force"),
    recipe: { make: caller, args: [force, options] },
    ramp: rampOf(caller, options),
    nodalOn({ arcs }) {
      const nodal = new Float64Array(6 * arcs.length);
      arcs.slice(1).forEach((end, element) =>
        forceAt((arcs[element] + end) / 2).forEach((part, c) => {
          for (const node of [element, element + 1]) nodal[6 * node + c] += (part * (end - arcs[element])) / 2;
        }),
      );
      return nodal;
    },
  };
}
