// The public names of this folder.
export { crackProbabilities, type CrackFates, type CrackProbabilities } from "./crack/crack-probabilities.ts";
export { crackTrapping, type CrackOptions, type CrackTrapping } from "./crack/crack-trapping.ts";
export { gammaLaw, logNormalLaw, normalLaw, uniformLaw } from "./laws/common-laws.ts";
export { fitTau, type TauFit } from "./laws/fit-tau.ts";
export { kolmogorovSmirnov } from "./laws/kolmogorov-smirnov.ts";
export type { Law } from "./laws/law.ts";
export { lennardJonesLaws, sampleLennardJones, type LennardJonesLaws } from "./laws/lennard-jones-laws.ts";
export { sampleParameters, type ParameterLaws } from "./sampling/sample-parameters.ts";
export { scatterMatrix } from "./sampling/scatter-matrix.ts";
export { sensitivityIndices, type Sensitivity } from "./sampling/sensitivity-indices.ts";
export { summarizeSamples, type SampleSummary } from "./sampling/summarize-samples.ts";
export { triangularLattice, type TriangularLattice } from "./triangular-lattice.ts";
