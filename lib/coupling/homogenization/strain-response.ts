// How the unit cell answers to strain, by the Cauchy-Born rule. In hartree and bohr.
import { meanOf } from "../../numerics/arrays.ts";
import type { Rows } from "../../numerics/linear-fit.ts";
import {
  deformationOfEngineeringStrain,
  determinant3,
  invert3,
  multiplyRows,
  VOIGT_PAIRS,
  voigtOfStress,
} from "../../numerics/matrix3.ts";
import type { GridSolution } from "../../ofdft/grid/grid-method.ts";
import { VOIGT_INDEX } from "./medium.ts";
import { potentialOf } from "./predictor.ts";

const STEP = 2e-3;

/** The derivatives, by the Lagrangian strain from the present state, of the second Piola-Kirchhoff stress and of J β. */
export function strainResponse(
  { positions, cell }: { positions: Float64Array; cell: Float64Array },
  solveAt: (geometry: { positions: Float64Array; cell: Float64Array }) => GridSolution,
): { stiffness: number[][]; eigenstress: number[] } {
  const volume = Math.abs(determinant3(cell));
  const columns = VOIGT_PAIRS.map((_, component) => {
    const [below, above] = [-STEP, STEP].map((size) => {
      const stretch = deformationOfEngineeringStrain(VOIGT_PAIRS.map((_, k) => (k === component ? size : 0)));
      const solution = solveAt({ positions: multiplyRows(positions, stretch), cell: multiplyRows(cell, stretch) });
      const inverse = invert3(stretch);
      const stress = voigtOfStress(
        multiplyRows(multiplyRows(inverse, solution.derivatives(true).strainDerivative), inverse),
      );
      return [...stress.map((entry) => entry / volume), determinant3(stretch) * meanOf(potentialOf(solution))];
    });
    return above.map((value, k) => (value - below[k]) / (2 * STEP));
  });
  return {
    stiffness: columns.map((column, i) => columns.map((other, j) => (column[j] + other[i]) / 2)),
    eigenstress: columns.map((column) => column[6]),
  };
}

/** C = ∂²(JW)/∂F∂F as 9 × 9 and B = ∂(Jβ)/∂F as 3 × 3, from the tensors of the deformed state. */
export function byDeformation(
  deformation: Float64Array,
  stress: readonly number[],
  { stiffness, eigenstress }: { stiffness: Rows; eigenstress: readonly number[] },
): { tangent: number[][]; potentialSlope: number[][] } {
  const [inverse, jacobian, axes] = [invert3(deformation), determinant3(deformation), [0, 1, 2]];
  const pulled = (entryOf: (j: number) => number, J: number): number =>
    axes.reduce((sum, j) => sum + inverse[3 * J + j] * entryOf(j), 0);
  const spatial = (i: number, j: number, k: number, l: number): number =>
    stiffness[VOIGT_INDEX[3 * i + j]][VOIGT_INDEX[3 * k + l]] + (i === k ? stress[VOIGT_INDEX[3 * j + l]] : 0);
  const entries = axes.flatMap((i) => axes.map((J) => [i, J]));
  return {
    tangent: entries.map(([i, J]) =>
      entries.map(([k, L]) => jacobian * pulled((j) => pulled((l) => spatial(i, j, k, l), L), J)),
    ),
    potentialSlope: axes.map((i) => axes.map((J) => jacobian * pulled((j) => eigenstress[VOIGT_INDEX[3 * i + j]], J))),
  };
}
