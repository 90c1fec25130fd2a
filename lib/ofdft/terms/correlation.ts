import type { LocalTerm } from "./term.ts";

export interface CorrelationConstants {
  gamma: number;
  beta1: number;
  beta2: number;
  c: number;
  d: number;
}

/** Perdew and Zunger, 1981, Phys. Rev. B 23, 5048. */
export const PZ81: CorrelationConstants = { gamma: -0.1423, beta1: 1.0529, beta2: 0.3334, c: 0.002, d: -0.0116 };

/** Gavini, Knap, Bhattacharya and Ortiz, 2007, J. Mech. Phys. Solids 55, 669. */
export const GAVINI_2007: CorrelationConstants = {
  gamma: -0.1471,
  beta1: 1.1581,
  beta2: 0.3446,
  c: 0.0014,
  d: -0.0108,
};

const A = 0.0311;
const B = -0.048;
/** 1/r_s over ρ^(1/3). */
const INVERSE_RADIUS = Math.cbrt((4 * Math.PI) / 3);

/**
 * The correlation energy of the uniform gas, ∫ρ ε. With r_s = (3/4πρ)^(1/3), ε = γ/(1 + β₁√r_s + β₂ r_s) for r_s ≥ 1,
 * and A ln r_s + B + C r_s ln r_s + D r_s below.
 */
export const correlation = ({ gamma, beta1, beta2, c, d }: CorrelationConstants): LocalTerm => ({
  name: "correlation",
  evaluate({ weights, density, cubeRoot, potential }) {
    let sum = 0;
    for (let i = 0; i < density.length; i++) {
      // Written in 1/r_s, the dilute branch needs no guard at ρ = 0.
      const inverse = INVERSE_RADIUS * cubeRoot[i];
      let perElectron: number;
      if (inverse <= 1) {
        const middle = beta1 * Math.sqrt(inverse);
        const scale = 1 / (inverse + middle + beta2);
        perElectron = gamma * inverse * scale;
        potential[i] += perElectron * (inverse + (7 / 6) * middle + (4 / 3) * beta2) * scale;
      } else {
        const radius = 1 / inverse;
        const logarithm = Math.log(radius);
        perElectron = (A + c * radius) * logarithm + B + d * radius;
        potential[i] += perElectron - (A + radius * (c * logarithm + c + d)) / 3;
      }
      sum += weights[i] * density[i] * perElectron;
    }
    return sum;
  },
});
