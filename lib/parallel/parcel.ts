// Values on their way to and from a worker. Plain data travels as it is; structures and models travel as their recipes,
// tables as their columns, and functions as their source text.
import { pathToFileURL } from "node:url";
import { packageFile } from "../core/package-files.ts";
import type { Recipe } from "../core/recipe.ts";
import { DISPLAY } from "../present/host.ts";
import { isTable, unitsOf } from "../present/table.ts";

/** The public names, by which recipes are followed. */
export type Library = Readonly<Record<string, unknown>>;

/** This folder lies below most of the library, so it gets the whole only when it runs. */
export const loadLibrary = (): Promise<Library> => import(pathToFileURL(packageFile("dist/lib/index.js")).href);

const TAG = "unitcell:parcel";
const MOST_DEPTH = 100;

type Parcel =
  | { [TAG]: "recipe"; make: string; args: unknown[] }
  | { [TAG]: "name"; name: string }
  | { [TAG]: "source"; source: string }
  | { [TAG]: "method"; place: string }
  | { [TAG]: "map" | "set"; items: unknown[] };

const mapValues = (object: object, change: (value: unknown, key: string) => unknown): object =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

const isPlain = (value: unknown): boolean =>
  value === null ||
  (typeof value !== "object" && typeof value !== "function") ||
  ArrayBuffer.isView(value) ||
  value instanceof Date ||
  value instanceof RegExp;

function packFunction(value: object, library: Library, place: string, isMethodOfResult: boolean): Parcel {
  const name = Object.keys(library).find((key) => library[key] === value);
  if (name) return { [TAG]: "name", name };
  const source = Function.prototype.toString.call(value);
  if (isMethodOfResult) return { [TAG]: "method", place };
  if (/\{\s*\[native code\]\s*\}$/.test(source)) {
    throw new TypeError(
      `sweep: ${place} is a built-in or bound function, which cannot go to a worker. Wrap it: (x) => Math.sqrt(x).`,
    );
  }
  return { [TAG]: "source", source };
}

/** @param place Names the value in errors, such as `shared.model`. */
export function pack(value: unknown, library: Library, place: string, depth = 0, isInResult = false): unknown {
  if (isPlain(value)) return value;
  if (depth > MOST_DEPTH)
    throw new RangeError(`sweep: ${place.slice(0, 60)}… contains itself, or nests deeper than ${MOST_DEPTH} levels.`);
  const inner = (part: unknown, key: string | number): unknown =>
    isPlain(part) ? part : pack(part, library, `${place}.${key}`, depth + 1, isInResult || DISPLAY in object);
  const object = value as object;
  if (typeof value === "function") return packFunction(value, library, place, isInResult);
  if (Array.isArray(value)) return value.map(inner);
  if (value instanceof Map || value instanceof Set)
    return { [TAG]: value instanceof Map ? "map" : "set", items: [...value].map(inner) };
  const recipe = isTable(value)
    ? {
        make: "createTable",
        args: [
          Object.fromEntries(value.columnNames().map((name) => [name, value.array(name)])),
          { units: unitsOf(value) },
        ],
      }
    : (value as { recipe?: Recipe }).recipe;
  if (typeof recipe?.make === "string" && Array.isArray(recipe.args))
    return { [TAG]: "recipe", make: recipe.make, args: recipe.args.map(inner) };
  const prototype = Object.getPrototypeOf(object);
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    const remedy = value instanceof Promise ? "Put await before it" : "Use plain objects, arrays and functions";
    throw new TypeError(
      `sweep: ${place} is a ${object.constructor.name}, which cannot go to or from a worker. ${remedy}.`,
    );
  }
  return mapValues(object, inner);
}

function compile(source: string): unknown {
  try {
    return new Function(`"use strict"; return (${source}\n);`)();
  } catch {
    // The text of a method, `name() {…}`, is no expression.
    return Object.values(new Function(`"use strict"; return { ${source}\n };`)())[0];
  }
}

export function unpack(value: unknown, library: Library): unknown {
  if (isPlain(value)) return value;
  const inner = (part: unknown): unknown => unpack(part, library);
  if (Array.isArray(value)) return value.map(inner);
  const parcel = value as Parcel;
  switch (parcel[TAG]) {
    case "recipe":
      return (library[parcel.make] as (...args: unknown[]) => unknown)(...parcel.args.map(inner));
    case "name":
      return library[parcel.name];
    case "source":
      return compile(parcel.source);
    case "method":
      return () => {
        throw new TypeError(
          `${parcel.place} is a method of a result, and only a result's data pass to or from a worker. Call it on the side that made the result.`,
        );
      };
    case "map":
      return new Map(parcel.items.map(inner) as [unknown, unknown][]);
    case "set":
      return new Set(parcel.items.map(inner));
    default:
      return mapValues(value as object, inner);
  }
}
