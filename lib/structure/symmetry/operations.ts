// Symmetry operations on fractional coordinates.
import { determinant3, multiplyRows } from "../../numerics/matrix3.ts";
import { intoUnit } from "../cell.ts";
import { moyo } from "./moyo.ts";

/** x becomes x · matrix + shift. With x as a row, `matrix` is the transpose of the one in the International Tables. */
export interface Operation {
  readonly matrix: ArrayLike<number>;
  readonly shift: readonly number[];
}

export const IDENTITY: Operation = { matrix: [1, 0, 0, 0, 1, 0, 0, 0, 1], shift: [0, 0, 0] };

export const apply = ({ matrix, shift }: Operation, [x, y, z]: readonly number[]): number[] =>
  shift.map((t, k) => t + x * matrix[k] + y * matrix[3 + k] + z * matrix[6 + k]);

/** The step from one site to the nearest copy of another. */
export const stepBetween = (from: readonly number[], to: readonly number[]): number[] =>
  to.map((value, k) => value - from[k] - Math.round(value - from[k]));

export const lengthIn = (cell: Float64Array, step: readonly number[]): number =>
  Math.hypot(...multiplyRows(step, cell));

/** All operations of a setting in its conventional cell. Moyo stores matrices by columns. */
export const operationsOfSetting = (hallNumber: number): Operation[] =>
  moyo()
    .operations_from_number(
      moyo().hall_symbol_entry(hallNumber).number,
      { type: "HallNumber", value: hallNumber },
      false,
    )
    .map(({ rotation, translation }) => ({ matrix: rotation, shift: translation }));

const TERM = /([+-]?)(?:(\d+\.?\d*|\.\d+)(?:\/(\d+))?)?\*?([xyz]?)/y;

/** Three expressions such as `-y, x-y, z+1/3` or `x,2x,1/4`; `undefined` if the text is something else. */
export function parseTriplet(text: string): Operation | undefined {
  const parts = text.toLowerCase().replace(/\s/g, "").split(",");
  if (parts.length !== 3 || parts.includes("")) return undefined;
  const [matrix, shift] = [new Float64Array(9), [0, 0, 0]];
  for (const [axis, part] of parts.entries()) {
    for (TERM.lastIndex = 0; TERM.lastIndex < part.length;) {
      const isFirst = TERM.lastIndex === 0;
      const [, sign, numerator, denominator = "1", variable] = TERM.exec(part)!;
      if ((!numerator && !variable) || (!isFirst && !sign) || Number(denominator) === 0) return undefined;
      const value = Number(`${sign}${numerator ?? 1}`) / Number(denominator);
      if (variable) matrix[3 * "xyz".indexOf(variable) + axis] += value;
      else shift[axis] += value;
    }
  }
  return { matrix, shift };
}

export const keepsVolume = ({ matrix }: Operation): boolean => Math.abs(Math.abs(determinant3(matrix)) - 1) < 1e-6;

/** The sites that differ by more than `tolerance` Å and a lattice vector, in [0, 1). */
export function distinctSites(
  sites: readonly (readonly number[])[],
  cell: Float64Array,
  tolerance: number,
): number[][] {
  const kept: number[][] = [];
  for (const site of sites) {
    if (!kept.some((other) => lengthIn(cell, stepBetween(other, site)) < tolerance)) kept.push(site.map(intoUnit));
  }
  return kept;
}

/** The mean of `site` plus each step. Over the images that a site's own symmetry gives, it is the special position. */
export const meanOfSteps = (site: readonly number[], steps: readonly number[][]): number[] =>
  site.map((value, k) => value + steps.reduce((sum, step) => sum + step[k], 0) / steps.length);

/** The images of a site. One that lies within `tolerance` Å of its own images is first moved onto the special position. */
export function orbitOf(
  operations: readonly Operation[],
  site: readonly number[],
  cell: Float64Array,
  tolerance: number,
): number[][] {
  const steps = operations.map((operation) => stepBetween(site, apply(operation, site)));
  const near = steps.filter((step) => lengthIn(cell, step) < tolerance);
  const exact = near.length > 0 ? meanOfSteps(site, near) : site;
  return distinctSites(
    operations.map((operation) => apply(operation, exact)),
    cell,
    tolerance,
  );
}
