import { meanOf } from "../../../numerics/arrays.ts";
import type { Definition } from "../model/definition.ts";
import { sitesWithin } from "../model/lattice.ts";
import { edgeStrips, placeOfRow, type Layout } from "../model/layout.ts";
import { Probe } from "../model/probe.ts";
import type { Load } from "./load.ts";

/** The supports move by rate · time · y: along x in shear, and along y in a stretch. */
export interface Straining {
  readonly experiment: "shear" | "stretch";
  readonly rate: number;
}

/** The strain of the first patch is fitted over at most this many Å of its middle. */
const MOST_GAUGE = 100;

export function straining({ experiment, rate }: Straining, definition: Definition, layout: Layout): Load {
  const axis = experiment === "shear" ? 0 : 1;
  const { xs, ys, lattice, patches, removed } = definition;
  const rows = Array.from({ length: layout.atomCount + layout.nodeCount }, (_, row) => placeOfRow(layout, row));
  const [left, right, below] = edgeStrips(definition)[3];
  const top = [...rows.keys()].filter(
    (row) =>
      layout.mobility[3 * row + axis] === 0 && rows[row][0] >= left && rows[row][0] <= right && rows[row][1] >= below,
  );
  const [i0, i1, j0, j1] = patches[0];
  const empty = new Set(removed);
  const central = (low: number, high: number): [number, number] => {
    const margin = Math.max(0, (high - low - MOST_GAUGE) / 2);
    return [low + margin, high - margin];
  };
  const gauge = sitesWithin(lattice, [...central(xs[i0], xs[i1]), ...central(ys[j0], ys[j1])]);
  const sites = gauge.filter(({ key }) => !empty.has(key));
  const patch = new Probe(layout, sites);
  const middle = meanOf(sites.map(({ y }) => y));
  const spread = sites.reduce((sum, { y }) => sum + (y - middle) ** 2, 0);
  return {
    // Had only the edges this velocity, a wave would ring through the whole run.
    begin: (motion, timestep) => rows.forEach(([, y], row) => motion.kick(3 * row + axis, rate * y, timestep)),
    measure(time, { forces, displacements }) {
      const moves = patch.read(displacements);
      return {
        strain: rate * Math.max(0, time),
        force: top.reduce((sum, row) => sum - forces[3 * row + axis], 0),
        patchStrain: sites.reduce((sum, { y }, k) => sum + (y - middle) * moves[3 * k + axis], 0) / spread,
      };
    },
  };
}
