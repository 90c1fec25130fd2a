import { appendFileSync, statSync, truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { writeFileSafely } from "../../core/write-file.ts";
import { extxyz } from "../../io/extxyz.ts";
import { readTrajectory } from "../../io/registry.ts";
import type { Structure } from "../../structure/structure.ts";

/** The frames of a run: streamed to a file, or else in memory. */
export class FrameStore {
  /** The length of the file. */
  bytes: number;
  readonly #path: string | undefined;
  readonly #frames: Structure[] = [];

  /** @param bytes For a resumed run: the length that the file had at its checkpoint. Later frames are computed again. */
  constructor(path: string | undefined, bytes: number) {
    this.#path = path;
    this.bytes = bytes;
    if (!path || bytes === 0) return;
    if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) < bytes) {
      throw new Error(
        `resumeDynamics: the trajectory ${path} is missing, or shorter than at the checkpoint. Put it back, or give another as the trajectory option.`,
      );
    }
    truncateSync(path, bytes);
  }

  add(frame: Structure): void {
    const path = this.#path;
    if (!path) return void this.#frames.push(frame);
    const text = extxyz.write([frame], () => {});
    if (this.bytes === 0) writeFileSafely(path, text);
    else appendFileSync(path, path.endsWith(".gz") ? gzipSync(text) : text);
    this.bytes = statSync(path).size;
  }

  get frames(): Iterable<Structure> {
    return this.#path && this.bytes > 0 ? readTrajectory(this.#path) : [...this.#frames];
  }
}
