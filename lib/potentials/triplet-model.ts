import { checkFinite, checkText, describeValue } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { defineModel, type Model } from "../model/model.ts";
import { bondPairs, type Site } from "../model/site-model.ts";
import { compileFormula } from "../numerics/formula.ts";
import type { Task } from "../parallel/team.ts";
import { kernelModel } from "./engine/kernel-model.ts";

/** A potential whose parameters go by ordered triples of elements, the central one first. */
export interface TripletForm<Entry> {
  /** The public function that makes it. */
  readonly caller: string;
  readonly title: string;
  readonly pass: Task;
  /** Each parameter, with its default if it may be left out. */
  readonly defaults: Readonly<Record<keyof Entry & string, number | undefined>>;
  /** Those that may be below zero. */
  readonly signed: readonly string[];
  /** The kernel's row of up to 16 numbers. `swapped` is the entry with the outer two elements exchanged. */
  rowOf(entry: Required<Entry>, swapped: Required<Entry>): number[];
  cutoffOf(entry: Required<Entry>, isOfBond: boolean): number;
  /** The share of a bond j in its atom's energy, as a formula in the lengths and cosines that `bond` names. */
  bondFormula?(bond: BondAmongOthers<Required<Entry>>): string;
  /** Where a switch begins to end the bond, which `bondFormula` leaves out. */
  reachOf(entry: Required<Entry>): number;
}

export interface BondAmongOthers<Entry> {
  readonly entry: Entry;
  readonly length: string;
  /** For each other bond k: the entries of the triple i, j, k and of the bond k. */
  readonly others: readonly { entry: Entry; own: Entry; length: string; cosine: string }[];
}

function siteOf<Entry>(
  form: TripletForm<Entry>,
  entryOf: (j: string, k: string) => Required<Entry>,
  neighbors: readonly string[],
): Site {
  const product = (j: number, k: number): string => `q${Math.min(j, k)}_${Math.max(j, k)}`;
  const bonds = neighbors.map((element, j) => ({ element, j, entry: entryOf(element, element), length: `r${j}` }));
  const shares = bonds.map((bond) =>
    form.bondFormula!({
      ...bond,
      others: bonds
        .filter((other) => other !== bond)
        .map(({ element, j, entry, length }) => ({
          entry: entryOf(bond.element, element),
          own: entry,
          length,
          cosine: `(${product(bond.j, j)} / ${bond.length} / ${length})`,
        })),
    }),
  );
  const formula = [...bonds.map(({ j, length }) => `${length} = sqrt(${product(j, j)})`), shares.join(" + ")].join(";");
  return {
    energy: compileFormula(form.caller, formula, { inputs: bondPairs(bonds.length).map((pair) => product(...pair)) }),
    reach: Math.min(...bonds.map(({ entry }) => form.reachOf(entry))),
  };
}

/** @param given Entries by `"Si-Si-C"`; `"Si"` stands for `"Si-Si-Si"`. */
export function tripletModel<Entry extends object>(
  form: TripletForm<Entry>,
  given: Readonly<Record<string, Entry>>,
  options: { name?: string },
): Model {
  const { caller, defaults } = form;
  const names = Object.keys(defaults) as (keyof Entry & string)[];
  const entries = new Map(
    Object.entries(given ?? {}).map(([key, entry]) => {
      if (!/^[^\s-]+(-[^\s-]+-[^\s-]+)?$/.test(key))
        throw new TypeError(`${caller}: the keys must look like "Si" or "Si-C-C", but got ${describeValue(key)}.`);
      checkOptions(`${caller}: ${key}`, entry, names);
      const values = names.map((name) => {
        const value = checkFinite(`${caller}: ${key}`, name, entry[name] ?? defaults[name]);
        if (value < 0 && !form.signed.includes(name))
          throw new RangeError(`${caller}: ${key}: ${name} must not be negative, but is ${value}.`);
        return [name, value];
      });
      return [key.includes("-") ? key : `${key}-${key}-${key}`, Object.fromEntries(values) as Required<Entry>];
    }),
  );
  if (entries.size === 0)
    throw new TypeError(`${caller}: give the parameters by element, as in { Si: { ${names[0]}: … } }.`);
  const covered = [...new Set([...entries.keys()].flatMap((key) => key.split("-")))];
  const name = checkText(caller, "name", options.name ?? `${form.title} (${covered.join(", ")})`);
  const entryOf = (...triple: string[]): Required<Entry> => {
    const entry = entries.get(triple.join("-"));
    if (!entry)
      throw new RangeError(
        `${name} has no entry for ${triple.join(" ")}. It needs one for every triple of the structure's elements.`,
      );
    return entry;
  };
  const sites: Model["sites"] = form.bondFormula && {
    elements: covered,
    site: (center, neighbors) => siteOf(form, (j, k) => entryOf(center, j, k), neighbors),
  };
  return defineModel({
    sites,
    ...kernelModel(name, { make: caller, args: [Object.fromEntries(entries), { ...options }] }, covered, (elements) => {
      const triples = elements.flatMap((a) => elements.flatMap((b) => elements.map((c) => [a, b, c])));
      const parameters = new Float64Array(16 * triples.length);
      triples.forEach(([a, b, c], row) => parameters.set(form.rowOf(entryOf(a, b, c), entryOf(a, c, b)), 16 * row));
      const cutoff = triples.reduce(
        (most, [a, b, c]) => Math.max(most, form.cutoffOf(entryOf(a, b, c), b === c)),
        0.01,
      );
      return { passes: [form.pass], cutoff, typeCount: elements.length, isThreeBody: true, parameters };
    }),
  });
}
