// The elastic energy that a point defect gains from its periodic images, in a box of fixed shape.
import type { Rows } from "../../numerics/linear-fit.ts";
import { lobattoRule } from "../../numerics/lobatto.ts";
import { determinant3, invert3, matrixOfVoigtStress, multiplyRows, transpose3 } from "../../numerics/matrix3.ts";
import { periodsOf } from "../periodic-electrons.ts";
import { VOIGT_INDEX } from "./medium.ts";

/** The width of the defect, as a share of the box, and where its form factor has ended. */
const [WIDTH, LAST_EXPONENT] = [0.06, 30];
const ORDER = 40;

/** (P n) · (n C n)⁻¹ (P n): twice the energy that the wave along n gains. It does not depend on the length of n. */
function gainOf(stiffness: Rows, dipole: Float64Array, n: ArrayLike<number>): number {
  const acoustic = new Float64Array(9);
  for (let ik = 0; ik < 9; ik++)
    for (let j = 0; j < 3; j++)
      for (let l = 0; l < 3; l++)
        acoustic[ik] += stiffness[VOIGT_INDEX[ik - (ik % 3) + j]][VOIGT_INDEX[3 * (ik % 3) + l]] * n[j] * n[l];
  const force = multiplyRows(n, dipole);
  return multiplyRows(force, invert3(acoustic)).reduce((sum, own, a) => sum + own * force[a], 0);
}

/**
 * The volume times E(box) − E(∞) for a force dipole P, which is half the integral of the gain over all waves less its sum over those of
 * the box. For P = p I in an isotropic medium it is p²/2(κ + 4G/3) in any box, as in the clamped ball.
 * @param cell Only its shape matters.
 */
export function imageCoefficient(stiffness: Rows, voigtDipole: readonly number[], cell: Float64Array): number {
  const [dipole, volume] = [matrixOfVoigtStress(voigtDipole), Math.abs(determinant3(cell))];
  const [width, reciprocal] = [
    WIDTH * Math.cbrt(volume),
    transpose3(invert3(cell)).map((value) => 2 * Math.PI * value),
  ];
  const [ni, nj, nk] = periodsOf(cell).map((period) =>
    Math.ceil((Math.sqrt(LAST_EXPONENT) * period) / (2 * Math.PI * width)),
  );
  let overBox = 0;
  for (let i = 0; i <= ni; i++)
    for (let j = -nj; j <= nj; j++)
      for (let k = -nk; k <= nk; k++) {
        const wave = multiplyRows([i, j, k], reciprocal);
        const x = (Math.hypot(...wave) * width) ** 2;
        // This form factor has no term in k², so the defect is as good as a point.
        if (x > 0 && x < LAST_EXPONENT)
          overBox += (i > 0 ? 2 : 1) * (1 + x) * Math.exp(-x) * gainOf(stiffness, dipole, wave);
      }
  const { nodes, weights } = lobattoRule(ORDER);
  let mean = 0;
  nodes.forEach((z, q) => {
    for (let turn = 0, s = Math.sqrt(Math.max(0, 1 - z * z)); turn < 2 * ORDER; turn++)
      mean +=
        (weights[q] / (4 * ORDER)) *
        gainOf(stiffness, dipole, [s * Math.cos((Math.PI * turn) / ORDER), s * Math.sin((Math.PI * turn) / ORDER), z]);
  });
  return ((2.5 * mean * volume) / (2 * Math.sqrt(Math.PI) * width) ** 3 - overBox) / 2;
}
