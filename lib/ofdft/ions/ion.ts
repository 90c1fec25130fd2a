/** What one ion adds to the energy of an electron: a local pseudopotential, or a bare nucleus. In hartree and bohr. */
export interface Ion {
  readonly name: string;
  /** The charge Z of the ion. */
  readonly valence: number;
  /** The distance beyond which the potential is −Z/r. It is zero for a bare nucleus. */
  readonly range: number;
  potentialAt(distance: number): number;
}

export const isBare = ({ range }: Ion): boolean => range === 0;

const nuclei = new Map<number, Ion>();

export function bareNucleus(charge: number): Ion {
  if (!nuclei.has(charge))
    nuclei.set(charge, { name: "all-electron", valence: charge, range: 0, potentialAt: (r) => -charge / r });
  return nuclei.get(charge)!;
}

/** The distance over which the density at a nucleus falls by e, from Kato's cusp ρ′/ρ = −2Z/λ. */
export const cuspLength = ({ valence }: Ion, lambda: number): number => lambda / (2 * valence);
