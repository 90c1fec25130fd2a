import { readState, writeState, type StateFormat } from "../../../core/state-file.ts";
import type { Row } from "../../../present/table.ts";
import type { Definition } from "../model/definition.ts";
import type { Gear } from "../motion/gear.ts";
import type { Loading } from "./load.ts";
import type { Settings } from "./settings.ts";

const FORMAT: StateFormat = { format: "unitcell-bridging", version: 1, writer: "a bridging run" };

/** What a run is to do. */
export interface Task {
  readonly modelName: string;
  /** With all four supports. */
  readonly definition: Definition;
  readonly settings: Settings;
  readonly loading: Loading;
  stopsAtRupture: boolean;
}

/** Where a run stands, at the end of a row. */
export interface RunState {
  readonly step: number;
  readonly stableTimestep: number;
  readonly gear: Gear;
  readonly rows: Row[];
  readonly temperatureSums: Float64Array;
  readonly elementStrain: number;
  /** Of atoms and elements, by which a resumed run knows its model. */
  readonly energy: number;
}

export const writeCheckpoint = (path: string, task: Task, state: RunState): void =>
  writeState(path, FORMAT, { task, state });

export function readCheckpoint(path: string): { task: Task; state: RunState } {
  return readState(path, FORMAT, ({ task, state }: { task: Task; state: RunState }) => {
    const isWhole = state.gear.length === 5 && state.gear.every((part) => part.length === state.gear[0].length);
    if (!isWhole || !task.definition.lattice || !task.settings.timestep || !task.loading || !state.rows)
      throw new Error("parts are missing");
    return { task, state };
  });
}
