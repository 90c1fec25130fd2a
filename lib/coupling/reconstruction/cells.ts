// The numbers of cells in a box of them. The last axis runs fastest.
import { modulo } from "../../numerics/arrays.ts";

export const countOf = (cells: readonly number[]): number => cells.reduce((product, count) => product * count, 1);

export const indicesOf = (cells: readonly number[], cell: number): number[] =>
  cells.map((count, axis) => Math.floor(cell / countOf(cells.slice(axis + 1))) % count);

/** Indices beyond the box are modulo into it. */
export const cellAt = (cells: readonly number[], indices: readonly number[]): number =>
  cells.reduce((cell, count, axis) => cell * count + modulo(indices[axis], count), 0);

/** Every way to take one entry from each list. */
export const combinations = <T>(lists: readonly (readonly T[])[]): T[][] =>
  lists.reduce<T[][]>((rows, list) => rows.flatMap((row) => list.map((entry) => [...row, entry])), [[]]);

/** A cell and those within `reach` of it along each axis. */
export function cellsAround(cells: readonly number[], cell: number, reach: number, isPeriodic: boolean): number[] {
  const ranges = indicesOf(cells, cell).map((index, axis) => {
    const most = Math.min(reach, cells[axis] - 1);
    const range = Array.from({ length: 2 * most + 1 }, (_, k) => index - most + k);
    return range.filter((other) => isPeriodic || (other >= 0 && other < cells[axis]));
  });
  return [...new Set(combinations(ranges).map((indices) => cellAt(cells, indices)))];
}
