// The public names of this folder.
export { relax, type Relaxation, type RelaxOptions } from "./relax.ts";
