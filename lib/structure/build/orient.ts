import { checkOptions } from "../../core/options.ts";
import { vec } from "../../numerics/vectors.ts";
import { frameOfCell } from "../cell.ts";
import { inSupercell, rotated } from "../edits.ts";
import { Structure } from "../structure.ts";
import { INDEX_OPTIONS, indexedCrystal, type IndexOptions } from "./indices.ts";

export interface OrientOptions extends IndexOptions {
  /** The direction of the crystal that comes to lie along x. Any two of `x`, `y` and `z` are enough. */
  x?: ArrayLike<number>;
  y?: ArrayLike<number>;
  z?: ArrayLike<number>;
}

const AXES = ["x", "y", "z"] as const;

/** The cell with zeros where a rotation has left rounding errors. */
export const tidied = (cell: Float64Array): Float64Array => cell.map((value) => (Math.abs(value) < 1e-10 ? 0 : value));

/**
 * The smallest rectangular cell of a crystal with given directions along the axes.
 *
 * @example
 * orientCrystal(bulk("Al"), { x: [1, 1, -2], y: [-1, 1, 0], z: [1, 1, 1] });
 */
export function orientCrystal(structure: Structure, options: OrientOptions): Structure {
  const caller = "orientCrystal";
  checkOptions(caller, options, [...AXES, ...INDEX_OPTIONS]);
  const crystal = indexedCrystal(caller, structure, options);
  const given = AXES.map((axis) => (options[axis] === undefined ? undefined : crystal.direction(axis, options[axis])));
  if (given.filter(Boolean).length < 2)
    throw new TypeError(`${caller}: give at least two of x, y and z, as in { x: [1, 1, 0], z: [0, 0, 1] }.`);
  for (const [k, direction] of given.entries()) {
    const next = given[(k + 1) % 3];
    const angle = direction && next ? vec.angle(direction, next) : 90;
    if (Math.abs(angle - 90) > 0.1)
      throw new RangeError(
        `${caller}: ${AXES[k]} and ${AXES[(k + 1) % 3]} must be at right angles, but are ${angle.toFixed(2)}° apart.`,
      );
  }
  const directions = given.map((direction, k) => direction ?? vec.cross(given[(k + 1) % 3]!, given[(k + 2) % 3]!));
  if (vec.dot(vec.cross(directions[0], directions[1]), directions[2]) < 0)
    throw new RangeError(`${caller}: x, y and z are left-handed. Reverse one of them.`);
  const matrix = directions.flatMap((direction, k) => {
    const period = crystal.period(direction);
    if (!period)
      throw new RangeError(
        `${caller}: the crystal has no short period along ${AXES[k]}. For a surface, use millerSlab.`,
      );
    return period;
  });
  const data = inSupercell(caller, crystal.primitive.data, Float64Array.from(matrix));
  const turned = rotated(data, frameOfCell(data.cell!));
  return new Structure({ ...turned, cell: tidied(turned.cell!) });
}
