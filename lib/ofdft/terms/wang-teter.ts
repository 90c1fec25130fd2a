import { addScaled, dot } from "../../numerics/arrays.ts";
import { scaling3 } from "../../numerics/matrix3.ts";
import type { Term } from "./term.ts";
import { FERMI_CONSTANT } from "./thomas-fermi.ts";

/** K(η) = 0.8 C_F (1/L − 3η² − 1), where L = ½ + (1 − η²)/(4η) ln|(1 + η)/(1 − η)| is Lindhard's function. */
function kernelAt(eta: number): number {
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
  return 0.8 * FERMI_CONSTANT * (excess - 1);
}

/** η = k / 2k_F. */
const etaOf = (squaredWavenumber: number, density: number): number =>
  Math.sqrt(squaredWavenumber) / (2 * Math.cbrt(3 * Math.PI ** 2 * density));

/**
 * The nonlocal kinetic energy ∫∫ ρ^(5/6) K ρ^(5/6), whose kernel gives the whole functional the exact response of the
 * uniform gas at the cell's mean density (Wang and Teter, 1992, Phys. Rev. B 45, 13196). It is made for simple metals
 * in bulk, and can fail in a vacuum.
 */
export const wangTeter: Term = {
  name: "Wang-Teter",
  isForBulk: true,
  stiffness: (density) => (squaredWavenumber) =>
    ((25 / 18) * kernelAt(etaOf(squaredWavenumber, density))) / Math.cbrt(density),
  prepare({ grid, electronCount, density, cubeRoot, potential }) {
    const { eigenvalues, rootWeights, size } = grid;
    if (grid.addShear)
      throw new RangeError(
        'ofdft: in a skewed cell "wang-teter" needs plane waves. Leave out the discretization option, and use pseudopotentials.',
      );
    const unitEta = etaOf(1, electronCount / dot(rootWeights, rootWeights));
    const kernel = eigenvalues.map((squared) => kernelAt(unitEta * Math.sqrt(squared)));
    const [modes, response] = [new Float64Array(size), new Float64Array(size)];
    let energy = 0;
    return {
      evaluate() {
        for (let i = 0; i < size; i++) modes[i] = rootWeights[i] * Math.sqrt(density[i]) * cubeRoot[i];
        grid.toModes(modes, modes);
        for (let i = 0; i < size; i++) response[i] = kernel[i] * modes[i];
        energy = dot(modes, response);
        grid.toNodes(response, response);
        for (let i = 0; i < size; i++) {
          if (density[i] > 0) potential[i] += ((5 / 3) * response[i]) / (rootWeights[i] * Math.sqrt(cubeRoot[i]));
        }
        return energy;
      },
      strainDerivative() {
        const STEP = 1e-5;
        // η dK/dη, times the amplitude. A strain changes ln η by tr ε / 3 − k·ε·k / k².
        const slopes = eigenvalues.map((squared, i) => {
          const eta = unitEta * Math.sqrt(squared);
          return (modes[i] * (kernelAt(eta * (1 + STEP)) - kernelAt(eta * (1 - STEP)))) / (2 * STEP);
        });
        const derivative = scaling3(energy + dot(slopes, modes) / 3);
        const perWavenumber = slopes.map((slope, i) => (eigenvalues[i] > 0 ? slope / eigenvalues[i] : 0));
        addScaled(derivative, -1, grid.gradientProducts(perWavenumber, modes));
        return derivative;
      },
    };
  },
};
