// The public names of this folder.
export { bulk, type BulkOptions, type LatticeName } from "./bulk.ts";
export { neighborList, type NeighborList } from "./neighbor-list.ts";
export type { StructureParts } from "./structure-data.ts";
export { createStructure, type Structure } from "./structure.ts";
export { centrosymmetry, commonNeighborAnalysis } from "./local-order.ts";
export { viewAtoms } from "./view-atoms.ts";
