import { checkText, describeValue } from "../../core/checks.ts";
import { BOHR, HARTREE } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import type { LocalTerm } from "./term.ts";

/** A term ∫f(ρ) of the user's own. Densities are in 1/Å³. */
export interface DensityTerm {
  /** Its name among the parts of the energy. */
  name: string;
  /** f(ρ), in eV/Å³. It must be zero at ρ = 0. */
  energyDensity(density: number): number;
  /** f′(ρ), in eV. By default it is found by differences. */
  potential?(density: number): number;
}

const STEP = 1e-5;
/** Below this, in 1/Å³, the term is left out: formulas such as ρ ln ρ have no value at zero. */
const LEAST_DENSITY = 1e-30;

export function userTerm(term: DensityTerm): LocalTerm {
  checkOptions("ofdft: a term", term, ["name", "energyDensity", "potential"]);
  const { name, energyDensity, potential: given } = term;
  checkText("ofdft", "the name of a term", name);
  if (typeof energyDensity !== "function" || (given !== undefined && typeof given !== "function"))
    throw new TypeError(`ofdft: energyDensity and potential of the term "${name}" must be functions of the density.`);
  const differenced = (rho: number): number =>
    (energyDensity(rho * (1 + STEP)) - energyDensity(rho * (1 - STEP))) / (2 * STEP * rho);
  for (const rho of [1e-3, 0.2]) {
    const [expected, found] = [differenced(rho), (given ?? differenced)(rho)];
    if (!(Math.abs(found - expected) <= 1e-4 * Math.abs(expected) + 1e-8))
      throw new RangeError(
        `ofdft: at the density ${rho}, the term "${name}" has the potential ${describeValue(found)}, but its energyDensity has the slope ${expected}.`,
      );
  }
  if (!(Math.abs(energyDensity(LEAST_DENSITY)) < 1e-9))
    throw new RangeError(`ofdft: the energyDensity of the term "${name}" must vanish with the density.`);
  const slope = given ?? differenced;
  return {
    name,
    evaluate({ weights, density, potential }) {
      let sum = 0;
      for (let i = 0; i < density.length; i++) {
        const rho = density[i] / BOHR ** 3;
        if (!(rho > LEAST_DENSITY)) continue;
        sum += weights[i] * energyDensity(rho);
        potential[i] += slope(rho) / HARTREE;
        if (Number.isNaN(sum + potential[i]))
          throw new RangeError(`ofdft: the term "${name}" gives no number at the density ${rho} 1/Å³.`);
      }
      return (sum * BOHR ** 3) / HARTREE;
    },
  };
}
