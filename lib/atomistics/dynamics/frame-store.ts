import { createHash } from "node:crypto";
import { appendFileSync, closeSync, openSync, readSync, renameSync, statSync, truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { writeFileSafely } from "../../core/write-file.ts";
import { extxyzLines } from "../../io/extxyz.ts";
import { readTrajectory } from "../../io/read-structure.ts";
import type { Structure } from "../../structure/structure.ts";

/** How far a trajectory file went at a checkpoint: its length, and a digest of its last bytes. */
export interface TrajectoryMark {
  readonly bytes: number;
  readonly digest: string;
}

const MARKED_BYTES = 4096;

function digestOf(path: string, end: number): string {
  const tail = Buffer.alloc(Math.min(end, MARKED_BYTES));
  const descriptor = openSync(path, "r");
  try {
    readSync(descriptor, tail, 0, tail.length, end - tail.length);
  } finally {
    closeSync(descriptor);
  }
  return createHash("sha256").update(tail).digest("hex");
}

/** Moves an earlier run's file to NAME.previous, so that running a cell again does not destroy it. */
export function setAside(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) renameSync(path, `${path}.previous`);
}

/** The frames of a run: streamed to a file, or else in memory. */
export class FrameStore {
  #bytes = 0;
  readonly #path: string | undefined;
  readonly #frames: Structure[] = [];

  /** @param mark For a resumed run: where the file stood at its checkpoint. Later frames are computed again. */
  constructor(path: string | undefined, mark: TrajectoryMark | undefined) {
    this.#path = path;
    if (!path || !mark) return;
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    if (size < mark.bytes || digestOf(path, mark.bytes) !== mark.digest) {
      throw new Error(
        `resumeDynamics: ${path} is missing, or is not the trajectory of this run. Give that, or a new name, as the trajectory option.`,
      );
    }
    truncateSync(path, (this.#bytes = mark.bytes));
  }

  /** `undefined` until the file has a frame. */
  get mark(): TrajectoryMark | undefined {
    return this.#bytes > 0 ? { bytes: this.#bytes, digest: digestOf(this.#path!, this.#bytes) } : undefined;
  }

  get frames(): Iterable<Structure> {
    return this.#bytes > 0 ? readTrajectory(this.#path!) : [...this.#frames];
  }

  add(frame: Structure): void {
    const path = this.#path;
    if (!path) return void this.#frames.push(frame);
    const text = `${[...extxyzLines(frame)].join("\n")}\n`;
    if (this.#bytes === 0) {
      setAside(path);
      writeFileSafely(path, text);
    } else appendFileSync(path, path.endsWith(".gz") ? gzipSync(text) : text);
    this.#bytes = statSync(path).size;
  }
}
