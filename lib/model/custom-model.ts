import { checkFinite, checkNumbers, checkText, describeValue } from "../core/checks.ts";
import { GPA_PER_EV_PER_A3 } from "../core/constants.ts";
import { checkOptions } from "../core/options.ts";
import { deformationOfEngineeringStrain } from "../numerics/matrix3.ts";
import { flattenRows } from "../structure/structure-data.ts";
import type { Structure } from "../structure/structure.ts";
import { defineModel, type Model, type Need, type Response } from "./model.ts";

/** What the function of a `customModel` returns. */
export interface CustomResponse {
  /** In eV. */
  energy: number;
  /** A row an atom, in eV/Å. */
  forces?: ArrayLike<ArrayLike<number>>;
  /** In GPa, tension positive, in the order xx yy zz yz xz xy. */
  stress?: ArrayLike<number>;
}

/** In Å for positions, and as a strain for the cell. */
const DIFFERENCE_STEP = 1e-5;

/**
 * A model from your own function of a structure. It returns the energy in eV, or `{ energy, forces?, stress? }`.
 * Forces and stress that it leaves out come from central differences, at six calls an atom and twelve for the stress.
 *
 * @example
 * const spring = customModel((s) => 5 * (vec.distance(s.positions[0], s.positions[1]) - 2) ** 2);
 */
export function customModel(
  compute: (structure: Structure) => number | CustomResponse,
  options: { name?: string } = {},
): Model {
  if (typeof compute !== "function") {
    throw new TypeError(`customModel: expected a function of a structure, but got ${describeValue(compute)}.`);
  }
  checkOptions("customModel", options, ["name"]);
  const name = checkText("customModel", "name", options.name ?? "a custom model");

  function call(structure: Structure): CustomResponse {
    const answer = compute(structure);
    const response = typeof answer === "object" && answer !== null ? answer : { energy: answer };
    checkFinite("customModel", "the energy that the function returns", response.energy);
    return response;
  }

  const derivatives = (count: number, changed: (k: number, step: number) => Structure): Float64Array =>
    new Float64Array(count).map(
      (_, k) =>
        (call(changed(k, DIFFERENCE_STEP)).energy - call(changed(k, -DIFFERENCE_STEP)).energy) / (2 * DIFFERENCE_STEP),
    );

  function respond(structure: Structure, need: Need): Response {
    const { energy, forces, stress } = call(structure);
    const { positions } = structure.data;
    const response = {
      energy,
      forces: new Float64Array(positions.length) as Float64Array,
      strainDerivative: new Float64Array(6) as Float64Array,
    };
    if (need === "energy") return response;
    response.forces = forces
      ? flattenRows("customModel", "the forces that the function returns", forces, structure.atomCount)
      : derivatives(positions.length, (k, step) =>
          structure.with({ positions: positions.with(k, positions[k] - step) }),
        );
    if (need === "forces") return response;
    response.strainDerivative = stress
      ? Float64Array.from(
          checkNumbers("customModel", "the stress that the function returns", stress, 6),
          (value) => (value * structure.volume) / GPA_PER_EV_PER_A3,
        )
      : derivatives(6, (k, step) =>
          structure.deform(deformationOfEngineeringStrain(new Float64Array(6).with(k, step))),
        );
    return response;
  }

  return defineModel<Model>({
    name,
    recipe: { make: "customModel", args: [compute, { name }] },
    prepare: (structure) => ({
      warnings: new Set(),
      compute: ({ positions, cell }, need) => respond(structure.with({ positions, cell }), need),
    }),
  });
}
