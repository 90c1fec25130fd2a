// Charge that moves between cells is stiff, the more so the longer the structure. It gets a small exact matrix.
import { addScaled, dot, scaleInPlace } from "../../../numerics/arrays.ts";
import { invert, symmetricEigen } from "../../../numerics/dense.ts";
import { applied, inner } from "../../../numerics/linear-fit.ts";
import { blockOf } from "../expansion.ts";
import type { Reduced } from "../system.ts";
import { removePart } from "./cell.ts";

/** Turns the slope of the energy along each cell's unit vector of roots into the step along it. */
export type ChargeResponse = (slopes: readonly number[]) => number[];

const STEP = 1e-5;

export const blocksOf = (vector: Float64Array, nodesPerCell: number): Float64Array[] =>
  Array.from({ length: vector.length / nodesPerCell }, (_, slot) => blockOf(vector, nodesPerCell, slot));

export const lengthOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

/** By differences of `slopeOf`, one for each reference cell. If symmetric, the response is made positive. */
export function chargeResponse(
  slopeOf: (roots: Float64Array, slope: Float64Array) => void,
  roots: Float64Array,
  nodesPerCell: number,
  stiffness: number,
  isSymmetric: boolean,
): ChargeResponse {
  const [blocks, slope] = [blocksOf(roots, nodesPerCell), new Float64Array(roots.length)];
  const lengths = blocks.map(lengthOf);
  const slopesAt = (point: Float64Array): number[] => {
    slopeOf(point, slope);
    return blocksOf(slope, nodesPerCell).map((block, slot) => dot(block, blocks[slot]) / lengths[slot]);
  };
  const base = slopesAt(roots);
  const columns = lengths.map((length, slot) => {
    const moved = roots.slice();
    scaleInPlace(blockOf(moved, nodesPerCell, slot), 1 + STEP);
    return slopesAt(moved).map((value, row) => (value - base[row]) / (STEP * length));
  });
  // Scaling all cells alike changes nothing, so that mode is given a stiffness.
  const gauge = Math.max(stiffness, ...columns.map((column, slot) => column[slot])) / inner(lengths, lengths);
  const entry = (i: number, j: number): number => columns[j][i] + gauge * lengths[i] * lengths[j];
  const matrix = lengths.map((_, i) =>
    lengths.map((_, j) => (isSymmetric ? (entry(i, j) + entry(j, i)) / 2 : entry(i, j))),
  );
  const inverse = isSymmetric ? undefined : invert(matrix);
  if (inverse) return (slopes) => applied(inverse, slopes);
  const { values, vectors } = symmetricEigen(matrix);
  const positive = vectors.map((left) =>
    vectors.map((right) =>
      values.reduce((sum, value, k) => sum + (left[k] * right[k]) / Math.max(Math.abs(value), stiffness), 0),
    ),
  );
  return (slopes) => applied(positive, slopes);
}

/** @param multiplicities How many cells' stiffness each reference cell carries. */
export function preconditionerOf(
  reduced: Reduced,
  nodesPerCell: number,
  response: ChargeResponse | undefined,
  multiplicities?: readonly number[],
): (vector: Float64Array, roots: Float64Array) => void {
  return (vector, roots) => {
    const [parts, blocks] = [blocksOf(vector, nodesPerCell), blocksOf(roots, nodesPerCell)];
    const lengths = blocks.map(lengthOf);
    const steps = response?.(parts.map((part, slot) => dot(part, blocks[slot]) / lengths[slot]));
    parts.forEach((part, slot) => {
      if (steps) removePart(part, blocks[slot]);
      reduced.precondition(part, blocks[slot], slot);
      if (multiplicities) scaleInPlace(part, 1 / multiplicities[slot]);
      if (!steps) return;
      removePart(part, blocks[slot]);
      addScaled(part, steps[slot] / lengths[slot], blocks[slot]);
    });
  };
}
