import type { Ion } from "./ion.ts";

const VALENCE = 3;
const CORE_RADIUS = 1.15;
const WELL_DEPTH = 0.1107;
const CUTOFF_WAVENUMBER = 3.5;
/** The integrand is even, smooth and gone by q = 7, so the midpoint rule is exact to rounding. */
const STEP = 0.05;
const WAVENUMBERS = Array.from({ length: 140 }, (_, k) => (k + 0.5) * STEP);

/** q² V(q) / 2π², times the step. */
const TERMS = WAVENUMBERS.map((q) => {
  const well =
    (VALENCE - WELL_DEPTH * CORE_RADIUS) * Math.cos(q * CORE_RADIUS) + (WELL_DEPTH * Math.sin(q * CORE_RADIUS)) / q;
  return (-2 / Math.PI) * well * Math.exp(-((q / CUTOFF_WAVENUMBER) ** 6)) * STEP;
});

/**
 * The smoothed square well for aluminum (Goodwin, Needs and Heine, 1990, J. Phys. Condens. Matter 2, 351):
 * V(q) = −(4π/q²) [(Z − AR) cos qR + A sin(qR)/q] exp(−(q/q_c)⁶), with Z = 3, R = 1.15, A = 0.1107 and q_c = 3.5.
 */
export const goodwinNeedsHeine: Ion = {
  name: "Goodwin-Needs-Heine",
  valence: VALENCE,
  range: 10,
  potentialAt: (r) => WAVENUMBERS.reduce((sum, q, k) => sum + TERMS[k] * (r === 0 ? 1 : Math.sin(q * r) / (q * r)), 0),
};
