// What a chain and a crystal give to the solvers. Everything is in hartree and bohr.
import { describeValue } from "../../core/checks.ts";
import type { ScalarField } from "../../fields/scalar-field.ts";
import type { Progress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import type { Structure } from "../../structure/structure.ts";
import type { Interpolation } from "./interpolation.ts";

/** A nearly periodic structure that is split into cells, from `reconstruction.chain` or `reconstruction.crystal`. */
export interface System {
  readonly name: string;
  /** How many cells there are along each axis. The cell [i, j, k] has the number (i · cells[1] + j) · cells[2] + k. */
  readonly cells: readonly number[];
  readonly nodesPerCell: number;
  /** The cells at a defect or a surface. They are always solved, and are never sources. */
  readonly irregularCells: readonly number[];
  readonly warnings: string[];
}

/** The electrons of one geometry. */
export interface State {
  readonly energy: number;
  /** That of the nuclei, where it is finite. */
  readonly repulsion?: number;
  readonly chemicalPotential: number;
  readonly forces: Float64Array;
  /** At the nodes that the energy was summed over. */
  readonly density: Float64Array;
  readonly cellCharges: Float64Array;
  /** The mean density across the axis with the most cells. */
  readonly profile: { x: Float64Array; density: Float64Array };
  readonly field?: ScalarField;
  readonly warnings: readonly string[];
}

/** One reference cell in the field of all else. */
export interface Embedding {
  readonly points: Float64Array;
  readonly weights: Float64Array;
  readonly potential: Float64Array;
  /** The library's solver, at the cell's present number of electrons. */
  solve(): { roots: Float64Array; chemicalPotential: number };
}

/**
 * The energy of one geometry, by the reference cells alone. An unknown, a "root", is the square root of the electrons at a node.
 * Their length does not matter: they are scaled to hold all electrons.
 */
export interface Reduced {
  /** About the curvature of the energy in the roots. */
  readonly stiffness: number;
  /** Whether moving charge between cells is so much stiffer than the rest that the preconditioner must treat it. */
  readonly hasStiffCharges: boolean;
  guess(): Float64Array;
  /** Infinity where the interpolated density is negative. */
  energy(roots: Float64Array, gradient: Float64Array): number;
  /**
   * Writes the Euler equation 2 (δE/δρ − μ) · root at the reference nodes, for roots that hold all electrons. Gives the μ that it
   * took, which is a mean; NaN where the interpolated density is negative.
   */
  residual(roots: Float64Array, residual: Float64Array): number;
  /** Scales the roots so that they hold all electrons. */
  normalize(roots: Float64Array): void;
  /** Applies about the inverse Hessian of one cell, the reference cell `slot`, to a change that keeps its charge. */
  precondition(vector: Float64Array, roots: Float64Array, slot: number): void;
  embed(roots: Float64Array): Embedding[];
  state(roots: Float64Array): State;
  /** At the optimum: what the nuclei feel because the mesh, and the interpolated density with it, follows them (Pulay's force). */
  meshForces?(roots: Float64Array): Float64Array;
  /** Runs `work` with the threads that the energy may use. */
  within<T>(work: () => T): T;
}

export interface Nuclei {
  /** Three numbers a nucleus. */
  readonly positions: Float64Array;
  readonly undeformed: Float64Array;
  readonly fixed: readonly boolean[];
  /** About the distance between neighbors. */
  readonly spacing: number;
  /** For each cell, its nucleus on each site of the regular cell, or −1. */
  readonly onSites: readonly Int32Array[];
}

export interface Engine {
  readonly isPeriodic: boolean;
  /** How many cells around an irregular one are solved by default. */
  readonly buffer: number;
  /** The default excess energy of a nucleus. */
  readonly tolerance: number;
  readonly forceTolerance: number;
  /** The size of a bohr and of a hartree in the units of the results, and their names. */
  readonly units: { length: number; energy: number; lengthName: string; energyName: string };
  readonly nuclei: Nuclei;
  /** @param keepsCharge Whether J ρ is interpolated, and not ρ. */
  reduce(interpolation: Interpolation, positions: Float64Array, keepsCharge: boolean): Reduced;
  /** The direct solver, if it is not the optimization with every cell. */
  direct?(progress: Progress, maxIterations?: number): { state: State; iterations: number; evaluations: number };
  structureAt?(positions: Float64Array): Structure;
}

const engines = new WeakMap<object, Engine>();

export function defineSystem(data: Omit<System, "warnings">, engine: Engine): System {
  const system = asResult({ ...data, warnings: [] }, () => ({
    title: `${data.name}, in cells`,
    facts: [
      { label: "cells", value: data.cells.join(" × ") },
      { label: "nodes a cell", value: data.nodesPerCell },
      { label: "cells at defects or surfaces", value: data.irregularCells.length },
    ],
  }));
  engines.set(system, engine);
  return system;
}

export function engineOf(caller: string, system: System): Engine {
  const engine = engines.get(system);
  if (engine) return engine;
  throw new TypeError(
    `${caller}: the first argument must come from reconstruction.crystal or reconstruction.chain, but got ${describeValue(system)}.`,
  );
}
