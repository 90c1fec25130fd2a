import { BOLTZMANN } from "../core/constants.ts";

/** Helium, HFD-B3-FCI1 (Aziz, Janzen and Moldover, 1995, Phys. Rev. Lett. 74, 1586), in eV against Å. */
export function azizHelium(r: number): number {
  const x = r / 2.9683;
  const damping = x < 1.438 ? Math.exp(-((1.438 / x - 1) ** 2)) : 1;
  const repulsion = 1.86924404e5 * Math.exp(-10.5717543 * x - 2.07758779 * x * x);
  const dispersion = 1.35186623 / x ** 6 + 0.41495143 / x ** 8 + 0.17151143 / x ** 10;
  return 10.956 * BOLTZMANN * (repulsion - damping * dispersion);
}
