import { inspect } from "node:util";
import { describeValue } from "../core/checks.ts";
import type { Recipe } from "../core/recipe.ts";
import type { Geometry } from "../structure/find-pairs.ts";
import { checkOrdered } from "../structure/occupancy.ts";
import type { Structure } from "../structure/structure.ts";
import type { CentralForces } from "./central-forces.ts";
import type { SiteModel } from "./site-model.ts";

/** What a model says about one geometry. The arrays may be overwritten by the calculator's next call. */
export interface Response {
  /** In eV. */
  readonly energy: number;
  /** Three numbers an atom, in eV/Å. */
  readonly forces: Float64Array;
  /** ∂E/∂ε in eV, in Voigt order: the stress times the volume. Valid only if it was asked for. */
  readonly strainDerivative: Float64Array;
  /** Each atom's share of the energy, and six numbers an atom for that of ∂E/∂ε. Only if asked for, and if the model has them. */
  readonly siteEnergies?: Float64Array;
  readonly virials?: Float64Array;
  /** Only if the plan has `weights`, and if the model knows the derivative of its energy by each pair's vector. */
  readonly weighted?: { readonly energy: number; readonly forces: Float64Array };
}

/** How much of a response is needed; each level includes those before it. */
export type Need = "energy" | "forces" | "stress" | "atoms";

/**
 * A model at work on one set of atoms. It keeps what makes the next, nearby geometry cheap (a neighbor list, a
 * density), and keeps its discretization, so that the energy is a smooth function of the geometry.
 */
export interface Calculator {
  compute(geometry: Geometry, need: Need): Response;
  /** Doubts about the results so far. */
  readonly warnings: Set<string>;
  /** The distance in Å beyond which moving one atom does not change the force on another, if there is one. */
  readonly range?: number;
  /** Rises when the discretization is made anew. The energy then jumps, by its error. */
  readonly revision?: number;
  /** Drops what was kept from earlier geometries, so that the next response does not depend on them even in its rounding. */
  forget?(): void;
  /** Ends the threads that `Plan.threads` started. */
  release?(): void;
  /** The energy in eV of the free atoms, each on the discretization of the latest geometry, where that cancels errors. */
  separatedEnergy?(): number | undefined;
  /** For a model that iterates: the least force (eV/Å), stress (GPa) and relative energy change that it resolves. */
  readonly resolution?: { readonly force: number; readonly stress: number; readonly energy: number };
}

/** What the caller of a calculator is going to do. */
export interface Plan {
  /** The cell will change its shape, not just its size. */
  readonly shear?: boolean;
  /** The atoms will move, so energies at different positions must compare closely. */
  readonly motion?: boolean;
  /** The structure will only be scaled about the origin, and only its energy is needed, so a grid may be scaled with it. */
  readonly scaling?: boolean;
  /** How many threads may work. A caller that asks for several must call `release` at the end. */
  readonly threads?: number;
  /**
   * A weight for each atom. The response then also has the weighted sum of the atoms' energies, and the forces in which each
   * pair counts with the mean weight of its two atoms.
   */
  readonly weights?: Float64Array;
}

/** Anything that gives a structure's energy, forces and stress: a potential, orbital-free DFT, or `customModel`. */
export interface Model {
  /** A short description, for titles and messages. */
  readonly name: string;
  /** The call that builds this model again, as `sweep` does on its workers. */
  readonly recipe: Recipe;
  /** @internal Throws if the model cannot treat these atoms. */
  prepare(structure: Structure, plan?: Plan): Calculator;
  /** @internal For a pair or embedded-atom model: its functions among atoms of one element. */
  centralForces?(element: string): CentralForces;
  /** @internal For a potential of Tersoff's or Stillinger and Weber's form. */
  readonly sites?: SiteModel;
}

/** Freezes a model, has it print as its name, and has it refuse sites that are partly occupied. */
export function defineModel<T extends Model>(model: T): T {
  const prepare = model.prepare.bind(model);
  model.prepare = (structure, plan) => (checkOrdered(model.name, structure), prepare(structure, plan));
  return Object.freeze(Object.defineProperty(model, inspect.custom, { value: () => `Model: ${model.name}` }));
}

export function checkModel(caller: string, value: unknown): asserts value is Model {
  if (typeof (value as Model | undefined)?.prepare === "function") return;
  const remedy =
    typeof value === "function"
      ? "Call it with its parameters, or wrap your own function in customModel"
      : "Make one with readPotential, builtinPotential, lennardJones or ofdft";
  throw new TypeError(`${caller}: the second argument must be a Model, but got ${describeValue(value)}. ${remedy}.`);
}
