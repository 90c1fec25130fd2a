// The hoppings of a tight-binding model, from what users give.
import { checkInteger, checkNumbers, checkPositive, describeValue } from "../../core/checks.ts";
import { multiplyRows, type Vector3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { neighborList } from "../../structure/neighbor-list.ts";
import type { Structure } from "../../structure/structure.ts";

type Matrix = readonly (readonly number[])[];

/** From atom `i` to the image of atom `j` that is `shift` cells away. The way back is added. */
export interface Hopping {
  i: number;
  j: number;
  shift: readonly number[];
  /** In eV: a row for each orbital of `i`, and a column for each of `j`. A number couples orbitals of the same place in the two lists. */
  matrix: number | Matrix;
}

export interface HoppingBond {
  i: number;
  j: number;
  /** The two elements. */
  species: [string, string];
  /** From `i` to `j`, in Å. */
  vector: Vector3;
  distance: number;
}

export type HoppingOption = number | ((bond: HoppingBond) => number | Matrix) | readonly Hopping[];

const CALLER = "tightBinding";

export const bondVector = ({ positions, data }: Structure, { i, j, shift }: Omit<Hopping, "matrix">): Vector3 => {
  const [x, y, z] = multiplyRows(shift, data.cell!).map(
    (value, axis) => value + positions[j][axis] - positions[i][axis],
  );
  return [x, y, z];
};

function matrixOf(value: unknown, rows: number, columns: number): number[][] {
  if (Number.isFinite(value))
    return Array.from({ length: rows }, (_, a) =>
      Array.from({ length: columns }, (_, b) => (a === b ? (value as number) : 0)),
    );
  if (!Array.isArray(value) || value.length !== rows)
    throw new TypeError(
      `${CALLER}: a hopping must be a number or a ${rows} × ${columns} matrix, but got ${describeValue(value)}.`,
    );
  return value.map((row) => Array.from(checkNumbers(CALLER, "a row of a hopping", row, columns)));
}

/** Each bond once. @param counts The orbitals of each atom. */
export function hoppingsOf(
  structure: Structure,
  counts: readonly number[],
  hopping: HoppingOption,
  cutoff: number | undefined,
): (Hopping & { matrix: Matrix })[] {
  if (typeof hopping === "object" && Array.isArray(hopping)) {
    const seen = new Set<string>();
    return hopping.map((entry: Hopping) => {
      const [i, j] = (["i", "j"] as const).map((end) =>
        checkInteger(CALLER, `a hopping's ${end}`, entry?.[end], 0, counts.length - 1),
      );
      const shift = Array.from(checkNumbers(CALLER, "a hopping's shift", entry.shift, 3), (cells) =>
        checkInteger(CALLER, "a shift", cells, -1000, 1000),
      );
      seen.add(`${j} ${i} ${shift.map((cells) => -cells)}`);
      if (seen.has(`${i} ${j} ${shift}`))
        throw new RangeError(
          `${CALLER}: the hopping from ${i} to ${j} at [${shift}] is its own or another's way back. Give each bond once.`,
        );
      return { i, j, shift, matrix: matrixOf(entry.matrix, counts[i], counts[j]) };
    });
  }
  const pairs = neighborList(structure, { cutoff: checkPositive(CALLER, "cutoff", cutoff) });
  if (pairs.i.length === 0) throw new RangeError(`${CALLER}: no two atoms are within the cutoff of ${cutoff} Å.`);
  const along = (i: number, j: number, shift: readonly number[]): number[][] => {
    const vector = bondVector(structure, { i, j, shift });
    const bond: HoppingBond = {
      i,
      j,
      species: [structure.species[i], structure.species[j]],
      vector,
      distance: vec.norm(vector),
    };
    return matrixOf(typeof hopping === "function" ? hopping(bond) : hopping, counts[i], counts[j]);
  };
  return pairs.cellShift.flatMap((shift, pair) => {
    const [i, j] = [pairs.i[pair], pairs.j[pair]];
    if ((j - i || shift[0] || shift[1] || shift[2]) < 0) return [];
    const [matrix, back] = [along(i, j, shift), along(j, i, vec.scale(shift, -1))];
    if (matrix.some((row, a) => row.some((value, b) => Math.abs(value - back[b][a]) > 1e-6)))
      throw new RangeError(
        `${CALLER}: the hopping from atom ${j} to ${i} must be the transpose of that from ${i} to ${j}.`,
      );
    return { i, j, shift: [...shift], matrix };
  });
}
