import { checkNumbers, checkPositive } from "../core/checks.ts";
import { checkOptions } from "../core/options.ts";
import { checkModel, type Calculator, type Model } from "../model/model.ts";
import { assemble, forEachEntry, multiply, type SparseMatrix } from "../numerics/sparse/sparse-matrix.ts";
import { withProgress } from "../present/progress.ts";
import { forEachPair } from "../structure/find-pairs.ts";
import { checkStructure, type Structure } from "../structure/structure.ts";

/** ∂²E/∂x∂x in eV/Å², by compressed rows. The unknown 3i + k is the coordinate k of atom i. */
export interface Hessian extends SparseMatrix {
  /** The product with a vector of displacements. */
  times(vector: ArrayLike<number>): Float64Array;
  /** All rows, with their zeros. */
  toDense(): number[][];
}

const MOST_ENTRIES = 2e8;

/** The step of the differences, in Å. */
export const usualStep = ({ resolution }: Calculator): number => (resolution ? 0.01 : 1e-5);

/** For each atom, those whose force it can change, itself among them. */
function influenceOf({ data, pbc, atomCount }: Structure, range: number | undefined): number[][] {
  const all = Array.from({ length: atomCount }, (_, atom) => atom);
  if (range === undefined) return all.map(() => all);
  const lists = all.map((atom) => new Set([atom]));
  if (range > 0)
    forEachPair(data, pbc, range + 0.05, (first, second) => void (lists[first].add(second), lists[second].add(first)));
  return lists.map((list) => [...list]);
}

/** Groups of atoms that influence no atom in common, and so can be moved at once (Curtis, Powell and Reid, 1974). */
function independentGroups(influence: number[][]): number[][] {
  const groups: { atoms: number[]; isReached: Uint8Array }[] = [];
  influence.forEach((reached, atom) => {
    const group =
      groups.find(({ isReached }) => reached.every((other) => !isReached[other])) ??
      groups[groups.push({ atoms: [], isReached: new Uint8Array(influence.length) }) - 1];
    group.atoms.push(atom);
    for (const other of reached) group.isReached[other] = 1;
  });
  return groups.map(({ atoms }) => atoms);
}

/** −∂(forces)/∂x by central differences, when `atoms` move together along an axis. */
export function stiffnessAgainst(
  { data }: Structure,
  calculator: Calculator,
  atoms: readonly number[],
  axis: number,
  step: number,
): Float64Array {
  const forcesAt = (shift: number): Float64Array => {
    const positions = data.positions.slice();
    for (const atom of atoms) positions[3 * atom + axis] += shift;
    return calculator.compute({ positions, cell: data.cell }, "forces").forces;
  };
  const below = forcesAt(-step).slice();
  return forcesAt(step).map((above, k) => (below[k] - above) / (2 * step));
}

export function hessianWith(structure: Structure, calculator: Calculator, step: number): SparseMatrix {
  const influence = influenceOf(structure, calculator.range);
  if (9 * influence.reduce((sum, reached) => sum + reached.length, 0) > MOST_ENTRIES) {
    throw new RangeError(
      `The Hessian of ${structure.formula} could have more than ${MOST_ENTRIES} entries. Use fewer atoms, or a model of shorter range.`,
    );
  }
  const groups = independentGroups(influence);
  const columns: Float64Array[] = [];
  withProgress("Hessian", (progress) => {
    groups.forEach((atoms, done) => {
      for (let axis = 0; axis < 3; axis++) {
        progress.update((done + axis / 3) / groups.length);
        const stiffness = stiffnessAgainst(structure, calculator, atoms, axis, step);
        for (const atom of atoms)
          columns[3 * atom + axis] = new Float64Array(3 * influence[atom].length).map(
            (_, k) => stiffness[3 * influence[atom][Math.floor(k / 3)] + (k % 3)],
          );
      }
    });
  });
  // The range is a bound, and most atoms near it feel nothing but rounding.
  const negligible = 1e-14 / step;
  return assemble(columns.length, (add) =>
    columns.forEach((values, column) =>
      values.forEach((value, k) => {
        const row = 3 * influence[Math.floor(column / 3)][Math.floor(k / 3)] + (k % 3);
        if (Math.abs(value) < negligible && row !== column) return;
        add(row, column, value / 2);
        add(column, row, value / 2);
      }),
    ),
  );
}

/**
 * The sparse matrix of second derivatives of the energy, for any model, by central differences of its forces. Atoms
 * beyond each other's range move together, so the number of evaluations does not grow with a large structure.
 *
 * @param options.step In Å. Default 1e-5, or for DFT 0.01.
 *
 * @example
 * hessian(bulk("Al", { cubic: true }), builtinPotential("ercolessi-adams"));
 */
export function hessian(structure: Structure, model: Model, options: { step?: number } = {}): Hessian {
  checkStructure("hessian", structure);
  checkModel("hessian", model);
  checkOptions("hessian", options, ["step"]);
  const calculator = model.prepare(structure, { motion: true });
  const matrix = hessianWith(
    structure,
    calculator,
    checkPositive("hessian", "step", options.step ?? usualStep(calculator)),
  );
  return {
    ...matrix,
    times: (vector) => multiply(matrix, Float64Array.from(checkNumbers("times", "vector", vector, matrix.size))),
    toDense() {
      const rows = Array.from({ length: matrix.size }, () => new Array<number>(matrix.size).fill(0));
      forEachEntry(matrix, (row, column, value) => (rows[row][column] = value));
      return rows;
    },
  };
}
