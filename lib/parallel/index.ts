// The public names of this folder.
export { sweep, type SweepOptions } from "./sweep.ts";
