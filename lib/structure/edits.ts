// What the methods of a structure do to its storage.
import { describeValue } from "../core/checks.ts";
import { isWhole, triangularBasis } from "../numerics/integer-lattice.ts";
import { determinant3, invert3, multiplyRows, rowsOf3, transpose3 } from "../numerics/matrix3.ts";
import { intoUnit, rightHanded } from "./cell.ts";
import { pickFromColumn, type Column } from "./columns.ts";
import { findElement } from "./elements.ts";
import { flagsInAxes } from "./fixed-flags.ts";
import { MAX_ATOMS, NO_INFO, withoutForces, type StructureData } from "./structure-data.ts";

/** The columns that turn with the atoms. */
const VECTOR_COLUMNS = ["velocities", "forces", "momenta"];

function checkAtomTotal(caller: string, total: number): void {
  if (!(total <= MAX_ATOMS))
    throw new RangeError(`${caller}: that would be ${total} atoms; the limit is ${MAX_ATOMS}.`);
}

/** Atom k of the result is atom `sources[k]`. */
export function picked(data: StructureData, sources: ArrayLike<number>): StructureData {
  const { species, positions, columns } = data;
  return {
    ...data,
    species: Object.freeze(pickFromColumn({ width: 1, values: species }, sources).values as string[]),
    positions: pickFromColumn({ width: 3, values: positions }, sources).values as Float64Array,
    columns: new Map([...columns].map(([name, column]) => [name, pickFromColumn(column, sources)])),
    info: NO_INFO,
  };
}

/** `n` copies along the three vectors of the cell. */
export function repeated(caller: string, source: StructureData, n: readonly number[]): StructureData {
  const [cell, atomCount, copies] = [source.cell!, source.species.length, n[0] * n[1] * n[2]];
  const total = copies * atomCount;
  checkAtomTotal(caller, total);
  const data = picked(
    source,
    new Int32Array(total).map((_, atom) => atom % atomCount),
  );
  for (let atom = 0; atom < total; atom++) {
    const copy = Math.floor(atom / atomCount);
    const [a, b, c] = [Math.floor(copy / (n[1] * n[2])), Math.floor(copy / n[2]) % n[1], copy % n[2]];
    for (let k = 0; k < 3; k++) data.positions[3 * atom + k] += a * cell[k] + b * cell[3 + k] + c * cell[6 + k];
  }
  return { ...data, cell: cell.map((value, k) => value * n[Math.floor(k / 3)]), charge: copies * source.charge };
}

export function wrapped(data: StructureData): StructureData {
  const { cell, positions, pbc } = data;
  if (!cell) return data;
  const fractional = multiplyRows(positions, invert3(cell));
  const shifts = multiplyRows(
    fractional.map((value, k) => (pbc[k % 3] ? Math.round(intoUnit(value) - value) : 0)),
    cell,
  );
  const columns = new Map([...data.columns].filter(([name]) => name !== "image"));
  return { ...data, positions: positions.map((value, k) => value + shifts[k]), columns, info: NO_INFO };
}

export const translated = (data: StructureData, shift: ArrayLike<number>): StructureData => ({
  ...data,
  positions: data.positions.map((value, k) => value + shift[k % 3]),
  info: NO_INFO,
});

/** The atoms in the cell `matrix` · cell. */
export function inSupercell(caller: string, data: StructureData, matrix: Float64Array): StructureData {
  if (!isWhole(matrix) || Math.round(determinant3(matrix)) === 0) {
    throw new RangeError(
      `${caller}: the matrix must be three independent rows of whole numbers, but is ${describeValue(rowsOf3(matrix))}.`,
    );
  }
  const whole = matrix.map(Math.round);
  const mixes = (entry: number, k: number): boolean =>
    k % 4 === 0 ? entry < 1 && !data.pbc[k / 4] : entry !== 0 && !(data.pbc[k % 3] && data.pbc[Math.floor(k / 3)]);
  if (whole.some(mixes))
    throw new RangeError(`${caller}: a cell vector that is not periodic cannot be reversed or mixed with the others.`);
  // The diagonal of a triangular basis counts the lattice points of the new cell.
  const basis = triangularBasis(rowsOf3(whole));
  const copies = repeated(caller, data, [basis[0], basis[4], basis[8]]);
  const asked = multiplyRows(whole, data.cell!);
  const cell = rightHanded(asked);
  return wrapped({ ...(cell === asked ? copies : translated(copies, cell.subarray(6))), cell });
}

/** @param rotation Acts on rows. */
export function rotated(data: StructureData, rotation: Float64Array): StructureData {
  const columns = new Map(data.columns);
  for (const name of VECTOR_COLUMNS) {
    const { width, values } = columns.get(name) ?? {};
    if (width === 3 && values instanceof Float64Array)
      columns.set(name, { width, values: multiplyRows(values, rotation) });
  }
  if (columns.has("fixed"))
    columns.set("fixed", { width: 3, values: flagsInAxes(columns.get("fixed")!.values, rotation).flags });
  const [positions, cell] = [multiplyRows(data.positions, rotation), data.cell && multiplyRows(data.cell, rotation)];
  return { ...data, positions, cell, columns, info: NO_INFO };
}

/** The least and the greatest of each of three coordinates. */
export function boundsOf(rows: Float64Array): { low: number[]; high: number[] } {
  const [low, high] = [new Array(3).fill(Infinity), new Array(3).fill(-Infinity)];
  for (let k = 0; k < rows.length; k++) {
    low[k % 3] = Math.min(low[k % 3], rows[k]);
    high[k % 3] = Math.max(high[k % 3], rows[k]);
  }
  return { low, high };
}

/** Along each of `axes`, the cell ends up `vacuum` higher than the atoms, which sit in its middle. */
export function padded(data: StructureData, vacuum: number, axes: readonly boolean[]): StructureData {
  const old = data.cell ?? Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  const inverse = invert3(old);
  const { low, high } = boundsOf(multiplyRows(data.positions, inverse));
  const gaps = rowsOf3(transpose3(inverse)).map((normal) => vacuum * Math.hypot(...normal));
  const shift = axes.map((isPadded, k) => (isPadded ? gaps[k] / 2 - low[k] : 0));
  const scales = axes.map((isPadded, k) => (isPadded ? high[k] - low[k] + gaps[k] : 1));
  return {
    ...translated(data, multiplyRows(shift, old)),
    cell: old.map((value, k) => value * scales[Math.floor(k / 3)]),
  };
}

/** The column `name` of a part of a union; if the part lacks it, the neutral values of the type of `like`. */
function columnOrNeutral({ columns, species }: StructureData, name: string, like: Column): Column {
  const own = columns.get(name);
  if (own) return own;
  const length = like.width * species.length;
  if (!(like.values instanceof Float64Array))
    return { ...like, values: new Array(length).fill(typeof like.values[0] === "string" ? "." : false) };
  if (name === "masses")
    return { ...like, values: Float64Array.from(species, (symbol) => findElement(symbol)?.mass ?? 0) };
  return { ...like, values: new Float64Array(length).fill(name === "occupancy" ? 1 : 0) };
}

export function joined(first: StructureData, second: StructureData): StructureData {
  checkAtomTotal("join", first.species.length + second.species.length);
  const concatenated = (a: Float64Array, b: Float64Array): Float64Array => {
    const both = new Float64Array(a.length + b.length);
    both.set(a);
    both.set(b, a.length);
    return both;
  };
  const columns = [...withoutForces(new Map([...second.columns, ...first.columns]))].map(
    ([name, like]): [string, Column] => {
      const [a, b] = [first, second].map((part) => columnOrNeutral(part, name, like));
      if (
        a.width !== b.width ||
        (a.values.length > 0 && b.values.length > 0 && typeof a.values[0] !== typeof b.values[0])
      )
        throw new TypeError(`join: the two columns "${name}" are of different kinds. Remove one by with({ columns }).`);
      const values =
        a.values instanceof Float64Array
          ? concatenated(a.values, b.values as Float64Array)
          : [...a.values, ...b.values];
      return [name, { width: a.width, values } as Column];
    },
  );
  return {
    ...(first.cell ? first : second),
    species: Object.freeze([...first.species, ...second.species]),
    positions: concatenated(first.positions, second.positions),
    charge: first.charge + second.charge,
    columns: new Map(columns),
    info: NO_INFO,
  };
}
