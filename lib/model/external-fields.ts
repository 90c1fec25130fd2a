// Energies of single atoms in a field that stands still in space. Add one to a potential with `sumOfModels`. They add
// nothing to the stress, which is that of the forces between atoms.
import { checkFinite, checkNumbers, checkPositive, checkVector, describeValue } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import type { Recipe } from "../core/recipe.ts";
import type { Vector3 } from "../numerics/matrix3.ts";
import { vec } from "../numerics/vectors.ts";
import type { Structure } from "../structure/structure.ts";
import { defineModel, type Model } from "./model.ts";

/** Gives the energy of the atom whose coordinates start at `at`, and writes its force. */
type Field = (positions: Float64Array, at: number, forces: Float64Array) => number;

const DIFFERENCE_STEP = 1e-5;

export function fieldModel(name: string, recipe: Recipe, fieldFor: (structure: Structure) => Field): Model {
  return defineModel<Model>({
    name,
    recipe,
    prepare(structure) {
      const field = fieldFor(structure);
      const [forces, siteEnergies] = [new Float64Array(3 * structure.atomCount), new Float64Array(structure.atomCount)];
      return {
        warnings: new Set(),
        range: 0,
        compute({ positions }, need) {
          let energy = 0;
          for (let atom = 0; atom < siteEnergies.length; atom++)
            energy += siteEnergies[atom] = field(positions, 3 * atom, forces);
          const details = need === "atoms" && {
            siteEnergies: siteEnergies.slice(),
            virials: new Float64Array(2 * forces.length),
          };
          return { energy, forces, strainDerivative: new Float64Array(6), ...details };
        },
      };
    },
  });
}

/**
 * A constant force on each atom, with the energy −F · r.
 *
 * @param options.force In eV/Å.
 * @param options.times A per-atom column of numbers that multiplies it, such as charges in an electric field.
 *
 * @example
 * evaluate(nanocluster(bulk("Al"), { radius: 5 }), uniformField({ force: [0, 0, -0.01] })).forces;
 */
export function uniformField(options: { force: ArrayLike<number>; times?: string }): Model {
  checkOptions("uniformField", options, ["force", "times"]);
  const [force, { times }] = [checkVector("uniformField", "force", options.force), options];
  return fieldModel("a uniform field", { make: "uniformField", args: [{ force, times }] }, (structure) => {
    const factors =
      times === undefined ? undefined : checkNumbers("uniformField", `the column ${times}`, structure.column(times));
    return (positions, at, forces) => {
      let energy = 0;
      for (let k = 0; k < 3; k++) energy -= positions[at + k] * (forces[at + k] = force[k] * (factors?.[at / 3] ?? 1));
      return energy;
    };
  });
}

/**
 * A wall that pushes atoms back to the side to which `normal` points. An atom at the depth d behind it has ½ k d².
 *
 * @param options.point Any point of the wall, in Å.
 * @param options.stiffness k, in eV/Å². Default 10.
 *
 * @example
 * evaluate(nanocluster(bulk("Al"), { radius: 5 }), planarWall({ point: [0, 0, 0], normal: [0, 0, 1], stiffness: 10 })).energy;
 */
export function planarWall(options: {
  point: ArrayLike<number>;
  normal: ArrayLike<number>;
  stiffness?: number;
}): Model {
  checkOptions("planarWall", options, ["point", "normal", "stiffness"]);
  const [point, given] = [
    checkVector("planarWall", "point", options.point),
    checkVector("planarWall", "normal", options.normal),
  ];
  const normal = vec.scale(given, 1 / checkPositive("planarWall", "the length of normal", vec.norm(given)));
  const stiffness = checkPositive("planarWall", "stiffness", options.stiffness ?? 10);
  const height = vec.dot(point, normal);
  return fieldModel(
    "a wall",
    { make: "planarWall", args: [{ point, normal, stiffness }] },
    () => (positions, at, forces) => {
      const depth = Math.max(
        0,
        height - normal[0] * positions[at] - normal[1] * positions[at + 1] - normal[2] * positions[at + 2],
      );
      for (let k = 0; k < 3; k++) forces[at + k] = stiffness * depth * normal[k];
      return (stiffness * depth * depth) / 2;
    },
  );
}

/**
 * Any field, from the energy in eV of one atom at a position in Å. Its force comes from central differences. Positions
 * are not wrapped into the cell.
 *
 * @example
 * const indenter = externalField((position) => 10 * Math.max(0, 8 - vec.distance(position, [0, 0, 30])) ** 3);
 */
export function externalField(energy: (position: Vector3, atom: { index: number; species: string }) => number): Model {
  if (typeof energy !== "function")
    throw new TypeError(`externalField: expected a function of a position, but got ${describeValue(energy)}.`);
  return fieldModel(
    "an external field",
    { make: "externalField", args: [energy] },
    ({ species }) =>
      (positions, at, forces) => {
        const atom = { index: at / 3, species: species[at / 3] };
        const shifted = (axis: number, step: number): number => {
          const position: [number, number, number] = [positions[at], positions[at + 1], positions[at + 2]];
          position[axis] += step;
          const value = energy(position, atom);
          return Number.isFinite(value)
            ? value
            : checkFinite("externalField", `the energy of atom ${atom.index}`, value);
        };
        for (let k = 0; k < 3; k++)
          forces[at + k] = (shifted(k, -DIFFERENCE_STEP) - shifted(k, DIFFERENCE_STEP)) / (2 * DIFFERENCE_STEP);
        return shifted(0, 0);
      },
  );
}
