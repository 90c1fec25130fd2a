/**
 * Nodes with a quadrature, and as many modes. A field is stored as its values at the nodes, or as the amplitudes of its
 * modes. These are the eigenfunctions of the Laplacian, so any function of it is diagonal in them.
 */
export interface Basis {
  readonly size: number;
  /** The quadrature weight of each node, in bohr³, and its square root. */
  readonly weights: Float64Array;
  readonly rootWeights: Float64Array;
  /** The eigenvalue k² of −Δ of each mode. It is exactly zero for the constant mode of a periodic grid. */
  readonly eigenvalues: Float64Array;
  /** Elements that are skewed have no such modes. This adds the mixed derivatives of −Δf, times a factor, that the eigenvalues lack. */
  readonly addShear?: (amplitudes: Float64Array, factor: number, out: Float64Array) => void;
  /** The orthogonal map from √weight · f to the amplitudes of f. `out` may be `source`. */
  toModes(source: Float64Array, out: Float64Array): void;
  /** The inverse of `toModes`. */
  toNodes(source: Float64Array, out: Float64Array): void;
  /** The symmetric tensor ∫ ∇f ⊗ ∇g as a 3 × 3 matrix, from the amplitudes. A strain ε changes ∫ ∇f · ∇g by −2 ε : this. */
  gradientProducts(f: Float64Array, g: Float64Array): Float64Array;
  /** For an isolated system: the distance of each node from the middle. */
  distancesFromCenter(): Float64Array;
}
