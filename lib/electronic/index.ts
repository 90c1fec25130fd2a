// The public names of this folder.
export { bandSurface, type BandSurface, type BandSurfaceOptions } from "./band-surface.ts";
export type { Bands, BandsData } from "./bands.ts";
export { computeBands, type ComputeBandsOptions } from "./compute-bands.ts";
export { dBandCenter, type DBandCenter, type DBandOptions } from "./d-band-center.ts";
export { densityOfStates, projectedDos, readDos, type DensityOfStates } from "./density-of-states.ts";
export { effectiveMassMap, type EffectiveMassMap, type EffectiveMassMapOptions } from "./effective-mass-map.ts";
export { effectiveMass, type EffectiveMass, type EffectiveMassOptions } from "./effective-mass.ts";
export { fermiSurface, type FermiSurface, type FermiSurfaceOptions } from "./fermi-surface.ts";
export { fermiVelocities } from "./fermi-velocities.ts";
export type { BandModel } from "./models/band-model.ts";
export { empiricalPseudopotential, type EmpiricalPseudopotentialOptions } from "./models/empirical-pseudopotential.ts";
export type { Hopping, HoppingBond } from "./models/hoppings.ts";
export { tightBinding, type TightBindingOptions } from "./models/tight-binding.ts";
export { dielectricFunction, readDielectricFunction, type DielectricFunction } from "./optics/dielectric-function.ts";
export { kramersKronig } from "./optics/kramers-kronig.ts";
export { opticalSpectra, sheetOptics, type OpticalSpectra } from "./optics/optical-spectra.ts";
export {
  jointDensityOfStates,
  transitionDipoles,
  type JointDensityOfStates,
  type TransitionDipoles,
} from "./optics/transitions.ts";
export { projectedBands, type ProjectedBands } from "./projected-bands.ts";
export type { OrbitalGroup, OrbitalGroups } from "./projection-groups.ts";
export { readBands, type ReadBandsOptions } from "./read-bands.ts";
export {
  bandDensity,
  planeWaves,
  waveFunction,
  type PlaneWaves,
  type WaveFunctionOptions,
} from "./states/real-space.ts";
export { unfoldBands, unfoldingKpoints, type UnfoldedBands, type UnfoldOptions } from "./unfold-bands.ts";
