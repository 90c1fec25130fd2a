// The public names of the bridging domain: `bridging.` in a cell, and "unitcell/bridging" in a script.
export { compare, type Comparison } from "./compare.ts";
export type { Mode, Support } from "./model/definition.ts";
export { problem, type Patch, type Problem, type ProblemOptions } from "./problem.ts";
export { reflection, type Reflection, type ReflectionOptions } from "./reflection.ts";
export { bend, equilibrate, indent, resume, shear, stretch } from "./runs/experiments.ts";
export type {
  BendOptions,
  EquilibrateOptions,
  IndentOptions,
  ResumeOptions,
  StrainOptions,
} from "./runs/experiments.ts";
export type { Run } from "./runs/result.ts";
export type { RunOptions } from "./runs/settings.ts";
export { thermalLaw, type ThermalLawOptions } from "./thermal-law.ts";
