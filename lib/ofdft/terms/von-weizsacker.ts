import { addScaled, dot } from "../../numerics/arrays.ts";
import type { Term } from "./term.ts";

/** The gradient term of the kinetic energy, (λ/2) ∫|∇√ρ|² (von Weizsäcker, 1935, Z. Phys. 96, 431). */
export const vonWeizsacker = (lambda: number): Term => ({
  name: "von Weizsäcker",
  stiffness: (density) => (squaredWavenumber) => (lambda * squaredWavenumber) / (4 * density),
  prepare: ({ grid, amplitudes, amplitudeGradient }) => ({
    evaluate() {
      const { eigenvalues } = grid;
      let sum = 0;
      for (let i = 0; i < amplitudes.length; i++) {
        const slope = lambda * eigenvalues[i] * amplitudes[i];
        sum += slope * amplitudes[i];
        amplitudeGradient[i] += slope;
      }
      if (grid.addShear) {
        const slopes = new Float64Array(amplitudes.length);
        grid.addShear(amplitudes, lambda, slopes);
        addScaled(amplitudeGradient, 1, slopes);
        sum += dot(slopes, amplitudes);
      }
      return sum / 2;
    },
    // The amplitudes include the weights, so only the wavenumbers change.
    strainDerivative: () => grid.gradientProducts(amplitudes, amplitudes).map((product) => -lambda * product),
  }),
});
