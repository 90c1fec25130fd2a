// The International Tables leave a choice among equivalent axes and origins. Here one is picked by rules that do not
// depend on how the crystal was given: the shortest and rising axes, then the earliest Wyckoff letters.
import { once } from "../../core/on-demand.ts";
import { modulo } from "../../numerics/arrays.ts";
import { conjugate3, determinant3, invert3, multiplyRows, transpose3 } from "../../numerics/matrix3.ts";
import { apply, type Operation } from "./operations.ts";

/** The entries of a list with the least key. Keys are compared number by number, up to rounding. */
export function leastBy<T>(items: readonly T[], keyOf: (item: T) => readonly number[]): T[] {
  let keyed = items.map((item) => ({ item, key: keyOf(item) }));
  for (let k = 0; k < keyed[0].key.length && keyed.length > 1; k++) {
    const least = keyed.reduce((low, { key }) => Math.min(low, key[k]), Infinity);
    keyed = keyed.filter(({ key }) => key[k] <= least + 1e-6 * Math.max(1, Math.abs(least)));
  }
  return keyed.map(({ item }) => item);
}

function* tuples(length: number, values: readonly number[]): Generator<number[]> {
  if (length === 0) yield [];
  else for (const rest of tuples(length - 1, values)) for (const value of values) yield [...rest, value];
}

const isProper = (matrix: number[]): boolean => determinant3(matrix) === 1;
const smallMatrices = once(() => [...tuples(9, [0, 1, -1])].filter(isProper));
const matricesAboutB = once(() =>
  [...tuples(5, [0, 1, -1, 2, -2])].map(([p, q, b, r, s]) => [p, 0, q, 0, b, 0, r, 0, s]).filter(isProper),
);

/** The scalar products of the vectors of `matrix` · `cell`. */
export function metricOf(cell: ArrayLike<number>, matrix?: ArrayLike<number>): Float64Array {
  const rows = matrix ? multiplyRows(matrix, cell) : cell;
  return multiplyRows(rows, transpose3(rows));
}

/** The matrices that take a nearly reduced cell to Niggli's: the shortest vectors, with all angles acute or none. */
export function niggliMatrices(cell: Float64Array): number[][] {
  return leastBy(smallMatrices(), (matrix) => {
    const g = metricOf(cell, matrix);
    const products = [g[5], g[2], g[1]];
    const acute = products.filter((product) => product > 1e-7 * g[0]).length;
    return [g[0], g[4], g[8], acute % 3, ...products.map(Math.abs)];
  });
}

/** The shifts of origin after which the operations, in the axes `matrix` · cell, are again those of the table. */
function originsFor(matrix: number[], operations: readonly Operation[], isHexagonal: boolean): number[][] {
  const keyOf = (turn: ArrayLike<number>, shift: readonly number[]): number => {
    let key = 0;
    for (let k = 0; k < 9; k++) key = 16 * key + Math.round(turn[k]) + 8;
    return shift.reduce((sum, value) => 24 * sum + modulo(Math.round(24 * value), 24), key);
  };
  const [known, inverse] = [new Set(operations.map(({ matrix, shift }) => keyOf(matrix, shift))), invert3(matrix)];
  const turned = operations.map((old) => ({
    turn: conjugate3(matrix, old.matrix),
    shift: multiplyRows(old.shift, inverse),
  }));
  const grid = isHexagonal
    ? [...tuples(2, [0, 1 / 3, 2 / 3])].flatMap((xy) => Array.from({ length: 12 }, (_, z) => [...xy, z / 12]))
    : [...tuples(3, [0, 0.25, 0.5, 0.75])];
  return grid.filter((origin) =>
    turned.every(({ turn, shift }) => {
      const moved = multiplyRows(origin, turn);
      return known.has(
        keyOf(
          turn,
          origin.map((value, k) => value + shift[k] - moved[k]),
        ),
      );
    }),
  );
}

const knownOrigins = new Map<string, number[][]>();

/** A change of axes to `axes` · cell, which takes coordinates x to `apply(change, x)`. */
export interface Change extends Operation {
  readonly axes: readonly number[];
}

/** The changes that keep the operations of space group `number`, and give its idealized `cell` the preferred shape. */
export function equivalentSettings(number: number, operations: readonly Operation[], cell: Float64Array): Change[] {
  const originsOf = (axes: number[]): number[][] => {
    const key = `${number} ${axes}`;
    if (!knownOrigins.has(key)) knownOrigins.set(key, originsFor(axes, operations, number >= 143 && number < 195));
    return knownOrigins.get(key)!;
  };
  const allowed = (list: number[][]): number[][] => list.filter((axes) => originsOf(axes).length > 0);
  const lengthsOf = (axes: number[]): number[] => [0, 4, 8].map((k) => Math.sqrt(metricOf(cell, axes)[k]));
  const metric = metricOf(cell);
  let best: number[][];
  if (number <= 2) best = niggliMatrices(cell);
  else if (number <= 15) {
    const obtuse = matricesAboutB().filter((axes) => metricOf(cell, axes)[2] < 1e-9 * metric[0]);
    best = leastBy(allowed(obtuse), (axes) => [lengthsOf(axes)[0] + lengthsOf(axes)[2], lengthsOf(axes)[0]]);
  } else if (number <= 74) {
    best = leastBy(allowed(smallMatrices().filter((axes) => axes.filter(Boolean).length === 3)), lengthsOf);
  } else {
    const keepsShape = (axes: number[]): boolean =>
      metricOf(cell, axes).every((value, k) => Math.abs(value - metric[k]) < 1e-9 * metric[0]);
    best = allowed(smallMatrices().filter(keepsShape));
  }
  return best.flatMap((axes) => {
    const matrix = invert3(axes);
    return originsOf(axes).map((shift) => ({ axes, matrix, shift }));
  });
}

/** The images of a site under all operations, with repeats. */
export const imagesOf = (operations: readonly Operation[], site: readonly number[]): number[][] =>
  operations.map((operation) => apply(operation, site));
