import { addScaled, dot } from "../../numerics/arrays.ts";
import { scaling3 } from "../../numerics/matrix3.ts";
import type { Term } from "./term.ts";
import { FERMI_CONSTANT } from "./thomas-fermi.ts";

/** 1/L − 3η² − 1, where L = ½ + (1 − η²)/(4η) ln|(1 + η)/(1 − η)| is Lindhard's function. */
export function lindhardExcess(eta: number): number {
  if (eta === 0) return 0;
  let excess: number;
  if (eta > 8) {
    // With t = 1/η², L = t/3 + t² rest. The closed form would lose its digits.
    const t = 1 / (eta * eta);
    let rest = 0;
    for (let n = 10; n >= 2; n--) rest = t * rest + 1 / (4 * n * n - 1);
    excess = (-9 * rest) / (1 + 3 * t * rest);
  } else {
    const logarithm = eta === 1 ? 0 : 2 * Math.atanh(Math.min(eta, 1 / eta));
    excess = 1 / (0.5 + ((1 - eta * eta) / (4 * eta)) * logarithm) - 3 * eta * eta;
  }
  return excess - 1;
}

/** η = k / 2k_F. */
const etaOf = (squaredWavenumber: number, density: number): number =>
  Math.sqrt(squaredWavenumber) / (2 * Math.cbrt(3 * Math.PI ** 2 * density));

export const WANG_TETER_EXPONENT: number = 5 / 6;

/**
 * The nonlocal kinetic energy ∫∫ ρ^α K ρ^α, with K = (5 C_F/9α²) ρ̄^(5/3 − 2α) (1/L − 3η² − 1). It gives the whole functional
 * the exact response of the uniform gas at the density ρ̄ (Wang and Teter, 1992, Phys. Rev. B 45, 13196, with α = 5/6). It is
 * made for simple metals in bulk, and can fail in a vacuum.
 * @param fixedDensity ρ̄. By default it is the cell's mean density.
 */
export function wangTeter(exponent: number, fixedDensity: number | undefined): Term {
  const strengthAt = (density: number): number =>
    ((5 * FERMI_CONSTANT) / (9 * exponent ** 2)) * density ** (5 / 3 - 2 * exponent);
  return {
    name: "Wang-Teter",
    isForBulk: true,
    needsMeanDensity: fixedDensity === undefined,
    kernel(meanDensity) {
      const reference = fixedDensity ?? meanDensity;
      return { exponent, strength: strengthAt(reference), wavenumber: 1 / etaOf(1, reference), shape: lindhardExcess };
    },
    stiffness(density) {
      const reference = fixedDensity ?? density;
      const factor = 2 * exponent ** 2 * density ** (2 * exponent - 2) * strengthAt(reference);
      const unitEta = etaOf(1, reference);
      return (squaredWavenumber) => factor * lindhardExcess(unitEta * Math.sqrt(squaredWavenumber));
    },
    prepare({ grid, electronCount, density, cubeRoot, potential }) {
      const { eigenvalues, rootWeights, size } = grid;
      if (grid.addShear)
        throw new RangeError(
          'ofdft: in a skewed cell "wang-teter" needs plane waves. Leave out the discretization option, and use pseudopotentials.',
        );
      const reference = fixedDensity ?? electronCount / dot(rootWeights, rootWeights);
      const [unitEta, strength] = [etaOf(1, reference), strengthAt(reference)];
      const kernel = eigenvalues.map((squared) => strength * lindhardExcess(unitEta * Math.sqrt(squared)));
      const [powers, modes, response] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
      let energy = 0;
      return {
        evaluate() {
          for (let i = 0; i < size; i++) {
            powers[i] = exponent === WANG_TETER_EXPONENT ? Math.sqrt(density[i]) * cubeRoot[i] : density[i] ** exponent;
            modes[i] = rootWeights[i] * powers[i];
          }
          grid.toModes(modes, modes);
          for (let i = 0; i < size; i++) response[i] = kernel[i] * modes[i];
          energy = dot(modes, response);
          grid.toNodes(response, response);
          for (let i = 0; i < size; i++) {
            if (density[i] > 0)
              potential[i] += (2 * exponent * response[i] * powers[i]) / (rootWeights[i] * density[i]);
          }
          return energy;
        },
        strainDerivative() {
          const STEP = 1e-5;
          // η dK/dη, times the amplitude. A strain changes ln η by −k·ε·k / k², and the mean density's logarithm by −tr ε.
          const slopes = eigenvalues.map((squared, i) => {
            const eta = unitEta * Math.sqrt(squared);
            const change = lindhardExcess(eta * (1 + STEP)) - lindhardExcess(eta * (1 - STEP));
            return (modes[i] * strength * change) / (2 * STEP);
          });
          const throughMean = fixedDensity ? 0 : dot(slopes, modes) / 3 + (2 * exponent - 5 / 3) * energy;
          const derivative = scaling3(energy + throughMean);
          const perWavenumber = slopes.map((slope, i) => (eigenvalues[i] > 0 ? slope / eigenvalues[i] : 0));
          addScaled(derivative, -1, grid.gradientProducts(perWavenumber, modes));
          return derivative;
        },
      };
    },
  };
}
