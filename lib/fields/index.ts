// The public names of this folder.
export type { Isosurface, ScalarField, SliceOptions } from "./scalar-field.ts";
