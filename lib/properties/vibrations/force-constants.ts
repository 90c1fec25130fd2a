import { stiffnessAgainst } from "../../atomistics/hessian.ts";
import type { Calculator } from "../../model/model.ts";
import { symmetricEigen } from "../../numerics/dense.ts";
import { invert3, multiplyRows } from "../../numerics/matrix3.ts";
import { withProgress } from "../../present/progress.ts";
import { reducingMatrix } from "../../structure/reduce-cell.ts";
import type { Structure } from "../../structure/structure.ts";

/** The 3 × 3 block between two atoms of the cell, the second at `vector` from the first, over the root of their masses. */
export interface ForceConstant {
  readonly first: number;
  readonly second: number;
  readonly vector: readonly number[];
  readonly block: number[];
}

/** Gives a function that lists the shortest periodic images of a vector; there are several if they tie. */
function shortestImages({ data: { cell, pbc } }: Structure): (vector: number[]) => number[][] {
  const reduced = multiplyRows(reducingMatrix(cell!, pbc), cell!);
  const inverse = invert3(reduced);
  const [as, bs, cs] = pbc.map((isPeriodic) => (isPeriodic ? [-1, 0, 1] : [0]));
  const shifts = as.flatMap((a) => bs.flatMap((b) => cs.map((c) => [a, b, c])));
  return (vector) => {
    const wrapped = multiplyRows(vector, inverse).map((value, k) => (pbc[k] ? value - Math.round(value) : value));
    const images = shifts.map((shift) => [
      ...multiplyRows(
        shift.map((step, k) => step + wrapped[k]),
        reduced,
      ),
    ]);
    const least = Math.min(...images.map((image) => Math.hypot(...image)));
    return images.filter((image) => Math.hypot(...image) < least + 1e-4);
  };
}

/** By moving each atom of the first cell of a supercell, which `repeat` has made. */
export function forceConstants(
  supercell: Structure,
  calculator: Calculator,
  masses: Float64Array,
  step: number,
): ForceConstant[] {
  const { positions } = supercell;
  const imagesOf = shortestImages(supercell);
  return withProgress("Force constants", (progress) =>
    [...masses].flatMap((mass, first) => {
      const columns = [0, 1, 2].map(
        (axis) => (
          progress.update((first + axis / 3) / masses.length),
          stiffnessAgainst(supercell, calculator, [first], axis, step)
        ),
      );
      // The acoustic sum rule: moving all atoms together costs nothing.
      for (const column of columns)
        for (let k = 0; k < 3; k++)
          column[3 * first + k] -= column.reduce((sum, value, at) => (at % 3 === k ? sum + value : sum), 0);
      return positions.flatMap((position, atom) => {
        const block = columns.flatMap((column) => [...column.subarray(3 * atom, 3 * atom + 3)]);
        if (block.every((value) => Math.abs(value) < 1e-14 / step)) return [];
        const second = atom % masses.length;
        const images = imagesOf(position.map((value, k) => value - positions[first][k]));
        return images.map((vector) => ({
          first,
          second,
          vector,
          block: block.map((value) => value / (images.length * Math.sqrt(mass * masses[second]))),
        }));
      });
    }),
  );
}

/** The eigenvalues of the dynamical matrix at a Cartesian wavevector. */
export function eigenvaluesAt(
  constants: readonly ForceConstant[],
  atomCount: number,
  wavevector: ArrayLike<number>,
): number[] {
  // The Hermitian A + iB has the eigenvalues of the real [[A, −B], [B, A]], which has each twice.
  const size = 3 * atomCount;
  const matrix = Array.from({ length: 2 * size }, () => new Float64Array(2 * size));
  const add = (row: number, column: number, value: number): void => {
    matrix[row][column] += value / 2;
    matrix[column][row] += value / 2;
  };
  for (const { first, second, vector, block } of constants) {
    const phase = vector[0] * wavevector[0] + vector[1] * wavevector[1] + vector[2] * wavevector[2];
    const [real, imaginary] = [Math.cos(phase), Math.sin(phase)];
    block.forEach((value, k) => {
      const [row, column] = [3 * first + Math.floor(k / 3), 3 * second + (k % 3)];
      add(row, column, real * value);
      add(size + row, size + column, real * value);
      add(size + row, column, imaginary * value);
      add(row, size + column, -imaginary * value);
    });
  }
  return symmetricEigen(matrix).values.filter((_, k) => k % 2 === 0);
}
