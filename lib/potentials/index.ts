// The public names of this folder.
export { buckingham } from "./buckingham.ts";
export { builtinPotential, builtinPotentials } from "./builtin.ts";
export { embeddedAtom, type EmbeddedAtomTables } from "./embedded-atom.ts";
export { lennardJones, type LennardJonesParameters } from "./lennard-jones.ts";
export { morse } from "./morse.ts";
export { pairPotential } from "./pair-potential.ts";
export { readPotential, type ReadPotentialOptions } from "./read-potential.ts";
export { reboMos, type ReboMosParameters } from "./rebo-mos.ts";
export { stillingerWeber, type StillingerWeberParameters } from "./stillinger-weber.ts";
export { tersoff, type TersoffParameters } from "./tersoff.ts";
