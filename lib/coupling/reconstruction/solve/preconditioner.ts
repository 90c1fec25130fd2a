// Charge that moves between cells is stiff, the more so the longer the structure. It gets a small exact matrix.
import { addScaled, dot, scaleInPlace } from "../../../numerics/arrays.ts";
import { invert, symmetricEigen } from "../../../numerics/dense.ts";
import { applied, inner } from "../../../numerics/linear-fit.ts";
import { blockOf } from "../expansion.ts";
import type { Interpolation } from "../interpolation.ts";
import type { Reduced } from "../system.ts";
import { removePart } from "./cell.ts";

/** Turns the slope of the energy along each cell's unit vector of roots into the step along it. */
export type ChargeResponse = (slopes: readonly number[]) => number[];

const STEP = 1e-5;

export const blocksOf = (vector: Float64Array, nodesPerCell: number): Float64Array[] =>
  Array.from({ length: vector.length / nodesPerCell }, (_, slot) => blockOf(vector, nodesPerCell, slot));

export const lengthOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

/** Of a symmetric matrix, through its eigenvalues. */
function matrixFunction(matrix: number[][], f: (value: number) => number): number[][] {
  const { values, vectors } = symmetricEigen(matrix);
  const scaled = vectors.map((row) => row.map((entry, k) => entry * f(values[k])));
  return scaled.map((row) => applied(vectors, row));
}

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
  const positive = matrixFunction(matrix, (value) => 1 / Math.max(Math.abs(value), stiffness));
  return (slopes) => applied(positive, slopes);
}

/** Applies (ϑᵀϑ)^(−1/2) across the reference cells: a source carries the stiffness of all cells that follow it. */
export function overlapRemover({ shares, slots }: Interpolation): (parts: readonly Float64Array[]) => void {
  const followed = shares.filter((_, cell) => slots[cell] < 0);
  const sources = [...new Set(followed.flat().map(({ slot }) => slot))];
  if (sources.length === 0) return () => {};
  const places = new Map(sources.map((slot, place) => [slot, place]));
  const overlaps = sources.map((own) => sources.map((other) => Number(own === other)));
  for (const own of followed)
    for (const a of own) for (const b of own) overlaps[places.get(a.slot)!][places.get(b.slot)!] += a.weight * b.weight;
  const matrix = matrixFunction(overlaps, (value) => 1 / Math.sqrt(value));
  return (parts) => {
    const before = sources.map((slot) => parts[slot].slice());
    sources.forEach((slot, row) => {
      parts[slot].fill(0);
      before.forEach((part, column) => addScaled(parts[slot], matrix[row][column], part));
    });
  };
}

export function preconditionerOf(
  reduced: Reduced,
  nodesPerCell: number,
  response: ChargeResponse | undefined,
  removeOverlap?: (parts: readonly Float64Array[]) => void,
): (vector: Float64Array, roots: Float64Array) => void {
  return (vector, roots) => {
    const [parts, blocks] = [blocksOf(vector, nodesPerCell), blocksOf(roots, nodesPerCell)];
    const lengths = blocks.map(lengthOf);
    const steps = response?.(parts.map((part, slot) => dot(part, blocks[slot]) / lengths[slot]));
    if (steps) parts.forEach((part, slot) => removePart(part, blocks[slot]));
    removeOverlap?.(parts);
    parts.forEach((part, slot) => reduced.precondition(part, blocks[slot], slot));
    removeOverlap?.(parts);
    steps?.forEach((step, slot) => {
      removePart(parts[slot], blocks[slot]);
      addScaled(parts[slot], step / lengths[slot], blocks[slot]);
    });
  };
}
