// A flat wall with the 9-3 potential, for atoms and for beams (Schmidt, Ismail and Sauer, 2015).
import { checkFinite, checkPositive, checkVector } from "../../core/checks.ts";
import { once } from "../../core/on-demand.ts";
import { checkOptions } from "../../core/options.ts";
import type { Recipe } from "../../core/recipe.ts";
import { fieldModel } from "../../model/external-fields.ts";
import type { Model } from "../../model/model.ts";
import { ExpressionGraph } from "../../numerics/expression.ts";
import { gaussRule } from "../../numerics/gauss.ts";
import { ACTION_OPTIONS, nameOf, rampOf, type ActionOptions } from "../shell/actions/action.ts";
import type { Pose, Sums } from "./element.ts";
import { directionOf, type Rod } from "./rod.ts";
import { AXES, cross, dot, frameOf, type Vector } from "./rotations.ts";
import type { Section } from "./section.ts";

export interface WallForces {
  /** It points from the wall to the side where the beam is. */
  normal: Vector;
  /** The 9-3 prefactor in eV, which is not the depth of a pair's well, and the range in Å. */
  epsilon: number;
  sigma: number;
}

export interface WallOptions extends WallForces {
  /** Any point of the wall, in Å. */
  point: Vector;
}

export interface Plane extends WallForces {
  /** normal · point. */
  readonly height: number;
}

export const WALL_OPTIONS = ["normal", "epsilon", "sigma"] as const;

export function planeOf(caller: string, options: WallOptions): Plane {
  const normal = directionOf(caller, "normal", options.normal);
  const [epsilon, sigma] = (["epsilon", "sigma"] as const).map((name) => checkPositive(caller, name, options[name]));
  return { normal, epsilon, sigma, height: dot(normal, checkVector(caller, "point", options.point)) };
}

/**
 * The wall as a model for atoms: each has φ = ε [(2/15)(σ/a)⁹ − (σ/a)³] at the distance a. Add it to a potential with `sumOfModels`.
 *
 * @example
 * beam.wallField({ point: [0, 0, 90], normal: [0, 0, -1], epsilon: 3.7e-4, sigma: 3.5 });
 */
export function wallField(options: WallOptions): Model {
  const caller = "beam.wallField";
  checkOptions(caller, options, ["point", ...WALL_OPTIONS]);
  const { normal, height, epsilon, sigma } = planeOf(caller, options);
  return fieldModel("a 9-3 wall", { make: caller, args: [options] }, () => (positions, at, forces) => {
    const distance = normal[0] * positions[at] + normal[1] * positions[at + 1] + normal[2] * positions[at + 2] - height;
    const ratio = sigma / distance;
    const third = ratio * ratio * ratio;
    const ninth = third * third * third;
    const push = (epsilon * (1.2 * ninth - 3 * third)) / distance;
    for (let k = 0; k < 3; k++) forces[at + k] = push * normal[k];
    return distance > 0 ? epsilon * ((2 / 15) * ninth - third) : Infinity;
  });
}

export interface Wall {
  readonly name: string;
  readonly recipe: Recipe;
  /** @internal */
  readonly plane: Plane;
  /** @internal How far it has moved along its normal. */
  advanceAt(load: number): number;
}

/**
 * The wall as a contact for a beam, whose atoms are spread over a disk or an annulus. The 9-3 potential is integrated over
 * that in closed form. The wall moves along its normal by `advance` Å for a unit of load (default 0).
 *
 * @example
 * beam.wall({ point: [0, 0, 340], normal: [0, 0.3, -1], epsilon: 3.7e-4, sigma: 3.5, advance: 40 });
 */
export function wall(options: WallOptions & ActionOptions & { advance?: number }): Wall {
  const caller = "beam.wall";
  checkOptions(caller, options, ["point", ...WALL_OPTIONS, "advance", ...ACTION_OPTIONS]);
  const [advance, ramp] = [checkFinite(caller, "advance", options.advance ?? 0), rampOf(caller, options)];
  return {
    name: nameOf(caller, options, "wall"),
    recipe: { make: caller, args: [options] },
    plane: planeOf(caller, options),
    advanceAt: (load) => advance * ramp(load),
  };
}

/**
 * The mean of (2/15)/x⁹ − 1/x³ over a disk of the radius R, whose center is at x = a, and whose axis has the cosine c with x.
 * With s = R²(1 − c²) and D = a² − s, it is (5s³ + 120a²s² + 240a⁴s + 64a⁶)/(480 D^7.5) − 1/D^1.5. It is built term by term,
 * since loading the parser of formulas would take longer than a whole run.
 */
export const discMean = once(() => {
  const g = new ExpressionGraph();
  const [aa, cc, rr] = [0, 1, 2].map((k) => g.power(g.input(k), 2));
  const s = g.times(rr, g.minus(g.number(1), cc));
  const sum = [64, 240, 120, 5]
    .map((factor, k) => g.times(g.number(factor / 480), g.times(g.power(s, k), g.power(aa, 3 - k))))
    .reduce((total, term) => g.plus(total, term));
  return g.compile(g.minus(g.times(sum, g.power(g.minus(aa, s), -7.5)), g.power(g.minus(aa, s), -1.5)), 2);
});

const GAUSS = gaussRule(4);

/** For each node: the distance of its center from the wall, the cosine of its axis, and the gap that its rim leaves. */
export function clearancesOf(
  pose: Pose,
  { normal, height }: Plane,
  advance: number,
  radius: number,
): { distance: number; cosine: number; gap: number; axis: Vector }[] {
  return pose.frames.map((frame, node) => {
    const axis = frameOf(frame)[2];
    const [distance, cosine] = [dot(normal, pose.positions[node]) - height - advance, dot(normal, axis)];
    return { distance, cosine, axis, gap: distance - radius * Math.sqrt(Math.max(0, 1 - cosine * cosine)) };
  });
}

/**
 * Gives the function that returns the energy of a wall, and adds its derivatives. Distance and cosine are linear along each
 * element. `byAdvance` gets the change of the slopes as the wall advances.
 */
export function wallTerm(
  caller: string,
  plane: Plane,
  { arcs }: Rod,
  { radius, innerRadius = 0, atomsPerLength }: Section,
): (pose: Pose, advance: number, sums: Sums, byAdvance?: Float64Array) => number {
  if (radius === undefined || atomsPerLength === undefined)
    throw new TypeError(`${caller}: to meet a wall, the section needs a radius and atomsPerLength.`);
  const [{ normal, epsilon, sigma }, mean] = [plane, discMean()];
  const disks = [radius, innerRadius].filter(Boolean).map((own, k) => ({
    radius: own / sigma,
    strength: ((k ? -1 : 1) * epsilon * atomsPerLength * own ** 2) / (radius ** 2 - innerRadius ** 2),
  }));
  // The element's sums are by the distance and the cosine of one node, and then of the other.
  const [x, gradient, hessian, first, second, shapes] = [3, 2, 4, 4, 16, 4].map((size) => new Float64Array(size));
  return (pose, advance, { slopes, blocks }, byAdvance) => {
    const nodes = clearancesOf(pose, plane, advance, radius);
    if (!nodes.every(({ gap }) => gap > 0)) return Infinity;
    const levers = nodes.map(({ axis }) => cross(axis, normal));
    let energy = 0;
    for (let element = 0; element < arcs.length - 1; element++) {
      const [a, b] = [nodes[element], nodes[element + 1]];
      first.fill(0);
      second.fill(0);
      for (let point = 0; point < GAUSS.nodes.length; point++) {
        const t = GAUSS.nodes[point];
        shapes[0] = (shapes[1] = 1 - t) / sigma;
        shapes[2] = (shapes[3] = t) / sigma;
        x[0] = shapes[0] * a.distance + shapes[2] * b.distance;
        x[1] = shapes[1] * a.cosine + shapes[3] * b.cosine;
        for (const disk of disks) {
          const weight = disk.strength * GAUSS.weights[point] * (arcs[element + 1] - arcs[element]);
          x[2] = disk.radius;
          energy += weight * mean(x, gradient, blocks && hessian);
          for (let i = 0; i < 4; i++) {
            first[i] += weight * shapes[i] * gradient[i & 1];
            for (let j = 0; blocks && j < 4; j++)
              second[4 * i + j] += weight * shapes[i] * shapes[j] * hessian[2 * (i & 1) + (j & 1)];
          }
        }
      }
      const ways = [normal, levers[element], normal, levers[element + 1]];
      for (let i = 0; i < 4; i++) {
        const axis = (i < 2 ? a : b).axis;
        for (let p = 0; p < 3; p++) {
          const row = 3 * i + p;
          slopes[6 * element + row] += first[i] * ways[i][p];
          if (!blocks) continue;
          const at = 144 * element + 12 * row;
          for (let j = 0; j < 4; j++)
            for (let q = 0; q < 3; q++) blocks[at + 3 * j + q] += second[4 * i + j] * ways[i][p] * ways[j][q];
          for (let q = 0; i & 1 && q < 3; q++)
            blocks[at + 3 * i + q] += first[i] * (axis[p] * normal[q] - AXES[p][q] * dot(axis, normal));
          if (byAdvance) byAdvance[6 * element + row] -= (second[4 * i] + second[4 * i + 2]) * ways[i][p];
        }
      }
    }
    return Number.isNaN(energy) ? Infinity : energy;
  };
}
