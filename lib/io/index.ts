// The public names of this folder.
export { readStructure, readTrajectory, writeStructure, type ReadStructureOptions } from "./registry.ts";
