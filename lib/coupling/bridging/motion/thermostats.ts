import { BOLTZMANN } from "../../../core/constants.ts";
import type { Layout } from "../model/layout.ts";
import type { Overlap } from "./overlap.ts";
import { Projector } from "./projector.ts";

export const THERMOSTATS = ["relative", "absolute", "none"] as const;

export interface Bath {
  readonly thermostat: (typeof THERMOSTATS)[number];
  readonly temperature: number;
  /** 1/ν, in fs. */
  readonly thermostatTime: number;
}

/** Nosé-Hoover thermostats, ζ̇ = ν² (T/T₀ − 1): the first for the inner atoms, and one for the fine motion in each cell of the meso mesh. */
export class Thermostats {
  /** The thermal velocities of the atoms of the overlap and the inner ones, and the share of each atom's freedom that they have. */
  readonly thermal: Float64Array;
  readonly shares: Float64Array;
  /** Unweighted. */
  readonly masses: Float64Array;
  /** By thermostat: twice the kinetic energy, and the degrees of freedom. */
  readonly doubled: Float64Array;
  readonly freedoms: Float64Array;
  readonly #layout: Layout;
  readonly #bath: Bath;
  readonly #overlap: Overlap | undefined;
  /** Finds the flow of the inner atoms, on the mesh of the elements. */
  readonly #flow: Projector | undefined;
  readonly #owners: Int32Array;

  constructor(layout: Layout, bath: Bath, overlap: Overlap | undefined) {
    const { overlapCount, innerCount, grid, points, weights, axes } = layout;
    const count = overlapCount + innerCount;
    [this.#layout, this.#bath, this.#overlap] = [layout, bath, overlap];
    this.thermal = new Float64Array(3 * count);
    this.masses = layout.masses.slice(0, count).map((mass, atom) => mass / weights[atom]);
    this.shares = new Float64Array(count).fill(1, overlapCount);
    if (bath.thermostat !== "absolute") {
      const shapes = grid.shapesAt(points.subarray(3 * overlapCount, 3 * count));
      this.#flow = new Projector(shapes, this.masses.subarray(overlapCount));
      this.shares.set(this.#flow.freedoms(), overlapCount);
    }
    this.#owners = new Int32Array(count);
    const numbers = new Map<number, number>();
    if (overlap?.meso) {
      this.shares.set(overlap.meso.freedoms());
      overlap.meso.elements.forEach((element, atom) => {
        this.#owners[atom] = numbers.get(element) ?? numbers.set(element, numbers.size + 1).size;
      });
    }
    [this.doubled, this.freedoms] = [0, 0].map(() => new Float64Array(numbers.size + 1));
    this.shares.forEach((share, atom) => (this.freedoms[this.#owners[atom]] += axes * share));
  }

  /** Fills `thermal` and `doubled`. */
  measure(velocities: Float64Array): void {
    const { thermal, doubled, masses } = this;
    const first = 3 * this.#layout.overlapCount;
    this.#overlap?.finePart(velocities, thermal);
    if (this.#flow) this.#flow.project(velocities.subarray(first), thermal.subarray(first), this.#layout.axes);
    else thermal.fill(0, first);
    for (let k = first; k < thermal.length; k++) thermal[k] = velocities[k] - thermal[k];
    doubled.fill(0);
    for (let atom = 0, k = 0; atom < masses.length; atom++, k += 3)
      doubled[this.#owners[atom]] += masses[atom] * (thermal[k] ** 2 + thermal[k + 1] ** 2 + thermal[k + 2] ** 2);
  }

  /** In K, of the thermostats from `first` up to `end` together. */
  temperatureOf(first: number, end: number): number {
    let [doubled, freedom] = [0, 0];
    for (let k = first; k < end; k++) {
      doubled += this.doubled[k];
      freedom += this.freedoms[k];
    }
    return freedom > 0.5 ? doubled / (freedom * BOLTZMANN) : NaN;
  }

  /** Writes ζ times each thermal velocity, and the rates of the frictions ζ. */
  act(frictions: Float64Array, drags: Float64Array, rates: Float64Array): void {
    const { thermostat, temperature, thermostatTime } = this.#bath;
    const { thermal } = this;
    for (let atom = 0, k = 0; k < thermal.length; atom++)
      for (const end = k + 3; k < end; k++) drags[k] = frictions[this.#owners[atom]] * thermal[k];
    if (thermostat === "none" || temperature === 0) return;
    for (let k = 0; k < rates.length; k++)
      rates[k] = (this.temperatureOf(k, k + 1) / temperature - 1) / thermostatTime ** 2 || 0;
  }
}
