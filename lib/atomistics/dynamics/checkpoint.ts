// The checkpoint file: JSON, with long arrays as little-endian doubles in base64.
import { constants } from "node:buffer";
import { FileError } from "../../core/line-reader.ts";
import { fileChunks } from "../../core/file-chunks.ts";
import { writeFileSafely } from "../../core/write-file.ts";
import type { Row } from "../../present/table.ts";
import type { StructureParts } from "../../structure/structure-data.ts";
import { createStructure, type Structure } from "../../structure/structure.ts";
import type { TrajectoryMark } from "./frame-store.ts";
import type { State } from "./integrator.ts";
import type { Settings } from "./options.ts";

const FORMAT = "unitcell-dynamics";
const VERSION = 1;

export interface Checkpoint {
  /** The atoms and their columns. Their geometry is that of `state`. */
  structure: Structure;
  modelName: string;
  settings: Settings;
  state: State;
  rows: Row[];
  trajectoryMark?: TrajectoryMark;
  /** The potential energy at this step, by which a resumed run knows its model. */
  energy?: number;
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

export function writeCheckpoint(path: string, { structure, ...rest }: Checkpoint): void {
  const atoms = {
    ...(structure.with({ columns: { velocities: null, forces: null } }).recipe.args[0] as object),
    positions: undefined,
    cell: undefined,
  };
  writeFileSafely(path, JSON.stringify({ format: FORMAT, version: VERSION, atoms, ...rest }, encode));
}

export function readCheckpoint(path: string): Checkpoint {
  const bytes = Buffer.concat(
    Array.from(
      fileChunks(path, () => {}),
      (chunk) => Buffer.from(chunk),
    ),
  );
  const fail = (problem: string): never => {
    throw new FileError(path, 1, problem);
  };
  if (!bytes.subarray(0, 200).includes(`"${FORMAT}"`) || bytes.length > constants.MAX_STRING_LENGTH)
    fail("this is not a checkpoint of molecularDynamics.");
  let stored: Omit<Checkpoint, "structure"> & { version: number; atoms: StructureParts };
  try {
    stored = JSON.parse(bytes.toString().replace(/^\uFEFF/, ""), decode);
    if (stored.version <= VERSION) {
      const { positions, velocities, cell } = stored.state;
      if (velocities.length !== positions.length || !stored.settings.timestep || !stored.rows)
        throw new Error("parts are missing");
      return { ...stored, structure: createStructure({ ...stored.atoms, positions, cell }) };
    }
  } catch (error) {
    return fail(`the checkpoint is damaged or cut off (${(error as Error).message}).`);
  }
  return fail(`the checkpoint has the format version ${stored.version}. Update unitcell to read it.`);
}
