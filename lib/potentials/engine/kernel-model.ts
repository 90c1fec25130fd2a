import type { Recipe } from "../../core/recipe.ts";
import type { Model } from "../../model/model.ts";
import type { Structure } from "../../structure/structure.ts";
import { Engine, type Kernel } from "./engine.ts";

const MOST_KEPT_KERNELS = 8;

/** Throws unless a potential covers every atom. */
export function checkElements(name: string, covered: readonly string[], { species }: Structure): void {
  const atom = species.findIndex((symbol) => !covered.includes(symbol));
  if (atom < 0) return;
  throw new RangeError(
    `${name} has no ${species[atom]} (atom ${atom}); it covers ${covered.join(", ")}. Use a potential that has it.`,
  );
}

/**
 * The parts of a model that the engine runs.
 *
 * @param covered The elements that it has, or `undefined` if it treats all atoms alike.
 * @param kernelFor Gives the kernel for those of the elements that a structure has; they are its types, in this order.
 */
export function kernelModel(
  name: string,
  recipe: Recipe,
  covered: readonly string[] | undefined,
  kernelFor: (elements: readonly string[]) => Kernel,
): Model {
  const kernels = new Map<string, Kernel>();
  return {
    name,
    recipe,
    prepare(structure, plan = {}) {
      const { species } = structure;
      if (covered) checkElements(name, covered, structure);
      const elements = covered?.filter((element) => species.includes(element)) ?? ["*"];
      const key = elements.join(" ");
      if (!kernels.has(key)) {
        if (kernels.size === MOST_KEPT_KERNELS) kernels.clear();
        kernels.set(key, kernelFor(elements));
      }
      const types = new Int32Array(species.length);
      if (elements.length > 1)
        for (let atom = 0; atom < types.length; atom++) types[atom] = elements.indexOf(species[atom]);
      return new Engine(structure, kernels.get(key)!, types, plan);
    },
  };
}
