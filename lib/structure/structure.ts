import { inspect } from "node:util";
import { checkInteger, checkNumbers, describeValue } from "../core/checks.ts";
import { suggestion } from "../core/options.ts";
import type { Recipe } from "../core/recipe.ts";
import {
  determinant3,
  invert3,
  multiplyRows,
  rowsOf3,
  transpose3,
  type Matrix3,
  type Vector3,
} from "../numerics/matrix3.ts";
import { DISPLAY, type MimeBundle } from "../present/host.ts";
import { printed } from "../present/showing.ts";
import type { Table } from "../present/table.ts";
import { columnRows, pickFromColumn } from "./columns.ts";
import { formulaOf } from "./formula.ts";
import {
  assembleData,
  flattenRows,
  MAX_ATOMS,
  NO_INFO,
  spansVolume,
  withoutForces,
  type Periodicity,
  type StructureData,
  type StructureInfo,
  type StructureParts,
} from "./structure-data.ts";
import { atomTable } from "./structure-table.ts";
import { describeStructure, structureView } from "./structure-view.ts";

/** Atoms, with or without a cell. A structure never changes; its methods return new ones. Lengths are in Å. */
export class Structure {
  /** @internal The flat storage, which must not be written to. */
  declare readonly data: StructureData;
  #positions?: readonly Vector3[];
  #fractional?: readonly Vector3[];

  /** @internal */
  constructor(data: StructureData) {
    Object.defineProperty(this, "data", { value: data });
    Object.freeze(this);
  }

  /** The number of atoms. */
  get atomCount(): number {
    return this.data.species.length;
  }

  /** The element of each atom. */
  get species(): readonly string[] {
    return this.data.species;
  }

  /** The Cartesian position `[x, y, z]` of each atom, in Å. To move atoms, use `with({ positions })`. */
  get positions(): readonly Vector3[] {
    return (this.#positions ??= rowsOf3(this.data.positions));
  }

  /** The position of each atom in units of the cell vectors, not wrapped into the cell. */
  get fractional(): readonly Vector3[] {
    return (this.#fractional ??= rowsOf3(multiplyRows(this.data.positions, invert3(this.#requireCell("fractional")))));
  }

  /** The three cell vectors as rows, in Å; `undefined` for a molecule without a cell. */
  get cell(): Matrix3 | undefined {
    return this.data.cell && (rowsOf3(this.data.cell) as Matrix3);
  }

  /** Whether each cell vector is a period. */
  get pbc(): Periodicity {
    return this.data.pbc;
  }

  /** The volume of the cell, in Å³; NaN without a cell. */
  get volume(): number {
    return this.data.cell ? Math.abs(determinant3(this.data.cell)) : NaN;
  }

  /** The net charge in units of e; a cation has +1. */
  get charge(): number {
    return this.data.charge;
  }

  /** What the file said about the whole frame, such as its energy. A structure with other atoms or positions starts without. */
  get info(): StructureInfo {
    return this.data.info;
  }

  /** The formula of the whole cell, with elements in order of appearance: `Ti4O8`. */
  get formula(): string {
    return formulaOf(this.species, "appearance");
  }

  /** The formula of the whole cell in Hill's order: `O8Ti4`. */
  get hillFormula(): string {
    return formulaOf(this.species, "hill");
  }

  /** A row for each atom: `species`, `x`, `y`, `z` and the per-atom columns. */
  get table(): Table {
    return atomTable(this.data);
  }

  /** The names of the per-atom columns. */
  get columnNames(): string[] {
    return [...this.data.columns.keys()];
  }

  /**
   * A copy of a per-atom column: a value or a row for each atom.
   *
   * @example
   * readStructure("CONTCAR").column("velocities")[0]; // [vx, vy, vz]
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the type comes from the user's data
  column<T = any>(name: string): T[] {
    const column = this.data.columns.get(name);
    if (column) return columnRows(column) as T[];
    const known = this.columnNames;
    throw new RangeError(
      `column: there is no ${describeValue(name)}.${suggestion(String(name), known)} This structure has: ${known.join(", ") || "none"}.`,
    );
  }

  /**
   * A copy with some parts replaced. A new `cell` leaves the atoms where they are; `deform` moves them with it.
   *
   * @example
   * crystal.with({ columns: { fixed: crystal.positions.map(([x, y, z]) => z < 2) } });
   */
  with(parts: StructureParts): Structure {
    return new Structure(assembleData("with", parts, this.data));
  }

  /**
   * The supercell with `counts` copies along the three cell vectors; one number serves all three.
   *
   * @example
   * bulk("Cu", { cubic: true }).repeat([4, 4, 4]);
   */
  repeat(counts: number | ArrayLike<number>): Structure {
    const cell = this.#requireCell("repeat");
    const given = checkNumbers("repeat", "counts", typeof counts === "number" ? [counts, counts, counts] : counts, 3);
    const n = Array.from(given, (count, axis) => checkInteger("repeat", `counts[${axis}]`, count, 1, MAX_ATOMS));
    const copies = n[0] * n[1] * n[2];
    const total = copies * this.atomCount;
    if (total > MAX_ATOMS) throw new RangeError(`repeat: that would be ${total} atoms; the limit is ${MAX_ATOMS}.`);

    const data = this.#picked(new Int32Array(total).map((_, atom) => atom % this.atomCount));
    for (let atom = 0; atom < total; atom++) {
      const copy = Math.floor(atom / this.atomCount);
      const [a, b, c] = [Math.floor(copy / (n[1] * n[2])), Math.floor(copy / n[2]) % n[1], copy % n[2]];
      for (let k = 0; k < 3; k++) data.positions[3 * atom + k] += a * cell[k] + b * cell[3 + k] + c * cell[6 + k];
    }
    return new Structure({
      ...data,
      cell: cell.map((value, k) => value * n[Math.floor(k / 3)]),
      charge: copies * this.charge,
    });
  }

  /**
   * The atoms that pass a test, or those with the given indices in the given order. Columns follow their atoms.
   *
   * @example
   * const withVacancy = crystal.select((atom) => atom.index !== 0);
   */
  select(
    which: ArrayLike<number> | ((atom: { index: number; species: string; position: Vector3 }) => boolean),
  ): Structure {
    const indices =
      typeof which === "function"
        ? [...this.species.keys()].filter((index) =>
            which({ index, species: this.species[index], position: this.positions[index] }),
          )
        : Array.from(checkNumbers("select", "indices", which), (index) =>
            checkInteger("select", "an index", index, 0, this.atomCount - 1),
          );
    return new Structure(this.#picked(indices));
  }

  /**
   * The structure under the deformation gradient `F`: every position and cell vector x becomes F x.
   *
   * @example
   * crystal.deform([[1.01, 0, 0], [0, 1, 0], [0, 0, 1]]); // 1% tension along x
   */
  deform(F: ArrayLike<ArrayLike<number>> | Float64Array): Structure {
    const map = transpose3(flattenRows("deform", "F", F, 3));
    if (!spansVolume(map)) throw new RangeError("deform: F is singular. For a strain ε, give I + ε.");
    const { positions, cell } = this.data;
    return new Structure({
      ...this.data,
      positions: multiplyRows(positions, map),
      cell: cell && multiplyRows(cell, map),
      columns: withoutForces(this.data.columns),
      info: NO_INFO,
    });
  }

  /** The parts as plain data, which `createStructure` takes back. */
  toJSON(): StructureParts {
    return { ...this.#plainParts(), positions: this.positions, cell: this.cell };
  }

  /** @internal */
  get recipe(): Recipe {
    return {
      make: "createStructure",
      args: [{ ...this.#plainParts(), positions: this.data.positions, cell: this.data.cell }],
    };
  }

  toString(): string {
    return describeStructure(this);
  }

  /** @internal */
  [inspect.custom](depth: number | null): string {
    return printed(this, depth, describeStructure(this), () => describeStructure(this));
  }

  /** @internal */
  [DISPLAY](): MimeBundle {
    return structureView([this]);
  }

  #plainParts(): StructureParts {
    const { species, pbc, charge, info } = this.data;
    return {
      species,
      pbc,
      charge,
      info,
      columns: Object.fromEntries(this.columnNames.map((name) => [name, this.column(name)])),
    };
  }

  #requireCell(caller: string): Float64Array {
    if (this.data.cell) return this.data.cell;
    throw new RangeError(`${caller}: ${this.formula} has no cell. Give it one by with({ cell }).`);
  }

  #picked(sources: ArrayLike<number>): StructureData {
    const { species, positions, columns } = this.data;
    return {
      ...this.data,
      species: Object.freeze(pickFromColumn({ width: 1, values: species }, sources).values as string[]),
      positions: pickFromColumn({ width: 3, values: positions }, sources).values as Float64Array,
      columns: new Map([...columns].map(([name, column]) => [name, pickFromColumn(column, sources)])),
      info: NO_INFO,
    };
  }
}

/**
 * A structure from its parts. Positions and cell vectors are rows, in Å. With a cell it is periodic, unless `pbc` says otherwise.
 *
 * @example
 * createStructure({ species: ["Ar", "Ar"], positions: [[0, 0, 0], [0, 0, 3.8]] });
 */
export function createStructure(parts: StructureParts): Structure {
  return new Structure(assembleData("createStructure", parts));
}

/** Throws unless `value` is a structure with at least one atom. */
export function checkStructure(caller: string, value: unknown): asserts value is Structure {
  if (!(value instanceof Structure)) {
    const remedy = typeof value === "string" ? `bulk(…) or readStructure(…)` : "bulk, readStructure or createStructure";
    throw new TypeError(
      `${caller}: the first argument must be a Structure, but got ${describeValue(value)}. Make one with ${remedy}.`,
    );
  }
  if (value.atomCount === 0) throw new RangeError(`${caller}: the structure has no atoms.`);
}
