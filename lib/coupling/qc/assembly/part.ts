import type { Blocks } from "./blocks.ts";

/** Some terms of a rule, as a function of three displacements a node. */
export interface Part {
  /** Adds the gradient to `gradient`, and returns the energy. */
  addGradient(u: Float64Array, gradient: Float64Array): number;
  /** Adds the derivative of that gradient. */
  addStiffness(u: Float64Array, blocks: Blocks): void;
}
