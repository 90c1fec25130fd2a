// The public names of this folder.
export { customModel, type CustomResponse } from "./custom-model.ts";
export { evaluate, type Evaluation, type Voigt } from "./evaluate.ts";
export type { Model } from "./model.ts";
export type { PairFunction, PairModel } from "./pair-model.ts";
export { externalField, planarWall, uniformField } from "./external-fields.ts";
export { sumOfModels } from "./sum-of-models.ts";
