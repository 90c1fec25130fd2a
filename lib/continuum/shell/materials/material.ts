import { inspect } from "node:util";
import { checkFinite, checkPositive, checkText, describeValue } from "../../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import type { Recipe } from "../../../core/recipe.ts";
import { ExpressionGraph, type Differentiable, type Special } from "../../../numerics/expression.ts";
import { addFormula } from "../../../numerics/formula.ts";
import type { Sublayer } from "../../substrate/substrate.ts";
import { kirchhoffLove, SHELL_VARIABLES, shellVariables, STRAIN_COUNT } from "../element/kirchhoff-love.ts";
import type { Density, SurfacePoint } from "../element/surface-point.ts";

/** What a layer's atoms add to its law. */
export interface LayerOptions {
  /** In Å². With it, results have energies for each atom. */
  areaPerAtom?: number;
  /** C_bend in Å²: the layer's middle atoms have the strain ε + C_bend κ². Default 0. */
  bendingStrain?: number;
  /** The planes of atoms, which `shell.vanDerWaals` needs. */
  sublayers?: readonly Sublayer[];
}

export const LAYER_OPTIONS = ["areaPerAtom", "bendingStrain", "sublayers"] as const;

/** The elastic law of a shell. */
export interface Material extends Readonly<LayerOptions> {
  readonly name: string;
  /** The call that builds it again, as `sweep` does on its workers. */
  readonly recipe: Recipe;
  /** @internal */
  readonly law: Law;
}

export interface Law {
  readonly density: Density;
  /** The part of the density that does not come from bending. */
  membraneEnergy(point: SurfacePoint): number;
  /** Of a flat sheet in eV/Å², from C11, C22 and C12. */
  readonly membrane: Differentiable;
  /** W of `SHELL_VARIABLES` in eV/Å², if the law has that form. */
  readonly energy?: Differentiable;
  /** The least and the greatest Lagrangian strain for which it holds, if known. */
  readonly range?: readonly [number, number];
  /** Why it may not hold at the point where `density` was last called. */
  doubt?(): string | undefined;
}

export interface Formulas {
  /** The energy for each unloaded area in N/m, from the right Cauchy-Green tensor `C11`, `C22`, `C12` on the material's axes. */
  membrane: string;
  /**
   * The energy of bending in eV/Å². It may also use the second fundamental form `b11`, `b22`, `b12` in 1/Å, and `B11`, `B22`,
   * `B12` of the unloaded surface. Without it, the shell is a pure membrane.
   */
  bending?: string;
  /** The values of other names in the formulas. */
  parameters?: Readonly<Record<string, number>>;
}

interface LawSettings {
  specials?: Record<string, Special>;
  /** In eV/Å². A fitted law falls without bound far outside its data, so a state below this is not allowed. */
  floor?: number;
}

export function lawOfFormulas(
  caller: string,
  formulas: Formulas,
  { specials, floor = -Infinity }: LawSettings = {},
): Law {
  const graph = new ExpressionGraph();
  const termOf = (formula: string, inputs: readonly string[]): number =>
    addFormula(caller, graph, formula, { inputs, parameters: formulas.parameters, specials });
  const stretching = graph.times(
    termOf(formulas.membrane, SHELL_VARIABLES.slice(0, 3)),
    graph.number(1 / N_PER_M_PER_EV_PER_A2),
  );
  const energy = graph.compile(graph.plus(stretching, termOf(formulas.bending ?? "0", SHELL_VARIABLES)), STRAIN_COUNT);
  const [membrane, variables] = [graph.compile(stretching, 3), new Float64Array(SHELL_VARIABLES.length)];
  return {
    density: kirchhoffLove(energy, floor),
    membraneEnergy: (point) => membrane(shellVariables(point, variables)),
    membrane,
    energy,
  };
}

function checkSublayers(caller: string, given: unknown): Sublayer[] {
  if (!Array.isArray(given) || given.length === 0)
    throw new TypeError(
      `${caller}: sublayers must be a list of { element, offset, density }, but got ${describeValue(given)}.`,
    );
  return given.map((sublayer: Sublayer) => {
    checkOptions(`${caller}: a sublayer`, sublayer, ["element", "offset", "density"]);
    const density = checkPositive(caller, "a sublayer's density", sublayer.density);
    if (density > 2)
      throw new RangeError(`${caller}: a sublayer's density is ${density}, but must be in atoms/Å², not per nm².`);
    return {
      element: checkText(caller, "element", sublayer.element),
      offset: checkFinite(caller, "offset", sublayer.offset),
      density,
    };
  });
}

/** @param own Further fields of the material. */
export function defineMaterial<Own extends object = object>(
  name: string,
  recipe: Recipe,
  law: Law,
  layer: LayerOptions,
  own: Own = {} as Own,
): Material & Own {
  const caller = recipe.make;
  const sublayers = layer.sublayers && checkSublayers(caller, layer.sublayers);
  const areaPerAtom = layer.areaPerAtom ?? (sublayers && 1 / sublayers.reduce((sum, { density }) => sum + density, 0));
  const material = {
    ...own,
    name,
    recipe,
    law,
    sublayers,
    areaPerAtom: areaPerAtom === undefined ? undefined : checkPositive(caller, "areaPerAtom", areaPerAtom),
    bendingStrain: checkFinite(caller, "bendingStrain", layer.bendingStrain ?? 0),
  };
  return Object.freeze(Object.defineProperty(material, inspect.custom, { value: () => `Shell material: ${name}` }));
}

/** Of the unstrained membrane under an equal stretch in both directions, in eV/Å². */
export function areaModulusOf({ membrane }: Law): number {
  const stiffness = new Float64Array(9);
  membrane([1, 1, 0], new Float64Array(3), stiffness);
  return stiffness[0] + stiffness[4] + 2 * stiffness[1];
}

export function lawOf(caller: string, material: unknown): Law {
  if ((material as Material | undefined)?.law?.density) return (material as Material).law;
  throw new TypeError(
    `${caller}: expected a shell's material, but got ${describeValue(material)}. Make one with shell.graphene, shell.stVenantKirchhoff, shell.fifthOrder, shell.material or cauchyBorn.material.`,
  );
}

/**
 * Your own law, from formulas. Their derivatives are taken symbolically, so the tangent is exact. A formula may define
 * names on earlier lines; its last line is the energy. A product without `*` binds tighter than `/`.
 *
 * @example
 * shell.material({
 *   membrane: "J = sqrt(C11 C22 - C12^2); K/2 * log(J)^2 + G/2 * ((C11 + C22)/J - 2)",
 *   bending: "D/2 * (b11^2 + b22^2 + 2 b12^2)",
 *   parameters: { K: 200, G: 150, D: 1.5 },
 * });
 */
export function material(options: Formulas & LayerOptions & { name?: string }): Material {
  const caller = "shell.material";
  checkOptions(caller, options, ["membrane", "bending", "parameters", "name", ...LAYER_OPTIONS]);
  checkText(caller, "membrane", options.membrane);
  if (options.bending !== undefined) checkText(caller, "bending", options.bending);
  for (const [name, value] of Object.entries(options.parameters ?? {}))
    checkFinite(caller, `parameters.${name}`, value);
  const law = lawOfFormulas(caller, options);
  const [stress, stiffness] = [new Float64Array(6), new Float64Array(36)];
  if (![law.energy!([1, 1, 0, 0, 0, 0, 0, 0, 0], stress, stiffness), ...stress, ...stiffness].every(Number.isFinite))
    throw new RangeError(
      `${caller}: the energy or one of its derivatives is not finite in the unloaded state, C11 = C22 = 1.`,
    );
  return defineMaterial(
    checkText(caller, "name", options.name ?? "your law"),
    { make: caller, args: [options] },
    law,
    options,
  );
}
