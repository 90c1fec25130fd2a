import type { LocalTerm } from "./term.ts";

const EXCHANGE_CONSTANT = -0.75 * Math.cbrt(3 / Math.PI);

/** The exchange energy of the uniform gas, −¾ (3/π)^(1/3) ∫ρ^(4/3) (Dirac, 1930, Proc. Camb. Phil. Soc. 26, 376). */
export const exchange: LocalTerm = {
  name: "exchange",
  evaluate({ weights, density, cubeRoot, potential }) {
    let sum = 0;
    for (let i = 0; i < density.length; i++) {
      const perElectron = EXCHANGE_CONSTANT * cubeRoot[i];
      sum += weights[i] * density[i] * perElectron;
      potential[i] += (4 / 3) * perElectron;
    }
    return sum;
  },
};
