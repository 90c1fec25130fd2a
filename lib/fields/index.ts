// The public names of this folder.
export type { Isosurface, ScalarField, SliceOptions } from "./scalar-field.ts";
export { gridDifference, gridSum, spinGrid } from "./combine-grids.ts";
export { createGrid, type Grid, type GridData, type GridParts } from "./grid.ts";
export { planarAverage, type PlanarAverage, type PlanarAverageOptions } from "./planar-average.ts";
export { readGrid, type ReadGridOptions } from "./read-grid.ts";
export { workFunction, type WorkFunction, type WorkFunctionOptions } from "./work-function.ts";
