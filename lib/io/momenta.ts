// ASE stores motion as momenta, in amu times its own unit of velocity.
import { ACCELERATION_UNIT } from "../core/constants.ts";
import type { Column } from "../structure/columns.ts";
import { findElement } from "../structure/elements.ts";

/** In Å/fs. */
const VELOCITY_UNIT = Math.sqrt(ACCELERATION_UNIT);

/** Rows of three times a power of the momentum of an atom at 1 Å/fs; `undefined` if some mass is unknown. */
function scaled(
  rows: Column | undefined,
  species: readonly string[],
  masses: Column | undefined,
  power: 1 | -1,
): Column | undefined {
  if (!(rows?.values instanceof Float64Array) || rows.width !== 3) return undefined;
  const factors = species.map(
    (symbol, atom) => (Number(masses?.values[atom] ?? findElement(symbol)?.mass) / VELOCITY_UNIT) ** power,
  );
  return factors.every((factor) => factor > 0 && factor < Infinity)
    ? { width: 3, values: rows.values.map((value, k) => value * factors[Math.floor(k / 3)]) }
    : undefined;
}

export const velocitiesOfMomenta = (
  momenta: Column | undefined,
  species: readonly string[],
  masses: Column | undefined,
): Column | undefined => scaled(momenta, species, masses, -1);

export const momentaOfVelocities = (
  velocities: Column | undefined,
  species: readonly string[],
  masses: Column | undefined,
): Column | undefined => scaled(velocities, species, masses, 1);
