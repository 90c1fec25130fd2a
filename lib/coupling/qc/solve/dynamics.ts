import { checkBoolean, checkFinite, checkInteger, checkPositive, MOST_TIME_STEPS } from "../../../core/checks.ts";
import { ACCELERATION_UNIT } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { maxAbs } from "../../../numerics/arrays.ts";
import { plot, type Chart } from "../../../present/plot.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Row, type Table } from "../../../present/table.ts";
import { massesOf } from "../../../structure/masses.ts";
import { ElementPart } from "../assembly/element-part.ts";
import { System, termsOf } from "../assembly/system.ts";
import { checkMesh, type Mesh } from "../mesh/mesh.ts";
import type { Point } from "../problem/options.ts";
import { checkFunction, checkPoint } from "../problem/read-options.ts";
import { checkRule, type Rule } from "../rules/rule.ts";
import { hasSameSites } from "./balance.ts";
import { Field } from "./field.ts";
import { snapshotOf, type Snapshot, type Solution } from "./solution.ts";
import { startOf } from "./solve.ts";
import { criticalSteps, nodeStrides } from "./subcycling.ts";

export interface DynamicsOptions {
  steps: number;
  /** In fs. */
  timestep: number;
  /** How fast the load rises, each fs: for a punch, its speed in Å/fs. It moves the punch and the supports alone. Default 0. */
  loadRate?: number;
  /** The solution to begin from, with its load. */
  start?: Solution;
  /** Of the node at a place at the start, in Å/fs. Default: at rest. */
  velocity?(position: number[]): Point;
  /** Whether large elements, and their nodes, are updated less often. Default false. */
  subcycling?: boolean;
  /** The steps between frames. Default: a twentieth of the run. */
  frameEvery?: number;
}

export interface Dynamics {
  /**
   * A row for each frame: `time`, `load`, `force`, `kinetic` and `potential` energy, the `work` of the load, the `jumps` of the
   * energy at changes of status, the `drift` that is left over, and `sampled`.
   */
  readonly table: Table;
  readonly frames: readonly (Snapshot & { readonly time: number })[];
  /** The share of the elements' stress evaluations that subcycling has saved. */
  readonly saving: number;
  readonly warnings: string[];
  /** The energies against time. */
  plot(): Chart;
}

const CALLER = "qc.dynamics";
/** An element's stride is the greatest power of two within this share of its critical step. */
const SAFETY = 0.5;
/** A rule that follows the state is asked again after so many steps. */
const STATUS_STEPS = 16;
/** The share of the energy in play by which it may drift without a warning. */
const MOST_DRIFT = 0.05;
/** In Å: after such a move in one step, neighbors are not worth seeking. */
const MOST_MOVE = 1e3;

const blownUp = (time: number): RangeError =>
  new RangeError(`${CALLER}: the motion has blown up by ${time} fs. Give a shorter timestep.`);

/** Velocity Verlet with lumped masses, in which each node renews its acceleration at its own stride. */
class Motion {
  system: System;
  load: number;
  /** Of the load, and the jumps of the energy at changes of status. */
  work = 0;
  jumps = 0;
  force = 0;
  /** The elements' stresses that were computed, and those that would have been without subcycling. */
  readonly stressCounts = [0, 0];
  readonly u: Float64Array;
  readonly #rule: Rule;
  readonly #velocities: Float64Array;
  readonly #accelerations: Float64Array;
  readonly #imbalance: Float64Array;
  readonly #inverseMasses: Float64Array;
  readonly #renewedAt: Float64Array;
  readonly #elementStrides: Float64Array;
  #nodeStrides: Float64Array;
  #step = 0;

  constructor(mesh: Mesh, rule: Rule, { timestep, start, velocity, subcycling }: DynamicsOptions) {
    const [{ problem }, load] = [mesh, start?.load ?? 0];
    const [F, [mass]] = [problem.deformationAt(load), massesOf(CALLER, problem.crystal)];
    [this.u, this.load, this.#rule] = [startOf(CALLER, mesh, start), load, rule];
    this.system = new System(mesh, termsOf(mesh, rule, F, this.u), { F, load });
    const { unknowns } = this.system;
    unknowns.hold(this.u, load);
    const isMoving = (place: number): boolean =>
      unknowns.indexOf[place] >= 0 ||
      (Math.floor(place / 3) === unknowns.anchor && unknowns.floating.includes(place % 3));
    this.#inverseMasses = this.u.map((_, place) =>
      isMoving(place) ? ACCELERATION_UNIT / (mass * mesh.atomsOf(Math.floor(place / 3))) : 0,
    );
    [this.#velocities, this.#accelerations, this.#imbalance] = [0, 0, 0].map(() => new Float64Array(this.u.length));
    for (let node = 0; velocity && node < mesh.nodeCount; node++)
      checkPoint(CALLER, "what velocity gives", velocity(mesh.positionOf(mesh.siteOf(node)))).forEach(
        (own, a) => isMoving(3 * node + a) && (this.#velocities[3 * node + a] = own),
      );
    this.#renewedAt = new Float64Array(mesh.nodeCount);
    this.#elementStrides = subcycling
      ? criticalSteps(mesh, F, mass).map(
          (own) => 2 ** Math.max(0, Math.floor(Math.log2((SAFETY * own) / timestep)) || 0),
        )
      : new Float64Array();
    this.#nodeStrides = this.#stridesNow();
    this.#accelerate(0, true);
  }

  get kinetic(): number {
    return this.#velocities.reduce(
      (sum, v, place) => sum + (v === 0 ? 0 : (v * v) / (2 * this.#inverseMasses[place])),
      0,
    );
  }

  advance(timestep: number, loadStep: number): void {
    const [{ u }, v, a, before] = [this, this.#velocities, this.#accelerations, this.force];
    for (let k = 0; k < u.length; k++) {
      u[k] += timestep * (v[k] + (timestep * a[k]) / 2);
      v[k] += timestep * a[k];
    }
    if (this.system.mesh.problem.maySlip && !(timestep * maxAbs(v) < MOST_MOVE)) throw blownUp(timestep * this.#step);
    this.system.unknowns.hold(u, (this.load += loadStep));
    const hasChanged = ++this.#step % STATUS_STEPS === 0 && this.#rule.followsState && this.#renewStatus();
    this.#accelerate(timestep, false);
    if (hasChanged) this.#nodeStrides = this.#stridesNow();
    this.work += (loadStep * (before + this.force)) / 2;
  }

  /** With every element up to date, and without disturbing the stresses that they keep. */
  get potential(): number {
    return this.system.energyAt(this.u);
  }

  #stridesNow(): Float64Array {
    const { mesh, terms } = this.system;
    return this.#elementStrides.length > 0
      ? nodeStrides(mesh, terms, this.#elementStrides)
      : new Float64Array(mesh.nodeCount).fill(1);
  }

  #renewStatus(): boolean {
    const { mesh, settings, terms, unknowns } = this.system;
    const next = termsOf(mesh, this.#rule, settings.F, this.u);
    if (hasSameSites(next, terms)) return false;
    this.jumps -= this.potential;
    this.system = new System(mesh, next, settings, unknowns);
    this.jumps += this.potential;
    return true;
  }

  /** The paper's Eq. 21 lacks the correction of the velocity, without which the method is unstable at any step. */
  #accelerate(timestep: number, isFirst: boolean): void {
    const [step, strides, imbalance, { size, corners }] = [
      this.#step,
      this.#nodeStrides,
      this.#imbalance,
      this.system.mesh,
    ];
    // A stress that lags behind a node that uses it feeds the motion, so an element is due whenever one of its nodes is.
    const isDue = (element: number): boolean => {
      for (let corner = size * element; corner < size * (element + 1); corner++)
        if (step % strides[corners[corner]] === 0) return true;
      return false;
    };
    const parts = this.system.forceParts.filter((part) => part instanceof ElementPart);
    for (const part of parts)
      Object.assign(part, { stressCount: 0, isDue: this.#elementStrides.length > 0 ? isDue : undefined });
    this.system.imbalanceAt(this.u, imbalance);
    for (const part of parts) {
      this.stressCounts[0] += part.stressCount;
      this.stressCounts[1] += part.elements.length;
      part.isDue = undefined;
    }
    for (let node = 0; node < this.#renewedAt.length; node++) {
      if (!isFirst && step % strides[node] !== 0) continue;
      for (let k = 3 * node; k < 3 * node + 3; k++) {
        const renewed = -imbalance[k] * this.#inverseMasses[k];
        this.#velocities[k] += ((step - this.#renewedAt[node]) * timestep * (renewed - this.#accelerations[k])) / 2;
        this.#accelerations[k] = renewed;
      }
      this.#renewedAt[node] = step;
    }
    this.force = [...this.system.unknowns.rates(this.load)].reduce(
      (sum, [place, rate]) => sum + rate * imbalance[place],
      0,
    );
  }
}

function resultOf(rows: Row[], frames: Dynamics["frames"], [done, all]: number[]): Dynamics {
  const units = { time: "fs", kinetic: "eV", potential: "eV", work: "eV", jumps: "eV", drift: "eV" };
  const table = createTable(rows, { units });
  const inPlay = Math.max(...rows.flatMap(({ kinetic, work }) => [kinetic, Math.abs(work)]));
  const drift = Math.max(...rows.map((row) => Math.abs(row.drift)));
  const warnings =
    drift > MOST_DRIFT * inPlay + 1e-9
      ? [
          `The energy has drifted by ${drift.toPrecision(2)} eV. Give a shorter timestep, or no subcycling. A rule of forces keeps no energy.`,
        ]
      : [];
  const run: Dynamics = {
    ...{ table, frames, saving: all > 0 ? 1 - done / all : 0, warnings },
    plot: () =>
      plot(table, {
        x: "time",
        y: ["kinetic", "potential", "work", "drift"],
        mark: "line",
        yTitle: "energy",
        title: "Balance of energy",
      }),
  };
  return asResult(run, () => ({
    title: `Quasicontinuum dynamics, ${frames[0].rule}`,
    facts: [
      { label: "largest drift", value: drift, unit: "eV" },
      { label: "stress evaluations saved", value: `${Math.round(100 * run.saving)}%` },
    ],
    chart: run.plot(),
  }));
}

/**
 * Dynamics at zero temperature, with lumped masses (Shenoy, 2003, Bull. Mater. Sci. 26, 53). The mesh stays, so resolve the
 * planes that will slip beforehand. Short waves reflect from coarse elements. On an atomistic mesh this is molecular dynamics.
 *
 * @example
 * qc.dynamics(mesh, qc.localNonlocal(), { steps: 200, timestep: 0.2, subcycling: true });
 */
export function dynamics(mesh: Mesh, rule: Rule, options: DynamicsOptions): Dynamics {
  checkMesh(CALLER, mesh);
  checkRule(CALLER, rule);
  checkOptions(CALLER, options, ["steps", "timestep", "loadRate", "start", "velocity", "subcycling", "frameEvery"]);
  const [steps, timestep] = [
    checkInteger(CALLER, "steps", options.steps, 1, MOST_TIME_STEPS),
    checkPositive(CALLER, "timestep", options.timestep),
  ];
  const frameEvery = checkInteger(
    CALLER,
    "frameEvery",
    options.frameEvery ?? Math.ceil(steps / 20),
    Math.ceil((steps * mesh.nodeCount) / 3e7),
  );
  const loadRate = checkFinite(CALLER, "loadRate", options.loadRate ?? 0);
  checkBoolean(CALLER, "subcycling", options.subcycling ?? false);
  checkFunction(CALLER, "velocity", options.velocity);
  const [motion, rows, frames] = [new Motion(mesh, rule, options), [] as Row[], [] as Dynamics["frames"][number][]];
  function record(time: number): void {
    const { kinetic, potential: energy, load, force, work, jumps, system } = motion;
    const potential = energy - (frames[0]?.energy ?? energy);
    const drift = kinetic - (rows[0]?.kinetic ?? kinetic) + potential - work - jumps;
    if (!Number.isFinite(drift)) throw blownUp(time);
    const field = new Field(mesh, motion.u.slice(), system.settings.F, system.terms);
    frames.push(
      snapshotOf<Dynamics["frames"][number]>(field, { time, rule: rule.name, load, energy, force, warnings: [] }),
    );
    rows.push({ time, load, force, kinetic, potential, work, jumps, drift, sampled: frames.at(-1)!.sampledCount });
  }
  return withProgress("Quasicontinuum dynamics", (progress) => {
    record(0);
    progress.keep(() => resultOf(rows, frames, motion.stressCounts));
    for (let step = 1; step <= steps; step++) {
      motion.advance(timestep, loadRate * timestep);
      if (step % frameEvery === 0 || step === steps) record(step * timestep);
      progress.update(step / steps);
    }
    return resultOf(rows, frames, motion.stressCounts);
  });
}
