// The layout of memory that TypeScript and the kernel share. Offsets are in bytes, and numbers have single precision.

// An atom: a header, then the x, y and z of its beads as displacements from its site. Each of the three rings repeats its
// first four beads at its end, so that any four links are side by side.
/** The middle from which the neighbor list was made; then the offset of the atom's column in a row of tables. */
export const ANCHOR = 0;
export const COLUMN = 12;
/** The mean of the beads; then the pointer to the atom's row of tables. */
export const CENTROID = 16;
export const ROW = 28;
/** √(ħ²τ/m), and the half-width of a move of the whole path. */
export const SPREAD = 32;
export const STRIDE = 36;
/** Pointers into the lists: all neighbors, with the near ones first, and those with which each pair counts once. */
export const FIRST_NEIGHBOR = 40;
export const FIRST_FAR = 44;
export const NEIGHBORS_END = 48;
export const FIRST_PARTNER = 52;
export const PARTNERS_END = 56;
export const BEADS = 64;

/** An entry of a list: the vector between the two sites, and the pointer to the other atom. */
export const ENTRY_BYTES = 16;

// The table of a pair of species has this many intervals up to the cutoff, and one of zeros beyond it.
export const INTERVALS = 512;
/** Cubics for u₀, shifted to end at zero, and for τ ∂u₀/∂τ. */
export const DIAGONAL = 0;
export const DIAGONAL_RATE = 8208;
/** Straight lines: a₁ to a₄, their rises, and then a₅ and its rise. The same for τ ∂aᵢ/∂τ. */
export const OFF_DIAGONAL = 16416;
export const OFF_DIAGONAL_RATE = 41040;
export const OFF_DIAGONAL_ROW = 48;
export const LONGEST_SQUARE = 65664;
export const TABLE_BYTES = 65680;

/** A move takes nine normal numbers and two exponential ones, in double precision. */
export const MOVE_NUMBERS = 11;

// The sums of a measurement, as indices of doubles. Tensors are in Voigt order.
/** Σ Δ ⊗ Δ/(2λτ) over links. */
export const SPRINGS = 0;
/** Σ ∂u/∂r ⊗ r + ∂u/∂r′ ⊗ r′ over links and pairs. */
export const VIRIAL = 6;
/** The same with the vector between the centroids for r and r′. */
export const CENTROID_VIRIAL = 12;
/** Σ τ ∂u/∂τ. */
export const RATE = 18;
export const SUM_COUNT = 19;
