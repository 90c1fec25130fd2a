import { checkChoice } from "../core/options.ts";
import type { Model } from "../model/model.ts";
import { createTable, type Table } from "../present/table.ts";
import { embeddedAtom } from "./embedded-atom.ts";
import { ERCOLESSI_ADAMS } from "./ercolessi-adams.ts";

/** The potentials that need no file. */
export type BuiltinPotentialName = "ercolessi-adams";

interface Entry {
  kind: string;
  elements: string[];
  citation: string;
  build(): Model;
}

const ENTRIES: Record<BuiltinPotentialName, Entry> = {
  "ercolessi-adams": {
    kind: "EAM",
    elements: ["Al"],
    citation: "Ercolessi and Adams, 1994, Europhys. Lett. 26, 583",
    build: () => embeddedAtom(ERCOLESSI_ADAMS),
  },
};

/**
 * A published potential that needs no file. `builtinPotentials()` lists them.
 *
 * @example
 * const aluminum = builtinPotential("ercolessi-adams");
 */
export function builtinPotential(name: BuiltinPotentialName | (string & {})): Model {
  return ENTRIES[checkChoice("builtinPotential", "name", name, Object.keys(ENTRIES) as BuiltinPotentialName[])].build();
}

/**
 * The table of built-in potentials: `name`, `kind`, `elements` and `citation`.
 *
 * @example
 * builtinPotentials();
 */
export function builtinPotentials(): Table {
  return createTable(
    Object.entries(ENTRIES).map(([name, { kind, elements, citation }]) => ({
      name,
      kind,
      elements: elements.join(" "),
      citation,
    })),
  );
}
