// Where the force kernels find their settings, in bytes, after those of structure/site-slots.ts.

export const TYPE_COUNT = 512;
/** How much is needed: 0 energy and forces, 1 also the virial, 2 also each atom's energy and virial, 3 instead its energy and weighted force. */
export const DETAIL = 516;
/** The potential's parameters, as its kernel lays them out. */
export const PARAMETERS = 520;
/** Three numbers an atom, in the caller's order. */
export const FORCES = 524;
/** A number a home, for the kernel to keep between its passes. */
export const HOME_VALUES = 528;
/** Eight numbers a home: its energy, and its virial in Voigt order; or its energy, its weighted force and its weight. */
export const HOME_DETAILS = 532;
/** The most bonds that an atom can have, rounded up. */
export const BOND_CAPACITY = 536;
export const SQUARED_CUTOFF = 544;

// Within the block of one thread.
/** 32 bytes a home: the force, and a number for the kernel. They are zero between evaluations. */
export const OWN_FORCES = 32;
export const SCRATCH = 36;
/** Two homes that lie on top of each other, or −1. */
export const OVERLAP = 40;
/** Not zero if a table was left. */
export const LEFT_TABLE = 48;
export const ENERGY = 56;
/** Six numbers. */
export const VIRIAL = 64;

/** The scratch of a thread has this many bytes for each bond, and for a three-body kernel, each pair of bonds. */
export const BYTES_PER_BOND = 192;
export const BYTES_PER_TRIPLET = 48;
