// The public names of this folder.
export { bindingCurve, type BindingCurve } from "./binding/binding-curve.ts";
export { clusterEquationOfState, type ClusterEosOptions } from "./binding/cluster-eos.ts";
export { fitClusterSizes, type SizeFit, type SizeFitOptions } from "./binding/size-fit.ts";
export { elasticConstants, type ElasticConstantsOptions } from "./elastic/elastic-constants.ts";
export type { ElasticConstants } from "./elastic/analysis.ts";
export { elasticTensor } from "./elastic/elastic-tensor.ts";
export { fitElasticConstants, type FitElasticOptions } from "./elastic/fit-elastic-constants.ts";
export type { ElasticTensor } from "./elastic/tensor.ts";
export { fitStrainCurve, type StrainCurve } from "./strain/strain-curve.ts";
export { equationOfState, type EquationOfState, type EquationOfStateOptions } from "./eos/equation-of-state.ts";
export { fitEos, type FitEosOptions } from "./eos/fit-eos.ts";
export type { EosFit } from "./eos/fit.ts";
export type { EosForm } from "./eos/forms.ts";
export { transitionPressure, type PhaseTransition } from "./eos/transition-pressure.ts";
export { fitSheet, type SheetFit } from "./sheet/fit-sheet.ts";
export { sheetElasticity, type SheetElasticityOptions } from "./sheet/sheet-elasticity.ts";
export { sheetLaw, type SheetLaw } from "./sheet/sheet-law.ts";
export type { SheetElasticity } from "./sheet/sheet-plan.ts";
export type { UniaxialStress } from "./sheet/uniaxial-stress.ts";
export { readEosRuns, writeEosRuns } from "./runs/eos-runs.ts";
export { readElasticRuns, readSheetRuns, writeElasticRuns, writeSheetRuns } from "./runs/strain-runs.ts";
export {
  thermalExpansion,
  type ThermalExpansion,
  type ThermalExpansionOptions,
} from "./vibrations/thermal-expansion.ts";
export { normalModes, type NormalModes } from "./vibrations/normal-modes.ts";
export { phononBands, type PhononBands } from "./vibrations/phonon-bands.ts";
