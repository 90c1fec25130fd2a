import { multiply } from "../../dist/lib/numerics/sparse/sparse-matrix.js";
import { shell } from "./library.ts";
import { expectNear } from "./physics.ts";

/** eV/Å in nN, and eV/Å² in N/m. */
export const [NN, N_PER_M] = [1.602176634, 16.02176634];

const sublayers = [0, 1.595, -1.595].map((offset) => ({ element: offset ? "S" : "Mo", offset, density: 0.1135 }));

/** Table 4 of Choi, Pasetto, Shen, Tadmor and Kamensky, for REBO. */
export const mos2 = () =>
  shell.stVenantKirchhoff({
    youngModulus: 300.058,
    poissonRatio: 0.2962,
    thickness: 4.671,
    bendingStrain: 4.8,
    sublayers,
  });

/** A plate's material with D = 1 eV. */
export const thin = (poissonRatio = 0, thickness = 1) =>
  shell.stVenantKirchhoff({
    youngModulus: (12 * (1 - poissonRatio ** 2) * 10 * N_PER_M) / thickness ** 3,
    poissonRatio,
    thickness,
  });

/** Compares the forces and the tangent of a loaded system with differences, at uneven displacements of about `size`. */
export function expectExactDerivatives(system, size: number) {
  const [u, direction] = [1, 2].map((seed) =>
    new Float64Array(system.size).map((_, k) => size * Math.sin(seed * k * k + 1)),
  );
  const at = (step) => {
    const gradient = new Float64Array(system.size);
    return {
      gradient,
      energy: system.evaluate(
        u.map((value, k) => value + step * direction[k]),
        0.7,
        gradient,
      ),
    };
  };
  const [here, above, below] = [0, 1e-5, -1e-5].map(at);
  const slope = here.gradient.reduce((sum, value, k) => sum + value * direction[k], 0);
  expectNear((above.energy - below.energy) / 2e-5 / slope, 1, 1e-6, "forces");
  const product = [...multiply(system.tangent(u, 0.7), direction)];
  const differences = product.map((_, k) => (above.gradient[k] - below.gradient[k]) / 2e-5);
  expectNear(differences, product, 1e-6 * Math.max(...product), "tangent");
}
