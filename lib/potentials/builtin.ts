import { checkChoice } from "../core/options.ts";
import type { Recipe } from "../core/recipe.ts";
import { defineModel, type Model } from "../model/model.ts";
import { createTable, type Table } from "../present/table.ts";
import { azizHelium } from "./aziz.ts";
import * as sets from "./bond-order-sets.ts";
import { rebo } from "./carbon/rebo.ts";
import { embeddedAtom } from "./embedded-atom.ts";
import { ERCOLESSI_ADAMS } from "./ercolessi-adams.ts";
import { pairPotential } from "./pair-potential.ts";
import { LIANG_MOS2, reboMos } from "./rebo-mos.ts";
import { stillingerWeber } from "./stillinger-weber.ts";
import { tersoff } from "./tersoff.ts";
import { zhou, ZHOU_ELEMENTS } from "./zhou.ts";

/** The potentials that need no file. */
export type BuiltinPotentialName =
  | "ercolessi-adams"
  | "zhou-2004"
  | "aziz-1995"
  | "stillinger-weber"
  | "tersoff-1989"
  | "lindsay-broido"
  | "tersoff-bn"
  | "brenner-1990-1"
  | "brenner-1990-2"
  | "rebo2"
  | "airebo"
  | "airebo-fracture"
  | "rebo-mos2"
  | "sw-mos2";

type Entry = readonly [kind: string, elements: readonly string[], citation: string, build: (recipe: Recipe) => Model];

const BRENNER = "Brenner, 1990, Phys. Rev. B 42, 9458";

// prettier-ignore
const ENTRIES: Record<BuiltinPotentialName, Entry> = {
  "ercolessi-adams": ["EAM", ["Al"], "Ercolessi and Adams, 1994, Europhys. Lett. 26, 583",
    () => embeddedAtom(ERCOLESSI_ADAMS)],
  "zhou-2004": ["EAM", ZHOU_ELEMENTS, "Zhou, Johnson and Wadley, 2004, Phys. Rev. B 69, 144113", zhou],
  "aziz-1995": ["pair", ["He"], "Aziz, Janzen and Moldover, 1995, Phys. Rev. Lett. 74, 1586",
    () => pairPotential({ pairs: { "He-He": { energy: azizHelium } }, cutoff: 15, truncation: "smooth" })],
  "stillinger-weber": ["Stillinger-Weber", ["Si"], "Stillinger and Weber, 1985, Phys. Rev. B 31, 5262",
    () => stillingerWeber({ Si: sets.STILLINGER_WEBER_SILICON })],
  "tersoff-1989": ["Tersoff", ["C"], "Tersoff, 1989, Phys. Rev. B 39, 5566",
    () => tersoff({ C: sets.TERSOFF_CARBON })],
  "lindsay-broido": ["Tersoff", ["C"], "Lindsay and Broido, 2010, Phys. Rev. B 81, 205441",
    () => tersoff({ C: sets.LINDSAY_BROIDO })],
  "tersoff-bn": ["Tersoff", ["B", "N"], "Kınacı, Haskins, Sevik and Çağın, 2012, Phys. Rev. B 86, 115410",
    () => tersoff(sets.BORON_NITRIDE)],
  "brenner-1990-1": ["Brenner", ["C"], BRENNER, () => tersoff({ C: sets.BRENNER_1 })],
  "brenner-1990-2": ["Brenner", ["C"], BRENNER, () => tersoff({ C: sets.BRENNER_2 })],
  rebo2: ["REBO", ["C"], "Brenner et al., 2002, J. Phys. Condens. Matter 14, 783", (recipe) => rebo(false, recipe)],
  airebo: ["REBO", ["C"], "Stuart, Tutein and Harrison, 2000, J. Chem. Phys. 112, 6472", (recipe) => rebo(true, recipe)],
  "airebo-fracture": ["REBO", ["C"], "AIREBO with both bond cutoffs at 2 Å, as in Sadeghirad, Su and Liu, 2015, Comput. Methods Appl. Mech. Engrg. 294, 278",
    (recipe) => rebo(true, recipe, true)],
  "rebo-mos2": ["REBO", ["Mo", "S"], "Liang, Phillpot and Sinnott, 2009, Phys. Rev. B 79, 245110; Stewart and Spearot, 2013, Modelling Simul. Mater. Sci. Eng. 21, 045003",
    () => reboMos({ ...LIANG_MOS2, name: "rebo-mos2" })],
  "sw-mos2": ["Stillinger-Weber", ["Mo", "S"], "Jiang, 2015, Nanotechnology 26, 315706",
    () => stillingerWeber(sets.JIANG_MOS2, { name: "sw-mos2", angleWindow: [0.25, 0.35] })],
};

/** Models never change, so each is built once, with its tables. */
const built = new Map<string, Model>();

/**
 * A published potential that needs no file. `builtinPotentials()` lists them.
 *
 * @example
 * const aluminum = builtinPotential("ercolessi-adams");
 */
export function builtinPotential(name: BuiltinPotentialName | (string & {})): Model {
  const key = checkChoice("builtinPotential", "name", name, Object.keys(ENTRIES) as BuiltinPotentialName[]);
  const recipe = { make: "builtinPotential", args: [key] };
  if (!built.has(key)) built.set(key, defineModel({ ...ENTRIES[key][3](recipe), name: key, recipe }));
  return built.get(key)!;
}

/**
 * The table of built-in potentials: `name`, `kind`, `elements` and `citation`.
 *
 * @example
 * builtinPotentials();
 */
export function builtinPotentials(): Table {
  return createTable(
    Object.entries(ENTRIES).map(([name, [kind, elements, citation]]) => ({
      name,
      kind,
      elements: elements.join(" "),
      citation,
    })),
  );
}
