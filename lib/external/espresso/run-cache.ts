// Finished runs of pw.x on disk. In version 1, a run is v1/KEY.pwi, its input, and v1/KEY.pwo, its output. KEY is the
// SHA-256 of the input followed by the contents of its pseudopotentials.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { writeFileSafely } from "../../core/write-file.ts";
import { readCalculation, type Calculation } from "../../io/calculation.ts";

const VERSION = "v1";

export const usualCache = (): string =>
  join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "unitcell", "espresso");

/** The path of a run's files, without their ending. */
export function placeOfRun(cache: string, input: string, pseudopotentials: readonly string[]): string {
  const hash = createHash("sha256").update(input);
  for (const path of pseudopotentials) hash.update(readFileSync(path));
  return join(cache, VERSION, hash.digest("hex"));
}

/** The run in an output, if it came to its end with converged electrons. */
export function finishedRun(path: string): Calculation | undefined {
  if (!existsSync(path)) return undefined;
  try {
    const run = readCalculation(path, { format: "espresso-out" });
    return run.complete && run.converged && run.forces && run.stress ? run : undefined;
  } catch {
    // A damaged entry is as good as none: the run is done again.
    return undefined;
  }
}

export function keepRun(place: string, input: string, output: string): void {
  mkdirSync(dirname(place), { recursive: true });
  writeFileSafely(`${place}.pwi`, input);
  writeFileSafely(`${place}.pwo`, output);
}
