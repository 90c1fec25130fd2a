// The public names of this folder.
export type { Law } from "./law.ts";
export { lennardJonesLaws, sampleLennardJones, type LennardJonesLaws } from "./lennard-jones-laws.ts";
export { triangularLattice, type TriangularLattice } from "./triangular-lattice.ts";
export { crackTrapping, type CrackOptions, type CrackTrapping } from "./crack/crack-trapping.ts";
