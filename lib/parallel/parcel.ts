// Values on their way to a worker or a file, and back. Plain data travels as it is; structures and models travel as their
// recipes, tables as their columns, charts as their specs, and functions as their source text.
import { pathToFileURL } from "node:url";
import { packageFile } from "../core/package-files.ts";
import type { Recipe } from "../core/recipe.ts";
import { createChart, isChart } from "../present/chart.ts";
import type { Spec } from "../present/chart/spec.ts";
import { DISPLAY } from "../present/host.ts";
import { isTable, unitsOf } from "../present/table.ts";

/** The public names, by which recipes are followed. */
export type Library = Readonly<Record<string, unknown>>;

/** This folder lies below most of the library, so it gets the whole only when it runs. */
export const loadLibrary = (): Promise<Library> => import(pathToFileURL(packageFile("dist/lib/index.js")).href);

/** Who carries a parcel, and what it may hold. */
export interface Carrier {
  /** For messages: the public function, and what a value cannot do, such as "be saved". */
  readonly caller: string;
  readonly journey: string;
  /** The functions that recipes may name. */
  readonly library: Library;
  /** Hears the text of each function that is packed. Without it, code is refused in both directions. */
  onCode?(source: string, place: string): void;
  /** May refuse a recipe, in both directions. */
  checkRecipe?(recipe: Recipe): void;
}

export const sweepCarrier = (library: Library, onCode: Carrier["onCode"] = () => {}): Carrier => ({
  caller: "sweep",
  journey: "go to or from a worker",
  library,
  onCode,
});

const TAG = "unitcell:parcel";
const MOST_DEPTH = 100;

type Parcel =
  | { [TAG]: "recipe"; make: string; args: unknown[]; scaled?: unknown[] }
  | { [TAG]: "chart"; spec: Spec }
  | { [TAG]: "name"; name: string }
  | { [TAG]: "source"; source: string }
  | { [TAG]: "method"; place: string }
  | { [TAG]: "map" | "set" | "entries"; items: unknown[] };

export const mapValues = (object: object, change: (value: unknown, key: string) => unknown): object =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** Whether it is of no class. */
export function isRecord(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

const isPlain = (value: unknown): boolean =>
  value === null ||
  (typeof value !== "object" && typeof value !== "function" && typeof value !== "symbol") ||
  (ArrayBuffer.isView(value) && !(value instanceof DataView)) ||
  value instanceof Date ||
  value instanceof RegExp;

const refusal = ({ caller, journey }: Carrier, place: string, what: string, remedy: string): Error =>
  new TypeError(`${caller}: ${place} is ${what}, which cannot ${journey}. ${remedy}.`);

function packFunction(value: object, carrier: Carrier, place: string, isMethodOfResult: boolean): Parcel {
  const { library, onCode } = carrier;
  const name = Object.keys(library).find((key) => library[key] === value);
  if (name) return { [TAG]: "name", name };
  if (isMethodOfResult) return { [TAG]: "method", place };
  if (!onCode) throw refusal(carrier, place, "a function", "Leave it out");
  const source = Function.prototype.toString.call(value);
  if (/\{\s*\[native code\]\s*\}$/.test(source))
    throw refusal(carrier, place, "a built-in or bound function", "Wrap it: (x) => Math.sqrt(x)");
  onCode(source, place);
  return { [TAG]: "source", source };
}

/** The function that a recipe names, which may stand in a namespace, as `shell.graphene` does. */
function makerOf(library: Library, name: string): unknown {
  return name
    .split(".", 2)
    .reduce<unknown>(
      (holder, key) => (isRecord(holder) && Object.hasOwn(holder, key) ? (holder as Library)[key] : undefined),
      library,
    );
}

function recipeOf(value: object): Recipe | undefined {
  if (!isTable(value)) {
    const { recipe } = value as { recipe?: Recipe };
    return typeof recipe?.make === "string" && Array.isArray(recipe.args) ? recipe : undefined;
  }
  const names = value.columnNames();
  const columns = Object.fromEntries(names.map((name) => [name, value.array(name)]));
  return { make: "createTable", args: [columns, { units: unitsOf(value) }, names] };
}

/** @param place Names the value in errors, such as `shared.model`. */
export function pack(value: unknown, carrier: Carrier, place: string, depth = 0, isInResult = false): unknown {
  if (isPlain(value)) return value;
  if (depth > MOST_DEPTH)
    throw new RangeError(
      `${carrier.caller}: ${place.slice(0, 60)}… contains itself, or nests deeper than ${MOST_DEPTH} levels.`,
    );
  if (typeof value === "symbol") throw refusal(carrier, place, "a symbol", "Use text");
  const object = value as object;
  if (typeof value === "function") return packFunction(value, carrier, place, isInResult);
  if (isChart(object)) return { [TAG]: "chart", spec: object.spec };
  const recipe = Array.isArray(value) ? undefined : recipeOf(object);
  const isResult = !recipe && (isInResult || DISPLAY in object);
  const inner = (part: unknown, key: string | number): unknown =>
    isPlain(part) ? part : pack(part, carrier, `${place}.${key}`, depth + 1, isResult);
  if (Array.isArray(value)) return value.map(inner);
  if (value instanceof Map || value instanceof Set)
    return { [TAG]: value instanceof Map ? "map" : "set", items: [...value].map(inner) };
  if (recipe && !makerOf(carrier.library, recipe.make))
    throw refusal(carrier, place, `made by ${recipe.make}`, "Leave it out, or keep its name in its place");
  if (recipe) carrier.checkRecipe?.(recipe);
  if (recipe)
    return {
      [TAG]: "recipe",
      make: recipe.make,
      args: recipe.args.map(inner),
      ...(recipe.scaled && { scaled: recipe.scaled.map(inner) }),
    };
  if (!isRecord(object)) {
    const remedy = value instanceof Promise ? "Put await before it" : "Use plain objects and arrays";
    throw refusal(carrier, place, `a ${(value as object).constructor.name || "generator"}`, remedy);
  }
  // These hold nothing that could be copied, and would arrive empty.
  if (Object.keys(object).length === 0 && (Symbol.iterator in object || DISPLAY in object))
    throw Symbol.iterator in object
      ? refusal(carrier, place, "a sequence that is read on demand", "Make a list of it with Array.from")
      : refusal(carrier, place, "a view", "Give what it shows");
  // An object that looks like a parcel must not be taken for one.
  return TAG in object ? { [TAG]: "entries", items: Object.entries(object).map(inner) } : mapValues(object, inner);
}

function compile(source: string): unknown {
  try {
    return new Function(`"use strict"; return (${source}\n);`)();
  } catch {
    // The text of a method, `name() {…}`, is no expression.
    return Object.values(new Function(`"use strict"; return { ${source}\n };`)())[0];
  }
}

export function unpack(value: unknown, carrier: Carrier): unknown {
  if (isPlain(value)) return value;
  const inner = (part: unknown): unknown => unpack(part, carrier);
  if (Array.isArray(value)) return value.map(inner);
  const named = (name: string): ((...args: unknown[]) => unknown) => {
    const maker = makerOf(carrier.library, name);
    if (maker) return maker as () => unknown;
    throw new RangeError(`it calls for the unknown function ${name}`);
  };
  const parcel = value as Parcel;
  switch (parcel[TAG]) {
    case "recipe": {
      const args = parcel.args.map(inner);
      carrier.checkRecipe?.({ make: parcel.make, args });
      const made = named(parcel.make)(...(parcel.make === "createTable" ? args.slice(0, 2) : args));
      if (parcel.scaled) return (made as { scaled(...args: unknown[]): unknown }).scaled(...parcel.scaled.map(inner));
      // An object puts names such as "2" first, so a table's order of columns travels beside it.
      return isTable(made) ? made.create({ names: args[2] as string[] }) : made;
    }
    case "chart":
      return createChart(parcel.spec);
    case "name":
      return named(parcel.name);
    case "source":
      if (!carrier.onCode) throw new RangeError("it holds code, which is never run");
      return compile(parcel.source);
    case "method":
      return () => {
        throw new TypeError(
          `${parcel.place} is a method of a result, and only a result's data can ${carrier.journey}. Call it where the result was made.`,
        );
      };
    case "map":
      return new Map(parcel.items.map(inner) as [unknown, unknown][]);
    case "set":
      return new Set(parcel.items.map(inner));
    case "entries":
      return Object.fromEntries(parcel.items.map(inner) as [string, unknown][]);
    default:
      return mapValues(value as object, inner);
  }
}
