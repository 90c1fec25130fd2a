import { setAside } from "../../../atomistics/dynamics/frame-store.ts";
import type { Model } from "../../../model/model.ts";
import { maxAbs } from "../../../numerics/arrays.ts";
import { liveChart } from "../../../present/live-chart.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Row, type Table } from "../../../present/table.ts";
import { Structure } from "../../../structure/structure.ts";
import { layoutOf, zonesOf } from "../model/layout.ts";
import { SheetForces } from "../model/sheet-forces.ts";
import { growthAt, MOST_PHASE } from "../motion/gear.ts";
import { Motion, type Forces } from "../motion/motion.ts";
import { writeCheckpoint, type RunState, type Task } from "./checkpoint.ts";
import { bondCounter, fieldTable, TemperatureProfile } from "./gauges.ts";
import { loadOf, type Load } from "./load.ts";
import { CURVES, type Run } from "./result.ts";
import { deflectionChart, describeRun, runChart, temperatureChart } from "./run-view.ts";
import { checkTimestep } from "./settings.ts";

// prettier-ignore
const UNITS = {
  time: "fs", force: "eV/Å", deflection: "Å", depth: "Å", temperature: "K", fineTemperature: "K", energy: "eV", gap: "Å",
};
/** No sound run has anything this fast, in Å/fs. */
const MOST_SPEED = 1;
/** Beyond this strain, a polynomial law is near its peak, where elements tear at random. */
const MOST_ELEMENT_STRAIN = 0.15;
/** In Å. */
const MOST_GAP = 0.5;
const MOST_GROWTH = 3;
const STEPS_A_SAMPLE = 8;

/** One run, from its first state or from a checkpoint. */
export class Runner {
  readonly #caller: string;
  readonly #task: Task;
  readonly #sheet: SheetForces;
  readonly #load: Load;
  readonly #motion: Motion;
  readonly #profile: TemperatureProfile;
  readonly #countBroken: (displacements: Float64Array) => number;
  readonly #rows: Row[];
  readonly #stableTimestep: number;
  #step: number;
  #elementStrain: number;
  /** The displacements and velocities at the latest row. They stay whole when an interrupt breaks into a step. */
  #latest: Float64Array;

  constructor(caller: string, task: Task, model: Model, state?: RunState) {
    const { definition, settings, loading } = task;
    const layout = layoutOf(caller, definition, settings.mode, settings.axes);
    [this.#caller, this.#task] = [caller, task];
    this.#sheet = new SheetForces(caller, definition, layout, model);
    this.#load = loadOf(loading, definition, layout);
    const forces: Forces = (displacements, weighted, plain) => {
      const energy = this.#sheet.compute(displacements, weighted, plain);
      this.#load.addForces?.(this.#loadTime, displacements, weighted, plain);
      return energy;
    };
    const motion = (this.#motion = new Motion(layout, forces, settings));
    this.#profile = new TemperatureProfile(definition, motion);
    this.#countBroken = bondCounter(definition, layout);
    [this.#step, this.#rows, this.#elementStrain] = [state?.step ?? 0, state?.rows ?? [], state?.elementStrain ?? 0];
    this.#stableTimestep = state?.stableTimestep ?? motion.stableTimestep();
    checkTimestep(caller, settings.timestep, this.#stableTimestep);
    if (state) this.#restore(state);
    else {
      motion.heat(settings.temperature, settings.seed);
      motion.begin(settings.timestep);
      this.#addRow(this.#measure());
    }
    this.#latest = motion.gear[0].slice();
  }

  go(checkpoint: string | undefined, isLive: boolean): Run {
    const { settings, loading } = this.#task;
    const { steps, unloadedSteps, every, timestep } = settings;
    const [first, motion] = [this.#step, this.#motion];
    const chart = liveChart(() => runChart({ ...loading, table: this.#table(), loadedFrom: unloadedSteps * timestep }));
    withProgress(`Bridging domain: ${loading.experiment}`, (progress) => {
      progress.keep(() => this.#result());
      if (checkpoint && first === 0) {
        setAside(checkpoint);
        this.#save(checkpoint);
      }
      while (this.#step < steps && !this.#isTorn()) {
        // Rows are counted from the start of the load, so that none holds steps from both sides of it.
        const start = this.#step;
        const end = Math.min(steps, unloadedSteps + every * (Math.floor((start - unloadedSteps) / every) + 1));
        const means: Record<string, number> = {};
        while (this.#step < end) {
          if (this.#step++ === unloadedSteps) this.#load.begin?.(motion, timestep);
          this.#advance();
          for (const [name, value] of Object.entries(this.#measure()))
            means[name] = (means[name] ?? 0) + value / (end - start);
          progress.update((this.#step - first) / (steps - first), () => `step ${this.#step}`);
        }
        this.#addRow(means);
        this.#latest = motion.gear[0].slice();
        if (isLive) chart.update();
        const isDue = Math.floor(end / settings.checkpointEvery) > Math.floor(start / settings.checkpointEvery);
        if (checkpoint && (isDue || end === steps || this.#isTorn())) this.#save(checkpoint);
      }
    });
    chart.close();
    return this.#result();
  }

  get #loadTime(): number {
    return (this.#step - this.#task.settings.unloadedSteps) * this.#task.settings.timestep;
  }

  #advance(): void {
    const { timestep, unloadedSteps } = this.#task.settings;
    this.#motion.advance(timestep);
    this.#elementStrain = Math.max(this.#elementStrain, this.#sheet.elementStrain);
    if (!(maxAbs(this.#motion.velocities) < MOST_SPEED)) {
      const cause =
        this.#elementStrain > MOST_ELEMENT_STRAIN
          ? "An element passed the strain that its law can bear. Widen the patch, or end the load sooner."
          : "Shorten the timestep, or slow the load.";
      throw new Error(`${this.#caller}: the motion blew up at step ${this.#step}. ${cause}`);
    }
    if (this.#step % STEPS_A_SAMPLE === 0 && this.#step <= unloadedSteps && 2 * this.#step > unloadedSteps)
      this.#profile.sample();
  }

  #measure(): Record<string, number> {
    const motion = this.#motion;
    const { thermostats } = motion;
    const [temperature, fineTemperature] = [
      thermostats.temperatureOf(0, 1),
      thermostats.temperatureOf(1, thermostats.doubled.length),
    ];
    return {
      time: this.#step * this.#task.settings.timestep,
      ...this.#load.measure(this.#loadTime, motion),
      ...(!Number.isNaN(temperature) && { temperature }),
      ...(!Number.isNaN(fineTemperature) && { fineTemperature }),
      energy: motion.potentialEnergy + motion.kineticEnergy,
    };
  }

  #addRow(means: Record<string, number>): void {
    const { displacements, overlap } = this.#motion;
    const gap = overlap && { gap: overlap.largestGap(displacements) };
    this.#rows.push({ step: this.#step, ...means, brokenBonds: this.#countBroken(displacements), ...gap });
  }

  #peak(): Row {
    return this.#rows.reduce((best, row) => (Math.abs(row.force) > Math.abs(best.force) ? row : best));
  }

  #isTorn(): boolean {
    const last = this.#rows.at(-1);
    return this.#task.stopsAtRupture && last.brokenBonds > 0 && Math.abs(last.force) < Math.abs(this.#peak().force) / 2;
  }

  /** It also has the next step make a new neighbor list, so that a resumed run agrees to the last bit. */
  #energyNow(): number {
    const { displacements } = this.#motion;
    const energy = this.#sheet.compute(displacements, new Float64Array(displacements.length), new Float64Array(0));
    this.#sheet.calculator?.forget?.();
    return energy;
  }

  #save(path: string): void {
    writeCheckpoint(path, this.#task, {
      ...{ step: this.#step, stableTimestep: this.#stableTimestep, gear: this.#motion.gear, rows: this.#rows },
      ...{ temperatureSums: this.#profile.sums, elementStrain: this.#elementStrain, energy: this.#energyNow() },
    });
  }

  #restore({ gear, temperatureSums, energy }: RunState): void {
    if (gear[0].length !== this.#motion.gear[0].length)
      throw new RangeError(`${this.#caller}: the checkpoint is damaged: its state does not fit its sheet.`);
    gear.forEach((values, g) => this.#motion.gear[g].set(values));
    this.#profile.sums.set(temperatureSums);
    const found = this.#energyNow();
    if (!(Math.abs(found - energy) <= 1e-8 * (1 + Math.abs(energy))))
      throw new RangeError(
        `${this.#caller}: this model gives ${found} eV where the run's gave ${energy}. Resume with the same parameters.`,
      );
  }

  #table(): Table {
    const units = Object.fromEntries(Object.entries(UNITS).filter(([name]) => name in this.#rows[0]));
    return createTable(this.#rows, { units });
  }

  #warnings(): string[] {
    const { definition, settings, loading } = this.#task;
    const warnings = [...(this.#sheet.calculator?.warnings ?? [])];
    const most = Math.min(MOST_ELEMENT_STRAIN, definition.fittedStrain ?? Infinity);
    if (this.#elementStrain > most)
      warnings.push(
        `An element reached a strain of the size ${this.#elementStrain.toFixed(3)}. Beyond ${most} its law is not to be trusted. Widen the patch.`,
      );
    const gap = this.#rows.reduce((largest, row) => Math.max(largest, row.gap ?? 0), 0);
    if (gap > MOST_GAP)
      warnings.push(
        `Atoms and elements came ${gap.toFixed(1)} Å apart in the overlap. Widen the patch, or shorten gapTime.`,
      );
    const growth = this.#step * growthAt((MOST_PHASE * settings.timestep) / this.#stableTimestep);
    if (growth > MOST_GROWTH && (settings.mode !== "atoms" || settings.thermostat === "none"))
      warnings.push(
        `Over so many steps, the integrator multiplies the energy of the fastest vibration by ${Math.exp(growth).toPrecision(2)}. Shorten the timestep.`,
      );
    if (settings.mode === "elements" && definition.removed.length > 0)
      warnings.push('The mode "elements" knows nothing of the atoms that were removed.');
    if (loading.experiment === "indentation") {
      const [x, y] = loading.at;
      if (settings.mode !== "elements" && zonesOf(definition, settings.mode).distance(x, y) > 0)
        warnings.push("The tip is outside the patch, so the sheet cannot tear under it.");
      if (this.#rows.at(-1).depth > loading.radius && this.#peak().force === 0)
        warnings.push("The tip passed through the sheet without touching it. Give it a larger radius.");
    }
    return warnings;
  }

  #atoms(): Structure | undefined {
    const [{ structure }, { layout }] = [this.#sheet, this.#motion];
    if (!structure) return undefined;
    const velocities = this.#sheet.atSites(this.#latest.subarray(layout.mobility.length)).slice();
    const columns = new Map(structure.data.columns)
      .set("masses", { width: 1, values: Float64Array.from(layout.sites, ({ mass }) => mass) })
      .set("velocities", { width: 3, values: velocities })
      .set("weight", { width: 1, values: layout.weights });
    return new Structure({ ...structure.data, positions: this.#sheet.positionsAt(this.#latest).slice(), columns });
  }

  #result(): Run {
    const { definition, settings, loading, modelName } = this.#task;
    const [{ layout }, { step, brokenBonds, energy }] = [this.#motion, this.#rows.at(-1)];
    const isClosed = settings.thermostat === "none" && step <= settings.unloadedSteps;
    const run: Run = {
      experiment: loading.experiment,
      mode: settings.mode,
      atomCount: layout.sites.length,
      elementCount: layout.elements.length,
      steps: step,
      time: step * settings.timestep,
      loadedFrom: settings.unloadedSteps * settings.timestep,
      stableTimestep: this.#stableTimestep,
      table: this.#table(),
      field: fieldTable(definition, layout, this.#latest),
      temperatureProfile: this.#profile.table(),
      structure: this.#atoms(),
      brokenBonds,
      rupture: brokenBonds > 0 && CURVES[loading.experiment].y === "force" ? { ...this.#peak() } : undefined,
      energyDrift: isClosed ? energy - this.#rows[0].energy : undefined,
      warnings: this.#warnings(),
      plot: () => runChart(run),
      plotDeflection: () => deflectionChart(run),
      plotTemperature: () => temperatureChart(run.temperatureProfile),
    };
    return asResult(run, () => describeRun(run, modelName));
  }
}
