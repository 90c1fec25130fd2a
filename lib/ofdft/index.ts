// The public names of this folder.
export type { ElectronDensity, SliceOptions } from "./density.ts";
export { groundState, type GroundState } from "./ground-state.ts";
export { ofdft, type OfdftModel, type OfdftOptions } from "./ofdft.ts";
