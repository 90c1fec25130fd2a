import { checkNumbers, describeValue, isList } from "../../core/checks.ts";
import { invert, symmetricEigen } from "../../numerics/dense.ts";
import { VOIGT_NAMES, VOIGT_PAIRS } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import type { Chart } from "../../present/index.ts";
import { asResult } from "../../present/result.ts";
import { createTable, type Table } from "../../present/table.ts";
import { describeTensor, youngChart } from "./elastic-view.ts";

/** The moduli of a polycrystal with no texture, in GPa. */
export interface IsotropicModuli {
  readonly bulkModulus: number;
  readonly shearModulus: number;
  readonly youngModulus: number;
  readonly poissonRatio: number;
}

export interface ElasticTensor {
  /** C, 6 × 6 in GPa, in the order xx yy zz yz xz xy, for engineering shear strains. */
  readonly stiffness: readonly (readonly number[])[];
  /** The inverse of C, in 1/GPa. */
  readonly compliance: readonly (readonly number[])[];
  /** The averages at uniform strain, at uniform stress, and their mean (Hill, 1952, Proc. Phys. Soc. A 65, 349). */
  readonly voigt: IsotropicModuli;
  readonly reuss: IsotropicModuli;
  readonly hill: IsotropicModuli;
  /** Whether C is positive definite. */
  readonly stable: boolean;
  /** C, as a table. */
  readonly table: Table;
  readonly warnings: string[];
  /** Young's modulus along a Cartesian direction such as `[1, 1, 1]`, in GPa. */
  youngModulus(direction: ArrayLike<number>): number;
  /** Young's modulus against the direction, in the three coordinate planes. */
  plot(): Chart;
}

const isotropic = (bulkModulus: number, shearModulus: number): IsotropicModuli => ({
  bulkModulus,
  shearModulus,
  youngModulus: (9 * bulkModulus * shearModulus) / (3 * bulkModulus + shearModulus),
  poissonRatio: (3 * bulkModulus - 2 * shearModulus) / (6 * bulkModulus + 2 * shearModulus),
});

/** The sums of the normal, the cross and the shear entries. */
const sumsOf = (m: number[][]): number[] => [
  m[0][0] + m[1][1] + m[2][2],
  m[0][1] + m[0][2] + m[1][2],
  m[3][3] + m[4][4] + m[5][5],
];

/** The tensor of the symmetric part of `matrix`. */
export function tensorOf(matrix: readonly (readonly number[])[], warnings: string[]): ElasticTensor {
  const stiffness = matrix.map((row, i) => row.map((entry, j) => (entry + matrix[j][i]) / 2));
  const stable = symmetricEigen(stiffness).values[0] > 0;
  const compliance = invert(stiffness) ?? stiffness.map((row) => row.map(() => NaN));
  if (!stable)
    warnings.push("The stiffness is not positive definite: the crystal is unstable, and the averages mean nothing.");
  const [[cNormal, cCross, cShear], [sNormal, sCross, sShear]] = [stiffness, compliance].map(sumsOf);
  const voigt = isotropic((cNormal + 2 * cCross) / 9, (cNormal - cCross + 3 * cShear) / 15);
  const reuss = isotropic(1 / (sNormal + 2 * sCross), 15 / (4 * sNormal - 4 * sCross + 3 * sShear));
  const columns = Object.fromEntries(VOIGT_NAMES.map((name, j) => [name, stiffness.map((row) => row[j])]));
  const tensor: ElasticTensor = {
    stiffness,
    compliance,
    voigt,
    reuss,
    hill: isotropic((voigt.bulkModulus + reuss.bulkModulus) / 2, (voigt.shearModulus + reuss.shearModulus) / 2),
    stable,
    table: createTable(
      { C: [...VOIGT_NAMES], ...columns },
      { units: Object.fromEntries(VOIGT_NAMES.map((name) => [name, "GPa"])) },
    ),
    warnings,
    youngModulus(direction) {
      const n = vec.normalize(checkNumbers("youngModulus", "direction", direction, 3));
      const stress = VOIGT_PAIRS.map(([a, b]) => n[a] * n[b]);
      return (
        1 /
        compliance.reduce(
          (sum, row, i) => sum + stress[i] * row.reduce((part, entry, j) => part + entry * stress[j], 0),
          0,
        )
      );
    },
    plot: () => youngChart(tensor),
  };
  return tensor;
}

/**
 * The elastic properties of a 6 × 6 stiffness matrix in GPa, in the order xx yy zz yz xz xy.
 *
 * @example
 * elasticTensor(matrix).hill.youngModulus;
 */
export function elasticTensor(matrix: ArrayLike<ArrayLike<number>>): ElasticTensor {
  if (!isList(matrix) || matrix.length !== 6) {
    throw new TypeError(`elasticTensor: matrix must be 6 rows of 6 numbers, but got ${describeValue(matrix)}.`);
  }
  const rows = Array.from(matrix, (row, i) => Array.from(checkNumbers("elasticTensor", `matrix[${i}]`, row, 6)));
  const tolerance = 0.02 * Math.max(...rows.flat().map(Math.abs));
  rows.forEach((row, i) => {
    const j = row.findIndex((entry, column) => Math.abs(entry - rows[column][i]) > tolerance);
    if (j < 0) return;
    throw new RangeError(
      `elasticTensor: matrix must be symmetric, but C${i + 1}${j + 1} is ${row[j]} and C${j + 1}${i + 1} is ${rows[j][i]}. Fill in both triangles.`,
    );
  });
  const tensor = tensorOf(rows, []);
  return asResult(tensor, () => describeTensor(tensor, "Elastic tensor"));
}
