import { N_PER_M_PER_EV_PER_A2 } from "../../../core/constants.ts";
import { energyBasis, sumOf } from "../../../properties/sheet/polynomial.ts";
import type { ShellMaterial } from "./solid-shell.ts";

/**
 * The fifth-order law in the plane. Out of it, S33 = C11 E33 and the shear modulus is (C11 − C12)/2.
 *
 * @param constants In N/m, with axis 1 along zigzag.
 * @param isArmchair Whether x is the law's axis 2.
 */
export function shellMaterial(constants: readonly number[], isArmchair: boolean): ShellMaterial {
  const values = constants.map((value) => value / N_PER_M_PER_EV_PER_A2);
  const polynomial = [...sumOf(energyBasis().slice(0, values.length), values)];
  const coefficients = Float64Array.from(polynomial, ([, value]) => value);
  const exponents = Int32Array.from(
    polynomial.flatMap(([index]) => {
      const [zigzag, armchair] = [Math.floor(index / 36), Math.floor(index / 6) % 6];
      return [isArmchair ? armchair : zigzag, 6 + (isArmchair ? zigzag : armchair), 12 + (index % 6)];
    }),
  );
  const [powers, slopes] = [new Float64Array(18).fill(1), new Float64Array(18)];
  return {
    c33: values[0],
    c13: 0,
    shear: (values[0] - values[1]) / 2,
    inPlane(strain, stress) {
      for (let k = 0; k < 3; k++) {
        for (let n = 1; n < 6; n++) {
          slopes[6 * k + n] = n * powers[6 * k + n - 1];
          powers[6 * k + n] = strain[k] * powers[6 * k + n - 1];
        }
      }
      let energy = (stress[0] = stress[1] = stress[2] = 0);
      for (let term = 0; term < coefficients.length; term++) {
        const a = exponents[3 * term];
        const b = exponents[3 * term + 1];
        const c = exponents[3 * term + 2];
        const coefficient = coefficients[term];
        energy += coefficient * powers[a] * powers[b] * powers[c];
        stress[0] += coefficient * slopes[a] * powers[b] * powers[c];
        stress[1] += coefficient * powers[a] * slopes[b] * powers[c];
        stress[2] += coefficient * powers[a] * powers[b] * slopes[c];
      }
      return energy;
    },
  };
}
