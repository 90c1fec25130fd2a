// LAMMPS's unit styles, from the manual's page on the units command.
import { AMU_IN_YOCTOGRAMS, AVOGADRO, BOHR, HARTREE } from "../../core/constants.ts";
import { checkChoice } from "../../core/options.ts";

export type UnitStyle = "metal" | "real" | "si" | "cgs" | "electron" | "micro" | "nano" | "lj";

export type Quantity = "length" | "time" | "mass" | "energy" | "velocity" | "force" | "pressure" | "charge" | "density";

/** The size of a style's unit of each quantity, in Å, fs, amu, eV, Å/fs, eV/Å, GPa, e and g/cm³. */
export type UnitFactors = Readonly<Record<Quantity, number>>;

const [JOULE, KILOGRAM, COULOMB] = [1 / 1.602176634e-19, 1e27 / AMU_IN_YOCTOGRAMS, 1 / 1.602176634e-19];
const KCAL_PER_MOLE = (4184 * JOULE) / AVOGADRO;

function style(
  length: number,
  time: number,
  mass: number,
  energy: number,
  pressure: number,
  charge: number,
  density: number,
): UnitFactors {
  return { length, time, mass, energy, pressure, charge, density, velocity: length / time, force: energy / length };
}

const STYLES: Record<UnitStyle, UnitFactors> = {
  metal: style(1, 1e3, 1, 1, 1e-4, 1, 1),
  real: style(1, 1, 1, KCAL_PER_MOLE, 1.01325e-4, 1, 1),
  si: style(1e10, 1e15, KILOGRAM, JOULE, 1e-9, COULOMB, 1e-3),
  cgs: style(1e8, 1e15, 1e-3 * KILOGRAM, 1e-7 * JOULE, 1e-10, COULOMB / 2.99792458e9, 1),
  // The manual gives its velocities per 1.03275 fs, but the program's kinetic energy shows that they are per fs.
  electron: style(BOHR, 1, 1, HARTREE, 1e-9, 1, 1e27 / KILOGRAM / BOHR ** 3),
  micro: style(1e4, 1e9, 1e-15 * KILOGRAM, 1e-15 * JOULE, 1e-6, 1e-12 * COULOMB, 1),
  nano: style(10, 1e6, 1e-21 * KILOGRAM, 1e-21 * JOULE, 1e-3, 1, 1e3),
  // Reduced units have no scale, so their numbers are kept.
  lj: style(1, 1, 1, 1, 1, 1, 1),
};

export const UNIT_STYLES = Object.keys(STYLES) as UnitStyle[];

export const unitFactors = (caller: string, name: string): UnitFactors =>
  STYLES[checkChoice(caller, "units", name, UNIT_STYLES)];
