// Random alloys and vacancies.
import { checkFinite, checkInteger, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { Random } from "../../numerics/random.ts";
import { selectedAtoms, type Selection } from "../selection.ts";
import { checkStructure, type Structure } from "../structure.ts";

export interface RandomSitesOptions {
  /** The sites to choose from: an element, indices or a test. Default: all. */
  on?: Selection;
  /** The same seed gives the same structure. Default 1. */
  seed?: number;
}

function shuffledSites(caller: string, structure: Structure, { on, seed = 1 }: RandomSitesOptions): number[] {
  checkStructure(caller, structure);
  const sites = on === undefined ? [...structure.species.keys()] : [...new Set(selectedAtoms(caller, structure, on))];
  const random = new Random(checkInteger(caller, "seed", seed, 0));
  for (let last = sites.length - 1; last > 0; last--) {
    const other = Math.floor(random.uniform() * (last + 1));
    [sites[last], sites[other]] = [sites[other], sites[last]];
  }
  return sites;
}

function checkFraction(caller: string, name: string, value: unknown): number {
  if (checkFinite(caller, name, value) >= 0 && (value as number) <= 1) return value as number;
  throw new RangeError(`${caller}: ${name} must be a fraction from 0 to 1, but got ${value}.`);
}

/** Whole numbers that sum to `total`, in proportion to fractions that sum to 1, by largest remainders. */
function apportion(fractions: number[], total: number): number[] {
  const counts = fractions.map((fraction) => Math.floor(fraction * total + 1e-9));
  const remainderOf = (k: number): number => fractions[k] * total - counts[k];
  const left = total - counts.reduce((sum, count) => sum + count);
  for (const k of [...counts.keys()].sort((a, b) => remainderOf(b) - remainderOf(a)).slice(0, left)) counts[k]++;
  return counts;
}

/**
 * A random solid solution, whose composition is as near to the given one as whole atoms allow.
 * @param composition The fraction of the sites for each element. What is left of 1 keeps its atoms.
 *
 * @example
 * randomAlloy(bulk("Ni").repeat(6), { Co: 1 / 3, Cr: 1 / 3 }, { seed: 7 });
 * randomAlloy(bulk("GaAs").repeat(4), { In: 0.25 }, { on: "Ga" });
 */
export function randomAlloy(
  structure: Structure,
  composition: Readonly<Record<string, number>>,
  options: RandomSitesOptions = {},
): Structure {
  const caller = "randomAlloy";
  checkOptions(caller, options, ["on", "seed"]);
  const sites = shuffledSites(caller, structure, options);
  if (
    typeof composition !== "object" ||
    composition === null ||
    Array.isArray(composition) ||
    Object.keys(composition).length === 0 ||
    "seed" in composition
  )
    throw new TypeError(
      `${caller}: composition must be fractions such as { Ni: 0.25 }, but got ${describeValue(composition)}. Options come third.`,
    );
  const fractions = Object.entries(composition).map(([element, value]) => checkFraction(caller, element, value));
  const sum = fractions.reduce((total, fraction) => total + fraction);
  if (sum > 1 + 1e-9) throw new RangeError(`${caller}: the fractions sum to ${sum}, which is more than 1.`);
  const counts = apportion([...fractions, Math.max(0, 1 - sum)], sites.length);
  return Object.keys(composition).reduce((alloy, element, k) => {
    if (counts[k] === 0 && fractions[k] > 0)
      throw new RangeError(
        `${caller}: ${fractions[k]} of ${sites.length} sites is no atom of ${element}. Repeat the structure first.`,
      );
    return alloy.substitute(sites.splice(0, counts[k]), element);
  }, structure);
}

/**
 * The structure without some atoms, chosen at random: a `count` of them, or a `fraction` of the sites.
 *
 * @example
 * randomVacancies(monolayer("MoS2").repeat([10, 10, 1]), { fraction: 0.02, on: "S", seed: 3 });
 */
export function randomVacancies(
  structure: Structure,
  options: RandomSitesOptions & { count?: number; fraction?: number },
): Structure {
  const caller = "randomVacancies";
  checkOptions(caller, options, ["count", "fraction", "on", "seed"]);
  const sites = shuffledSites(caller, structure, options);
  if ((options.count === undefined) === (options.fraction === undefined))
    throw new TypeError(`${caller}: give either count or fraction.`);
  const count = options.count ?? Math.round(checkFraction(caller, "fraction", options.fraction) * sites.length);
  return structure.remove(sites.slice(0, checkInteger(caller, "count", count, 0, sites.length)));
}
