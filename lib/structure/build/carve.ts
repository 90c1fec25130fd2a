// Clusters and wires, cut from a crystal.
import { checkInteger, checkNumbers, checkPositive, describeValue } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { basisOfPlane } from "../../numerics/integer-lattice.ts";
import { cellHeights, invert3, multiplyRows, transpose3 } from "../../numerics/matrix3.ts";
import { facesOf, type HalfSpace } from "../../numerics/polyhedron.ts";
import { vec } from "../../numerics/vectors.ts";
import { frameOf } from "../cell.ts";
import { inSupercell, picked, repeated, rotated, translated, wrapped } from "../edits.ts";
import { reducingMatrix } from "../reduce-cell.ts";
import type { Periodicity, StructureData } from "../structure-data.ts";
import { Structure } from "../structure.ts";
import { INDEX_OPTIONS, indexedCrystal, type IndexedCrystal, type IndexOptions } from "./indices.ts";
import { USUAL_VACUUM } from "./slab.ts";

export interface ClusterOptions extends IndexOptions {
  /** Atoms farther than this from the center, or from a wire's axis, are left out. In Å. */
  radius?: number;
  /**
   * Families of planes, each at a distance in Å from the center. With distances in proportion to the surface energies,
   * they give Wulff's shape. A wire takes those members of a family that contain its axis.
   */
  facets?: readonly { miller: ArrayLike<number>; distance: number }[];
  /** A Cartesian point of the crystal. Default: its first atom. */
  center?: ArrayLike<number>;
  /** The gap to the images in the box, in Å. Default 15. */
  vacuum?: number;
}

export interface WireOptions extends ClusterOptions {
  /** The direction [u v w] of the axis. */
  direction: ArrayLike<number>;
  /** The number of periods along the axis. Default 1. */
  cells?: number;
}

const CLUSTER_OPTIONS = ["radius", "facets", "center", "vacuum", ...INDEX_OPTIONS] as const;
/** An atom on the surface is inside. */
const SLACK = 1e-6;

function halfSpaces(
  caller: string,
  crystal: IndexedCrystal,
  { facets = [] }: ClusterOptions,
  axis?: number[],
): HalfSpace[] {
  if (!Array.isArray(facets))
    throw new TypeError(
      `${caller}: facets must be a list such as [{ miller: [1, 1, 1], distance: 10 }], but got ${describeValue(facets)}.`,
    );
  const all = facets.flatMap((facet) => {
    checkOptions(caller, facet, ["miller", "distance"]);
    const [normal, distance] = [
      vec.normalize(crystal.normal("miller", facet.miller)),
      checkPositive(caller, "distance", facet.distance),
    ];
    const family = crystal.rotations
      .map((rotation) => ({ normal: [...multiplyRows(normal, rotation)], distance }))
      .filter((space) => !axis || Math.abs(vec.dot(space.normal, axis)) < 1e-3);
    if (family.length === 0)
      throw new RangeError(`${caller}: no plane of the family ${describeValue(facet.miller)} contains the axis.`);
    return family;
  });
  return all
    .sort((a, b) => a.distance - b.distance)
    .filter((space, k) => !all.slice(0, k).some(({ normal }) => vec.distance(normal, space.normal) < 1e-4));
}

/** The atoms of `unit` within the shape. A wire's axis is z, and `unit` has its period as its third vector. */
function carved(
  caller: string,
  unit: StructureData,
  spaces: HalfSpace[],
  options: ClusterOptions,
  isWire: boolean,
): Structure {
  if (options.radius === undefined && spaces.length === 0)
    throw new TypeError(`${caller}: give a radius in Å, or facets.`);
  const radius = options.radius === undefined ? Infinity : checkPositive(caller, "radius", options.radius);
  const far = 100 * Math.max(0, ...spaces.map(({ distance }) => distance));
  const sizeOf = (x: number, y: number, z: number): number => Math.hypot(x, y, isWire ? 0 : z);
  const corners = facesOf(spaces, far).flatMap((face) => face.corners.map(([x, y, z]) => sizeOf(x, y, z)));
  const reach = Math.min(radius, spaces.length > 0 && Math.max(...corners) < far / 2 ? Math.max(...corners) : Infinity);
  if (reach === Infinity)
    throw new RangeError(`${caller}: the facets do not close. Add a family of planes, or a radius.`);

  const halves = cellHeights(unit.cell!).map((height, axis) =>
    isWire && axis === 2 ? 0 : Math.floor(reach / height + SLACK) + 1,
  );
  const copies = repeated(
    caller,
    wrapped(unit),
    halves.map((half) => Math.max(1, 2 * half)),
  );
  const block = translated(copies, multiplyRows(vec.scale(halves, -1), unit.cell!));
  const inside = [...block.species.keys()].filter((atom) => {
    const [x, y, z] = block.positions.subarray(3 * atom, 3 * atom + 3);
    return (
      sizeOf(x, y, z) <= radius + SLACK &&
      spaces.every(({ normal: n, distance }) => n[0] * x + n[1] * y + n[2] * z <= distance + SLACK)
    );
  });
  if (inside.length === 0) throw new RangeError(`${caller}: no atom is inside. Make it larger, or move its center.`);
  const [cell, pbc] = [
    Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, isWire ? unit.cell![8] : 1),
    Object.freeze([false, false, isWire]) as Periodicity,
  ];
  return new Structure(wrapped({ ...picked(block, inside), cell, pbc, charge: 0 })).withVacuum(
    checkPositive(caller, "vacuum", options.vacuum ?? USUAL_VACUUM),
  );
}

const centered = (
  caller: string,
  structure: Structure,
  { primitive }: IndexedCrystal,
  { center }: ClusterOptions,
): StructureData =>
  translated(
    primitive.data,
    vec.scale(checkNumbers(caller, "center", center ?? structure.data.positions.subarray(0, 3), 3), -1),
  );

/**
 * A sphere or a faceted particle of a crystal, in a box that is not periodic.
 *
 * @example
 * nanocluster(bulk("Au"), { radius: 10 });
 * nanocluster(bulk("Pt"), { facets: [{ miller: [1, 1, 1], distance: 9 }, { miller: [1, 0, 0], distance: 10 }] });
 */
export function nanocluster(structure: Structure, options: ClusterOptions): Structure {
  const caller = "nanocluster";
  checkOptions(caller, options, CLUSTER_OPTIONS);
  const crystal = indexedCrystal(caller, structure, options);
  return carved(
    caller,
    centered(caller, structure, crystal, options),
    halfSpaces(caller, crystal, options),
    options,
    false,
  );
}

/**
 * A round or faceted wire of a crystal, periodic along z. The first facet faces along x.
 *
 * @example
 * nanowire(bulk("Si"), { direction: [1, 1, 0], radius: 8, cells: 4 });
 */
export function nanowire(structure: Structure, options: WireOptions): Structure {
  const caller = "nanowire";
  checkOptions(caller, options, ["direction", "cells", ...CLUSTER_OPTIONS]);
  const crystal = indexedCrystal(caller, structure, options);
  const [axis, cell] = [vec.normalize(crystal.direction("direction", options.direction)), crystal.primitive.data.cell!];
  const period = crystal.period(axis);
  if (!period) throw new RangeError(`${caller}: the indices of the direction are too high.`);
  // The dual of the basis for the plane with these indices has the period as its third row.
  const rough = transpose3(invert3(basisOfPlane(period))).map(Math.round);
  const across = multiplyRows(rough, cell).map((value, k, rows) =>
    k < 6 ? value - axis[k % 3] * vec.dot(rows.subarray(k - (k % 3), k - (k % 3) + 3), axis) : value,
  );
  const reduction = reducingMatrix(across, [true, true, false]);
  const unit = inSupercell(caller, centered(caller, structure, crystal, options), multiplyRows(reduction, rough));
  const spaces = halfSpaces(caller, crystal, options, axis);
  const side = spaces[0]?.normal ?? multiplyRows(reduction, across).subarray(0, 3);
  const frame = frameOf(vec.cross(vec.cross(axis, side), axis), vec.cross(axis, side));
  const turned = spaces.map(({ normal, distance }) => ({
    normal: vec.normalize(multiplyRows(normal, frame).with(2, 0)),
    distance,
  }));
  return carved(caller, rotated(unit, frame), turned, options, true).repeat([
    1,
    1,
    checkInteger(caller, "cells", options.cells ?? 1, 1),
  ]);
}
