import { checkPositive, checkVector, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { vec } from "../../numerics/vectors.ts";
import { breaksOf } from "../shell/surface/mesh-options.ts";
import { AXES, cross, dot, frameOf, product, turnBetween, turnOfFrame, type Vector } from "./rotations.ts";

/** A beam's unloaded center line, as plain data. */
export interface Rod {
  /** In Å, along the elements. */
  readonly length: number;
  /** For each node: the length up to it, its position, and its frame as a quaternion [w, x, y, z]. */
  readonly arcs: readonly number[];
  readonly positions: readonly Vector[];
  readonly frames: readonly Vector[];
}

export interface RodOptions {
  /** A number of equal elements (default 40), or the rising ends of unequal ones on any scale, as from `beam.graded`. */
  elements?: number | readonly number[];
  /** Near the section's axis 1 at the start. Default: x, turned as z must be to lie along the beam. */
  axis1?: Vector;
}

const MOST_ELEMENTS = 20_000;
const TANGENT_STEP = 1e-5;

export function directionOf(caller: string, name: string, given: unknown): number[] {
  const vector = checkVector(caller, name, given);
  if (vec.norm(vector) === 0) throw new RangeError(`${caller}: ${name} must not be zero.`);
  return vec.normalize(vector);
}

/** The frames are carried along the line without twist. */
function rodThrough(caller: string, positions: Vector[], tangents: Vector[], { axis1 }: RodOptions): Rod {
  const near = axis1 ? directionOf(caller, "axis1", axis1) : frameOf(turnBetween(AXES[2], tangents[0]))[0];
  const second = directionOf(caller, "the part of axis1 across the beam", cross(tangents[0], near));
  const [arcs, frames] = [[0], [turnOfFrame([cross(second, tangents[0]), second, tangents[0]])]];
  for (let k = 1; k < positions.length; k++) {
    const chord = vec.subtract(positions[k], positions[k - 1]);
    if (!(Math.min(dot(chord, tangents[k]), dot(chord, tangents[k - 1])) > 0.7 * vec.norm(chord)))
      throw new RangeError(`${caller}: the line turns too sharply in element ${k - 1}. Take more elements.`);
    arcs.push(arcs[k - 1] + vec.norm(chord));
    frames.push(product(turnBetween(tangents[k - 1], tangents[k]), frames[k - 1]));
  }
  return Object.freeze({ length: arcs.at(-1)!, arcs, positions, frames });
}

export interface StraightOptions extends RodOptions {
  /** In Å. */
  length: number;
  /** Default: the origin, and along z. */
  origin?: Vector;
  direction?: Vector;
}

export function straightRod(caller: string, options: StraightOptions): Rod {
  checkOptions(caller, options, ["length", "origin", "direction", "elements", "axis1"]);
  const length = checkPositive(caller, "length", options.length);
  const origin = checkVector(caller, "origin", options.origin ?? [0, 0, 0]);
  const tangent = directionOf(caller, "direction", options.direction ?? AXES[2]);
  const positions = breaksOf(caller, "elements", options.elements ?? 40, MOST_ELEMENTS).map((share) =>
    vec.add(origin, vec.scale(tangent, share * length)),
  );
  return rodThrough(
    caller,
    positions,
    positions.map(() => tangent),
    options,
  );
}

/**
 * A straight center line.
 *
 * @example
 * beam.rod({ length: 300, elements: 60 });
 */
export const rod = (options: StraightOptions): Rod => straightRod("beam.rod", options);

/**
 * A center line that is curved at rest, from its position in Å as t runs from 0 to 1.
 *
 * @example
 * beam.curvedRod((t) => [100 - 100 * Math.cos(t), 0, 100 * Math.sin(t)], { elements: 32 });
 */
export function curvedRod(line: (t: number) => Vector, options: RodOptions = {}): Rod {
  const caller = "beam.curvedRod";
  if (typeof line !== "function")
    throw new TypeError(`${caller}: expected a function from t to [x, y, z], but got ${describeValue(line)}.`);
  checkOptions(caller, options, ["elements", "axis1"]);
  const at = (t: number): number[] => checkVector(caller, `the position at t = ${t}`, line(t));
  const shares = breaksOf(caller, "elements", options.elements ?? 40, MOST_ELEMENTS);
  const tangents = shares.map((t) => {
    // One-sided differences of second order never leave the range.
    const step = t < 0.5 ? TANGENT_STEP : -TANGENT_STEP;
    const [here, next, last] = [0, 1, 2].map((k) => at(t + k * step));
    const slope = here.map((part, c) => (4 * (next[c] - part) - (last[c] - part)) / step);
    return directionOf(caller, `the tangent at t = ${t}`, slope);
  });
  return rodThrough(caller, shares.map(at), tangents, options);
}

export function checkRod(caller: string, given: Rod): void {
  const { arcs, positions, frames, length } = given ?? {};
  const isWhole = arcs?.length > 1 && [positions, frames].every((rows) => rows?.length === arcs.length);
  if (
    !isWhole ||
    !arcs.every((arc, k) => (k === 0 ? arc === 0 : arc > arcs[k - 1])) ||
    length !== arcs.at(-1) ||
    ![...positions, ...frames].flat().every(Number.isFinite)
  )
    throw new TypeError(`${caller}: expected a rod from beam.rod or beam.curvedRod, but got ${describeValue(given)}.`);
}

/** A place on a beam: an end, or the unloaded length from the start in Å. */
export type Place = "start" | "end" | number | (string & {});

export function checkPlace(caller: string, at: Place): void {
  if (at !== "start" && at !== "end" && !Number.isFinite(at))
    throw new TypeError(`${caller}: the place must be "start", "end" or a length in Å, but got ${describeValue(at)}.`);
}

/** The element that holds a place, and the share of it that lies before. */
export function locate(caller: string, { arcs, length }: Rod, at: Place): [element: number, share: number] {
  checkPlace(caller, at);
  const arc = at === "start" ? 0 : at === "end" ? length : (at as number);
  if (arc < 0 || arc > length * (1 + 1e-9))
    throw new RangeError(`${caller}: the place ${at} is off the beam, which runs from 0 to ${length} Å.`);
  const element = Math.min(
    arcs.length - 2,
    arcs.findLastIndex((own) => own <= arc),
  );
  return [element, Math.min(1, (arc - arcs[element]) / (arcs[element + 1] - arcs[element]))];
}
