/** A local pseudopotential: what one ion adds to the energy of an electron. It is in hartree and bohr. */
export interface LocalPseudopotential {
  readonly name: string;
  /** The charge Z of the ion. */
  readonly valence: number;
  /** The distance beyond which the potential is −Z/r. */
  readonly range: number;
  potentialAt(distance: number): number;
}
