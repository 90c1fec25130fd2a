import { inspect } from "node:util";

/** A short rendering of any value, for error messages. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  const text = inspect(value, { depth: 1, maxArrayLength: 4, breakLength: Infinity, customInspect: false });
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}

function refuse(caller: string, name: string, expected: string, value: unknown): never {
  const Kind = typeof value === "number" ? RangeError : TypeError;
  throw new Kind(`${caller}: ${name} must be ${expected}, but got ${describeValue(value)}.`);
}

/** Returns `value` if it is a finite number, and throws otherwise. */
export function checkFinite(caller: string, name: string, value: unknown): number {
  return Number.isFinite(value) ? (value as number) : refuse(caller, name, "a finite number", value);
}

/** Returns `value` if it is a finite number above zero, and throws otherwise. */
export function checkPositive(caller: string, name: string, value: unknown): number {
  return Number.isFinite(value) && (value as number) > 0
    ? (value as number)
    : refuse(caller, name, "a positive number", value);
}

/** Returns `value` if it is a whole number from `least` to `most`, and throws otherwise. */
export function checkInteger(
  caller: string,
  name: string,
  value: unknown,
  least: number,
  most: number = Infinity,
): number {
  if (Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  return refuse(caller, name, `a whole number ${range}`, value);
}

/** Returns `value` if it is `true` or `false`, and throws otherwise. */
export function checkBoolean(caller: string, name: string, value: unknown): boolean {
  return typeof value === "boolean" ? value : refuse(caller, name, "true or false", value);
}

/** Returns `value` if it is a non-empty string, and throws otherwise. */
export function checkText(caller: string, name: string, value: unknown): string {
  return typeof value === "string" && value !== "" ? value : refuse(caller, name, "a non-empty string", value);
}

/** Whether `value` is an array or a typed array, of any realm. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** Returns `value` if it is a list of finite numbers (of `length` entries, if given), and throws otherwise. */
export function checkNumbers(caller: string, name: string, value: unknown, length?: number): ArrayLike<number> {
  if (!isList(value) || (length !== undefined && value.length !== length)) {
    refuse(caller, name, `a list of ${length === undefined ? "" : `${length} `}numbers`, value);
  }
  for (let i = 0; i < value.length; i++) {
    if (!Number.isFinite(value[i])) refuse(caller, `${name}[${i}]`, "a finite number", value[i]);
  }
  return value as ArrayLike<number>;
}

/** No run of this many time steps would end. */
export const MOST_TIME_STEPS = 1e10;

/** A copy of `value` if it is a list of three finite numbers; it throws otherwise. */
export const checkVector = (caller: string, name: string, value: unknown): number[] =>
  Array.from(checkNumbers(caller, name, value, 3));

/** Returns `value` if it is a finite number from zero up, and throws otherwise. */
export function checkNotNegative(caller: string, name: string, value: unknown, unit?: string): number {
  if (checkFinite(caller, name, value) >= 0) return value as number;
  throw new RangeError(`${caller}: ${name} ${unit ? `is in ${unit} and ` : ""}cannot be negative, but got ${value}.`);
}
