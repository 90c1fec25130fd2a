import { clampedSpline, type CubicSpline } from "../../numerics/cubic-spline.ts";
import { erf } from "../../numerics/special.ts";
import type { LocalPseudopotential } from "./pseudopotential.ts";

/** The width σ of an ion's Gaussian, in bohr. The energy does not depend on it. */
export const SMEARING = 1;
/** The Gaussian is below 1e-10 of its peak from here on. */
export const SMEARING_RANGE = 7 * SMEARING;
const TABLE_SPACING = 0.01;
/** Over this last stretch of its range the short-ranged potential is led to zero, so that the energy is smooth. */
const TAPER = 3;

/** A unit charge with the width σ. */
export const gaussianDensity = (r: number, width: number): number =>
  Math.exp(-(r * r) / (2 * width * width)) / (Math.sqrt(2 * Math.PI) * width) ** 3;

/** The potential of `gaussianDensity`. */
export const gaussianPotential = (r: number, width: number): number =>
  r === 0 ? Math.sqrt(2 / Math.PI) / width : r > 9 * width ? 1 / r : erf(r / (Math.SQRT2 * width)) / r;

/** An ion as a Gaussian charge and a short-ranged potential, both tabulated against distance. */
export interface SmearedIon {
  readonly valence: number;
  readonly range: number;
  /** b(r) = −Z Gaussian: electrons count as positive. */
  readonly charge: CubicSpline;
  /** δV(r) = V(r) + Z erf(r/√2σ)/r. */
  readonly shortRange: CubicSpline;
}

const smeared = new WeakMap<LocalPseudopotential, SmearedIon>();

export function smearedIon(pseudopotential: LocalPseudopotential): SmearedIon {
  const known = smeared.get(pseudopotential);
  if (known) return known;
  const { valence } = pseudopotential;
  const range = Math.max(pseudopotential.range, SMEARING_RANGE + TAPER);
  const table = (value: (r: number) => number): CubicSpline => {
    const values = new Float64Array(Math.ceil(range / TABLE_SPACING) + 1).map((_, k) => value(k * TABLE_SPACING));
    return clampedSpline(0, TABLE_SPACING, values, [0, 0]);
  };
  const taper = (r: number): number => Math.sin((Math.PI / 2) * Math.min(1, Math.max(0, range - r) / TAPER)) ** 2;
  const ion = {
    valence,
    range,
    charge: table((r) => -valence * gaussianDensity(r, SMEARING)),
    shortRange: table((r) => taper(r) * (pseudopotential.potentialAt(r) + valence * gaussianPotential(r, SMEARING))),
  };
  smeared.set(pseudopotential, ion);
  return ion;
}
