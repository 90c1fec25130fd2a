// The public names of density reconstruction: `reconstruction.` in a cell, and "unitcell/reconstruction" in a script.
export { chain, type ChainOptions } from "./chain/chain.ts";
export { crystal, type CrystalOptions } from "./crystal/crystal.ts";
export type { ReferenceOptions } from "./interpolation.ts";
export { compare, type Comparison } from "./solve/compare.ts";
export type { CellProblem, CellSolution } from "./solve/external.ts";
export { relax, type Relaxation, type RelaxOptions } from "./solve/relax.ts";
export { solve, type Solution, type SolveOptions } from "./solve/solve.ts";
export type { System } from "./system.ts";
