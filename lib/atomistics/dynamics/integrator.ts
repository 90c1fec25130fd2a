import { ACCELERATION_UNIT, BOLTZMANN, GPA_PER_EV_PER_A3 } from "../../core/constants.ts";
import type { Calculator, Need, Response } from "../../model/model.ts";
import { scaleInPlace } from "../../numerics/arrays.ts";
import { determinant3 } from "../../numerics/matrix3.ts";
import { Random } from "../../numerics/random.ts";
import { massesOf } from "../../structure/masses.ts";
import type { Structure } from "../../structure/structure.ts";
import { advanceChain, chainEnergy, type Bath, type Chain } from "./nose-hoover.ts";
import type { Settings } from "./options.ts";

/** All that changes in a run. */
export interface State {
  step: number;
  positions: Float64Array;
  /** In Å/fs; zero for what is fixed or driven. */
  velocities: Float64Array;
  cell: Float64Array | undefined;
  chain: Chain;
  cellChain: Chain;
  /** Along x, y and z, in 1/fs. */
  strainRates: number[];
  /** The energy that has gone into the Langevin bath and into work against the pressure, in eV. */
  released: number;
  random: number[];
}

/** No sound run moves an atom this far in one step, in Å. */
const MOST_MOVE = 1.5;

/** For each coordinate, the mass in eV fs²/Å², or Infinity if it is fixed or driven. */
export function inertiaOf(structure: Structure, { moving }: Settings): Float64Array {
  const masses = massesOf("molecularDynamics", structure);
  const fixed = structure.data.columns.get("fixed")?.values;
  const inertia = new Float64Array(3 * masses.length).map((_, k) =>
    fixed?.[k] ? Infinity : masses[Math.floor(k / 3)] / ACCELERATION_UNIT,
  );
  for (const { atoms } of moving) for (const atom of atoms) inertia.fill(Infinity, 3 * atom, 3 * atom + 3);
  return inertia;
}

/** The degrees of freedom. Where the total momentum is conserved, it takes three. */
export function freedomOf(inertia: Float64Array, { isLangevin }: Settings): number {
  const free = inertia.reduce((count, mass) => count + Number(mass < Infinity), 0);
  return free === inertia.length && free > 3 && !isLangevin ? free - 3 : free;
}

/** Gives a coordinate that has become faster than `fastest`, or −1. */
function kickAndDrift(
  x: Float64Array,
  v: Float64Array,
  forces: Float64Array,
  mobility: Float64Array,
  span: number,
  duration: number,
  fastest: number,
): number {
  const limit = fastest * fastest;
  for (let k = 0, end = v.length; k < end; k++) {
    const velocity = v[k] + span * mobility[k] * forces[k];
    v[k] = velocity;
    x[k] += duration * velocity;
    if (!(velocity * velocity < limit)) return k;
  }
  return -1;
}

/**
 * Velocity Verlet, with a Nosé-Hoover chain or Langevin's BAOAB (Leimkuhler and Matthews, 2013, Appl. Math. Res. Express
 * 2013, 34), and the barostat of Martyna, Tobias and Klein (1994, J. Chem. Phys. 101, 4177).
 */
export class Integrator {
  readonly state: State;
  readonly freedom: number;
  response!: Response;
  readonly #settings: Settings;
  readonly #calculator: Calculator;
  /** One over the inertia. */
  readonly #mobility: Float64Array;
  readonly #random = new Random(0);
  readonly #noise: Float64Array;
  readonly #movingAxes: number[];
  #isKickOwed = false;

  constructor(structure: Structure, calculator: Calculator, settings: Settings, state: State) {
    [this.#calculator, this.#settings, this.state] = [calculator, settings, state];
    const inertia = inertiaOf(structure, settings);
    this.freedom = freedomOf(inertia, settings);
    this.#mobility = inertia.map((mass) => 1 / mass);
    this.#noise = new Float64Array(settings.isLangevin ? inertia.length : 0);
    this.#movingAxes = [0, 1, 2].filter((axis) => (settings.pressures?.[axis] ?? null) !== null);
    if (settings.temperatures && this.freedom === 0)
      throw new RangeError("molecularDynamics: no atom is free, so there is nothing to give a temperature.");
  }

  get volume(): number {
    return this.state.cell ? Math.abs(determinant3(this.state.cell)) : NaN;
  }

  /** The energy of the thermostats and the barostat, and what they have released. */
  get bathEnergy(): number {
    const { chain, cellChain, released } = this.state;
    if (!this.#settings.temperatures) return 0;
    return (
      released +
      chainEnergy(chain, this.#bath) +
      (this.#movingAxes.length > 0 ? this.#cellKinetic + chainEnergy(cellChain, this.#cellBath) : 0)
    );
  }

  /** Σ m v² along each axis, in eV. */
  kineticTensor(): number[] {
    const [v, mobility] = [this.state.velocities, this.#mobility];
    let [x, y, z] = [0, 0, 0];
    for (let k = 0; k < v.length; k += 3) {
      x += (v[k] * v[k]) / (mobility[k] + 1e-300);
      y += (v[k + 1] * v[k + 1]) / (mobility[k + 1] + 1e-300);
      z += (v[k + 2] * v[k + 2]) / (mobility[k + 2] + 1e-300);
    }
    return [x, y, z];
  }

  computeForces(need: Need): void {
    const { step } = this.state;
    try {
      this.response = this.#calculator.compute(this.state, this.#movingAxes.length > 0 ? "stress" : need);
    } catch (error) {
      throw new Error(`molecularDynamics: at step ${step}: ${(error as Error).message}`, { cause: error });
    }
    if (!Number.isFinite(this.response.energy)) this.#blowUp(`the energy is ${this.response.energy}`);
  }

  /** Takes one step. `need` says what is wanted of its last forces. Unless `isWatched`, the velocities may lag. */
  advance(need: Need, isWatched: boolean): void {
    const { timestep, temperatures, isLangevin } = this.#settings;
    const isCoupled = temperatures !== undefined && (!isLangevin || this.#movingAxes.length > 0);
    this.state.step++;
    if (isCoupled) this.#couple(true);
    if (this.#movingAxes.length > 0 || isLangevin) {
      this.#kick(0);
      this.#strain();
      this.#drift(isLangevin ? timestep / 2 : timestep);
      if (isLangevin) this.#shake();
      if (isLangevin) this.#drift(timestep / 2);
      this.#strain();
    } else this.#kick(timestep);
    for (const { atoms, velocity } of this.#settings.moving) {
      for (const atom of atoms)
        for (let k = 0; k < 3; k++) this.state.positions[3 * atom + k] += timestep * velocity[k];
    }
    this.computeForces(need);
    // The last kick of this step and the first of the next can be one pass over the atoms.
    if (isWatched || isCoupled) this.#kick(0);
    else this.#isKickOwed = true;
    if (isCoupled) this.#couple(false);
  }

  get #bath(): Bath {
    const { temperatures, steps, thermostatTime } = this.#settings;
    const [first, last] = temperatures!;
    return {
      freedom: this.freedom,
      kT: BOLTZMANN * (first + (last - first) * Math.min(1, this.state.step / Math.max(1, steps))),
      time: thermostatTime,
    };
  }

  get #cellBath(): Bath {
    return {
      freedom: this.#settings.isIsotropic ? 1 : this.#movingAxes.length,
      kT: this.#bath.kT,
      time: this.#settings.barostatTime,
    };
  }

  /** The inertia of the strain along one axis. */
  get #cellMass(): number {
    const { temperatures, barostatTime } = this.#settings;
    return ((this.freedom + 3) / 3) * BOLTZMANN * Math.max(...temperatures!) * barostatTime ** 2;
  }

  get #cellKinetic(): number {
    return this.state.strainRates.reduce((sum, rate) => sum + (this.#cellMass * rate * rate) / 2, 0);
  }

  #blowUp(symptom: string): never {
    throw new Error(
      `molecularDynamics: the run blew up at step ${this.state.step}: ${symptom}. Shorten the timestep, or relax the structure first.`,
    );
  }

  /** Half a step of the forces, with the half that the last step may have left, and then a drift for `duration`. */
  #kick(duration: number): void {
    const { positions, velocities } = this.state;
    const { timestep } = this.#settings;
    const span = this.#isKickOwed ? timestep : timestep / 2;
    this.#isKickOwed = false;
    const k = kickAndDrift(
      positions,
      velocities,
      this.response.forces,
      this.#mobility,
      span,
      duration,
      MOST_MOVE / timestep,
    );
    if (k >= 0)
      this.#blowUp(
        `atom ${Math.floor(k / 3)} would move ${Math.abs(timestep * velocities[k]).toPrecision(2)} Å in one step`,
      );
  }

  #drift(duration: number): void {
    const { positions: x, velocities: v } = this.state;
    for (let k = 0; k < v.length; k++) x[k] += duration * v[k];
  }

  /** A whole step of Langevin's friction and noise, which is exact. */
  #shake(): void {
    const { state } = this;
    const [v, mobility, noise] = [state.velocities, this.#mobility, this.#noise];
    const kept = Math.exp(-this.#settings.timestep / this.#settings.thermostatTime);
    const variance = (1 - kept * kept) * this.#bath.kT;
    this.#random.state = state.random;
    this.#random.fillNormal(noise);
    state.random = this.#random.state;
    let gained = 0;
    for (let k = 0; k < v.length; k++) {
      const velocity = kept * v[k] + Math.sqrt(variance * mobility[k]) * noise[k];
      gained += (velocity * velocity - v[k] * v[k]) / (mobility[k] + 1e-300);
      v[k] = velocity;
    }
    state.released -= gained / 2;
  }

  /** Half a step of the cell's motion, which carries all atoms. */
  #strain(): void {
    const { state } = this;
    for (const axis of this.#movingAxes) {
      const factor = Math.exp((state.strainRates[axis] * this.#settings.timestep) / 2);
      if (!(Math.abs(factor - 1) < 0.05)) this.#blowUp("the cell changes by a tenth in one step");
      state.released += ((factor - 1) * this.volume * this.#settings.pressures![axis]!) / GPA_PER_EV_PER_A3;
      for (const values of [state.positions, state.cell!])
        for (let k = axis; k < values.length; k += 3) values[k] *= factor;
    }
  }

  /** Half a step of the chains and of the barostat's forces; at the end of a step, in the reverse order. */
  #couple(isStart: boolean): void {
    const { chain, cellChain, strainRates, velocities } = this.state;
    const { timestep, isLangevin, pressures, isIsotropic } = this.#settings;
    const half = timestep / 2;
    const tensor = this.kineticTensor();
    const factors = [1, 1, 1];
    const doubled = (axis: number): number => tensor[axis] * factors[axis] ** 2;
    const kinetic = (): number => (doubled(0) + doubled(1) + doubled(2)) / 2;
    const parts = [
      (): void => {
        const factor = isLangevin ? 1 : advanceChain(chain, this.#bath, kinetic(), half);
        for (let axis = 0; axis < 3; axis++) factors[axis] *= factor;
      },
      (): void => {
        const factor = advanceChain(cellChain, this.#cellBath, this.#cellKinetic, half);
        for (const axis of this.#movingAxes) strainRates[axis] *= factor;
      },
      (): void => {
        const pushes = [0, 1, 2].map(
          (axis) =>
            doubled(axis) -
            this.response.strainDerivative[axis] -
            (pressures![axis]! * this.volume) / GPA_PER_EV_PER_A3 +
            (2 * kinetic()) / this.freedom,
        );
        for (const axis of this.#movingAxes)
          strainRates[axis] +=
            (half * (isIsotropic ? (pushes[0] + pushes[1] + pushes[2]) / 3 : pushes[axis])) / this.#cellMass;
      },
      (): void => {
        const shared = (strainRates[0] + strainRates[1] + strainRates[2]) / this.freedom;
        for (let axis = 0; axis < 3; axis++) factors[axis] *= Math.exp(-half * (strainRates[axis] + shared));
      },
    ].slice(0, this.#movingAxes.length > 0 ? 4 : 1);
    for (const part of isStart ? parts : parts.reverse()) part();
    if (isIsotropic || this.#movingAxes.length === 0) scaleInPlace(velocities, factors[0]);
    else for (let k = 0; k < velocities.length; k++) velocities[k] *= factors[k % 3];
  }
}
