// Where a site list keeps its settings at the start of its memory, in bytes. TypeScript and AssemblyScript both read this.
//
// A site is an atom wrapped into the cell (a home) or a periodic image of one (a ghost). Homes come first, and both kinds
// are sorted by their place, so that neighbors are near in memory.

// Whole numbers.
export const ATOM_COUNT = 0;
export const SITE_COUNT = 4;
export const THREAD_COUNT = 8;
/** 1 if each pair is listed from both its atoms, and 0 if from one. */
export const IS_FULL = 12;
/** Three each: whether an axis is periodic; the number of bins. */
export const PERIODIC = 16;
export const BIN_COUNTS = 28;
/** A bit for each axis along which the bins wrap around. */
export const WRAPPED_AXES = 40;

// Pointers.
/** In the caller's order: three numbers an atom, and a whole number an atom. */
export const POSITIONS = 52;
export const TYPES = 56;
/** 32 bytes a site: x, y, z, and as whole numbers its type and the home of which it is an image. */
export const SITES = 60;
/** Four whole numbers a site: the atom, and its shift in cell vectors. Unsorted, and sorted. */
export const RAW_SOURCES = 64;
export const SOURCES = 68;
/** A whole number a site: its bin, and then its place in the sorted order. */
export const RANKS = 72;
/** The first site of each bin of homes, and then of each bin of ghosts. */
export const BIN_STARTS = 76;
/** Three numbers a home: where it was when the list was made. */
export const ANCHORS = 80;
/** Two pointers a home: the start and the end of its partners, which are pointers to sites. */
export const PARTNER_RANGES = 84;
export const THREAD_BLOCKS = 88;

// Numbers.
export const REACH = 96;
/** Nine each: the cell; the inverse of the reduced cell; the reducing matrix; the strain since the list was made. */
export const CELL = 104;
export const TO_FRACTIONS = 176;
export const REDUCTION = 248;
export const STRAIN_MAP = 320;
/** Three each: the reach in units of the reduced cell; the corners of the box around the sites. */
export const FRACTIONAL_REACH = 392;
export const LOW = 416;
export const HIGH = 440;

/** The bytes from 512 up to here are for the code that uses the list. */
export const HEADER_BYTES = 1024;

// Within the block of one thread.
export const PARTNERS_START = 0;
export const PARTNERS_BYTES = 4;
/** The most partners of one atom, or −1 if the room was too small. */
export const MOST_PARTNERS = 8;
/** The largest squared distance of a home from its anchor. */
export const LARGEST_MOVE = 16;
/** The bytes from 32 up to here are for the code that uses the list. */
export const THREAD_BLOCK_BYTES = 192;

/** Bins are as wide as the reach along y and z, and this many times narrower along x, in which they are consecutive. */
export const BINS_PER_REACH = 4;
