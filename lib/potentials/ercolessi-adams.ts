import type { EmbeddedAtomTables } from "./embedded-atom.ts";

const FIRST_KNOT = 2.0211107;
const CUTOFF = 5.55805442;
const radialKnots = { start: FIRST_KNOT, spacing: (CUTOFF - FIRST_KNOT) / 14 };

/** Force-matched aluminum (Ercolessi and Adams, 1994, Europhys. Lett. 26, 583): the published spline knots, in eV and Å. */
export const ERCOLESSI_ADAMS: EmbeddedAtomTables = {
  name: "Ercolessi-Adams Al",
  cutoff: CUTOFF,
  pair: {
    "Al-Al": {
      ...radialKnots,
      values: [
        1.96016472, 0.68272424, 0.14737082, -0.01881882, -0.05760119, -0.05198465, -0.03763525, -0.03737379, -0.0531351,
        -0.0632865, -0.05481036, -0.03728892, -0.01888765, -0.00585239, 0,
      ],
      endSlopes: [-7.02739316, 0],
    },
  },
  density: {
    Al: {
      ...radialKnots,
      values: [
        0.08656746, 0.09252147, 0.08620031, 0.07627363, 0.06064818, 0.0466031, 0.03387401, 0.02325727, 0.01090464,
        0.00524911, 0.00391702, 0.00308278, 0.00250215, 0.00147221, 0,
      ],
      endSlopes: [0.06085552, 0],
    },
  },
  embedding: {
    Al: {
      spacing: 0.1,
      values: [
        0, -1.13953324, -1.4570986, -1.74913308, -2.02960322, -2.25202325, -2.42723054, -2.55171976, -2.60521639,
        -2.64397894, -2.65707885, -2.64564149, -2.60870604,
      ],
      endSlopes: [-18.3757286, 0.50335237],
    },
  },
};
