// What a polycrystal with no texture makes of a stiffness: moduli, speeds of sound and the Debye temperature.
import { BOLTZMANN, PLANCK } from "../../core/constants.ts";
import type { Rows } from "../../numerics/linear-fit.ts";
import type { Dimension } from "../strain/body.ts";
import { dimensionOf } from "./voigt.ts";

/** In GPa, or N/m for a sheet. */
export interface IsotropicModuli {
  readonly bulkModulus: number;
  readonly shearModulus: number;
  readonly youngModulus: number;
  readonly poissonRatio: number;
}

export interface Averages {
  /** The averages at uniform strain, at uniform stress, and their mean (Hill, 1952, Proc. Phys. Soc. A 65, 349). */
  readonly voigt: IsotropicModuli;
  readonly reuss: IsotropicModuli;
  readonly hill: IsotropicModuli;
}

/** In km/s, from Hill's moduli. */
export interface SoundSpeeds {
  readonly longitudinal: number;
  readonly transverse: number;
  /** The mean that enters the Debye temperature. */
  readonly mean: number;
}

function isotropic(bulk: number, shear: number, dimension: Dimension): IsotropicModuli {
  const poissonRatio =
    dimension === 3 ? (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear) : (bulk - shear) / (bulk + shear);
  return { bulkModulus: bulk, shearModulus: shear, youngModulus: 2 * shear * (1 + poissonRatio), poissonRatio };
}

/** The sums of the normal, the cross and the shear entries. */
const sumsOf = (m: Rows): number[] =>
  m.length === 6
    ? [m[0][0] + m[1][1] + m[2][2], m[0][1] + m[0][2] + m[1][2], m[3][3] + m[4][4] + m[5][5]]
    : [m[0][0] + m[1][1], m[0][1], m[2][2]];

export function averagesOf(stiffness: Rows, compliance: Rows): Averages {
  const dimension = dimensionOf(stiffness);
  const [[cNormal, cCross, cShear], [sNormal, sCross, sShear]] = [stiffness, compliance].map(sumsOf);
  const [voigtShear, reussShear] =
    dimension === 3
      ? [(cNormal - cCross + 3 * cShear) / 15, 15 / (4 * sNormal - 4 * sCross + 3 * sShear)]
      : [(cNormal - 2 * cCross + 4 * cShear) / 8, 2 / (sNormal - 2 * sCross + sShear)];
  const [voigtBulk, reussBulk] = [(cNormal + 2 * cCross) / dimension ** 2, 1 / (sNormal + 2 * sCross)];
  return {
    voigt: isotropic(voigtBulk, voigtShear, dimension),
    reuss: isotropic(reussBulk, reussShear, dimension),
    hill: isotropic((voigtBulk + reussBulk) / 2, (voigtShear + reussShear) / 2, dimension),
  };
}

/** K_V/K_R + n G_V/G_R − (1 + n), with n = 5 shear modes in a crystal and 2 in a sheet. It is zero only for isotropy. */
export function universalAnisotropy({ voigt, reuss }: Averages, dimension: Dimension): number {
  const shearModes = dimension === 3 ? 5 : 2;
  return voigt.bulkModulus / reuss.bulkModulus - 1 + shearModes * (voigt.shearModulus / reuss.shearModulus - 1);
}

/** @param density In g/cm³ or mg/m²; with GPa or N/m, both give km/s. */
export function soundSpeedsOf(
  { bulkModulus, shearModulus }: IsotropicModuli,
  density: number,
  dimension: Dimension,
): SoundSpeeds {
  const longitudinal = Math.sqrt((bulkModulus + (2 - 2 / dimension) * shearModulus) / density);
  const transverse = Math.sqrt(shearModulus / density);
  const mean =
    ((longitudinal ** -dimension + (dimension - 1) * transverse ** -dimension) / dimension) ** (-1 / dimension);
  return { longitudinal, transverse, mean };
}

/**
 * ħ v k_D/k_B in K, where the ball of radius k_D holds one wave for each atom. A sheet's bending waves are left out.
 * @param atoms For each Å³ or Å².
 */
export function debyeTemperatureOf({ mean }: SoundSpeeds, atoms: number, dimension: Dimension): number {
  const radius = dimension === 3 ? Math.cbrt(6 * Math.PI ** 2 * atoms) : Math.sqrt(4 * Math.PI * atoms);
  // One km/s is 10 Å THz.
  return (PLANCK * 10 * mean * radius) / (2 * Math.PI * BOLTZMANN);
}
