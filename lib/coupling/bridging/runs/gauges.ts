// What is read from a run besides its load: broken bonds, the field of displacements, and the temperature across the overlap.
import { BOLTZMANN } from "../../../core/constants.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { forEachPair } from "../../../structure/find-pairs.ts";
import { BOND_REACH, type Definition } from "../model/definition.ts";
import { sitesWithin } from "../model/lattice.ts";
import { zonesOf, type Layout } from "../model/layout.ts";
import { Probe } from "../model/probe.ts";
import type { Motion } from "../motion/motion.ts";
import { pixelsOf } from "../problem-view.ts";

/** Gives a function that counts the bonds of the unstrained sheet that are now too long. */
export function bondCounter({ lattice }: Definition, { points, atomCount }: Layout): (moves: Float64Array) => number {
  const [bonds, reach] = [[] as number[], BOND_REACH * lattice.bond];
  const geometry = { positions: points.subarray(0, 3 * atomCount), cell: undefined };
  forEachPair(geometry, [false, false, false], reach, (first, second) => bonds.push(3 * first, 3 * second));
  return (moves) => {
    const along = (k: number, axis: number): number =>
      points[bonds[k] + axis] + moves[bonds[k] + axis] - points[bonds[k + 1] + axis] - moves[bonds[k + 1] + axis];
    let broken = 0;
    for (let k = 0; k < bonds.length; k += 2)
      broken += Number(along(k, 0) ** 2 + along(k, 1) ** 2 + along(k, 2) ** 2 >= reach * reach);
    return broken;
  };
}

/** The displacement of the site nearest to each pixel. Where that is empty, there is no row. */
export function fieldTable(definition: Definition, layout: Layout, displacements: Float64Array): Table {
  const [{ lattice, xs, ys }, empty] = [definition, new Set(definition.removed)];
  const pixels = pixelsOf(definition).flatMap(({ x, y }) => {
    const reach = Math.max(...lattice.cell);
    const around = sitesWithin(lattice, [
      Math.max(0, x - reach),
      Math.min(xs.at(-1)!, x + reach),
      Math.max(0, y - reach),
      Math.min(ys.at(-1)!, y + reach),
    ]);
    const site = around.reduce((best, next) =>
      Math.hypot(next.x - x, next.y - y) < Math.hypot(best.x - x, best.y - y) ? next : best,
    );
    return empty.has(site.key) ? [] : [{ x, y, site }];
  });
  const moves = new Probe(
    layout,
    pixels.map(({ site }) => site),
  ).read(displacements);
  return createTable(
    pixels.map(({ x, y }, k) => ({ x, y, ux: moves[3 * k], uy: moves[3 * k + 1], deflection: 0 - moves[3 * k + 2] })),
    { units: { x: "Å", y: "Å", ux: "Å", uy: "Å", deflection: "Å" } },
  );
}

/** Sums the kinetic energy in bands around the patch. */
export class TemperatureProfile {
  /** Three numbers a band, summed over its samples: m v², the same of the thermal velocities, and the count. */
  readonly sums: Float64Array;
  readonly #motion: Motion;
  readonly #bands: Int32Array;
  readonly #first: number;
  readonly #width: number;

  constructor(definition: Definition, motion: Motion) {
    const { sites, overlapCount, innerCount } = motion.layout;
    const zones = zonesOf(definition, "three-layer");
    const farthest = Math.max(definition.xs.at(-1)!, definition.ys.at(-1)!);
    this.#width = 2 * definition.lattice.bond;
    this.#motion = motion;
    const bands = Int32Array.from(sites.slice(0, overlapCount + innerCount), ({ x, y }) =>
      Math.floor(Math.max(-farthest, zones.distance(x, y)) / this.#width),
    );
    this.#first = bands.reduce((least, band) => Math.min(least, band), 0);
    this.#bands = bands.map((band) => band - this.#first);
    this.sums = new Float64Array(3 * (1 + this.#bands.reduce((most, band) => Math.max(most, band), 0)));
  }

  sample(): void {
    const [{ velocities: v, thermostats }, { sums }] = [this.#motion, this];
    const { masses, thermal } = thermostats;
    this.#bands.forEach((band, atom) => {
      for (let k = 3 * atom; k < 3 * atom + 3; k++) {
        sums[3 * band] += masses[atom] * v[k] * v[k];
        sums[3 * band + 1] += masses[atom] * thermal[k] * thermal[k];
      }
      sums[3 * band + 2]++;
    });
  }

  table(): Table {
    const { thermostats, layout } = this.#motion;
    const bands = Array.from({ length: this.sums.length / 3 }, () => ({ atoms: 0, weight: 0, share: 0 }));
    this.#bands.forEach((band, atom) => {
      bands[band].atoms++;
      bands[band].weight += layout.weights[atom];
      bands[band].share += thermostats.shares[atom];
    });
    const rows = bands.flatMap(({ atoms, weight, share }, band) => {
      const [all, thermal, count] = this.sums.subarray(3 * band);
      if (count === 0) return [];
      const perKelvin = layout.axes * count * BOLTZMANN;
      return {
        distance: (this.#first + band + 0.5) * this.#width,
        atoms,
        weight: weight / atoms,
        temperature: all / perKelvin,
        fineTemperature: share > 0 ? (thermal * atoms) / (share * perKelvin) : null,
        fineShare: share / atoms,
      };
    });
    return createTable(rows, {
      units: rows.length > 0 ? { distance: "Å", temperature: "K", fineTemperature: "K" } : {},
    });
  }
}
