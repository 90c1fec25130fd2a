// A packed value as one line of JSON, with every digit. What JSON lacks is written as { "$": kind, value }.
import { mapValues } from "./parcel.ts";

const TYPED_ARRAYS = {
  ...{ Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array },
  ...{ Uint8ClampedArray, BigInt64Array, BigUint64Array },
};
/** Twice what `pack` allows, and some more for the tags. */
const MOST_DEPTH = 400;

function toJson(value: unknown): unknown {
  if (typeof value === "number")
    return Object.is(value, -0)
      ? { $: "number", value: "-0" }
      : Number.isFinite(value)
        ? value
        : { $: "number", value: String(value) };
  if (value === undefined) return { $: "undefined" };
  if (typeof value === "bigint") return { $: "bigint", value: String(value) };
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, toJson);
  if (value instanceof Date) return { $: "date", value: toJson(value.getTime()) };
  if (value instanceof RegExp) return { $: "regexp", value: [value.source, value.flags] };
  if (ArrayBuffer.isView(value)) {
    const kind = (value as Uint8Array)[Symbol.toStringTag];
    return { $: kind, value: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64") };
  }
  return "$" in value ? { $: "entries", value: toJson(Object.entries(value)) } : mapValues(value, toJson);
}

export function fromJson(json: unknown, depth = 0): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (depth > MOST_DEPTH) throw new RangeError(`it nests deeper than ${MOST_DEPTH} levels`);
  const inner = (part: unknown): unknown => fromJson(part, depth + 1);
  if (Array.isArray(json)) return json.map(inner);
  if (!("$" in json)) return mapValues(json, inner);
  const { $: kind, value } = json as { $: string; value: string };
  if (kind === "number") return Number(value);
  if (kind === "undefined") return undefined;
  if (kind === "bigint") return BigInt(value);
  if (kind === "date") return new Date(inner(value) as number);
  if (kind === "regexp") return new RegExp(value[0], value[1]);
  if (kind === "entries") return Object.fromEntries(inner(value) as [string, unknown][]);
  if (!Object.hasOwn(TYPED_ARRAYS, kind)) throw new RangeError(`it holds a value of the unknown kind ${kind}`);
  return new TYPED_ARRAYS[kind as "Float64Array"](new Uint8Array(Buffer.from(value, "base64")).buffer);
}

export const parcelText = (packed: unknown): string => JSON.stringify(toJson(packed));

export const parseParcel = <T>(text: string): T => fromJson(JSON.parse(text)) as T;
