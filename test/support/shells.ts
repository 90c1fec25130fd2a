import { shell } from "./library.ts";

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
