import type { LineReader } from "../core/line-reader.ts";
import { MAX_ATOMS, type StructureParts } from "../structure/structure-data.ts";
import { createStructure, type Structure } from "../structure/structure.ts";

export interface FormatOptions {
  /** The element of each kind of atom, for a file that does not name them. */
  species?: readonly string[];
}

/** One file format of structures. */
export interface StructureFormat {
  /** Tests a file's name, without its folder and `.gz`. */
  readonly fileNames: RegExp;
  /** Whether the first lines look like this format. It consumes none. */
  recognizes(reader: LineReader): boolean;
  /** The frames, read as they are asked for. */
  read(reader: LineReader, options: FormatOptions): Iterable<Structure>;
  /** @param countAtom Is called for each atom written. */
  write(frames: readonly Structure[], countAtom: () => void): string;
}

export function checkAtomCount(reader: LineReader, count: number): number {
  if (count > MAX_ATOMS) reader.fail(`the file claims ${count} atoms; the limit is ${MAX_ATOMS}.`);
  return count;
}

/** `createStructure`, with its complaints made about the file. */
export function structureOfFile(reader: LineReader, parts: StructureParts): Structure {
  try {
    return createStructure(parts);
  } catch (error) {
    return reader.fail((error as Error).message.replace("createStructure: ", "in the structure that ends here, "));
  }
}
