import { checkInteger, checkPositive } from "../../core/checks.ts";
import { checkOptions } from "../../core/options.ts";
import { gcd } from "../../numerics/integer-lattice.ts";
import { frameOfCell } from "../cell.ts";
import { boundsOf, inSupercell, rotated } from "../edits.ts";
import { checkStructure, Structure } from "../structure.ts";
import { classifySheet } from "../symmetry/sheet-lattice.ts";
import { monolayer } from "./monolayer.ts";
import { USUAL_VACUUM } from "./slab.ts";

export interface NanotubeOptions {
  /** The hexagonal sheet to roll: a name for `monolayer`, or a structure. Default graphene. */
  sheet?: string | Structure;
  /** For a named sheet: the bond as seen from above, in Å, which is a/√3. */
  bond?: number;
  /** The number of periods along the axis. Default 1. */
  cells?: number;
  /** In place of `cells`: the least length in Å, made of whole periods. */
  length?: number;
  /** The gap to the images in the box, in Å. Default 15. */
  vacuum?: number;
}

/**
 * The (n, m) nanotube, periodic along z: a sheet rolled without stretching its middle plane, and with its top outside.
 * Its circumference is n a₁ + m a₂, for lattice vectors at 60°. `info.radius` is the radius of the middle plane, in Å.
 *
 * @example
 * nanotube(10, 10, { length: 50 });
 * nanotube(9, 6, { sheet: "h-BN" });
 */
export function nanotube(n: number, m: number, options: NanotubeOptions = {}): Structure {
  const caller = "nanotube";
  checkInteger(caller, "n", n, 0);
  checkInteger(caller, "m", m, n === 0 ? 1 : 0);
  checkOptions(caller, options, ["sheet", "bond", "cells", "length", "vacuum"]);
  const { sheet: given = "graphene", bond } = options;
  if (bond !== undefined && typeof given !== "string")
    throw new TypeError(`${caller}: bond applies only to a sheet given by name.`);
  if (options.cells !== undefined && options.length !== undefined)
    throw new TypeError(`${caller}: give cells or length, not both.`);
  const flat =
    typeof given === "string"
      ? monolayer(given, { a: bond === undefined ? undefined : Math.sqrt(3) * checkPositive(caller, "bond", bond) })
      : given;
  checkStructure(caller, flat);
  const sheet = classifySheet(caller, flat, { tolerance: 0.01 });
  if (sheet.lattice !== "hexagonal")
    throw new RangeError(`${caller}: the sheet must be hexagonal, but is ${sheet.lattice}.`);

  // In a cell with γ = 120°, a₂ is a + b.
  const divisor = gcd(2 * m + n, 2 * n + m);
  const [p, q] = [-(2 * m + n) / divisor, (2 * n + m) / divisor];
  const strip = inSupercell(caller, sheet.structure.data, Float64Array.of(n + m, m, 0, p + q, q, 0, 0, 0, 1));
  const { positions, cell, ...rest } = rotated(strip, frameOfCell(strip.cell!));
  const [{ low, high }, radius, period] = [boundsOf(positions), cell![0] / (2 * Math.PI), cell![4]];
  if (radius <= (high[2] - low[2]) / 2)
    throw new RangeError(`${caller}: the (${n}, ${m}) tube is too narrow for a sheet this thick.`);
  const rolled = positions.map((_, k) => {
    const [around, along, out] = positions.subarray(k - (k % 3), k - (k % 3) + 3);
    const distance = radius + out - (low[2] + high[2]) / 2;
    return [distance * Math.cos(around / radius), distance * Math.sin(around / radius), along][k % 3];
  });
  const side = 2 * radius + high[2] - low[2] + checkPositive(caller, "vacuum", options.vacuum ?? USUAL_VACUUM);
  const cells =
    options.length === undefined
      ? (options.cells ?? 1)
      : Math.ceil(checkPositive(caller, "length", options.length) / period - 1e-9);
  return new Structure({
    ...rest,
    positions: rolled,
    cell: Float64Array.of(side, 0, 0, 0, side, 0, 0, 0, period),
    pbc: Object.freeze([false, false, true] as const),
  })
    .translate([side / 2, side / 2, 0])
    .repeat([1, 1, checkInteger(caller, "cells", cells, 1)])
    .with({ info: { radius } });
}
