// The six ways in which a beam deforms, always in this order.
export const MODES = ["shear1", "shear2", "stretch", "bend1", "bend2", "twist"] as const;
export const STRAINS = ["gamma1", "gamma2", "gamma3", "omega1", "omega2", "omega3"] as const;
export const RESULTANTS = ["N1", "N2", "N3", "M1", "M2", "M3"] as const;
export const STIFFNESSES = ["GA1", "GA2", "EA", "EI1", "EI2", "GJ"] as const;

export type Mode = (typeof MODES)[number];

/** GA and EA in eV/Å, and EI and GJ in eV Å. */
export type Stiffnesses = Readonly<Record<(typeof STIFFNESSES)[number], number>>;

/** The strains Γ and Ω, and then the resultants N and M. */
export const MEASURES = [...STRAINS, ...RESULTANTS] as const;

const UNITS = ["", "1/Å", "eV/Å", "eV"];

export const stiffnessUnit = (mode: number): string => (mode < 3 ? "eV/Å" : "eV*Å");

export const measureUnits = (suffix = ""): Record<string, string> =>
  Object.fromEntries(MEASURES.map((name, k) => [name + suffix, UNITS[Math.floor(k / 3)]]));

export const named = <Name extends string>(
  names: readonly Name[],
  values: ArrayLike<number>,
  suffix = "",
): Record<Name, number> =>
  Object.fromEntries(names.map((name, k) => [name + suffix, values[k]])) as Record<Name, number>;
