// The public names of this folder.
export { bindingCurve, type BindingCurve } from "./binding/binding-curve.ts";
export { clusterEquationOfState, type ClusterEosOptions } from "./binding/cluster-eos.ts";
export { fitClusterSizes, type SizeFit, type SizeFitOptions } from "./binding/size-fit.ts";
export { elasticConstants, type ElasticConstantsOptions } from "./elastic/elastic-constants.ts";
export { elasticTensor, type ElasticTensor } from "./elastic/elastic-tensor.ts";
export { equationOfState, type EquationOfState, type EquationOfStateOptions } from "./eos/equation-of-state.ts";
export { fitEos, type FitEosOptions } from "./eos/fit-eos.ts";
export type { EosFit } from "./eos/fit.ts";
export type { EosForm } from "./eos/forms.ts";
export { normalModes, type NormalModes } from "./vibrations/normal-modes.ts";
export { phononBands, type PhononBands } from "./vibrations/phonon-bands.ts";
