import { BOLTZMANN, GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import type { Calculator, Model } from "../../model/model.ts";
import type { Chart } from "../../present/index.ts";
import { liveChart } from "../../present/live-chart.ts";
import { withProgress } from "../../present/progress.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Row, type Table } from "../../present/table.ts";
import { Structure } from "../../structure/structure.ts";
import { writeCheckpoint, type Checkpoint } from "./checkpoint.ts";
import { describeDynamics, dynamicsChart } from "./dynamics-view.ts";
import { FrameStore, setAside } from "./frame-store.ts";
import { Integrator } from "./integrator.ts";
import type { WatchOptions } from "./options.ts";

export interface Dynamics {
  /** The last frame, with its `velocities`, so that another run can start from it. */
  readonly structure: Structure;
  readonly steps: number;
  /** In fs. */
  readonly time: number;
  /**
   * A row for each recorded step: `step`, `time`, `temperature`, `potentialEnergy`, `kineticEnergy`, `totalEnergy`; with a
   * thermostat, `conservedEnergy`; with a cell, `pressure`; with a barostat, `volume`; and the observers' columns.
   */
  readonly table: Table;
  /** The frames. Their positions are not wrapped into the cell, and their `info` has the `step` and the `time`. */
  readonly trajectory: Iterable<Structure>;
  readonly warnings: string[];
  plot(): Chart;
}

const UNITS = {
  time: "fs",
  temperature: "K",
  potentialEnergy: "eV",
  kineticEnergy: "eV",
  totalEnergy: "eV",
  conservedEnergy: "eV",
  pressure: "GPa",
  volume: "Å^3",
};
/** A timestep below this, in fs, is most likely meant in picoseconds. */
const LEAST_USUAL_TIMESTEP = 0.02;

/** One run, from a first state or from a checkpoint. */
class Run {
  readonly #start: Checkpoint;
  readonly #watch: WatchOptions;
  readonly #calculator: Calculator;
  readonly #integrator: Integrator;
  readonly #frames: FrameStore;
  /** The latest recorded frame. It stays whole when an interrupt breaks into a step. */
  #latest: Structure;

  constructor(start: Checkpoint, calculator: Calculator, watch: WatchOptions) {
    [this.#start, this.#calculator, this.#watch] = [start, calculator, watch];
    this.#integrator = new Integrator(start.structure, calculator, start.settings, start.state);
    this.#integrator.computeForces(start.structure.pbc.includes(true) ? "stress" : "forces");
    const { energy } = this.#integrator.response;
    if (Math.abs(energy - (start.energy ?? energy)) > 1e-6 * (1 + Math.abs(energy))) {
      throw new RangeError(
        `resumeDynamics: this model gives ${energy} eV where the run's gave ${start.energy}. Resume with the same parameters.`,
      );
    }
    this.#frames = new FrameStore(start.settings.trajectory, start.trajectoryMark);
    this.#latest = start.structure;
  }

  goTo(last: number, checkpoint: string | undefined): Dynamics {
    const { structure, settings, state, rows } = this.#start;
    const first = state.step;
    const chart = liveChart(() => dynamicsChart(this.#table()));
    const need = structure.pbc.includes(true) ? "stress" : "forces";
    withProgress(`Dynamics of ${structure.formula}`, (progress) => {
      progress.keep(() => this.result());
      this.#record(rows.length === 0, !this.#start.trajectoryMark);
      if (checkpoint && this.#start.energy === undefined) {
        setAside(checkpoint);
        this.#save(checkpoint);
      }
      for (let step = first + 1; step <= last; step++) {
        const isDue = (interval: number): boolean => step % interval === 0 || step === last;
        const [hasRow, hasFrame] = [isDue(settings.every), isDue(settings.frameEvery)];
        const saves = checkpoint !== undefined && isDue(settings.checkpointEvery);
        this.#integrator.advance(hasRow ? need : "forces", hasRow || hasFrame || saves);
        if (hasRow || hasFrame) this.#record(hasRow, hasFrame);
        if (hasRow && this.#watch.liveChart !== false) chart.update();
        if (saves) {
          this.#save(checkpoint);
          // A resumed run starts with a new neighbor list. Doing the same here makes the two agree to the last bit.
          this.#calculator.forget?.();
          this.#integrator.computeForces(need);
        }
        progress.update((step - first) / (last - first), () => `step ${step}`);
      }
    });
    chart.close();
    return this.result();
  }

  result(): Dynamics {
    const { step = 0, time = 0 } = this.#latest.info as { step?: number; time?: number };
    const table = this.#table();
    const dynamics: Dynamics = {
      structure: this.#latest,
      steps: step,
      time,
      table,
      trajectory: this.#frames.frames,
      warnings: this.#warnings(),
      plot: () => dynamicsChart(table),
    };
    return asResult(dynamics, () => describeDynamics(dynamics, this.#start.modelName));
  }

  #table(): Table {
    const { rows } = this.#start;
    return createTable(rows, {
      units: Object.fromEntries(Object.entries(UNITS).filter(([name]) => name in (rows[0] ?? {}))),
    });
  }

  #warnings(): string[] {
    const {
      settings: { timestep, moving, temperatures },
      rows,
    } = this.#start;
    const warnings = [...this.#calculator.warnings];
    if (timestep < LEAST_USUAL_TIMESTEP)
      warnings.push(
        `The timestep is in fs, and ${timestep} looks like picoseconds. Did you mean ${Number((1000 * timestep).toPrecision(6))}?`,
      );
    const [initial, final] = [rows[0], rows.at(-1)].map((row) => row?.conservedEnergy ?? row?.totalEnergy);
    const kinetic = rows.reduce((sum, row) => sum + row.kineticEnergy, 0) / rows.length;
    const isSteady = moving.length === 0 && temperatures?.[0] === temperatures?.[1];
    if (isSteady && Math.abs(final - initial) > 0.1 * kinetic + 1e-6) {
      warnings.push(
        `The energy that should be conserved drifted by ${(final - initial).toPrecision(2)} eV. Shorten the timestep, or use a potential that ends smoothly.`,
      );
    }
    return warnings;
  }

  #save(path: string): void {
    writeCheckpoint(path, {
      ...this.#start,
      trajectoryMark: this.#frames.mark,
      energy: this.#integrator.response.energy,
    });
  }

  #snapshot(): Structure {
    const { structure, settings, state } = this.#start;
    const { energy, forces } = this.#integrator.response;
    const velocities = state.velocities.slice();
    for (const { atoms, velocity } of settings.moving) for (const atom of atoms) velocities.set(velocity, 3 * atom);
    const columns = new Map(structure.data.columns)
      .set("velocities", { width: 3, values: velocities })
      .set("forces", { width: 3, values: forces.slice() });
    const info = Object.freeze({ step: state.step, time: state.step * settings.timestep, energy });
    return new Structure({
      ...structure.data,
      positions: state.positions.slice(),
      cell: state.cell?.slice(),
      columns,
      info,
    });
  }

  #record(hasRow: boolean, hasFrame: boolean): void {
    const structure = this.#snapshot();
    if (hasRow) this.#start.rows.push(this.#rowOf(structure));
    if (hasFrame) this.#frames.add(structure);
    this.#latest = structure;
  }

  #rowOf(structure: Structure): Row {
    const {
      settings,
      state: { step },
    } = this.#start;
    const { response, freedom, volume, bathEnergy } = this.#integrator;
    const [time, doubled] = [
      step * settings.timestep,
      this.#integrator.kineticTensor().reduce((sum, part) => sum + part),
    ];
    const [xx, yy, zz] = response.strainDerivative;
    const totalEnergy = response.energy + doubled / 2;
    const observed = Object.entries(this.#watch.observers ?? {}).map(([name, observe]) => [
      name,
      observe({ step, time, structure }),
    ]);
    return {
      step,
      time,
      temperature: freedom && doubled / (freedom * BOLTZMANN),
      potentialEnergy: response.energy,
      kineticEnergy: doubled / 2,
      totalEnergy,
      ...(settings.temperatures && { conservedEnergy: totalEnergy + bathEnergy }),
      ...(structure.pbc.includes(true) && { pressure: (GPA_PER_EV_PER_A3 * (doubled - xx - yy - zz)) / (3 * volume) }),
      ...(settings.pressures && { volume }),
      ...Object.fromEntries(observed.filter(([, value]) => value !== undefined)),
    };
  }
}

export function runDynamics(
  start: Checkpoint,
  model: Model,
  watch: WatchOptions,
  last: number,
  checkpoint: string | undefined,
): Dynamics {
  const taken = Object.keys(watch.observers ?? {}).find((name) => name === "step" || Object.hasOwn(UNITS, name));
  if (taken)
    throw new RangeError(
      `molecularDynamics: the table has its own column "${taken}". Give that observer another name.`,
    );
  const calculator = model.prepare(start.structure, { motion: true, threads: watch.threads });
  try {
    return new Run(start, calculator, watch).goTo(last, checkpoint);
  } finally {
    calculator.release?.();
  }
}
