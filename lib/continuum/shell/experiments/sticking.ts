// What peeling and draping know of the body that a sheet sticks to.
import { checkPositive } from "../../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { linspace } from "../../../numerics/vectors.ts";
import { checkHeightMap, type HeightMap } from "../../substrate/height-map.ts";
import { halfSpaceCoefficients, restingState, type Substrate } from "../../substrate/substrate.ts";
import type { Contact } from "../actions/action.ts";
import { adhesion, RESTING_DISTANCE, sublayersOf, vanDerWaals, type AdhesionOptions } from "../actions/contacts.ts";
import { lawOf, type Material } from "../materials/material.ts";

export interface StickingOptions {
  /** For a bare surface in place of a substrate: the energy Γ in N/m, or a function of the unloaded position. */
  adhesion?: AdhesionOptions["energy"];
  /** With `adhesion`: the height at which the sheet rests, in Å. Default 3.4. */
  distance?: number;
}

export interface Sticking {
  readonly surface: HeightMap;
  readonly contact: Contact;
  /** Of the sheet's middle above a flat part, in Å. */
  readonly height: number;
  /** (D/k)^¼ in Å, for the contact's stiffness k: the width of the zone in which the sheet lifts off. */
  readonly liftOff: number;
}

function bendingStiffness(caller: string, material: Material): number {
  const stiffness = new Float64Array(36);
  lawOf(caller, material).energy?.([1, 1, 0, 0, 0, 0, 0, 0, 0], new Float64Array(6), stiffness);
  return stiffness[21];
}

/** @param places Where to look for the strongest adhesion. */
export function stickingOf(
  caller: string,
  material: Material,
  body: Substrate | HeightMap,
  options: StickingOptions,
  places: (surface: HeightMap) => number[][],
): Sticking {
  const bending = bendingStiffness(caller, material);
  if ((body as Substrate | undefined)?.interactions) {
    if (options.adhesion !== undefined || options.distance !== undefined)
      throw new TypeError(
        `${caller}: a substrate has its own forces. Give adhesion and distance only with a bare surface.`,
      );
    const [solid, sublayers] = [body as Substrate, sublayersOf(caller, material)];
    const { height } = restingState(solid, sublayers);
    const stiffness = sublayers.reduce((sum, { element, offset, density }) => {
      const { c9, c3 } = halfSpaceCoefficients(solid, element);
      return sum + density * ((90 * c9) / (height + offset) ** 11 - (12 * c3) / (height + offset) ** 5);
    }, 0);
    return { surface: solid.surface, contact: vanDerWaals(solid), height, liftOff: (bending / stiffness) ** 0.25 };
  }
  checkHeightMap(caller, body);
  const energy = options.adhesion;
  if (energy === undefined)
    throw new TypeError(
      `${caller}: a bare surface needs the option adhesion, in N/m. Or give shell.substrate(surface).`,
    );
  const height = checkPositive(caller, "distance", options.distance ?? RESTING_DISTANCE);
  const strongest = checkPositive(
    caller,
    "adhesion",
    typeof energy === "function" ? Math.max(...places(body).map((place) => energy([...place, height]))) : energy,
  );
  const stiffness = (27 * strongest) / N_PER_M_PER_EV_PER_A2 / height ** 2;
  return {
    surface: body,
    contact: adhesion(body, { energy, distance: height, name: "substrate" }),
    height,
    liftOff: (bending / stiffness) ** 0.25,
  };
}

/** The size of an element that resolves the lifting, over `liftOff`, and the size from which there is a warning. */
const [FINE, COARSE] = [1.8, 2.4];

/** How many elements a side gets if the user does not say. */
export const usualCount = ({ liftOff }: Sticking, length: number, most: number): number =>
  Math.max(8, Math.min(most, Math.ceil(length / (FINE * liftOff))));

export function meshWarnings({ liftOff }: Sticking, size: number): string[] {
  if (size <= COARSE * liftOff || liftOff === 0) return [];
  const [found, wanted] = [size, FINE * liftOff].map((value) => Number(value.toPrecision(2)));
  return [
    `Elements of ${found} Å may pin the line where the sheet lifts off, which takes ${wanted} Å to resolve. Check the result with more elements.`,
  ];
}

/** The highest point under a rectangle of the sheet. A scan may have a far higher one elsewhere. */
export function topUnder(surface: HeightMap, [x, y]: readonly number[], [length, width]: readonly number[]): number {
  if (surface.period) return surface.top;
  const highestAt = (along: number): number =>
    Math.max(...linspace(y, y + width, 200).map((across) => surface.heightAt(along, across)));
  return Math.max(...linspace(x, x + length, 200).map(highestAt));
}
