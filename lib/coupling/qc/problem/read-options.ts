// The checks of a problem's options.
import { checkBoolean, checkInteger, checkNumbers, describeValue, isList } from "../../../core/checks.ts";
import { checkOptions } from "../../../core/options.ts";
import { determinant3, scaling3 } from "../../../numerics/matrix3.ts";
import { vec } from "../../../numerics/vectors.ts";
import { checkStructure, type Structure } from "../../../structure/structure.ts";
import { Body, cornersOfBox, type Grain } from "./body.ts";
import { bravaisBasis, Lattice, MOST_GRAINS, ROUNDING } from "./lattice.ts";
import type { ProblemOptions } from "./options.ts";

export const CALLER = "qc.problem";

/** Three numbers, of which those left out are zero. */
export function checkPoint(caller: string, name: string, value: unknown): number[] {
  const given = checkNumbers(caller, name, value);
  if (given.length < 1 || given.length > 3)
    throw new RangeError(`${caller}: ${name} must have one to three numbers, but got ${describeValue(value)}.`);
  return [given[0], given[1] ?? 0, given[2] ?? 0];
}

export function checkList<T>(caller: string, name: string, value: readonly T[] | undefined): readonly T[] {
  if (value === undefined || Array.isArray(value)) return value ?? [];
  throw new TypeError(`${caller}: ${name} must be a list, but got ${describeValue(value)}.`);
}

export function checkFunction(caller: string, name: string, value: unknown): void {
  if (value !== undefined && typeof value !== "function")
    throw new TypeError(`${caller}: ${name} must be a function, but got ${describeValue(value)}.`);
}

/** Nine numbers from up to three rows. */
export function checkDeformation(caller: string, rows: unknown): Float64Array {
  const matrix = scaling3(1);
  if (!isList(rows) || rows.length > 3)
    throw new TypeError(`${caller}: deformation must be a square matrix as rows, but got ${describeValue(rows)}.`);
  Array.from(rows).forEach((row, k) => matrix.set(checkNumbers(caller, `deformation[${k}]`, row, rows.length), 3 * k));
  if (determinant3(matrix) > 0.1) return matrix;
  throw new RangeError(
    `${caller}: deformation is the gradient F, which is 1 on its diagonal for no strain, but got ${describeValue(rows)}.`,
  );
}

function endsOf({ cells, size }: ProblemOptions, cell: Float64Array, rank: number): number[][] {
  if ((cells === undefined) === (size === undefined)) throw new TypeError(`${CALLER}: give either cells or size.`);
  const name = cells ? "cells" : "size";
  const given = checkList(CALLER, name, cells ?? size);
  if (given.length !== rank && !(given.length === 2 && rank === 3))
    throw new RangeError(
      `${CALLER}: this crystal needs ${rank === 3 ? "2 or 3" : rank} entries in ${name}, but got ${given.length}.`,
    );
  return given.map((entry, axis) => {
    const place = `${name}[${axis}]`;
    const ends = Array.from(checkNumbers(CALLER, place, isList(entry) ? entry : [0, entry], 2), (value) =>
      cells
        ? checkInteger(CALLER, place, value, -1e14, 1e14)
        : Math.round(value / vec.norm(cell.subarray(3 * axis, 3 * axis + 3))),
    );
    if (ends[1] <= ends[0])
      throw new RangeError(`${CALLER}: ${place} must span at least one cell, but got ${describeValue(entry)}.`);
    return isList(entry) ? ends : ends.map((end) => end - Math.floor(ends[1] / 2));
  });
}

function grainsOf(crystal: Structure, options: ProblemOptions, dimension: number): Grain[] {
  const given = options.grains === undefined ? [{ center: [0] }] : checkList(CALLER, "grains", options.grains);
  checkInteger(CALLER, "the number of grains", given.length, 1, MOST_GRAINS);
  const main = bravaisBasis(CALLER, crystal);
  const grains = given.map((grain, index) => {
    checkOptions(`${CALLER}: grains[${index}]`, grain, ["center", "crystal", "origin", "shift"]);
    const [center, origin, shift] = [grain.center, grain.origin ?? [0], grain.shift ?? [0]].map((point, k) =>
      checkPoint(CALLER, `grains[${index}].${["center", "origin", "shift"][k]}`, point),
    );
    const own = grain.crystal ?? crystal;
    checkStructure(CALLER, own);
    const { rank, basis } = bravaisBasis(CALLER, own);
    if (rank > dimension && (Math.hypot(basis[6], basis[7]) > ROUNDING || basis[8] < 0))
      throw new RangeError(
        `${CALLER}: for columns of atoms, the third cell vector must point along z. See orientCrystal.`,
      );
    if (
      rank !== main.rank ||
      own.species[0] !== crystal.species[0] ||
      (rank > dimension && Math.abs(basis[8] - main.basis[8]) > 1e-6)
    )
      throw new RangeError(`${CALLER}: grains[${index}] must have the element of the crystal, and its period along z.`);
    if (given.length === 1 && (own !== crystal || vec.norm(origin) + vec.norm(shift) > 0))
      throw new RangeError(`${CALLER}: a single grain is the crystal itself. Leave grains out.`);
    return { lattice: new Lattice(dimension, rank, basis, index, vec.add(origin, shift)), center, shift };
  });
  if (new Set(grains.map(({ center }) => `${center.slice(0, dimension)}`)).size < grains.length)
    throw new RangeError(`${CALLER}: two grains have the same center.`);
  return grains;
}

export function bodyOf(crystal: Structure, options: ProblemOptions): Body {
  const { rank, cell } = bravaisBasis(CALLER, crystal);
  const ends = endsOf(options, cell, rank);
  const { periodic = false } = options;
  if (isList(periodic) && periodic.length !== ends.length)
    throw new RangeError(`${CALLER}: periodic needs ${ends.length} entries, but got ${periodic.length}.`);
  const repeats = ends.map((_, axis) => checkBoolean(CALLER, "periodic", isList(periodic) ? periodic[axis] : periodic));
  const grains = grainsOf(crystal, options, ends.length);
  if (grains.length > 1 && repeats.includes(true))
    throw new RangeError(`${CALLER}: several grains cannot be periodic.`);
  const [low, high] = [0, 1].map((side) => ends.map((pair) => pair[side]));
  const body = new Body(grains, cell, low, high, repeats);
  for (const { lattice } of grains)
    for (const corner of cornersOfBox(low, high))
      if (lattice.coordinatesAt(body.positionOfCell(corner)).some((value) => Math.abs(value) > 0.9 * lattice.limit))
        throw new RangeError(
          `${CALLER}: the box may reach ${Math.floor(0.9 * lattice.limit)} sites from the origin. Make it smaller.`,
        );
  return body;
}
