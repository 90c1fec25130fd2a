// The file in which a long run keeps its state: JSON, with long arrays as little-endian doubles in base64.
import { constants } from "node:buffer";
import { fileChunks } from "./file-chunks.ts";
import { FileError } from "./line-reader.ts";
import { writeFileSafely } from "./write-file.ts";

export interface StateFormat {
  /** Stands at the head of the file. */
  readonly format: string;
  /** Rises when the contents change. Every earlier version stays readable. */
  readonly version: number;
  /** The public function that writes it, for messages. */
  readonly writer: string;
}

function encode(_: string, value: unknown): unknown {
  if (value instanceof Float64Array)
    return { float64: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64") };
  return typeof value === "number" && !Number.isFinite(value) ? { number: String(value) } : value;
}

function decode(_: string, value: { float64?: unknown; number?: unknown } | null): unknown {
  if (typeof value?.float64 === "string")
    return new Float64Array(new Uint8Array(Buffer.from(value.float64, "base64")).buffer);
  return typeof value?.number === "string" ? Number(value.number) : value;
}

/** `state` may hold plain data and Float64Arrays. */
export function writeState(path: string, { format, version }: StateFormat, state: object): void {
  writeFileSafely(path, JSON.stringify({ format, version, ...state }, encode));
}

/** @param restore Makes the result from what was stored, and throws if parts of it are missing. */
export function readState<Stored, T>(
  path: string,
  { format, version, writer }: StateFormat,
  restore: (stored: Stored & { version: number }) => T,
): T {
  const bytes = Buffer.concat(
    Array.from(
      fileChunks(path, () => {}),
      (chunk) => Buffer.from(chunk),
    ),
  );
  const fail = (problem: string): never => {
    throw new FileError(path, 1, problem);
  };
  if (!bytes.subarray(0, 200).includes(`"${format}"`) || bytes.length > constants.MAX_STRING_LENGTH)
    fail(`this is not a checkpoint of ${writer}.`);
  let stored: Stored & { version: number };
  try {
    stored = JSON.parse(bytes.toString().replace(/^\uFEFF/, ""), decode);
    if (stored.version <= version) return restore(stored);
  } catch (error) {
    return fail(`the checkpoint is damaged or cut off (${(error as Error).message}).`);
  }
  return fail(`the checkpoint has the format version ${stored.version}. Update unitcell to read it.`);
}
