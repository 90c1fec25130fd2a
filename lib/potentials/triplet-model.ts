import { checkFinite, checkText, describeValue } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { defineModel, type Model } from "../model/model.ts";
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
  return defineModel(
    kernelModel(name, { make: caller, args: [Object.fromEntries(entries), { ...options }] }, covered, (elements) => {
      const triples = elements.flatMap((a) => elements.flatMap((b) => elements.map((c) => [a, b, c])));
      const parameters = new Float64Array(16 * triples.length);
      triples.forEach(([a, b, c], row) => parameters.set(form.rowOf(entryOf(a, b, c), entryOf(a, c, b)), 16 * row));
      const cutoff = triples.reduce(
        (most, [a, b, c]) => Math.max(most, form.cutoffOf(entryOf(a, b, c), b === c)),
        0.01,
      );
      return { passes: [form.pass], cutoff, typeCount: elements.length, isThreeBody: true, parameters };
    }),
  );
}
