import { randomUUID } from "node:crypto";
import {
  appendFileSync,
  chmodSync,
  existsSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { onInterrupt } from "./interrupt.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "its folder does not exist. Create the folder first",
  EISDIR: "it is a folder. Give a file name",
  EACCES: "permission denied. Choose another folder",
  ENOSPC: "the disk is full",
};

/**
 * Writes a file by rename, so that a failure leaves the old one whole. A name that ends in `.gz` is compressed.
 * @param content All of it, or a generator of its pieces.
 */
export function writeFileSafely(path: string, content: string | Uint8Array | Generator<string>): void {
  const existing = existsSync(path) ? statSync(path) : undefined;
  const writeTo = (file: string): void => {
    for (const piece of typeof content === "string" || ArrayBuffer.isView(content) ? [content] : content)
      appendFileSync(file, path.endsWith(".gz") ? gzipSync(piece) : piece);
  };
  // A device or a pipe, such as /dev/stdout, must not be replaced.
  if (existing && !existing.isFile() && !existing.isDirectory()) return writeTo(path);

  const target = existing ? realpathSync(path) : path;
  const draft = join(dirname(target), `.${basename(target).slice(0, 100)}.${randomUUID()}.tmp`);
  const discardDraft = (): void => rmSync(draft, { force: true });
  const withdraw = onInterrupt(discardDraft);
  try {
    writeFileSync(draft, "");
    writeTo(draft);
    appendFileSync(draft, "", { flush: true });
    if (existing) chmodSync(draft, existing.mode);
    renameSync(draft, target);
  } catch (error) {
    if (existsSync(draft)) discardDraft();
    const { code, message, path: culprit = draft } = error as NodeJS.ErrnoException;
    // The generator of the content may have failed, not the writing.
    if (code === undefined || culprit !== draft) throw error;
    throw new Error(`Cannot write ${path}: ${CAUSES[code] ?? message}.`, { cause: error });
  } finally {
    withdraw();
  }
}

const PIECE_CHARACTERS = 1 << 20;

/** `writeFileSafely` for lines that are made as they are written. `onPiece` is called after each megabyte. */
export function writeLinesSafely(path: string, lines: Iterable<string>, onPiece?: () => void): void {
  function* pieces(): Generator<string> {
    let piece = "";
    for (const line of lines) {
      if ((piece += `${line}\n`).length < PIECE_CHARACTERS) continue;
      yield piece;
      onPiece?.();
      piece = "";
    }
    yield piece;
  }
  writeFileSafely(path, pieces());
}
