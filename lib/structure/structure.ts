import { inspect } from "node:util";
import { checkFinite, checkInteger, checkNumbers, checkPositive, checkText, describeValue } from "../core/checks.ts";
import { suggestion } from "../core/options.ts";
import type { Recipe } from "../core/recipe.ts";
import {
  determinant3,
  invert3,
  multiplyRows,
  rotation3,
  rowsOf3,
  transpose3,
  type Matrix3,
  type Vector3,
} from "../numerics/matrix3.ts";
import { vec } from "../numerics/vectors.ts";
import { DISPLAY, type MimeBundle } from "../present/host.ts";
import { printed } from "../present/showing.ts";
import type { Table } from "../present/table.ts";
import { parametersOfCell, type CellParameters } from "./cell.ts";
import { columnRows } from "./columns.ts";
import { inSupercell, joined, padded, picked, repeated, rotated, translated, wrapped } from "./edits.ts";
import { findElement } from "./elements.ts";
import { formulaOf } from "./formula.ts";
import { selectedAtoms, sortedAtoms, type Atom, type Selection } from "./selection.ts";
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

  /** The lengths a, b and c in Å, and the angles α, β and γ in degrees; `undefined` without a cell. */
  get cellParameters(): CellParameters | undefined {
    return this.data.cell && parametersOfCell(this.data.cell);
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
    this.#requireCell("repeat");
    const given = checkNumbers("repeat", "counts", typeof counts === "number" ? [counts, counts, counts] : counts, 3);
    const n = Array.from(given, (count, axis) => checkInteger("repeat", `counts[${axis}]`, count, 1, MAX_ATOMS));
    return new Structure(repeated("repeat", this.data, n));
  }

  /**
   * The supercell whose vectors are the rows of `matrix` times the cell, with |det| times the atoms, all inside it. If
   * the three vectors are left-handed, the third is reversed.
   *
   * @example
   * monolayer("graphene").supercell([[2, 1, 0], [-1, 1, 0], [0, 0, 1]]); // √3 × √3
   */
  supercell(matrix: ArrayLike<ArrayLike<number>>): Structure {
    this.#requireCell("supercell");
    return new Structure(inSupercell("supercell", this.data, flattenRows("supercell", "matrix", matrix, 3)));
  }

  /**
   * The atoms of an element, those that pass a test, or those with the given indices in the given order. Columns follow
   * their atoms.
   *
   * @example
   * const upperHalf = crystal.select((atom) => atom.position[2] > 10);
   */
  select(which: Selection): Structure {
    return new Structure(picked(this.data, selectedAtoms("select", this, which)));
  }

  /**
   * The structure without the chosen atoms.
   *
   * @example
   * const withVacancy = crystal.remove(0);
   */
  remove(which: Selection): Structure {
    const gone = new Set(selectedAtoms("remove", this, which));
    const kept = [...this.species.keys()].filter((atom) => !gone.has(atom));
    return new Structure(picked({ ...this.data, columns: withoutForces(this.data.columns) }, kept));
  }

  /**
   * The structure with another element on the chosen sites. A column of masses follows.
   *
   * @example
   * bulk("Si").repeat(3).substitute(0, "P");
   */
  substitute(which: Selection, element: string): Structure {
    const chosen = new Set(selectedAtoms("substitute", this, which));
    checkText("substitute", "element", element);
    const replaced = <T>(values: readonly T[], value: T): T[] =>
      values.map((old, atom) => (chosen.has(atom) ? value : old));
    const masses = this.data.columns.has("masses")
      ? replaced(this.column("masses"), findElement(element)?.mass ?? 0)
      : null;
    return new Structure(
      assembleData("substitute", { species: replaced(this.species, element), columns: { masses } }, this.data),
    );
  }

  /**
   * The atoms of this structure and then those of `other`, in this one's cell. Where only one has a column, the other's
   * atoms get their element's mass, or 0 or false.
   *
   * @example
   * slab.join(molecule.translate([0, 0, 18]));
   */
  join(other: Structure): Structure {
    checkStructure("join", other);
    return new Structure(joined(this.data, other.data));
  }

  /**
   * The atoms in another order, in which equal ones keep theirs. By default they are grouped by element, as VASP wants.
   * @param by A list of elements, or a function that gives a number or a text to sort by.
   *
   * @example
   * slab.sort((atom) => atom.position[2]);
   */
  sort(by?: readonly string[] | ((atom: Atom) => number | string)): Structure {
    return new Structure(picked(this.data, sortedAtoms(this, by)));
  }

  /** The structure with every atom moved into the cell along the periodic directions. */
  wrap(): Structure {
    return new Structure(wrapped(this.data));
  }

  /** The structure with all atoms moved by `shift`, in Å. The cell stays. */
  translate(shift: ArrayLike<number>): Structure {
    return new Structure(translated(this.data, checkNumbers("translate", "shift", shift, 3)));
  }

  /**
   * The structure turned about an axis through the origin, with its cell, velocities and forces.
   *
   * @example
   * sheet.rotate([0, 0, 1], 30);
   */
  rotate(axis: ArrayLike<number>, degrees: number): Structure {
    if (vec.norm(checkNumbers("rotate", "axis", axis, 3)) === 0)
      throw new RangeError("rotate: the axis must not be zero.");
    const angle = (checkFinite("rotate", "degrees", degrees) * Math.PI) / 180;
    return new Structure(rotated(this.data, rotation3(vec.normalize(axis), angle)));
  }

  /**
   * The structure in the middle of a cell that leaves `vacuum` Å between it and its images, along the directions that are
   * not periodic. A molecule gets a box.
   */
  withVacuum(vacuum: number): Structure {
    checkStructure("withVacuum", this);
    if (!this.pbc.includes(false))
      throw new RangeError(
        "withVacuum: all directions are periodic. Open one first, as by with({ pbc: [true, true, false] }).",
      );
    return new Structure(
      padded(
        this.data,
        checkPositive("withVacuum", "vacuum", vacuum),
        this.pbc.map((flag) => !flag),
      ),
    );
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
