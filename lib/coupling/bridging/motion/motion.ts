import { thermalVelocities } from "../../../atomistics/dynamics/first-state.ts";
import { addScaled, maxAbs } from "../../../numerics/arrays.ts";
import { Random } from "../../../numerics/random.ts";
import type { Layout } from "../model/layout.ts";
import { correct, MOST_PHASE, newGear, predict, type Gear } from "./gear.ts";
import { Overlap, type Coupling } from "./overlap.ts";
import { Thermostats, type Bath } from "./thermostats.ts";

/** Writes the weighted forces on all rows, and the plain ones on the atoms of the overlap. Gives the weighted energy. */
export type Forces = (displacements: Float64Array, weighted: Float64Array, plain: Float64Array) => number;

const POWER_ITERATIONS = 50;
/** In Å, and in steps. */
const [PROBING_MOVE, NUDGE] = [1e-5, 1e-3];

/** The equations of motion of atoms and nodes together, and their state: the displacements, the velocities and the frictions. */
export class Motion {
  readonly layout: Layout;
  readonly gear: Gear;
  readonly displacements: Float64Array;
  readonly velocities: Float64Array;
  /** Those of the latest step. On what is held, they are minus the reactions. */
  readonly forces: Float64Array;
  readonly overlap: Overlap | undefined;
  readonly thermostats: Thermostats;
  potentialEnergy = 0;
  readonly #computeForces: Forces;
  readonly #plain: Float64Array;
  readonly #rates: Float64Array;

  constructor(layout: Layout, computeForces: Forces, settings: Coupling & Bath) {
    const size = layout.mobility.length;
    [this.layout, this.#computeForces] = [layout, computeForces];
    if (layout.overlapCount > 0) this.overlap = new Overlap(layout, settings);
    this.thermostats = new Thermostats(layout, settings, this.overlap);
    this.gear = newGear(2 * size + this.thermostats.doubled.length);
    this.displacements = this.gear[0].subarray(0, size);
    this.velocities = this.gear[0].subarray(size, 2 * size);
    this.forces = new Float64Array(size);
    this.#plain = new Float64Array(3 * layout.overlapCount);
    this.#rates = new Float64Array(this.gear[0].length);
  }

  get kineticEnergy(): number {
    const [{ masses }, v] = [this.layout, this.velocities];
    let doubled = 0;
    for (let row = 0, k = 0; row < masses.length; row++, k += 3)
      doubled += masses[row] * (v[k] ** 2 + v[k + 1] ** 2 + v[k + 2] ** 2);
    return doubled / 2;
  }

  /** Draws thermal velocities for twice the temperature, since atoms that start on their sites give half of that to their bonds. */
  heat(temperature: number, seed: number): void {
    const [{ masses, thermal }, { axes }] = [this.thermostats, this.layout];
    const inertia = thermal.map((_, k) => (k % 3 < axes ? masses[Math.floor(k / 3)] : Infinity));
    this.velocities.set(thermalVelocities(inertia, axes * masses.length, 2 * temperature, new Random(seed)));
    this.thermostats.measure(this.velocities);
    this.velocities.set(thermal);
  }

  /** Sets the derivatives that the first step needs, the second ones by a difference along the motion. */
  begin(timestep: number): void {
    const [[y0, y1, y2, y3], size] = [this.gear, this.forces.length];
    const start = y0.slice();
    y1.set(this.#evaluate().map((rate) => timestep * rate));
    addScaled(y0, NUDGE, y1);
    y2.set(this.#evaluate().map((rate, k) => (timestep * rate - y1[k]) / (2 * NUDGE)));
    y3.set(y2.subarray(size, 2 * size).map((value) => (timestep * value) / 3));
    y0.set(start);
    this.#evaluate();
  }

  /** Changes a velocity at once. What is held keeps its velocity from then on. */
  kick(unknown: number, velocity: number, timestep: number): void {
    this.velocities[unknown] += velocity;
    this.gear[1][unknown] += timestep * velocity;
  }

  advance(timestep: number): void {
    predict(this.gear);
    correct(this.gear, this.#evaluate(), timestep);
    this.overlap?.constrain(this.gear, timestep, this.forces);
  }

  /** The longest time step in fs, from the highest frequency, by the power method. The state must still be all zero. */
  stableTimestep(): number {
    const [{ mobility }, moves] = [this.layout, this.displacements];
    const accelerations = (): Float64Array => this.#evaluate().subarray(moves.length, 2 * moves.length);
    const norm = (field: Float64Array): number =>
      Math.sqrt(field.reduce((sum, value, k) => (mobility[k] > 0 ? sum + (value * value) / mobility[k] : sum), 0));
    const atRest = accelerations().slice();
    let field = new Random(1).fillNormal(new Float64Array(moves.length)).map((x, k) => x * Math.sqrt(mobility[k]));
    let [size, squared] = [norm(field), 0];
    for (let round = 0; round < POWER_ITERATIONS && size > 0; round++) {
      const scale = PROBING_MOVE / maxAbs(field);
      moves.set(field.map((value) => scale * value));
      field = accelerations().map((value, k) => (atRest[k] - value) / (scale * size));
      squared = size = norm(field);
    }
    moves.fill(0);
    return MOST_PHASE / Math.sqrt(squared);
  }

  #evaluate(): Float64Array {
    const { forces, velocities, thermostats } = this;
    const { mobility, overlapCount } = this.layout;
    const size = forces.length;
    const accelerations = this.#rates.subarray(size, 2 * size).fill(0);
    this.#rates.set(velocities);
    this.potentialEnergy = this.#computeForces(this.displacements, forces, this.#plain);
    thermostats.measure(velocities);
    thermostats.act(this.gear[0].subarray(2 * size), accelerations, this.#rates.subarray(2 * size));
    this.overlap?.accelerate(forces, this.#plain, velocities, thermostats.thermal, accelerations);
    for (let k = 3 * overlapCount; k < size; k++) accelerations[k] = mobility[k] * forces[k] - accelerations[k];
    return this.#rates;
  }
}
