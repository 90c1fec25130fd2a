// The public names of this folder.
export { relax, type Relaxation, type RelaxOptions } from "./relax.ts";
export { molecularDynamics, resumeDynamics } from "./dynamics/molecular-dynamics.ts";
export type { DynamicsFrame, DynamicsOptions } from "./dynamics/options.ts";
export type { Dynamics } from "./dynamics/run.ts";
export { nudgedElasticBand, type ElasticBand } from "./elastic-band.ts";
export { hessian, type Hessian } from "./hessian.ts";
export {
  meanSquareDisplacement,
  type DisplacementOptions,
  type MeanSquareDisplacement,
} from "./trajectory/mean-square-displacement.ts";
export type { MotionOptions } from "./trajectory/motion.ts";
export {
  radialDistribution,
  type RadialDistribution,
  type RadialDistributionOptions,
} from "./trajectory/radial-distribution.ts";
export {
  velocityAutocorrelation,
  vibrationalDos,
  type VelocityAutocorrelation,
  type VibrationalDos,
} from "./trajectory/velocity-correlation.ts";
