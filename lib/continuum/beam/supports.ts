// Supports, with the options of the shell's, as linear constraints on one node.
import { checkFinite, checkVector, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import type { Recipe } from "../../core/recipe.ts";
import { ACTION_OPTIONS, nameOf, rampOf, type ActionOptions } from "../shell/actions/action.ts";
import type { Directions } from "../shell/actions/supports.ts";
import { checkPlace, directionOf, type Place } from "./rod.ts";
import { AXES, cross, scaled, turnOf, type Quaternion, type Vector } from "./rotations.ts";

/** What a support asks of its node. Directions may depend on each other. */
export interface Grip {
  readonly held: readonly Vector[];
  readonly displacement: Vector;
  /** The turn from the unloaded frame, or else the directions about which there is none. */
  readonly turn?: Quaternion;
  readonly unturned: readonly Vector[];
}

export interface Support {
  readonly name: string;
  readonly recipe: Recipe;
  /** @internal */
  readonly place: Place;
  /** @internal */
  gripAt(load: number): Grip;
  /** @internal In degrees, with the whole turns that a grip does not show. */
  angleAt?(load: number): number;
}

function vectorsOf(caller: string, name: string, given: Directions): Vector[] {
  if (Array.isArray(given)) return given.map((vector) => directionOf(caller, `each of ${name}`, vector));
  if (typeof given !== "string" || /[^xyz]/.test(given))
    throw new TypeError(`${caller}: ${name} takes letters such as "xz", or vectors, but got ${describeValue(given)}.`);
  return [...given].map((letter) => AXES["xyz".indexOf(letter)]);
}

/** Vectors that span what lies at right angles to all of `free`. */
const across = (free: readonly Vector[]): readonly Vector[] =>
  free.reduce((rest: readonly Vector[], own) => {
    const parts = rest.map((vector) => vector.reduce((sum, part, k) => sum + part * own[k], 0));
    const pivot = parts.reduce((best, part, k) => (Math.abs(part) > Math.abs(parts[best]) ? k : best), 0);
    if (!(Math.abs(parts[pivot]) > 1e-9)) return rest;
    const cleared = rest.map((vector, k) => vector.map((part, c) => part - (parts[k] / parts[pivot]) * rest[pivot][c]));
    return cleared.toSpliced(pivot, 1);
  }, AXES);

export interface HoldOptions extends ActionOptions {
  /** Those that are held: letters or a list of vectors. Default `"xyz"`. */
  directions?: Directions;
  /** In Å for a unit of load. */
  displacement?: Vector;
  /** The one axis about which the beam may turn. By default it turns freely, as in a ball joint. */
  hinge?: Vector;
}

/**
 * Holds or moves a node, which stays free to turn: a ball joint, a `hinge`, or with fewer `directions` a roller.
 *
 * @example
 * [beam.hold("start", { hinge: [0, 1, 0] }), beam.hold("end", { directions: "xy" })];
 */
export function hold(at: Place, options: HoldOptions = {}): Support {
  const caller = "beam.hold";
  checkPlace(caller, at);
  checkOptions(caller, options, ["directions", "displacement", "hinge", ...ACTION_OPTIONS]);
  const [held, ramp] = [vectorsOf(caller, "directions", options.directions ?? "xyz"), rampOf(caller, options)];
  const shift = checkVector(caller, "displacement", options.displacement ?? [0, 0, 0]);
  const unturned = options.hinge === undefined ? [] : across([directionOf(caller, "hinge", options.hinge)]);
  return {
    name: nameOf(caller, options, typeof at === "string" ? at : "point"),
    recipe: { make: caller, args: [at, options] },
    place: at,
    gripAt: (load) => ({ held, displacement: scaled(shift, ramp(load)), unturned }),
  };
}

export interface ClampOptions extends ActionOptions {
  /** In Å for a unit of load. */
  displacement?: Vector;
  /** `angle` is in degrees for a unit of load, counterclockwise about `axis`. It may be many turns. */
  rotation?: { axis: Vector; angle: number };
  /** The directions in which the clamp slides freely. */
  slide?: Directions;
}

/**
 * Holds the position and the frame of a node. It may be moved, turned, and left free to slide.
 *
 * @example
 * beam.clamp("end", { rotation: { axis: [0, 0, 1], angle: 720 }, slide: "z" });
 */
export function clamp(at: Place, options: ClampOptions = {}): Support {
  const caller = "beam.clamp";
  checkPlace(caller, at);
  checkOptions(caller, options, ["displacement", "rotation", "slide", ...ACTION_OPTIONS]);
  const { rotation = { axis: AXES[2], angle: 0 }, displacement = [0, 0, 0], slide = "" } = options;
  checkOptions(`${caller}: rotation`, rotation, ["axis", "angle"]);
  const radians = (checkFinite(caller, "rotation.angle", rotation.angle) * Math.PI) / 180;
  const [axis, shift] = [
    directionOf(caller, "rotation.axis", rotation.axis),
    checkVector(caller, "displacement", displacement),
  ];
  const [held, ramp] = [across(vectorsOf(caller, "slide", slide)), rampOf(caller, options)];
  return {
    name: nameOf(caller, options, typeof at === "string" ? at : "clamp"),
    recipe: { make: caller, args: [at, options] },
    place: at,
    angleAt: (load) => rotation.angle * ramp(load),
    gripAt: (load) => ({
      held,
      displacement: scaled(shift, ramp(load)),
      turn: turnOf(scaled(axis, radians * ramp(load))),
      unturned: AXES,
    }),
  };
}

/** How a grip resists the six rigid motions: a row for each direction that it holds, at `arm` from the center of turning. */
export const rigidRowsOf = ({ held, unturned }: Grip, arm: Vector): number[][] => [
  ...held.map((direction) => [...direction, ...cross(arm, direction)]),
  ...unturned.map((direction) => [0, 0, 0, ...direction]),
];
