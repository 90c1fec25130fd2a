// A rigid substrate: a uniform solid below a surface, whose atoms meet those of a layer by 12-6 potentials.
import { checkPositive, checkText, describeValue } from "../../core/checks.ts";
import { checkChoice, checkOptions, type Choice } from "../../core/options.ts";
import type { Recipe } from "../../core/recipe.ts";
import { bisect } from "../../numerics/bisect.ts";
import { asResult } from "../../present/result.ts";
import { createTable } from "../../present/table.ts";
import { checkHeightMap, type HeightMap } from "./height-map.ts";

/** 4ε[(σ/r)¹² − (σ/r)⁶] between an atom of the layer's `element` and one of the substrate's `species`. */
export interface SubstrateInteraction {
  element: string;
  species: string;
  /** The substrate's atoms of this species in 1 Å³. */
  density: number;
  /** In eV. */
  epsilon: number;
  /** In Å. */
  sigma: number;
}

export interface Substrate {
  readonly name: string;
  readonly recipe: Recipe;
  readonly surface: HeightMap;
  readonly interactions: readonly Readonly<SubstrateInteraction>[];
  readonly warnings: readonly string[];
}

export interface SubstrateOptions {
  /** `"Si3N4"`, the default, has interactions with Mo and S. */
  material?: Choice<"Si3N4">;
  /** Your own, in place of `material`: one for each element of the layer and each species of the substrate. */
  interactions?: readonly SubstrateInteraction[];
}

/** From Choi, Pasetto, Shen, Tadmor and Kamensky. */
const SILICON_NITRIDE: readonly SubstrateInteraction[] = [
  { element: "Mo", species: "Si", density: 0.0418552, epsilon: 0.03812, sigma: 3.3022 },
  { element: "Mo", species: "N", density: 0.055807, epsilon: 0.077892, sigma: 3.0261 },
  { element: "S", species: "Si", density: 0.0418552, epsilon: 0.001799, sigma: 3.7106 },
  { element: "S", species: "N", density: 0.055807, epsilon: 0.003672, sigma: 3.4345 },
];

const CALLER = "shell.substrate";

function checkInteractions(given: readonly SubstrateInteraction[]): SubstrateInteraction[] {
  if (!Array.isArray(given) || given.length === 0)
    throw new TypeError(
      `${CALLER}: interactions must be a list of { element, species, density, epsilon, sigma }, but got ${describeValue(given)}.`,
    );
  const seen = new Set<string>();
  return (given as SubstrateInteraction[]).map((entry, k) => {
    checkOptions(CALLER, entry, ["element", "species", "density", "epsilon", "sigma"]);
    const [element, species] = (["element", "species"] as const).map((name) =>
      checkText(CALLER, `interactions[${k}].${name}`, entry[name]),
    );
    const [density, epsilon, sigma] = (["density", "epsilon", "sigma"] as const).map((name) =>
      checkPositive(CALLER, `interactions[${k}].${name}`, entry[name]),
    );
    if (density > 1)
      throw new RangeError(
        `${CALLER}: interactions[${k}].density is ${density}, but must be in atoms/Å³, not per nm³.`,
      );
    if (seen.has(`${element} ${species}`)) throw new RangeError(`${CALLER}: ${element}-${species} is given twice.`);
    seen.add(`${element} ${species}`);
    return { element, species, density, epsilon, sigma };
  });
}

/**
 * A rigid solid that fills the space below `surface` and attracts a layer by van der Waals forces.
 *
 * @example
 * shell.substrate(shell.trench({ spacing: 400, depth: 160, radius: 160 }));
 * shell.substrate(shell.flatSurface(), {
 *   interactions: [{ element: "C", species: "Si", density: 0.05, epsilon: 0.0089, sigma: 3.63 }],
 * });
 */
export function substrate(surface: HeightMap, options: SubstrateOptions = {}): Substrate {
  checkHeightMap(CALLER, surface);
  checkOptions(CALLER, options, ["material", "interactions"]);
  if (options.material !== undefined && options.interactions !== undefined)
    throw new TypeError(`${CALLER}: give material or interactions, not both.`);
  const material = checkChoice(CALLER, "material", options.material ?? "Si3N4", ["Si3N4"]);
  const interactions = checkInteractions(options.interactions ?? SILICON_NITRIDE);
  const solid = options.interactions ? [...new Set(interactions.map(({ species }) => species))].join("-") : material;
  const name = `${solid} with ${surface.name}`;
  const recipe = { make: CALLER, args: [surface, options.interactions ? { interactions } : { material }] };
  return asResult({ name, recipe, surface, interactions, warnings: surface.warnings }, () => ({
    title: `Substrate: ${name}`,
    facts: [],
    table: createTable(interactions, { units: { density: "1/Å^3", epsilon: "eV", sigma: "Å" } }),
    chart: surface.plot(),
  }));
}

export function checkSubstrate(caller: string, value: unknown): asserts value is Substrate {
  if (Array.isArray((value as Substrate | undefined)?.interactions) && (value as Substrate).surface) return;
  throw new TypeError(
    `${caller}: expected a substrate, but got ${describeValue(value)}. Make one with shell.substrate(surface).`,
  );
}

/** An atom at the distance d from a flat substrate has the energy ψ(d) = c9/d⁹ − c3/d³, in eV with d in Å. */
export interface HalfSpace {
  readonly c9: number;
  readonly c3: number;
}

/** c9 = Σ (4π/45) ερσ¹² and c3 = Σ (2π/3) ερσ⁶, over the substrate's species. */
export function halfSpaceCoefficients({ name, interactions }: Substrate, element: string): HalfSpace {
  const own = interactions.filter((entry) => entry.element === element);
  if (own.length === 0)
    throw new RangeError(
      `The substrate (${name}) has no interaction with ${element}. Give shell.substrate the option interactions: [{ element: "${element}", species, density, epsilon, sigma }].`,
    );
  const sum = (power: number): number =>
    Math.PI * own.reduce((total, { epsilon, density, sigma }) => total + epsilon * density * sigma ** power, 0);
  return { c9: (4 / 45) * sum(12), c3: (2 / 3) * sum(6) };
}

/** A plane of like atoms in a layer. */
export interface Sublayer {
  readonly element: string;
  /** The height above the layer's middle surface, in Å. */
  readonly offset: number;
  /** In atoms/Å². */
  readonly density: number;
}

/** The height in Å at which the middle of a rigid layer rests on the flat substrate, and its adhesion in eV/Å². */
export function restingState(solid: Substrate, sublayers: readonly Sublayer[]): { height: number; adhesion: number } {
  const terms = sublayers.map((sublayer) => ({ ...sublayer, ...halfSpaceCoefficients(solid, sublayer.element) }));
  const sum = (height: number, term: (law: HalfSpace, d: number) => number): number =>
    terms.reduce((total, one) => total + one.density * term(one, height + one.offset), 0);
  const touching = -Math.min(...sublayers.map(({ offset }) => offset));
  const farthest = Math.max(...terms.map(({ c9, c3 }) => ((3 * c9) / c3) ** (1 / 6)));
  const height = bisect(
    (at) => sum(at, ({ c9, c3 }, d) => (3 * c3) / d ** 4 - (9 * c9) / d ** 10),
    touching + farthest / 100,
    touching + 2 * farthest,
  );
  return { height, adhesion: -sum(height, ({ c9, c3 }, d) => c9 / d ** 9 - c3 / d ** 3) };
}
