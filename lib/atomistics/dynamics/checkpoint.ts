import { readState, writeState, type StateFormat } from "../../core/state-file.ts";
import type { Row } from "../../present/table.ts";
import type { StructureParts } from "../../structure/structure-data.ts";
import { createStructure, type Structure } from "../../structure/structure.ts";
import type { TrajectoryMark } from "./frame-store.ts";
import type { State } from "./integrator.ts";
import type { Settings } from "./options.ts";

const FORMAT: StateFormat = { format: "unitcell-dynamics", version: 1, writer: "molecularDynamics" };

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

export function writeCheckpoint(path: string, { structure, ...rest }: Checkpoint): void {
  const atoms = {
    ...(structure.with({ columns: { velocities: null, forces: null } }).recipe.args[0] as object),
    positions: undefined,
    cell: undefined,
  };
  writeState(path, FORMAT, { atoms, ...rest });
}

export function readCheckpoint(path: string): Checkpoint {
  return readState(path, FORMAT, (stored: Omit<Checkpoint, "structure"> & { atoms: StructureParts }) => {
    const { positions, velocities, cell } = stored.state;
    if (velocities.length !== positions.length || !stored.settings.timestep || !stored.rows)
      throw new Error("parts are missing");
    return { ...stored, structure: createStructure({ ...stored.atoms, positions, cell }) };
  });
}
