import { bulk, pairPotential } from "unitcell";

/** In eV Å² amu, from ħ²/2m = 6.05965 K Å² for helium-4. */
export const HBAR_SQUARED = 2 * 6.05965 * 4.002602 * 8.617333262e-5;
export const BAR = 1e-4;

export const harmonic = (stiffness) => pairPotential({ energy: (r) => (stiffness * r * r) / 2, cutoff: 8 });

/** Two vectors of the lengths r and s, at the distance t from each other. */
export function stepOf(r, s, t) {
  const cosine = Math.min(1, (r * r + s * s - t * t) / (2 * r * s));
  return [
    [r, 0, 0],
    [s * cosine, s * Math.sqrt(1 - cosine ** 2), 0],
  ];
}

/** Ideal hcp helium in rectangular cells of four atoms, at a volume in cm³/mol. */
export function hcpHelium(molarVolume, [x, y, z]) {
  const a = Math.cbrt(Math.SQRT2 * 1.660539 * molarVolume);
  return bulk("He", { lattice: "hcp", a, c: a * Math.sqrt(8 / 3) }).supercell([
    [x, 0, 0],
    [y, 2 * y, 0],
    [0, 0, z],
  ]);
}
