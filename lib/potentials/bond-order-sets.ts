// Published parameters of Tersoff's and Stillinger and Weber's forms, in eV and Å.
import type { StillingerWeberParameters } from "./stillinger-weber.ts";
import type { TersoffParameters } from "./tersoff.ts";

export const STILLINGER_WEBER_SILICON: StillingerWeberParameters = {
  epsilon: 2.1683,
  sigma: 2.0951,
  a: 1.8,
  lambda: 21,
  gamma: 1.2,
  A: 7.049556277,
  B: 0.6022245584,
};

const MO_S: StillingerWeberParameters = {
  epsilon: 1,
  sigma: 1.252,
  a: 2.523,
  lambda: 0,
  gamma: 1,
  cosTheta0: 0.143,
  A: 6.918,
  B: 7.223,
};

/** Only Mo and S are bonded. It needs the window of `sw/mod`, which drops the wide S-Mo-S angles. */
export const JIANG_MOS2: Record<string, StillingerWeberParameters> = {
  "Mo-S-S": { ...MO_S, lambda: 67.883 },
  "S-Mo-Mo": { ...MO_S, lambda: 62.449 },
  ...Object.fromEntries(
    ["Mo", "S", "Mo-Mo-S", "Mo-S-Mo", "S-S-Mo", "S-Mo-S"].map((key) => [key, { ...MO_S, epsilon: 0, a: 0 }]),
  ),
};

export const TERSOFF_CARBON: TersoffParameters = {
  A: 1393.6,
  B: 346.74,
  lambda1: 3.4879,
  lambda2: 2.2119,
  beta: 1.5724e-7,
  n: 0.72751,
  c: 38049,
  d: 4.3484,
  cosTheta0: -0.57058,
  R: 1.95,
  D: 0.15,
};

export const LINDSAY_BROIDO: TersoffParameters = { ...TERSOFF_CARBON, B: 430, cosTheta0: -0.93 };

const BORON_NITROGEN: TersoffParameters = {
  ...TERSOFF_CARBON,
  A: 1380,
  B: 340,
  lambda1: 3.568,
  lambda2: 2.199,
  beta: 1.25724e-7,
  c: 25000,
  cosTheta0: -0.89,
  D: 0.05,
};
const BORON: TersoffParameters = {
  A: 40.0520156,
  B: 43.132016,
  lambda1: 2.2372578,
  lambda2: 2.0774982,
  beta: 1.6e-6,
  n: 3.9929061,
  c: 0.52629,
  d: 0.001587,
  cosTheta0: 0.5,
  R: 2,
  D: 0.1,
};
const NITROGEN: TersoffParameters = {
  A: 128.86866,
  B: 138.77866,
  lambda1: 2.8293093,
  lambda2: 2.6272721,
  beta: 0.019251,
  n: 0.6184432,
  c: 17.7959,
  d: 5.9484,
  cosTheta0: 0,
  R: 2,
  D: 0.1,
};

/** The parameters of a triple are those of its bond, the first two elements. */
export const BORON_NITRIDE: Record<string, TersoffParameters> = Object.fromEntries(
  Object.entries({ "B-N": BORON_NITROGEN, "N-B": BORON_NITROGEN, "B-B": BORON, "N-N": NITROGEN }).flatMap(
    ([bond, set]) => ["B", "N"].map((third) => [`${bond}-${third}`, set]),
  ),
);

/** Brenner's 1990 potential for carbon, without its conjugation terms, is of Tersoff's form with n = β = 1. */
function brenner(
  depth: number,
  S: number,
  beta: number,
  re: number,
  delta: number,
  a0: number,
  c0: number,
  d0: number,
): TersoffParameters {
  const [lambda1, lambda2] = [beta * Math.sqrt(2 * S), beta * Math.sqrt(2 / S)];
  const [A, B] = [(depth * Math.exp(lambda1 * re)) / (S - 1), (depth * S * Math.exp(lambda2 * re)) / (S - 1)];
  return { A, B, lambda1, lambda2, n: 1, beta: 1, delta, gamma: a0, c: c0, d: d0, cosTheta0: -1, R: 1.85, D: 0.15 };
}

export const BRENNER_1: TersoffParameters = brenner(6.325, 1.29, 1.5, 1.315, 0.80469, 0.011304, 19, 2.5);
export const BRENNER_2: TersoffParameters = brenner(6, 1.22, 2.1, 1.39, 0.5, 0.00020813, 330, 3.5);
