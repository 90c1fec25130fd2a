// Physical constants in the library's units (CODATA 2018).

/** The Bohr radius, in Å. */
export const BOHR = 0.529177210903;

/** The Hartree energy, in eV. */
export const HARTREE = 27.211386245988;

/** ħ²/2m of an electron, in eV Å². */
export const ELECTRON_KINETIC = (HARTREE * BOHR ** 2) / 2;

/** The Boltzmann constant, in eV/K. */
export const BOLTZMANN = 8.617333262e-5;

/** One eV/Å³, in GPa. */
export const GPA_PER_EV_PER_A3 = 160.2176634;

/** One eV/Å², in N/m. */
export const N_PER_M_PER_EV_PER_A2 = 16.02176634;

/** The atomic mass unit in 10⁻²⁴ g. So it is also one amu/Å³ in g/cm³, and one cm³/mol in Å³ an atom. */
export const AMU_IN_YOCTOGRAMS = 1.6605390666;

/** The Avogadro constant, in 1/mol. */
export const AVOGADRO = 6.02214076e23;

/** The Planck constant, in eV/THz. */
export const PLANCK = 4.135667696e-3;

/** The acceleration of one amu under one eV/Å, in Å/fs². */
export const ACCELERATION_UNIT = 9.648533215665327e-3;

/** One THz, in 1/cm. */
export const WAVENUMBER_PER_THZ = 33.35640952;

/** ħ² in eV Å² amu. */
export const HBAR_SQUARED = ((1000 * PLANCK) / (2 * Math.PI)) ** 2 * ACCELERATION_UNIT;
