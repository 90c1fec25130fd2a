import type { LocalTerm } from "./term.ts";

export const FERMI_CONSTANT: number = 0.3 * (3 * Math.PI ** 2) ** (2 / 3);

/**
 * The Thomas-Fermi kinetic energy, C_F ∫ρ^(5/3).
 * It is exact for a uniform gas; alone it binds no molecule (Teller, 1962, Rev. Mod. Phys. 34, 627).
 */
export const thomasFermi: LocalTerm = {
  name: "Thomas-Fermi",
  stiffness: (density) => () => ((10 / 9) * FERMI_CONSTANT) / Math.cbrt(density),
  evaluate({ weights, density, cubeRoot, potential }) {
    let sum = 0;
    for (let i = 0; i < density.length; i++) {
      const perElectron = FERMI_CONSTANT * cubeRoot[i] * cubeRoot[i];
      sum += weights[i] * density[i] * perElectron;
      potential[i] += (5 / 3) * perElectron;
    }
    return sum;
  },
};
