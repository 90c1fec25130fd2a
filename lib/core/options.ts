import { describeValue } from "./checks.ts";

/** Levenshtein distance. */
function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    previous = row;
  }
  return previous[b.length];
}

/** ` Did you mean "x"?` for the known name nearest to a misspelled one, or "" if none is near. */
export function suggestion(name: string, known: readonly string[]): string {
  const typed = name.slice(0, 100).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, typed.length / 2) + 0.5;
  for (const candidate of known) {
    const lower = candidate.toLowerCase();
    const contained = Math.min(lower.length, typed.length) > 2 && (lower.includes(typed) || typed.includes(lower));
    const distance = Math.min(editDistance(typed, lower), contained ? 2 : Infinity);
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}

/** Throws unless `options` is an object whose keys are all `known`. */
export function checkKeys<T extends object>(caller: string, options: T, known: readonly (keyof T & string)[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`${caller}: expected an object such as { ${known[0]}: … }, but got ${describeValue(options)}.`);
  }
  for (const key of Object.keys(options)) {
    if (!(known as readonly string[]).includes(key)) {
      throw new TypeError(
        `${caller}: unknown option "${key}".${suggestion(key, known)} The options are: ${known.join(", ")}.`,
      );
    }
  }
}

/** As `checkKeys`, and no option may be NaN: a test of whether an option is given would take that for absent. */
export function checkOptions<T extends object>(caller: string, options: T, known: readonly (keyof T & string)[]): void {
  checkKeys(caller, options, known);
  for (const key in options)
    if (Number.isNaN(options[key])) throw new RangeError(`${caller}: ${key} must be a valid value, but got NaN.`);
}

/** Returns `value` if it is one of `choices`, and throws otherwise. */
export function checkChoice<T extends string>(caller: string, name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const hint = typeof value === "string" ? suggestion(value, choices) : "";
  const list = choices.map((choice) => `"${choice}"`).join(", ");
  throw new RangeError(`${caller}: ${name} must be one of ${list}, but got ${describeValue(value)}.${hint}`);
}

/**
 * One of some names. They are offered by completion and checked when the call runs, so that a name from a list or a
 * variable, whose type is only `string`, passes the type check.
 */
export type Choice<Name extends string> = Name | (string & {});
