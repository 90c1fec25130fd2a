// Contact with rigid bodies, without friction. Each is an energy for each unloaded area.
import { checkPositive, checkVector } from "../../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import type { HeightMap } from "../../substrate/height-map.ts";
import { checkSubstrate, halfSpaceCoefficients, type Sublayer, type Substrate } from "../../substrate/substrate.ts";
import { dot, WIDTH, type Density, type SurfacePoint } from "../element/surface-point.ts";
import type { Material } from "../materials/material.ts";
import { ACTION_OPTIONS, nameOf, rampOf, restPosition, type ActionOptions, type Contact } from "./action.ts";
import {
  distanceTo,
  heightMapDistance,
  slidingDoubt,
  sphereDistance,
  type Cavity,
  type Distance,
} from "./rigid-bodies.ts";

/** Where graphene rests on a substrate, in Å. */
export const RESTING_DISTANCE = 3.4;

/** Adds the derivatives of a function of the distance, from its own slope and curvature and those of the distance. */
function addRadial(
  point: SurfacePoint,
  derivatives: Float64Array,
  slope: number,
  curvature: number,
  withTangent: boolean,
): void {
  for (let i = 0; i < 3; i++) {
    point.gradient[i] += slope * derivatives[i];
    for (let j = 0; withTangent && j < 3; j++)
      point.hessian[i * WIDTH + j] += curvature * derivatives[i] * derivatives[j] + slope * derivatives[3 + 3 * i + j];
  }
}

export interface AdhesionOptions extends ActionOptions {
  /** Γ in N/m, which is J/m²: a number, or a function of the unloaded position. Where it is 0 there is no contact at all. */
  energy: number | ((position: readonly number[]) => number);
  /** h₀, at which the sheet rests, in Å. Default 3.4. */
  distance?: number;
}

/**
 * Adhesion to a rigid surface, Ψ(r) = −Γ[1.5 (h₀/r)³ − 0.5 (h₀/r)⁹] (Ghaffari, Duong and Sauer, 2017). From a cavity, r is
 * the distance to the nearest point; from a height map, to the tangent plane below the unloaded position.
 *
 * @example
 * shell.adhesion(shell.flatSurface(), { energy: ([x]) => (x < 100 ? 0 : 0.14) });
 */
export function adhesion(body: HeightMap | Cavity, options: AdhesionOptions): Contact {
  const caller = "shell.adhesion";
  const distanceOn = distanceTo(caller, body);
  checkOptions(caller, options, ["energy", "distance", ...ACTION_OPTIONS]);
  const [resting, ramp] = [
    checkPositive(caller, "distance", options.distance ?? RESTING_DISTANCE),
    rampOf(caller, options, () => 1),
  ];
  const strength = (given: unknown): number =>
    given === 0 ? 0 : checkPositive(caller, "energy", given) / N_PER_M_PER_EV_PER_A2;
  const { energy } = options;
  if (typeof energy !== "function") strength(energy);
  return {
    name: nameOf(caller, options, "adhesion"),
    recipe: { make: caller, args: [body, options] },
    isAttractive: true,
    touch(_, quadrature) {
      const strengths = quadrature.weights.map((_, k) =>
        strength(typeof energy === "function" ? energy(restPosition(quadrature, k)) : energy),
      );
      const [distance, derivatives] = [distanceOn(quadrature), new Float64Array(12)];
      const densityOf =
        (factor: number): Density =>
        (point, withTangent) => {
          const r = distance(point, derivatives);
          const gamma = factor * strengths[point.index];
          point.gap = Math.min(point.gap, r);
          if (gamma === 0) return 0;
          if (!(r > 0)) return Infinity;
          const ratio = resting / r;
          const third = ratio * ratio * ratio;
          const ninth = third * third * third;
          addRadial(
            point,
            derivatives,
            (4.5 * gamma * (third - ninth)) / r,
            (gamma * (45 * ninth - 18 * third)) / (r * r),
            withTangent,
          );
          return gamma * (0.5 * ninth - 1.5 * third);
        };
      return {
        quadrature,
        densityAt: (load) => densityOf(ramp(load)),
        doubtAbout: (u) => slidingDoubt(body, quadrature, distance, u),
      };
    },
  };
}

export interface IndenterOptions extends ActionOptions {
  radius: number;
  /** The sphere's center at no load. */
  center: readonly number[];
  /** How far it moves for a unit of load. */
  displacement: readonly number[];
  /** k in eV/Å⁵, for the energy k d³/3 of an area that has sunk in by d. Default 1, at which d stays below about 0.2 Å. */
  stiffness?: number;
}

/**
 * A rigid sphere that pushes, and does not stick. Lengths are in Å.
 *
 * @example
 * shell.indenter({ radius: 165, center: [0, 0, 165], displacement: [0, 0, -500] });
 */
export function indenter(options: IndenterOptions): Contact {
  const caller = "shell.indenter";
  checkOptions(caller, options, ["radius", "center", "displacement", "stiffness", ...ACTION_OPTIONS]);
  const [radius, stiffness] = [
    checkPositive(caller, "radius", options.radius),
    checkPositive(caller, "stiffness", options.stiffness ?? 1),
  ];
  const [center, displacement] = (["center", "displacement"] as const).map((name) =>
    checkVector(caller, name, options[name]),
  );
  const [ramp, derivatives] = [rampOf(caller, options), new Float64Array(12)];
  function densityAt(load: number): Density {
    const distance = sphereDistance(
      center.map((part, c) => part + ramp(load) * displacement[c]),
      radius,
    );
    return (point, withTangent) => {
      const depth = -distance(point, derivatives);
      point.gap = Math.min(point.gap, -depth);
      if (depth <= 0) return 0;
      // Any deeper, the sphere might come out on the other side.
      if (depth > radius / 2) return Infinity;
      addRadial(point, derivatives, -stiffness * depth * depth, 2 * stiffness * depth, withTangent);
      return (stiffness * depth * depth * depth) / 3;
    };
  }
  return {
    name: nameOf(caller, options, "indenter"),
    recipe: { make: caller, args: [options] },
    isAttractive: false,
    touch: (_, quadrature) => ({ quadrature, densityAt }),
  };
}

export function sublayersOf(caller: string, { name, sublayers }: Material): readonly Sublayer[] {
  if (sublayers) return sublayers;
  throw new TypeError(
    `${caller}: the material (${name}) does not say what its atoms are. Give it sublayers: [{ element, offset, density }], or make it from shell.calibrate.`,
  );
}

/** Each sublayer lies at d = r + offset · n·ν, and has the energy c9/d⁹ − c3/d³. `terms` holds offset, c9 and c3 for each. */
function layerDensity(distance: Distance, terms: Float64Array, factor: number): Density {
  const [derivatives, tilt, pull] = [12, 6, 3].map((count) => new Float64Array(count));
  return (point, withTangent) => {
    const r = distance(point, derivatives);
    const cos = dot(point.normal, 0, derivatives, 0);
    point.gap = Math.min(point.gap, r);
    let energy = 0;
    let byR = 0;
    let byCos = 0;
    let byRR = 0;
    let byRCos = 0;
    let byCosCos = 0;
    for (let k = 0; k < terms.length; k += 3) {
      const offset = terms[k];
      const inverse = 1 / (r + offset * cos);
      if (!(inverse > 0)) return Infinity;
      const cube = inverse * inverse * inverse;
      const ninth = factor * terms[k + 1] * cube * cube * cube;
      const third = factor * terms[k + 2] * cube;
      const slope = (3 * third - 9 * ninth) * inverse;
      const curvature = (90 * ninth - 12 * third) * inverse * inverse;
      energy += ninth - third;
      byR += slope;
      byCos += slope * offset;
      byRR += curvature;
      byRCos += curvature * offset;
      byCosCos += curvature * offset * offset;
    }
    addRadial(point, derivatives, byR, byRR, withTangent);
    point.slopeOfNormal(derivatives, 0, tilt, 0);
    const { gradient, hessian } = point;
    for (let k = 0; k < 6; k++) gradient[3 + k] += byCos * tilt[k];
    if (!withTangent) return energy;
    for (let k = 0; k < 6; k++) {
      for (let l = 0; l < 6; l++) hessian[(3 + k) * WIDTH + 3 + l] += byCosCos * tilt[k] * tilt[l];
      for (let c = 0; c < 3; c++) {
        hessian[(3 + k) * WIDTH + c] += byRCos * tilt[k] * derivatives[c];
        hessian[c * WIDTH + 3 + k] += byRCos * tilt[k] * derivatives[c];
      }
    }
    for (let c = 0; c < 3; c++) pull[c] = byCos * derivatives[c];
    point.addCurvatureOfNormal(pull);
    return energy;
  };
}

/**
 * The van der Waals forces of a substrate on each of the material's `sublayers`, which turn with the shell's normal. Each
 * point feels the half-space under the tangent plane below its unloaded position (Choi, Pasetto, Shen, Tadmor and Kamensky).
 *
 * @example
 * shell.vanDerWaals(shell.substrate(shell.flatSurface()));
 */
export function vanDerWaals(solid: Substrate, options: ActionOptions = {}): Contact {
  const caller = "shell.vanDerWaals";
  checkSubstrate(caller, solid);
  checkOptions(caller, options, ACTION_OPTIONS);
  const ramp = rampOf(caller, options, () => 1);
  return {
    name: nameOf(caller, options, "substrate"),
    recipe: { make: caller, args: [solid, options] },
    isAttractive: true,
    touch({ material }, quadrature) {
      const terms = sublayersOf(caller, material).flatMap(({ element, offset, density }) => {
        const { c9, c3 } = halfSpaceCoefficients(solid, element);
        return [offset, density * c9, density * c3];
      });
      const distance = heightMapDistance(solid.surface, quadrature);
      return {
        quadrature,
        densityAt: (load) => layerDensity(distance, Float64Array.from(terms), ramp(load)),
        doubtAbout: (u) => slidingDoubt(solid.surface, quadrature, distance, u),
      };
    },
  };
}
