// The common crystal structures, and the substances that have them.

/** The lattices that `bulk` builds. */
export type LatticeName =
  | "fcc"
  | "bcc"
  | "hcp"
  | "diamond"
  | "sc"
  | "rocksalt"
  | "zincblende"
  | "wurtzite"
  | "fluorite"
  | "perovskite"
  | "L12"
  | "B2";

export interface Prototype {
  /** Simple, face-centered or body-centered cubic, or hexagonal. */
  bravais: "P" | "F" | "I" | "H";
  /** The sites of each element in the conventional cell, without the copies that the centering gives. */
  sites: number[][][];
}

/** @param u The height of wurtzite's second element above its first, in units of c. */
// prettier-ignore
export const prototypes = (u: number): Record<LatticeName, Prototype> => ({
  fcc: { bravais: "F", sites: [[[0, 0, 0]]] },
  bcc: { bravais: "I", sites: [[[0, 0, 0]]] },
  hcp: { bravais: "H", sites: [[[0, 0, 0], [1 / 3, 2 / 3, 0.5]]] },
  diamond: { bravais: "F", sites: [[[0, 0, 0], [0.25, 0.25, 0.25]]] },
  sc: { bravais: "P", sites: [[[0, 0, 0]]] },
  rocksalt: { bravais: "F", sites: [[[0, 0, 0]], [[0.5, 0.5, 0.5]]] },
  zincblende: { bravais: "F", sites: [[[0, 0, 0]], [[0.25, 0.25, 0.25]]] },
  wurtzite: { bravais: "H", sites: [[[1 / 3, 2 / 3, 0], [2 / 3, 1 / 3, 0.5]], [[1 / 3, 2 / 3, u], [2 / 3, 1 / 3, 0.5 + u]]] },
  fluorite: { bravais: "F", sites: [[[0, 0, 0]], [[0.25, 0.25, 0.25], [0.75, 0.75, 0.75]]] },
  perovskite: { bravais: "P", sites: [[[0, 0, 0]], [[0.5, 0.5, 0.5]], [[0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]]] },
  L12: { bravais: "P", sites: [[[0, 0, 0]], [[0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]]] },
  B2: { bravais: "P", sites: [[[0, 0, 0]], [[0.5, 0.5, 0.5]]] },
});

/**
 * Measured a, in Å, and c/a. The elements are from Ashcroft and Mermin (1976, Solid State Physics); the compounds are the
 * usual values at room temperature, rounded to 0.01 Å.
 */
// prettier-ignore
export const MEASURED: Record<LatticeName, Record<string, number[]>> = {
  fcc: {
    Ne: [4.43], Al: [4.05], Ar: [5.26], Ca: [5.58], Ni: [3.52], Cu: [3.61], Kr: [5.72], Sr: [6.08], Rh: [3.8],
    Pd: [3.89], Ag: [4.09], Xe: [6.2], Ce: [5.16], Yb: [5.49], Ir: [3.84], Pt: [3.92], Au: [4.08], Pb: [4.95],
    Ac: [5.31], Th: [5.08],
  },
  bcc: {
    Li: [3.49], Na: [4.23], K: [5.23], V: [3.02], Cr: [2.88], Fe: [2.87], Rb: [5.59], Nb: [3.3], Mo: [3.15],
    Cs: [6.05], Ba: [5.02], Eu: [4.61], Ta: [3.31], W: [3.16],
  },
  hcp: {
    He: [3.57, 1.633], Be: [2.29, 1.567], Mg: [3.21, 1.624], Sc: [3.31, 1.594], Ti: [2.95, 1.588], Co: [2.51, 1.622],
    Zn: [2.66, 1.856], Y: [3.65, 1.571], Zr: [3.23, 1.593], Tc: [2.74, 1.604], Ru: [2.7, 1.584], Cd: [2.98, 1.886],
    La: [3.75, 1.619], Pr: [3.67, 1.614], Nd: [3.66, 1.614], Gd: [3.64, 1.588], Tb: [3.6, 1.581], Dy: [3.59, 1.573],
    Ho: [3.58, 1.57], Er: [3.56, 1.57], Tm: [3.54, 1.57], Lu: [3.51, 1.585], Hf: [3.2, 1.582], Re: [2.76, 1.615],
    Os: [2.74, 1.579], Tl: [3.46, 1.599],
  },
  diamond: { C: [3.57], Si: [5.43], Ge: [5.66], Sn: [6.49] },
  sc: { Po: [3.35] },
  rocksalt: {
    LiH: [4.08], LiF: [4.02], NaF: [4.62], NaCl: [5.64], KCl: [6.29], KBr: [6.6], AgCl: [5.55], MgO: [4.21], CaO: [4.81],
    NiO: [4.18], TiC: [4.33], TiN: [4.24], PbS: [5.94], PbTe: [6.46],
  },
  zincblende: {
    SiC: [4.36], BN: [3.62], AlP: [5.46], AlAs: [5.66], GaP: [5.45], GaAs: [5.65], GaSb: [6.1], InP: [5.87], InAs: [6.06],
    InSb: [6.48], ZnS: [5.41], ZnSe: [5.67], ZnTe: [6.1], CdTe: [6.48],
  },
  wurtzite: { AlN: [3.11, 1.601], GaN: [3.19, 1.626], InN: [3.54, 1.612], BeO: [2.7, 1.623], ZnO: [3.25, 1.602], CdS: [4.14, 1.623] },
  fluorite: { CaF2: [5.46], CeO2: [5.41], UO2: [5.47], Li2O: [4.62] },
  perovskite: { SrTiO3: [3.91], KTaO3: [3.99], BaZrO3: [4.19] },
  L12: { Ni3Al: [3.57], Cu3Au: [3.75] },
  B2: { CsCl: [4.12], NiAl: [2.89], FeAl: [2.91], CuZn: [2.95] },
};
