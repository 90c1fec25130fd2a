import { HARTREE } from "../../core/constants.ts";
import { clampedSpline, type CubicSpline } from "../../numerics/cubic-spline.ts";
import { erf, erfc } from "../../numerics/special.ts";
import { sphericalTransform } from "../../numerics/spherical-transform.ts";
import { isBare, type Ion } from "./ion.ts";

/** The width σ of an ion's Gaussian, in bohr. The energy does not depend on it. */
export const SMEARING = 1;
/** The Gaussian is below 1e-10 of its peak beyond this many widths. */
const GAUSSIAN_RANGE = 7;
export const TABLE_SPACING = 0.01;
/** Over this last stretch of its range the short-ranged potential is led to zero, so that the energy is smooth. */
const TAPER = 3;
/** The pseudopotential of Goodwin, Needs and Heine matters up to here, in 1/bohr. Grids are made for at least this. */
export const USUAL_WAVENUMBER = 4.5;
/** The potential of a bare nucleus is cut off here, so that it can be drawn. */
const LEAST_DISTANCE = 1e-3;
const WAVENUMBER_STEP = 0.1;
const HIGHEST_WAVENUMBER = 60;
/** The density at a core that the estimate of a filter's error assumes, in 1/bohr³. */
const CORE_DENSITY = 0.03;

/** A unit charge with the width σ. */
export const gaussianDensity = (r: number, width: number): number =>
  Math.exp(-(r * r) / (2 * width * width)) / (Math.sqrt(2 * Math.PI) * width) ** 3;

/** The potential of `gaussianDensity`. */
export const gaussianPotential = (r: number, width: number): number =>
  r === 0 ? Math.sqrt(2 / Math.PI) / width : r > 9 * width ? 1 / r : erf(r / (Math.SQRT2 * width)) / r;

/** 1 up to `TAPER` before `range`, and then smoothly down to 0. */
export const taper = (r: number, range: number): number =>
  Math.sin((Math.PI / 2) * Math.min(1, Math.max(0, range - r) / TAPER)) ** 2;

/** An ion as a Gaussian charge and a short-ranged potential, both tabulated against distance. */
export interface SmearedIon {
  readonly valence: number;
  readonly range: number;
  /** The σ of its Gaussian. */
  readonly width: number;
  /**
   * δV(r) = V(r) + Z erf(r/√2σ)/r, without the −Z/r of a bare nucleus, and b(r) = −Z Gaussian: electrons count as positive.
   */
  readonly functions: readonly [shortRange: CubicSpline, charge: CubicSpline];
  /** Z of a bare nucleus, and else zero. */
  readonly pointCharge: number;
  /** The wavenumber up to which the potential matters, in 1/bohr. */
  readonly wavenumber: number;
}

/**
 * δV without the waves that are too short to matter, since a grid would mistake them for long ones. The electrons' response
 * to a short wave is −4ρ/λq², which tells what leaving it out costs.
 */
function filtered(values: Float64Array, lambda: number, error: number): { values: Float64Array; wavenumber: number } {
  const spectrum = sphericalTransform(values, TABLE_SPACING, WAVENUMBER_STEP, HIGHEST_WAVENUMBER / WAVENUMBER_STEP);
  let kept = spectrum.length;
  for (let cost = 0; kept > 1 && cost < error;)
    cost += (CORE_DENSITY / (lambda * Math.PI ** 2)) * spectrum[--kept] ** 2 * WAVENUMBER_STEP;
  const wavenumber = Math.max(USUAL_WAVENUMBER, (kept + 1) * WAVENUMBER_STEP);
  const soft = spectrum.map(
    (value, k) => (value * erfc(((k * WAVENUMBER_STEP) / wavenumber - 1.3) / 0.13)) / 2 / (2 * Math.PI) ** 3,
  );
  return { values: sphericalTransform(soft, WAVENUMBER_STEP, TABLE_SPACING, values.length), wavenumber };
}

const known = new WeakMap<Ion, Map<string, SmearedIon>>();

/** @param accuracy In eV. */
export function smearedIon(ion: Ion, lambda: number, accuracy: number, width: number = SMEARING): SmearedIon {
  const [key, made] = [`${lambda} ${accuracy} ${width}`, known.get(ion) ?? known.set(ion, new Map()).get(ion)!];
  if (made.has(key)) return made.get(key)!;
  const { valence } = ion;
  const range = Math.max(ion.range, GAUSSIAN_RANGE * width + (isBare(ion) ? 0 : TAPER));
  const distances = new Float64Array(Math.ceil(range / TABLE_SPACING) + 1).map((_, k) => k * TABLE_SPACING);
  const screening = distances.map((r) => valence * gaussianPotential(r, width));
  const { values, wavenumber } = isBare(ion)
    ? { values: screening, wavenumber: 0 }
    : filtered(
        distances.map((r, k) => taper(r, range) * (ion.potentialAt(r) + screening[k])),
        lambda,
        (0.1 * accuracy) / HARTREE,
      );
  const smeared: SmearedIon = {
    valence,
    range,
    width,
    wavenumber,
    pointCharge: isBare(ion) ? valence : 0,
    functions: [
      clampedSpline(0, TABLE_SPACING, values, [0, isBare(ion) ? -valence / range ** 2 : 0]),
      clampedSpline(
        0,
        TABLE_SPACING,
        distances.map((r) => -valence * gaussianDensity(r, width)),
        [0, 0],
      ),
    ],
  };
  return made.set(key, smeared).get(key)!;
}

/**
 * Σ δV of an isolated system, at any point.
 * @param nuclearWidth That of the Gaussians of bare nuclei; zero if they are point charges in φ.
 */
export function shortRangeOf(
  ions: readonly Ion[],
  positions: Float64Array,
  nuclearWidth: number,
): (point: ArrayLike<number>) => number {
  return (point) =>
    ions.reduce((sum, ion, atom) => {
      const r = Math.max(LEAST_DISTANCE, Math.hypot(...[0, 1, 2].map((k) => point[k] - positions[3 * atom + k])));
      return sum + ion.potentialAt(r) + ion.valence * gaussianPotential(r, isBare(ion) ? nuclearWidth : SMEARING);
    }, 0);
}
