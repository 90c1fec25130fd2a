import type { Chart } from "../../../present/chart.ts";
import type { Row, Table } from "../../../present/table.ts";
import type { Structure } from "../../../structure/structure.ts";
import type { Mode } from "../model/definition.ts";
import type { Loading } from "./load.ts";

export interface Run {
  readonly experiment: Loading["experiment"];
  readonly mode: Mode;
  /** With the pad atoms and those held beyond a clamped edge. */
  readonly atomCount: number;
  readonly elementCount: number;
  readonly steps: number;
  /** In fs, with the equilibration. */
  readonly time: number;
  /** In fs: when the load began, and the longest step that would be taken. */
  readonly loadedFrom: number;
  readonly stableTimestep: number;
  /**
   * The first state, and then means over `every` steps: `time`; the `force` with the `deflection`, the `depth`, or the `strain` and `patchStrain`; the
   * `temperature` of the patch and the `fineTemperature` of the overlap; and the weighted `energy`. At the row's last `step`:
   * the `brokenBonds`, and the largest `gap` between the elements and the mechanical part of the atoms' displacement.
   */
  readonly table: Table;
  /** The last displacements, on pixels of the unstrained sheet: `x`, `y`, `ux`, `uy`, and the `deflection` along −z. */
  readonly field: Table;
  /**
   * Means over the second half of the equilibration, in bands at a `distance` from the patch: the `temperature` of all motion,
   * the `fineTemperature` of what the thermostats see, its `fineShare` of the freedoms, and the atoms' `weight`.
   */
  readonly temperatureProfile: Table;
  /** The atoms at the end, with their `velocities` and `weight`. */
  readonly structure: Structure | undefined;
  /** The bonds of the unstrained sheet that are now over 1.43 times as long. */
  readonly brokenBonds: number;
  /** The row of the table with the greatest force, if bonds have broken under a strain or a tip. */
  readonly rupture: Readonly<Row> | undefined;
  /** How much the energy changed, in eV, if there was neither a load nor a thermostat. */
  readonly energyDrift: number | undefined;
  readonly warnings: string[];
  /** The force or the deflection, as the load goes on. */
  plot(): Chart;
  plotDeflection(): Chart;
  plotTemperature(): Chart;
}

/** For each experiment: what is set, and what answers. */
export const CURVES: Readonly<Record<Run["experiment"], { x: string; y: string }>> = {
  equilibration: { x: "time", y: "temperature" },
  shear: { x: "strain", y: "force" },
  stretch: { x: "strain", y: "force" },
  bending: { x: "time", y: "deflection" },
  indentation: { x: "depth", y: "force" },
};
