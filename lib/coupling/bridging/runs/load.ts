import type { Definition } from "../model/definition.ts";
import type { Layout } from "../model/layout.ts";
import type { Motion } from "../motion/motion.ts";
import { edgeForce, type EdgeForce } from "./edge-force.ts";
import { indenter, type Indenter } from "./indenter.ts";
import { straining, type Straining } from "./straining.ts";

/** What is done to the sheet, as plain data. */
export type Loading = { readonly experiment: "equilibration" } | Straining | EdgeForce | Indenter;

/** A loading at work. Its `time` counts from the end of the equilibration, and is negative before. */
export interface Load {
  /** Is called once, at the time zero. */
  begin?(motion: Motion, timestep: number): void;
  addForces?(time: number, displacements: Float64Array, weighted: Float64Array, plain: Float64Array): void;
  /** Its columns of the table, after a step. */
  measure(time: number, motion: Motion): Record<string, number>;
}

export function loadOf(loading: Loading, definition: Definition, layout: Layout): Load {
  if (loading.experiment === "equilibration") return { measure: () => ({}) };
  if (loading.experiment === "bending") return edgeForce(loading, definition, layout);
  return loading.experiment === "indentation"
    ? indenter(loading, definition, layout)
    : straining(loading, definition, layout);
}
