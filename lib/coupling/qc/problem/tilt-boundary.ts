import { relax } from "../../../atomistics/relax.ts";
import { checkInteger } from "../../../core/checks.ts";
import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { checkOptions } from "../../../core/options.ts";
import { checkModel, type Model } from "../../../model/model.ts";
import { vec } from "../../../numerics/vectors.ts";
import { withProgress } from "../../../present/progress.ts";
import { asResult } from "../../../present/result.ts";
import { createTable, type Table } from "../../../present/table.ts";
import { checkStructure, createStructure, type Structure } from "../../../structure/structure.ts";
import { bravaisBasis, Lattice } from "./lattice.ts";
import type { GrainOptions, Point } from "./options.ts";
import { checkPoint } from "./read-options.ts";

export interface TiltOptions {
  /** Across the boundary, in the plane of x and y, towards the second grain. It must be the normal of a lattice plane. */
  normal: Point;
  /** The boundary passes through the site nearest to this. Default: the origin. */
  through?: Point;
  /** How many rigid shifts are tried along the boundary's period; along z, in proportion. Default 8. */
  trials?: number;
}

export interface TiltBoundary {
  /** For `qc.problem`: the crystal, and its mirror image at the best shift. */
  readonly grains: GrainOptions[];
  /** Of the relaxed boundary, in J/m². */
  readonly energy: number;
  /** The misorientation, in degrees: twice the angle between the boundary and the plane of x and z, or its supplement. */
  readonly angle: number;
  /** Along the boundary, in Å. */
  readonly period: number;
  /** The relaxed `energy` from each shift `along` and `z`. */
  readonly table: Table;
  readonly warnings: string[];
}

const CALLER = "qc.tiltBoundary";
/** In spacings: the longest period, the thickness of each grain in the trials, and the gap that they begin with. */
const [MOST_PERIOD, THICKNESS, GAP] = [30, 8, 0.1];

/**
 * A symmetric tilt boundary about z, for columns of atoms. The second grain is the mirror image of the first. It is shifted
 * rigidly to the lowest relaxed energy, with no atom added or removed.
 *
 * @example
 * const [crystal, model] = [bulk("Al", { cubic: true, a: 4.032 }), builtinPotential("ercolessi-adams")];
 * const { grains } = qc.tiltBoundary(crystal, model, { normal: [1, 2, 0], through: [0, -40], trials: 1 });
 * qc.problem(crystal, model, { size: [100, [-80, 0]], grains });
 */
export function tiltBoundary(crystal: Structure, model: Model, options: TiltOptions): TiltBoundary {
  checkStructure(CALLER, crystal);
  checkModel(CALLER, model);
  checkOptions(CALLER, options, ["normal", "through", "trials"]);
  const { rank, basis } = bravaisBasis(CALLER, crystal);
  const given = checkPoint(CALLER, "normal", options.normal);
  const target = checkPoint(CALLER, "through", options.through ?? [0]);
  const count = checkInteger(CALLER, "trials", options.trials ?? 8, 1, 100);
  if (
    rank < 3 ||
    Math.hypot(basis[6], basis[7]) > 1e-6 ||
    Math.abs(given[2]) > 1e-6 * vec.norm(given) ||
    vec.norm(given) === 0
  )
    throw new RangeError(
      `${CALLER}: the crystal's third cell vector must lie along z, and normal at right angles to it.`,
    );
  const lattice = new Lattice(2, 3, basis);
  const spacing = lattice.nearestDistance();
  const repeat = lattice
    .stepsWithin(MOST_PERIOD * spacing)
    .find(({ vector }) => Math.abs(vector[2]) < 1e-6 && Math.abs(vec.angle(vector, given) - 90) < 0.02)?.vector;
  if (!repeat)
    throw new RangeError(`${CALLER}: no lattice plane with a period below ${MOST_PERIOD} spacings has this normal.`);
  const [along, period, height] = [vec.normalize(repeat), vec.norm(repeat), basis[8]];
  const normal = vec.scale(vec.cross(along, [0, 0, 1]), Math.sign(vec.dot(vec.cross(along, [0, 0, 1]), given)));
  // One period of the first grain, as distances along the boundary, along z, and across it.
  const slab: number[][] = [];
  lattice.forEachSiteNear([0, 0], Math.hypot(period, THICKNESS * spacing) + spacing, (site) => {
    const position = lattice.positionOf(site);
    const [s, n] = [vec.dot(position, along), vec.dot(position, normal)];
    if (s > -1e-6 && s < period - 1e-6 && Math.abs(n) < THICKNESS * spacing) slab.push([s, position[2], n]);
  });
  const [first, mirrored] = [slab.filter(([, , n]) => n < 1e-6), slab.filter(([, , n]) => n < -1e-6)];
  const energyOf = (positions: number[][]): number => {
    const cell = [
      [period, 0, 0],
      [0, height, 0],
      [0, 0, 1],
    ];
    const relaxed = relax(
      createStructure({ species: crystal.species[0], positions, cell, pbc: [true, true, false] }),
      model,
    );
    return relaxed.converged ? relaxed.energy : Infinity;
  };
  const perfect = energyOf(slab);
  const heightCount = Math.ceil((count * height) / period);
  const rows = withProgress("Grain boundary", (progress) =>
    Array.from({ length: count * heightCount }, (_, k) => {
      const [s, z] = [(period * (k % count)) / count, (height * Math.floor(k / count)) / heightCount];
      progress.update(k / (count * heightCount));
      const own = energyOf([
        ...first,
        ...mirrored.map((place) => [place[0] + s, place[1] + z, GAP * spacing - place[2]]),
      ]);
      return { along: s, z, energy: (N_PER_M_PER_EV_PER_A2 * (own - perfect)) / (period * height) };
    }),
  );
  const least = Math.min(...rows.map(({ energy }) => energy));
  if (!Number.isFinite(least)) throw new Error(`${CALLER}: no trial has relaxed.`);
  const moveOf = (row: (typeof rows)[number]): number =>
    Math.hypot(Math.min(row.along, period - row.along), Math.min(row.z, height - row.z));
  const best = rows.filter(({ energy }) => energy < least + 1e-3).reduce((a, b) => (moveOf(b) < moveOf(a) ? b : a));
  const mirror = (vector: ArrayLike<number>): number[] =>
    vec.subtract(vector, vec.scale(normal, 2 * vec.dot(vector, normal)));
  let origin = [0, 0, 0];
  const gapOf = (point: number[]): number => Math.hypot(point[0] - target[0], point[1] - target[1]);
  lattice.forEachSiteNear(
    target,
    2 * spacing,
    (site, distance) => distance < gapOf(origin) && (origin = lattice.positionOf(site)),
  );
  const image = crystal.with({ cell: crystal.cell!.map(mirror), positions: crystal.positions.map(mirror) });
  const shift = vec.add(
    vec.add(vec.scale(along, best.along - period * Math.round(best.along / period)), [0, 0, best.z]),
    vec.scale(normal, GAP * spacing),
  );
  const grains = [
    { center: vec.subtract(origin, normal) },
    { center: vec.add(origin, normal), crystal: image, origin, shift },
  ];
  const angle = 2 * Math.min(vec.angle(normal, [0, 1, 0]), vec.angle(normal, [0, -1, 0]));
  const table = createTable(rows, { units: { along: "Å", z: "Å", energy: "J/m^2" } });
  const boundary: TiltBoundary = {
    grains,
    energy: least,
    angle: Math.min(angle, 180 - angle),
    period,
    table,
    warnings: [],
  };
  return asResult(boundary, () => ({
    title: "Symmetric tilt boundary",
    facts: [
      { label: "energy", value: least, unit: "J/m^2" },
      { label: "misorientation", value: boundary.angle, unit: "°" },
      { label: "period", value: period, unit: "Å" },
    ],
  }));
}
