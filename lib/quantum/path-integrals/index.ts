// The namespace `quantum`.
export { pairAction, type PairAction, type PairActionOptions } from "../action/pair-action.ts";
export type { PathAverages, PathIntegral } from "./averages.ts";
export { elasticConstants, type QuantumElasticConstants, type QuantumElasticOptions } from "./elastic-constants.ts";
export { pathIntegral, type PathIntegralOptions } from "./path-integral.ts";
export { volumeScan, type VolumeScan, type VolumeScanOptions } from "./volume-scan.ts";
