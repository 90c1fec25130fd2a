import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, resolve } from "node:path";
import { crc32 } from "node:zlib";
import type * as Fflate from "fflate";
import { suggestion } from "./options.ts";

/** The text of a piece this small is cheap for the garbage collector. */
const CHUNK_BYTES = 96 << 10;
/** Small steps of compressed input bound what one step can expand to. */
const GZIP_STEP_BYTES = 1 << 14;
/** Beyond this size, a gzip file may expand at most `MAX_EXPANSION` times. Numeric text stays below 50. */
const FREE_EXPANSION_BYTES = 64 << 20;
const MAX_EXPANSION = 200;

/** The size of a file in bytes; throws a message with the remedy if it cannot be read. */
export function fileSize(path: string): number {
  const status = statSync(path, { throwIfNoEntry: false });
  if (status?.isFile()) return status.size;
  if (status)
    throw new Error(`${path} is ${status.isDirectory() ? "a folder" : "not a regular file"}. Give the path of a file.`);
  const folder = dirname(resolve(path));
  const neighbors = statSync(folder, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(folder).slice(0, 2000)
    : [];
  throw new Error(`There is no file ${path} (looked in ${folder}).${suggestion(basename(path), neighbors)}`);
}

/** Opens the file for each read, so that an abandoned or interrupted reader holds no descriptor. */
export function readAt(
  path: string,
  position: number,
  length: number,
  buffer: Buffer = Buffer.allocUnsafe(length),
): Uint8Array {
  const descriptor = openSync(path, "r");
  try {
    return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
  } finally {
    closeSync(descriptor);
  }
}

function* rawChunks(
  path: string,
  chunkBytes: number,
  onRead: (fraction: number) => void,
  buffer?: Buffer,
): Generator<Uint8Array> {
  const size = fileSize(path);
  for (let position = 0; ;) {
    const chunk = readAt(path, position, chunkBytes, buffer);
    if (chunk.length === 0) return;
    position += chunk.length;
    onRead(Math.min(1, position / size));
    yield chunk;
  }
}

/** A fault in the compression of a file. */
export class GzipError extends Error {
  /** Whether the data end early, and are sound so far. */
  readonly isCutOff: boolean;

  constructor(problem: string, isCutOff: boolean) {
    super(problem);
    this.isCutOff = isCutOff;
  }
}

function* gunzipChunks(path: string, compressed: Iterable<Uint8Array>): Generator<Uint8Array> {
  const { Gunzip } = createRequire(import.meta.url)("fflate") as typeof Fflate;
  const ready: Uint8Array[] = [];
  let [consumed, produced, checksum] = [0, 0, 0];
  const damage = (isCutOff: boolean): GzipError =>
    new GzipError("this is a damaged or cut-off gzip file. Copy or compress it again.", isCutOff);
  const gunzip = new Gunzip((data) => {
    ready.push(data);
    produced += data.length;
    if (data.length > 0) checksum = crc32(data, checksum);
  });
  // The library does not compare the checksum that ends each member of the file.
  const endMember = (end: number): void => {
    if (Buffer.from(readAt(path, end - 8, 4)).readUInt32LE() !== checksum) throw damage(false);
    checksum = 0;
  };
  gunzip.onmember = endMember;
  const push = (chunk: Uint8Array, final: boolean): void => {
    try {
      gunzip.push(chunk, final);
    } catch {
      throw damage(final);
    }
  };
  for (const chunk of compressed) {
    push(chunk, false);
    consumed += chunk.length;
    // Data that expand this much are held back, so that a refusal does not wait for their parsing.
    if (produced <= MAX_EXPANSION * consumed) yield* ready.splice(0);
    else if (produced > FREE_EXPANSION_BYTES)
      throw new GzipError(
        `the file expands more than ${MAX_EXPANSION} times. If it really is data, unpack it and read that.`,
        false,
      );
  }
  yield* ready.splice(0);
  push(new Uint8Array(0), true);
  yield* ready;
  // A tape's padding of zeros hides where the last member ends.
  if (readAt(path, consumed - 4, 4).some(Boolean)) endMember(consumed);
}

/** A file's bytes in pieces, unpacked if it is gzip. Each piece may overwrite the one before. `onRead` hears the fraction of the file consumed. */
export function fileChunks(path: string, onRead: (fraction: number) => void): Generator<Uint8Array> {
  fileSize(path);
  const [first, second] = readAt(path, 0, 2);
  if (first === 0x1f && second === 0x8b) return gunzipChunks(path, rawChunks(path, GZIP_STEP_BYTES, onRead));
  return rawChunks(path, CHUNK_BYTES, onRead, Buffer.allocUnsafe(CHUNK_BYTES));
}
