// The public names of this folder.
export * from "./vasp/inputs/index.ts";
export { readFrequencies, type Frequencies } from "./vasp/frequencies.ts";
export { readCalculation, type Calculation, type IonicStep } from "./calculation.ts";
export { readLammpsLog, type LammpsLog } from "./lammps/log.ts";
export { readStructure, readTrajectory, type ReadStructureOptions } from "./read-structure.ts";
export { readKpoints, type Kpoints } from "./vasp/kpoints.ts";
export { writeStructure, type WriteStructureOptions } from "./write-structure.ts";
