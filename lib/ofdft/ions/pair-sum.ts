import { erfc } from "../../numerics/special.ts";
import { forEachPair, type Geometry } from "../../structure/find-pairs.ts";
import type { Periodicity } from "../../structure/structure-data.ts";
import type { Ion } from "./ion.ts";
import { SMEARING } from "./smeared-ion.ts";

/** erfc(R/2σ) is 2e-12 here. */
const PAIR_RANGE = 10 * SMEARING;
const OVERLAP_DISTANCE = 2e-3;

/**
 * What point charges have and Gaussians of the given widths lack: Σ Z Z′ erfc(R/s)/R over pairs, with s² = 2(σ² + σ′²), less
 * each Gaussian's self-energy Z²/(2√π σ). With its forces, and its ∂E/∂ε as a 3 × 3 matrix.
 */
export function pairSum(
  ions: readonly Pick<Ion, "valence">[],
  widths: readonly number[],
  geometry: Geometry,
  pbc: Periodicity,
): { energy: number; forces: Float64Array; strainDerivative: Float64Array } {
  const [forces, strainDerivative] = [new Float64Array(geometry.positions.length), new Float64Array(9)];
  let total = -ions.reduce(
    (sum, { valence }, atom) => sum + (widths[atom] && valence ** 2 / (2 * Math.sqrt(Math.PI) * widths[atom])),
    0,
  );
  forEachPair(geometry, pbc, PAIR_RANGE, (atom, other, ...bond) => {
    const r = Math.hypot(...bond);
    if (r < OVERLAP_DISTANCE)
      throw new RangeError(
        `Atoms ${atom} and ${other} overlap. Remove one; an atom on a face of the cell is listed only once.`,
      );
    const [charges, s] = [
      ions[atom].valence * ions[other].valence,
      Math.SQRT2 * Math.hypot(widths[atom], widths[other]),
    ];
    if (s === 0) return;
    const energy = (charges * erfc(r / s)) / r;
    const tension = -(energy + (2 * charges * Math.exp(-((r / s) ** 2))) / (Math.sqrt(Math.PI) * s)) / (r * r);
    total += energy;
    for (let a = 0; a < 3; a++) {
      forces[3 * atom + a] += tension * bond[a];
      forces[3 * other + a] -= tension * bond[a];
      for (let b = 0; b < 3; b++) strainDerivative[3 * a + b] += tension * bond[a] * bond[b];
    }
  });
  return { energy: total, forces, strainDerivative };
}

/** Σ Z Z′/R over all pairs of an isolated system. */
export function pointChargeEnergy(ions: readonly Pick<Ion, "valence">[], at: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < at.length; i += 3) {
    for (let j = 0; j < i; j += 3)
      sum +=
        (ions[i / 3].valence * ions[j / 3].valence) /
        Math.sqrt((at[i] - at[j]) ** 2 + (at[i + 1] - at[j + 1]) ** 2 + (at[i + 2] - at[j + 2]) ** 2);
  }
  return sum;
}
