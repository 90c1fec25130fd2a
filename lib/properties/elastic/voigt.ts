// Stiffness matrices in Voigt's notation, 6 × 6 for a crystal and 3 × 3 for a sheet, under rotations.
import { applied, transposed, type Rows } from "../../numerics/linear-fit.ts";
import { VOIGT_PAIRS } from "../../numerics/matrix3.ts";
import { COMPONENTS, type Dimension } from "../strain/body.ts";

export const dimensionOf = (matrix: { readonly length: number }): Dimension => (matrix.length === 6 ? 3 : 2);

function forBoth<T>(make: (components: readonly number[]) => T): (dimension: Dimension) => T {
  const made = { 2: make(COMPONENTS[2]), 3: make(COMPONENTS[3]) };
  return (dimension) => made[dimension];
}

export const pairsOf = forBoth((components) => components.map((k) => VOIGT_PAIRS[k]));

/** The entries on and above the diagonal, row by row, with their names. A sheet's third index is 6. */
export const entriesOf = forBoth((components) =>
  components.flatMap((first, i) =>
    components.slice(i).map((second, k) => ({ name: `C${first + 1}${second + 1}`, i, j: i + k })),
  ),
);

/** The matrix M that turns a stress when each vector v becomes v · rotation. Its transpose turns a strain back. */
export function stressRotation(rotation: ArrayLike<number>, dimension: Dimension): number[][] {
  const a = (to: number, from: number): number => rotation[3 * from + to];
  const pairs = pairsOf(dimension);
  return pairs.map(([i, j]) => pairs.map(([k, l]) => a(i, k) * a(j, l) + (k === l ? 0 : a(i, l) * a(j, k))));
}

/** C′ = M C Mᵀ, which is C′_ijkl = a_im a_jn a_kp a_lq C_mnpq. */
export function rotatedStiffness(stiffness: Rows, rotation: ArrayLike<number>): number[][] {
  const turn = stressRotation(rotation, dimensionOf(stiffness));
  return turn.map((row) => applied(turn, applied(stiffness, row)));
}

/** The strain that becomes `strain` under the rotation. */
export const strainBefore = (strain: readonly number[], rotation: ArrayLike<number>): number[] =>
  applied(transposed(stressRotation(rotation, dimensionOf(strain))), strain);

/** The symmetric part of a ⊗ b as a stress. */
export const dyad = (a: readonly number[], b: readonly number[], dimension: Dimension): number[] =>
  pairsOf(dimension).map(([i, j]) => (a[i] * b[j] + a[j] * b[i]) / 2);

/** Σ weight × matrix. */
export const combination = (matrices: readonly Rows[], weights: readonly number[]): number[][] =>
  matrices[0].map((row, i) =>
    row.map((_, j) => matrices.reduce((sum, matrix, k) => sum + weights[k] * matrix[i][j], 0)),
  );
