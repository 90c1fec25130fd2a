// The sites of a flat hexagonal sheet, listed only where they are needed.
import { relax } from "../../../atomistics/relax.ts";
import type { Model } from "../../../model/model.ts";
import { massesOf } from "../../../structure/masses.ts";
import type { Structure } from "../../../structure/structure.ts";
import { classifySheet } from "../../../structure/symmetry/sheet-lattice.ts";
import { bodyOf, isOnePlane } from "../../../properties/strain/body.ts";

/** A rectangular cell, whose sides pass as far from the atoms as they can. */
export interface Lattice {
  readonly cell: readonly number[];
  readonly basis: readonly { species: string; mass: number; x: number; y: number }[];
  /** The shortest distance between two atoms. */
  readonly bond: number;
}

export interface Site {
  /** The same for a site, however it was listed. */
  readonly key: string;
  readonly species: string;
  readonly mass: number;
  readonly x: number;
  readonly y: number;
}

/** From left to right, and from bottom to top. */
export type Box = readonly [left: number, right: number, bottom: number, top: number];

/** The relaxed primitive cell, with zigzag along x. */
export function relaxedLayer(caller: string, given: Structure, model: Model): Structure {
  const { lattice, structure } = classifySheet(caller, given, {});
  if (lattice !== "hexagonal" || !isOnePlane(bodyOf(caller, structure, 2)))
    throw new RangeError(
      `${caller}: the sheet must be hexagonal and one atom thick, as graphene and h-BN are, but ${given.formula} is not.`,
    );
  const flat = structure.with({ columns: { fixed: structure.species.map(() => [false, false, true]) } });
  const relaxed = relax(flat, model, { hold: ["zz", "yz", "xz"], forceTolerance: 1e-6, stressTolerance: 1e-6 });
  if (relaxed.maxForce > 1e-3) throw new Error(`${caller}: the sheet did not relax. ${relaxed.warnings.join(" ")}`);
  return relaxed.structure.with({ columns: { fixed: null } });
}

const wrap = (value: number, period: number): number => value - period * Math.floor(value / period);

/** The middle of the widest gap between periodic coordinates. */
function widestGap(coordinates: number[], period: number): number {
  const sorted = coordinates.map((value) => wrap(value, period)).sort((a, b) => a - b);
  const gaps = sorted.map((value, k) => (sorted[k + 1] ?? sorted[0] + period) - value);
  const widest = gaps.findIndex((gap) => gap > Math.max(...gaps) - 1e-4);
  return sorted[widest] + gaps[widest] / 2;
}

export function latticeOf(caller: string, layer: Structure, isArmchair: boolean): Lattice {
  const a = layer.cellParameters![0];
  const masses = massesOf(caller, layer);
  const turn = (x: number, y: number): number[] => (isArmchair ? [y, x] : [x, y]);
  const cell = turn(a, Math.sqrt(3) * a);
  const places = [0, 0.5].flatMap((shift) =>
    layer.positions.map(([x, y]) => turn(x + shift * a, y + shift * Math.sqrt(3) * a)),
  );
  const origin = cell.map((period, axis) =>
    widestGap(
      places.map((place) => place[axis]),
      period,
    ),
  );
  const basis = places.map(([x, y], k) => ({
    species: layer.species[k % layer.atomCount],
    mass: masses[k % layer.atomCount],
    x: wrap(x - origin[0], cell[0]),
    y: wrap(y - origin[1], cell[1]),
  }));
  const apart = (difference: number, period: number): number => difference - period * Math.round(difference / period);
  const distances = basis.flatMap((one, k) =>
    basis.slice(k + 1).map(({ x, y }) => Math.hypot(apart(x - one.x, cell[0]), apart(y - one.y, cell[1]))),
  );
  return { cell, basis, bond: Math.min(a, ...distances) };
}

export function sitesWithin({ cell, basis }: Lattice, [left, right, bottom, top]: Box): Site[] {
  const sites: Site[] = [];
  for (let j = Math.floor(bottom / cell[1]); j * cell[1] < top; j++) {
    for (let i = Math.floor(left / cell[0]); i * cell[0] < right; i++) {
      basis.forEach(({ species, mass, ...offset }, k) => {
        const [x, y] = [i * cell[0] + offset.x, j * cell[1] + offset.y];
        if (x >= left && x < right && y >= bottom && y < top)
          sites.push({ key: `${i} ${j} ${k}`, species, mass, x, y });
      });
    }
  }
  return sites;
}

export const pointsOf = (sites: readonly { x: number; y: number }[]): Float64Array =>
  Float64Array.from(sites.flatMap(({ x, y }) => [x, y, 0]));

/** In amu/Å². */
export const densityOf = ({ cell, basis }: Lattice): number =>
  basis.reduce((sum, { mass }) => sum + mass, 0) / (cell[0] * cell[1]);
