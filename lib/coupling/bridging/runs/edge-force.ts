import { EDGES, type Definition, type Edge } from "../model/definition.ts";
import { sitesWithin } from "../model/lattice.ts";
import { edgeStrips, type Layout } from "../model/layout.ts";
import { Probe } from "../model/probe.ts";
import type { Load } from "./load.ts";

/** A constant force along −z, shared by the outermost row of sites of one edge. */
export interface EdgeForce {
  readonly experiment: "bending";
  readonly edge: Edge;
  readonly force: number;
}

export function edgeForce({ edge, force }: EdgeForce, definition: Definition, layout: Layout): Load {
  const empty = new Set(definition.removed);
  const sites = sitesWithin(definition.lattice, edgeStrips(definition)[EDGES.indexOf(edge)]).filter(
    ({ key }) => !empty.has(key),
  );
  const probe = new Probe(layout, sites);
  const forces = probe.points.map((_, k) => (k % 3 === 2 ? -force / sites.length : 0));
  return {
    addForces: (time, _, weighted, plain) => void (time > 0 && probe.load(forces, weighted, plain)),
    measure(time, { displacements }) {
      const moves = probe.read(displacements);
      return {
        force: time > 0 ? force : 0,
        deflection: sites.reduce((sum, _, k) => sum - moves[3 * k + 2], 0) / sites.length,
      };
    },
  };
}
