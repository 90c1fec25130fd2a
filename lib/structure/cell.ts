// A cell's six parameters, and the frames in which cells are given.
import { determinant3, rowsOf3, transpose3 } from "../numerics/matrix3.ts";
import { vec } from "../numerics/vectors.ts";

/** a, b and c in Å, then α, β and γ in degrees. */
export type CellParameters = readonly [number, number, number, number, number, number];

export function parametersOfCell(cell: ArrayLike<number>): CellParameters {
  const [a, b, c] = rowsOf3(cell);
  return [vec.norm(a), vec.norm(b), vec.norm(c), vec.angle(b, c), vec.angle(a, c), vec.angle(a, b)];
}

/** The cell with a along x and b in the xy plane, or `undefined` if no cell has these parameters. */
export function cellOfParameters([a, b, c, ...angles]: readonly number[]): Float64Array | undefined {
  const [cosA, cosB, cosC] = angles.map((angle) =>
    Math.abs(angle - 90) < 1e-11 ? 0 : Math.cos((angle * Math.PI) / 180),
  );
  const sinC = Math.sqrt(1 - cosC ** 2);
  const y = (cosA - cosB * cosC) / sinC;
  const zSquared = 1 - cosB ** 2 - y ** 2;
  const isValid =
    zSquared > 1e-12 && Math.min(a, b, c, ...angles) > 0 && Math.max(...angles) < 180 && a * b * c < Infinity;
  return isValid
    ? Float64Array.of(a, 0, 0, b * cosC, b * sinC, 0, c * cosB, c * y, c * Math.sqrt(zSquared))
    : undefined;
}

/** The rotation, acting on rows, that takes `first` along x and `second` into the half plane of positive y. */
export function frameOf(first: ArrayLike<number>, second: ArrayLike<number>): Float64Array {
  const [x, z] = [vec.normalize(first), vec.normalize(vec.cross(first, second))];
  return transpose3([...x, ...vec.cross(z, x), ...z]);
}

/** The rotation, acting on rows, that takes a along x and b into the xy plane. */
export const frameOfCell = (cell: Float64Array): Float64Array => frameOf(cell.subarray(0, 3), cell.subarray(3, 6));

/** The cell of the same lattice with a positive determinant: c is reversed if need be. */
export const rightHanded = (cell: Float64Array): Float64Array =>
  determinant3(cell) > 0 ? cell : cell.map((value, k) => (k < 6 ? value : 0 - value));

/** A fractional coordinate in [0, 1). What rounding has left just under 1 counts as 0. */
export const intoUnit = (value: number): number => Math.max(0, value - Math.floor(value + 1e-9));
