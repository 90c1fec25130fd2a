// The file that says what a folder of runs is for. Version 1 is what `Manifest` describes, as JSON.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { checkText, describeValue } from "../../core/checks.ts";
import { LineReader } from "../../core/line-reader.ts";
import { writeFileSafely } from "../../core/write-file.ts";
import type { StructureParts } from "../../structure/structure-data.ts";
import { createStructure, type Structure } from "../../structure/structure.ts";

export const MANIFEST = "unitcell-runs.json";
const [FORMAT, VERSION] = ["unitcell-runs", 1];

export const READERS = { elastic: "readElasticRuns", sheet: "readSheetRuns", eos: "readEosRuns" } as const;
export const PROGRAMS = ["vasp", "espresso", "other"] as const;

export type Program = (typeof PROGRAMS)[number];

export interface Run {
  /** Of its folder. */
  readonly name: string;
  /** F, row by row, which makes the run's cell of the unstrained one. */
  readonly deformation: readonly number[];
}

export interface Manifest<Settings> {
  readonly kind: keyof typeof READERS;
  readonly program: Program;
  /** Unstrained. */
  readonly structure: Structure;
  readonly relaxAtoms: boolean;
  /** Whether a run may change the shape of its cell. */
  readonly relaxShape: boolean;
  readonly settings: Settings;
  readonly runs: readonly Run[];
}

export function writeManifest(folder: string, manifest: Manifest<unknown>): void {
  const text = JSON.stringify({ format: FORMAT, version: VERSION, ...manifest }, undefined, 1);
  // A list of numbers takes one line.
  writeFileSafely(
    join(folder, MANIFEST),
    `${text.replace(/\[\n[-+\de.,\s]+\]/g, (list) => list.replace(/\s+/g, ""))}\n`,
  );
}

const isRun = ({ name, deformation }: Run): boolean =>
  typeof name === "string" &&
  /^\w[\w.+-]*$/.test(name) &&
  deformation.length === 9 &&
  deformation.every(Number.isFinite);

/** @param isValid Whether the settings are those of this kind. It may throw instead. */
export function readManifest<Settings>(
  folder: string,
  kind: keyof typeof READERS,
  isValid: (manifest: Manifest<Settings>) => boolean,
): Manifest<Settings> {
  const caller = READERS[kind];
  const path = join(checkText(caller, "folder", folder), MANIFEST);
  if (!existsSync(path))
    throw new RangeError(
      `${caller}: there is no ${path}. Give the folder that ${caller.replace("read", "write")} made.`,
    );
  const damaged = (cause: string): Error =>
    new Error(`${caller}: ${path} is damaged: ${cause}. Write the runs again to a new folder, and copy it from there.`);
  const [reader, lines] = [new LineReader(path), [] as string[]];
  for (let line; (line = reader.next()) !== undefined;) lines.push(line);
  let stored;
  try {
    stored = JSON.parse(lines.join("\n"));
  } catch (error) {
    throw damaged((error as Error).message);
  }
  if (stored?.format !== FORMAT) throw damaged("it is no manifest of runs");
  if (stored.version !== VERSION)
    throw new RangeError(
      `${caller}: ${path} has the version ${describeValue(stored.version)}, and this unitcell reads ${VERSION}. Update unitcell.`,
    );
  if (stored.kind !== kind && Object.hasOwn(READERS, stored.kind))
    throw new RangeError(`${caller}: the runs in ${folder} are for ${READERS[stored.kind as keyof typeof READERS]}.`);
  try {
    const manifest: Manifest<Settings> = { ...stored, structure: createStructure(stored.structure as StructureParts) };
    if (
      manifest.kind === kind &&
      PROGRAMS.includes(manifest.program) &&
      manifest.runs.every(isRun) &&
      isValid(manifest)
    )
      return manifest;
  } catch (error) {
    throw damaged((error as Error).message.replace(/\.$/, ""));
  }
  throw damaged("an entry is missing or wrong");
}
