import type { Interpolation } from "./interpolation.ts";

/**
 * The map P = ϑ ⊗ identity from the electrons at the reference nodes to those at all nodes, cell after cell. With a Jacobian J,
 * it interpolates the density, n/J, in place of the electrons n.
 */
export class Expansion {
  readonly #interpolation: Interpolation;
  readonly #nodes: number;
  readonly #jacobian: Float64Array | undefined;

  constructor(interpolation: Interpolation, nodesPerCell: number, jacobian?: Float64Array) {
    [this.#interpolation, this.#nodes, this.#jacobian] = [interpolation, nodesPerCell, jacobian];
  }

  spread(
    reduced: Float64Array,
    full: Float64Array = new Float64Array(this.#interpolation.slots.length * this.#nodes),
  ): Float64Array {
    const [nodes, jacobian] = [this.#nodes, this.#jacobian];
    full.fill(0);
    this.#forEachBlock((at, from, source, weight) => {
      if (jacobian)
        for (let k = 0; k < nodes; k++)
          full[at + k] += (weight * reduced[from + k] * jacobian[at + k]) / jacobian[source + k];
      else for (let k = 0; k < nodes; k++) full[at + k] += weight * reduced[from + k];
    });
    return full;
  }

  /** The transpose of `spread`. */
  gather(
    full: Float64Array,
    reduced: Float64Array = new Float64Array(this.#interpolation.references.length * this.#nodes),
  ): Float64Array {
    const [nodes, jacobian] = [this.#nodes, this.#jacobian];
    reduced.fill(0);
    this.#forEachBlock((at, from, source, weight) => {
      if (jacobian)
        for (let k = 0; k < nodes; k++)
          reduced[from + k] += (weight * full[at + k] * jacobian[at + k]) / jacobian[source + k];
      else for (let k = 0; k < nodes; k++) reduced[from + k] += weight * full[at + k];
    });
    return reduced;
  }

  /** The entries of the reference cells. */
  restrict(
    full: Float64Array,
    reduced: Float64Array = new Float64Array(this.#interpolation.references.length * this.#nodes),
  ): Float64Array {
    this.#interpolation.references.forEach((cell, slot) =>
      reduced.set(full.subarray(cell * this.#nodes, (cell + 1) * this.#nodes), slot * this.#nodes),
    );
    return reduced;
  }

  #forEachBlock(visit: (at: number, from: number, source: number, weight: number) => void): void {
    const [{ shares, references }, nodes] = [this.#interpolation, this.#nodes];
    for (let cell = 0; cell < shares.length; cell++)
      for (const { slot, weight } of shares[cell]) visit(cell * nodes, slot * nodes, references[slot] * nodes, weight);
  }
}

/** The part of a vector that belongs to one cell. */
export const blockOf = (vector: Float64Array, nodesPerCell: number, cell: number): Float64Array =>
  vector.subarray(cell * nodesPerCell, (cell + 1) * nodesPerCell);

export const cellSums = (values: Float64Array, nodesPerCell: number): Float64Array =>
  new Float64Array(values.length / nodesPerCell).map((_, cell) =>
    blockOf(values, nodesPerCell, cell).reduce((sum, value) => sum + value),
  );

export const negativeDensity = (caller: string): Error =>
  new RangeError(`${caller}: the interpolated density is negative. Add sources, or use linear weights.`);
