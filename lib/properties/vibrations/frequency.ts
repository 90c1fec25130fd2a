import { ACCELERATION_UNIT } from "../../core/constants.ts";

/** The frequency in THz of an eigenvalue of the mass-weighted Hessian, in eV/(Å² amu). An imaginary one is given as negative. */
export const frequencyOf = (eigenvalue: number): number =>
  (Math.sign(eigenvalue) * 1000 * Math.sqrt(Math.abs(eigenvalue) * ACCELERATION_UNIT)) / (2 * Math.PI);

/** The warnings about a structure whose largest free force (eV/Å) and whose frequencies are these. */
export function stabilityWarnings(maxForce: number, frequencies: readonly number[]): string[] {
  const [lowest, highest] = [Math.min, Math.max].map((pick) =>
    frequencies.reduce((best, frequency) => pick(best, frequency), 0),
  );
  return [
    ...(maxForce > 0.01
      ? [`The structure is not relaxed: a force of ${maxForce.toPrecision(2)} eV/Å acts in it.`]
      : []),
    ...(lowest < -Math.max(0.05, 0.01 * highest)
      ? ["There are imaginary frequencies, given as negative: the structure is not at a minimum."]
      : []),
  ];
}
