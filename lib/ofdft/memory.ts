import { freemem } from "node:os";

/** Throws if a job would not fit into the memory. @param what Such as "a grid of 900 × 900 × 900 nodes". */
export function checkMemory(what: string, bytes: number, remedy: string): void {
  const available = Math.min(freemem(), process.constrainedMemory() || Infinity);
  // Some systems count their caches as used, so a small job is never refused.
  if (bytes < Math.max(available, 2 ** 31)) return;
  const gibibytes = (count: number): string => `${(count / 2 ** 30).toPrecision(3)} GiB`;
  throw new RangeError(
    `ofdft: ${what} needs about ${gibibytes(bytes)}, and ${gibibytes(available)} is free. ${remedy}.`,
  );
}
