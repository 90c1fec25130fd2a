// The public names of this folder.
export { incarTemplate, readIncar, type Incar } from "./incar.ts";
export { checkVaspInputs, writeVaspInputs, type VaspInputs, type VaspInputsOptions } from "./input-folder.ts";
export { readPotcar, writePotcar, type Potcar, type PotcarOptions } from "./potcar.ts";
export { writeKpoints, type WriteKpointsOptions } from "./write-kpoints.ts";
