import { checkFinite, describeValue } from "../../core/checks.ts";
import type { Recipe } from "../../core/recipe.ts";
import { asResult } from "../../present/result.ts";
import { checkStructure, type Structure } from "../../structure/structure.ts";
import type { States } from "../states/states.ts";

/** @internal */
export interface Solution extends States {
  readonly energies: Float64Array;
  /** The share of each atom's orbitals in a state. */
  projections?(band: number): Float64Array;
}

/** A Hamiltonian for the electrons of one structure, without spin. `computeBands` solves it. */
export interface BandModel {
  readonly name: string;
  readonly structure: Structure;
  /** In the cell. */
  readonly electronCount: number;
  /** The names of a tight-binding model's orbitals. */
  readonly orbitals?: readonly string[];
  /** How many bands are computed unless told otherwise. */
  readonly bandCount: number;
  readonly recipe: Recipe;
  readonly warnings: string[];
  /** @internal The basis is that of the point `around`, so that energies near it are smooth. */
  solve(k: ArrayLike<number>, around?: ArrayLike<number>): Solution;
}

/** The work grows with the cube of the matrix's size. */
export const MOST_BASIS = 3000;

export function checkBandModel(caller: string, model: unknown): asserts model is BandModel {
  if (typeof (model as BandModel | undefined)?.solve !== "function")
    throw new TypeError(
      `${caller}: expected empiricalPseudopotential(…) or tightBinding(…), but got ${describeValue(model)}.`,
    );
}

export function checkPeriodic(caller: string, structure: Structure): Float64Array {
  checkStructure(caller, structure);
  if (structure.data.cell) return structure.data.cell;
  throw new RangeError(`${caller}: ${structure.formula} has no cell. Give it one by withVacuum(10).`);
}

/** The entry of an element in an option that is given by element. */
export function entryOf<T>(caller: string, name: string, entries: Readonly<Record<string, T>>, symbol: string): T {
  if (typeof entries === "object" && entries !== null && Object.hasOwn(entries, symbol)) return entries[symbol];
  throw new RangeError(`${caller}: ${name} has no entry for ${symbol}. Give { ${name}: { ${symbol}: … } }.`);
}

/** The electrons of the cell, from those of each element, less the structure's charge. */
export function electronsOf(
  caller: string,
  { species, charge }: Structure,
  valence: Readonly<Record<string, number>>,
): number {
  const count = species.reduce(
    (sum, symbol) => sum + checkFinite(caller, `the valence of ${symbol}`, entryOf(caller, "valence", valence, symbol)),
    -charge,
  );
  if (count > 0) return count;
  throw new RangeError(`${caller}: valence must give the cell some electrons, but gives ${count}.`);
}

export const shownModel = (model: BandModel): BandModel =>
  asResult(model, () => ({
    title: `${model.structure.formula} by ${model.name}`,
    facts: [
      { label: "electrons", value: model.electronCount },
      { label: "bands", value: model.bandCount },
    ],
  }));
