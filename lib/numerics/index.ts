// The public names of this folder.
export type { Matrix3, Vector3 } from "./matrix3.ts";
export { linspace, vec } from "./vectors.ts";
