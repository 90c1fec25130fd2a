import { bulk } from "../../../structure/build/bulk.ts";
import type { Definition } from "../model/definition.ts";
import { sitesWithin } from "../model/lattice.ts";
import type { Layout } from "../model/layout.ts";
import { Probe } from "../model/probe.ts";
import type { Load } from "./load.ts";

/** A rigid tip that moves along −z at a constant speed. */
export interface Indenter {
  readonly experiment: "indentation";
  readonly tip: "diamond" | "sphere";
  readonly radius: number;
  readonly at: readonly number[];
  readonly speed: number;
}

/** How far above the depth zero the tip starts, in Å. */
export const CLEARANCE = 2;
/** The 12-6 term between carbon atoms in AIREBO, and its minimum, where the tip's repulsion ends. */
const [EPSILON, SIGMA] = [0.00284, 3.4];
const REACH = 2 ** (1 / 6) * SIGMA;
/** An atom at the depth d inside the sphere has the energy K d³/3, with this K in eV/Å³. */
const HARDNESS = 10;
const DIAMOND_CELL = 3.567;

/** The atoms of diamond within `radius` of one of them, and not above it. A radius of 7 Å gives 148. */
export function diamondHemisphere(radius: number): Float64Array {
  const half = Math.ceil(radius / DIAMOND_CELL) + 1;
  const block = bulk("C", { lattice: "diamond", a: DIAMOND_CELL, cubic: true }).repeat(2 * half);
  const centered = block.positions.map((place) => place.map((value) => value - half * DIAMOND_CELL));
  return Float64Array.from(centered.filter((place) => place[2] < 1e-6 && Math.hypot(...place) <= radius).flat());
}

/** Writes the force on an atom at (x, y, z) from the tip's center. */
type Contact = (x: number, y: number, z: number, forces: Float64Array, at: number) => void;

const sphereContact =
  (radius: number): Contact =>
  (x, y, z, forces, at) => {
    const distance = Math.sqrt(x * x + y * y + z * z);
    const push = (HARDNESS * (radius - distance) ** 2) / distance;
    forces.set([push * x, push * y, push * z], at);
  };

const atomsContact =
  (atoms: Float64Array): Contact =>
  (x, y, z, forces, at) => {
    for (let k = 0; k < atoms.length; k += 3) {
      const dx = x - atoms[k];
      const dy = y - atoms[k + 1];
      const dz = z - atoms[k + 2];
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared >= REACH * REACH) continue;
      const second = (SIGMA * SIGMA) / squared;
      const sixth = second * second * second;
      const push = (24 * EPSILON * sixth * (2 * sixth - 1)) / squared;
      forces[at] += push * dx;
      forces[at + 1] += push * dy;
      forces[at + 2] += push * dz;
    }
  };

export function indenter({ tip, radius, at, speed }: Indenter, definition: Definition, layout: Layout): Load {
  const atoms = tip === "diamond" ? diamondHemisphere(radius) : undefined;
  const [contact, reach] = atoms ? [atomsContact(atoms), radius + REACH] : [sphereContact(radius), radius];
  // At the depth zero, the lowest atom is σ above the flat sheet.
  const height = atoms ? SIGMA - atoms.reduce((low, z, k) => (k % 3 === 2 ? Math.min(low, z) : low), 0) : radius;
  // The sheet wraps around the tip, so sites come near from farther out.
  const near = 1.6 * reach;
  const [empty, { xs, ys }] = [new Set(definition.removed), definition];
  const sites = sitesWithin(definition.lattice, [
    Math.max(0, at[0] - near),
    Math.min(xs.at(-1)!, at[0] + near),
    Math.max(0, at[1] - near),
    Math.min(ys.at(-1)!, at[1] + near),
  ]).filter(({ key }) => !empty.has(key));
  const probe = new Probe(layout, sites);
  const [{ points }, forces] = [probe, new Float64Array(3 * sites.length)];
  const depthAt = (time: number): number => speed * Math.max(0, time) - CLEARANCE;
  let force = 0;
  return {
    addForces(time, displacements, weighted, plain) {
      if (time <= 0) return;
      const moves = probe.read(displacements);
      const center = height - depthAt(time);
      forces.fill((force = 0));
      for (let k = 0; k < points.length; k += 3) {
        const x = points[k] + moves[k] - at[0];
        const y = points[k + 1] + moves[k + 1] - at[1];
        const z = moves[k + 2] - center;
        if (x * x + y * y + z * z >= reach * reach) continue;
        contact(x, y, z, forces, k);
        force -= forces[k + 2];
      }
      probe.load(forces, weighted, plain);
    },
    measure: (time) => ({ depth: depthAt(time), force }),
  };
}
