// The public names of this folder.
export { relax, type Relaxation, type RelaxOptions } from "./relax.ts";
export { molecularDynamics, resumeDynamics } from "./dynamics/molecular-dynamics.ts";
export type { DynamicsFrame, DynamicsOptions } from "./dynamics/options.ts";
export type { Dynamics } from "./dynamics/run.ts";
export { nudgedElasticBand, type ElasticBand } from "./elastic-band.ts";
export { hessian, type Hessian } from "./hessian.ts";
