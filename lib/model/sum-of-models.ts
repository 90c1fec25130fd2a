import { describeValue } from "../core/checks.ts";
import { addScaled } from "../numerics/arrays.ts";
import { defineModel, type Calculator, type Model, type Response } from "./model.ts";

function sumOf(responses: Response[]): Response {
  const total = (name: Exclude<keyof Response, "energy" | "weighted">): Float64Array | undefined => {
    if (responses.some((response) => !response[name])) return undefined;
    const sum = responses[0][name]!.slice();
    for (const response of responses.slice(1)) addScaled(sum, 1, response[name]!);
    return sum;
  };
  const energy = responses.reduce((sum, response) => sum + response.energy, 0);
  return {
    energy,
    forces: total("forces")!,
    strainDerivative: total("strainDerivative")!,
    siteEnergies: total("siteEnergies"),
    virials: total("virials"),
    weighted: responses.every(({ weighted }) => weighted)
      ? sumOf(responses.map(({ weighted, strainDerivative }) => ({ ...weighted!, strainDerivative })))
      : undefined,
  };
}

/**
 * The model whose energy is the sum of these.
 *
 * @example
 * sumOfModels(builtinPotential("zhou-2004"), planarWall({ point: [0, 0, 0], normal: [0, 0, 1] }));
 */
export function sumOfModels(...models: Model[]): Model {
  const stray = models.findIndex((model) => typeof model?.prepare !== "function");
  if (stray >= 0 || models.length === 0) {
    throw new TypeError(`sumOfModels: give models, as in sumOfModels(a, b), but got ${describeValue(models[stray])}.`);
  }
  return defineModel<Model>({
    name: models.map(({ name }) => name).join(" + "),
    recipe: { make: "sumOfModels", args: models },
    prepare(structure, plan): Calculator {
      const parts = models.map((model) => model.prepare(structure, plan));
      const warnings = new Set<string>();
      return {
        warnings,
        range: parts.some(({ range }) => range === undefined)
          ? undefined
          : Math.max(...parts.map(({ range }) => range!)),
        get revision() {
          return parts.reduce((sum, { revision = 0 }) => sum + revision, 0);
        },
        resolution: parts.find(({ resolution }) => resolution)?.resolution,
        compute(geometry, need) {
          const response = sumOf(parts.map((part) => part.compute(geometry, need)));
          for (const part of parts) {
            for (const warning of part.warnings) warnings.add(warning);
            part.warnings.clear();
          }
          return response;
        },
        forget: () => parts.forEach((part) => part.forget?.()),
        release: () => parts.forEach((part) => part.release?.()),
      };
    },
  });
}
