// The public names of this folder.
export { convergenceStudy, type ConvergenceStudy } from "./convergence-study.ts";
export { groundState, type ElectronDensity, type GroundState } from "./ground-state.ts";
export { customPseudopotential, type Pseudopotential, type PseudopotentialOptions } from "./ions/pseudopotential.ts";
export { readPseudopotential } from "./ions/read-pseudopotential.ts";
export { ofdft, type OfdftModel } from "./ofdft.ts";
export type { OfdftOptions } from "./options.ts";
export type { DensityTerm } from "./terms/user-term.ts";
