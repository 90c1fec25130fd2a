// The public names of this folder.
export { builtinPotential, builtinPotentials } from "./builtin.ts";
export { embeddedAtom, type EmbeddedAtomTables } from "./embedded-atom.ts";
export { lennardJones, type LennardJonesParameters } from "./lennard-jones.ts";
export { readPotential, type ReadPotentialOptions } from "./read-potential.ts";
