// What every discretization takes and gives. Everything is in hartree and bohr.
import type { Need } from "../model/model.ts";
import type { Progress } from "../present/progress.ts";
import type { Geometry } from "../structure/find-pairs.ts";
import type { Structure } from "../structure/structure.ts";
import type { Ion } from "./ions/ion.ts";
import type { Functional } from "./terms/term.ts";

export const DISCRETIZATIONS = ["spectral-elements", "fourier", "tetrahedra", "radial"] as const;
export type Discretization = (typeof DISCRETIZATIONS)[number];

/** In eV an atom. */
export const DEFAULT_ACCURACY = 1e-3;

/** The atoms and the functional, whatever the geometry. */
export interface Problem {
  readonly structure: Structure;
  /** One for each atom. */
  readonly ions: readonly Ion[];
  readonly electronCount: number;
  readonly functional: Functional;
  /** In eV an atom. */
  readonly accuracy: number;
  readonly maxIterations: number | undefined;
}

export interface Iteration {
  energy: number;
  /** The estimate of how far the energy lies above its minimum. */
  excess: number;
  /** Of a staggered solver: its name, the steps within this pass, its penalty, and ∫ρ − N. */
  solver?: string;
  innerSteps?: number;
  penalty?: number;
  chargeError?: number;
}

export interface Solution {
  readonly energy: number;
  readonly parts: ReadonlyMap<string, number>;
  readonly chemicalPotential: number;
  readonly history: readonly Iteration[];
  readonly evaluations: number;
  readonly grid: { discretization: Discretization; shape: number[]; mirrors: number };
  /** Whether much of the space has hardly any electrons. */
  readonly hasVacuum: boolean;
  /** Whether the mesh was made anew for this geometry, and did not follow from the last. */
  readonly isRemade?: boolean;
  /** The repulsion of the electrons and that of the ions. A slab or a wire has no such parts. */
  coulombParts(): { hartree: number; ionIon: number } | undefined;
  /** The forces, and with `needsStress`, ∂E/∂ε as a 3 × 3 matrix. */
  derivatives(needsStress: boolean): { forces: Float64Array; strainDerivative: Float64Array };
  densityAt(point: ArrayLike<number>): number;
  /** The energy of an electron in the field of the ions and the other electrons. */
  potentialAt(point: ArrayLike<number>): number;
  /** The lines along which the faces of the elements cut the plane where the coordinate `normal` is `height`: six numbers each. */
  meshLines(normal: number, height: number): number[];
  /** On tetrahedra: the lowest curvature of the energy, and whether √ρ has one sign. */
  testMinimum?(): { lowestEigenvalue: number; hasOneSign: boolean };
  /** On tetrahedra: the energy of the atoms, each alone on this mesh. */
  separatedEnergy?(): number;
}

/** Finds the ground state at each geometry, starting from the last one where it can. */
export type Method = (geometry: Geometry, need: Need, progress: Progress) => Solution;
