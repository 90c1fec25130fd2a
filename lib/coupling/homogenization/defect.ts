// A defect as a charge b_c. Electrons count as positive, so taking away an ion of valence Z leaves +Z.
import { checkFinite, checkPositive, describeValue } from "../../core/checks.ts";
import { BOHR } from "../../core/constants.ts";
import { checkOptions } from "../../core/options.ts";
import type { Vector3 } from "../../numerics/matrix3.ts";
import { gaussianDensity } from "../../ofdft/ions/smeared-ion.ts";

/**
 * A charge in electrons, where a missing ion of valence Z counts +Z: even within `radius`, or a Gaussian of the deviation `width`.
 * Or any `density` in 1/Å³ that ends at `radius`, by the offset from the defect's center. Lengths are in Å.
 */
export type Defect =
  | { charge: number; radius: number }
  | { charge: number; width: number }
  | { density(offset: Vector3): number; radius: number };

/** In bohr. */
export interface Source {
  /** Where it ends. */
  readonly radius: number;
  /** That of an even ball. */
  readonly ballCharge?: number;
  at(x: number, y: number, z: number): number;
  /** The Fourier transform, where it is known. */
  formFactor?(wavenumber: number): number;
}

/** In widths. */
const GAUSSIAN_RANGE = 7;

export const ballVolume = (radius: number): number => (4 * Math.PI * radius ** 3) / 3;

export function sourceOf(caller: string, defect: Defect): Source {
  const given = defect as { charge?: number; radius?: number; width?: number; density?(offset: Vector3): number };
  checkOptions(`${caller}: the defect`, given, ["charge", "radius", "width", "density"]);
  const [{ density }, keys] = [given, Object.keys(given).sort().join()];
  if (keys === "charge,width") {
    const [charge, width] = [
      checkFinite(caller, "charge", given.charge),
      checkPositive(caller, "width", given.width) / BOHR,
    ];
    return {
      radius: GAUSSIAN_RANGE * width,
      at: (x, y, z) => charge * gaussianDensity(Math.hypot(x, y, z), width),
      formFactor: (k) => charge * Math.exp(-((k * width) ** 2) / 2),
    };
  }
  if (keys !== "charge,radius" && !(keys === "density,radius" && typeof density === "function"))
    throw new TypeError(
      `${caller}: the defect must be { charge, radius }, { charge, width } or { density, radius }, but got ${describeValue(defect)}.`,
    );
  const radius = checkPositive(caller, "the defect's radius", given.radius) / BOHR;
  if (density)
    return {
      radius,
      at: (x, y, z) =>
        Math.hypot(x, y, z) < radius
          ? checkFinite(caller, "the defect's density", density([x * BOHR, y * BOHR, z * BOHR])) * BOHR ** 3
          : 0,
    };
  const charge = checkFinite(caller, "charge", given.charge);
  return {
    radius,
    ballCharge: charge,
    at: (x, y, z) => (Math.hypot(x, y, z) < radius ? charge / ballVolume(radius) : 0),
    formFactor(k) {
      const x = k * radius;
      return charge * (x < 1e-2 ? 1 - (x * x) / 10 : (3 * (Math.sin(x) - x * Math.cos(x))) / x ** 3);
    },
  };
}
