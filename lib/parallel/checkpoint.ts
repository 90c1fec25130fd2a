// The checkpoint of a sweep: a line of JSON that names the sweep, and then a line for each answer as it comes.
import { createHash, randomUUID } from "node:crypto";
import { appendFileSync, existsSync, statSync, truncateSync } from "node:fs";
import { fileChunks } from "../core/file-chunks.ts";
import { FileError } from "../core/line-reader.ts";
import { writeFileSafely } from "../core/write-file.ts";
import type { Ledger } from "./ledger.ts";
import type { Answer, Batch, Job } from "./messages.ts";
import { parcelText, parseParcel } from "./parcel-text.ts";

const FORMAT = "unitcell-sweep";
const VERSION = 1;
/** A killed program loses nothing that was written. This bounds what a power cut may. */
const FLUSH_MS = 2000;

interface Header {
  format: string;
  version: number;
  /** Names the sweep on a queue. */
  id: string;
  /** Of the function, what is shared, and the rows. */
  fingerprints: string[];
}

const PARTS = ["function", "shared values", "rows"];

/** The lines that have their line end. One without it was cut off. */
function* wholeLines(path: string): Generator<Buffer> {
  let pieces: Buffer[] = [];
  for (let chunk of fileChunks(path, () => {})) {
    for (let end; (end = chunk.indexOf(10)) >= 0; chunk = chunk.subarray(end + 1)) {
      yield Buffer.concat([...pieces, chunk.subarray(0, end + 1)]);
      pieces = [];
    }
    pieces.push(Buffer.from(chunk));
  }
}

function resume(path: string, fingerprints: string[], ledger: Ledger): string {
  let [header, line, bytes]: [Header | undefined, number, number] = [undefined, 0, 0];
  const fail = (problem: string): never => {
    throw new FileError(path, Math.max(1, line), `${problem} Give another path, or remove the file to begin anew.`);
  };
  for (const text of wholeLines(path)) {
    [line, bytes] = [line + 1, bytes + text.length];
    if (!header && !text.subarray(0, 400).includes(`"${FORMAT}"`)) break;
    if (text.length < 100 && text.toString().trim() === "") continue;
    try {
      if (header) ledger.restore(parseParcel<Answer>(text.toString()));
      else header = JSON.parse(text.toString().trim()) as Header;
    } catch (error) {
      fail(`the checkpoint is damaged (${(error as Error).message}).`);
    }
    if (line > 1) continue;
    if (header!.version > VERSION)
      fail(`the checkpoint has the format version ${header!.version}, which needs a later unitcell.`);
    const changed = PARTS.filter((_, k) => header!.fingerprints?.[k] !== fingerprints[k]);
    if (changed.length > 0) fail(`the checkpoint is of a sweep that differs in its ${changed.join(" and ")}.`);
  }
  if (!header) return fail("this is not the checkpoint of a sweep.");
  truncateSync(path, bytes);
  return header.id;
}

/** Enters what the file holds into the ledger, and has each later answer added to the file. Gives the sweep's id. */
export function keepCheckpoint(path: string, job: Job, rows: Batch["columns"], ledger: Ledger): string {
  if (path.endsWith(".gz")) throw new RangeError(`sweep: a checkpoint is not compressed. Leave .gz out of ${path}.`);
  const fingerprints = [job.compute, job.shared, rows].map((part) =>
    createHash("sha256").update(parcelText(part)).digest("base64url"),
  );
  const isNew = !existsSync(path) || (statSync(path).isFile() && statSync(path).size === 0);
  const id = isNew ? randomUUID() : resume(path, fingerprints, ledger);
  if (isNew) writeFileSafely(path, `${JSON.stringify({ format: FORMAT, version: VERSION, id, fingerprints })}\n`);
  let flushed = performance.now();
  const before = ledger.onAnswer;
  ledger.onAnswer = (answer) => {
    const flush = performance.now() - flushed > FLUSH_MS;
    appendFileSync(path, `${parcelText(answer)}\n`, { flush });
    if (flush) flushed = performance.now();
    before(answer);
  };
  return id;
}
