// The map Φ = identity + d on the undeformed mesh: a cubic B-spline of each cell's mean displacement. With its transpose, for forces.
import { modulo } from "../../../numerics/arrays.ts";
import { determinant3, invert3 } from "../../../numerics/matrix3.ts";
import { cellsAround, countOf } from "../cells.ts";

/** The weights of the four cells around a point, which lies t past the second and s = 1 − t before the third. */
const splineWeights = (t: number, s: number): number[] =>
  [s ** 3, 4 - 6 * t * t + 3 * t ** 3, 4 - 6 * s * s + 3 * s ** 3, t ** 3].map((weight) => weight / 6);

/**
 * For each cell, the weight of each atom in its mean. A site without an atom takes the mean of that site in the cells around, so that
 * a vacancy does not bend the map.
 */
function meanWeights(cells: readonly number[], onSites: readonly Int32Array[]): Map<number, number>[] {
  const mixed = (parts: Map<number, number>[]): Map<number, number> => {
    const mean = new Map<number, number>();
    for (const part of parts)
      for (const [atom, weight] of part) mean.set(atom, (mean.get(atom) ?? 0) + weight / parts.length);
    return mean;
  };
  const bySite = Array.from(onSites[0], (_, site) => {
    let known = onSites.map((own) => new Map(own[site] < 0 ? [] : [[own[site], 1]]));
    while (known.some(({ size }) => size === 0))
      known = known.map((own, cell, all) =>
        own.size > 0
          ? own
          : mixed(
              cellsAround(cells, cell, 1, true)
                .map((other) => all[other])
                .filter(({ size }) => size > 0),
            ),
      );
    return known;
  });
  return onSites.map((_, cell) => mixed(bySite.map((known) => known[cell])));
}

/** Displacements of atoms are in cells along the three axes, and those of nodes in steps of the mesh. */
export class MeshMap {
  readonly #cells: readonly number[];
  readonly #nodes: readonly number[];
  readonly #center: readonly number[];
  readonly #means: Map<number, number>[];

  /** @param center The mean of the sites within a cell, where their mean displacement holds. */
  constructor(
    cells: readonly number[],
    nodes: readonly number[],
    onSites: readonly Int32Array[],
    center: readonly number[],
  ) {
    [this.#cells, this.#nodes, this.#center, this.#means] = [cells, nodes, center, meanWeights(cells, onSites)];
  }

  /** The three components of d. */
  fieldOf(moves: Float64Array): Float64Array[] {
    return this.#nodes.map((count, a) => {
      const means = Float64Array.from(this.#means, (own) =>
        [...own].reduce((sum, [atom, weight]) => sum + count * weight * moves[3 * atom + a], 0),
      );
      return [0, 1, 2].reduce<Float64Array>((values, axis) => this.#refine(values, axis, false), means);
    });
  }

  /** The transpose of `fieldOf`. */
  pullBack(slopes: readonly Float64Array[], atomCount: number): Float64Array {
    const out = new Float64Array(3 * atomCount);
    this.#nodes.forEach((count, a) => {
      const byCell = [2, 1, 0].reduce((values, axis) => this.#refine(values, axis, true), slopes[a]);
      this.#means.forEach((own, cell) =>
        own.forEach((weight, atom) => (out[3 * atom + a] += count * weight * byCell[cell])),
      );
    });
    return out;
  }

  /** det(I + ∇d). */
  jacobianOf(field: readonly Float64Array[]): Float64Array {
    const jacobian = new Float64Array(field[0].length);
    this.#forEachGradient(field, (at, gradient) => (jacobian[at] = determinant3(gradient)));
    return jacobian;
  }

  /** Adds to the slopes of an energy by d those that it has through ln J. */
  addJacobianSlopes(field: readonly Float64Array[], byLogarithm: Float64Array, slopes: Float64Array[]): void {
    this.#forEachGradient(field, (at, gradient, steps) => {
      const inverse = invert3(gradient);
      for (let a = 0; a < 3; a++)
        for (let b = 0; b < 3; b++) {
          const share = (byLogarithm[at] * inverse[3 * b + a]) / 2;
          slopes[a][at + steps[2 * b]] += share;
          slopes[a][at + steps[2 * b + 1]] -= share;
        }
    });
  }

  /** From cells to nodes along one axis, where the earlier axes have nodes already; or its transpose. */
  #refine(values: Float64Array, axis: number, isTransposed: boolean): Float64Array {
    const [count, nodes, inner] = [this.#cells[axis], this.#nodes[axis], countOf(this.#cells.slice(axis + 1))];
    const out = new Float64Array(isTransposed ? values.length / nodes : values.length * nodes);
    const outers = Math.min(values.length, out.length) / (count * inner);
    for (let node = 0; node < count * nodes; node++) {
      const place = node / nodes - this.#center[axis];
      const below = Math.floor(place);
      splineWeights(place - below, 1 - place + below).forEach((weight, k) => {
        for (let outer = 0, cell = modulo(below - 1 + k, count); outer < outers; outer++) {
          const fine = (outer * count * nodes + node) * inner;
          const coarse = (outer * count + cell) * inner;
          if (isTransposed) for (let i = 0; i < inner; i++) out[coarse + i] += weight * values[fine + i];
          else for (let i = 0; i < inner; i++) out[fine + i] += weight * values[coarse + i];
        }
      });
    }
    return out;
  }

  /** I + ∇d by central differences, with the steps to the next and the previous node along each axis. */
  #forEachGradient(
    field: readonly Float64Array[],
    visit: (at: number, gradient: Float64Array, steps: Int32Array) => void,
  ): void {
    const [[nx, ny, nz], gradient, steps] = [
      this.#cells.map((count, axis) => count * this.#nodes[axis]),
      new Float64Array(9),
      new Int32Array(6),
    ];
    const setSteps = (b: number, index: number, count: number, stride: number): void => {
      steps[2 * b] = (index + 1 < count ? 1 : 1 - count) * stride;
      steps[2 * b + 1] = (index > 0 ? -1 : count - 1) * stride;
    };
    for (let i = 0, at = 0; i < nx; i++) {
      setSteps(0, i, nx, ny * nz);
      for (let j = 0; j < ny; j++) {
        setSteps(1, j, ny, nz);
        for (let k = 0; k < nz; k++, at++) {
          setSteps(2, k, nz, 1);
          for (let a = 0; a < 3; a++)
            for (let b = 0; b < 3; b++)
              gradient[3 * a + b] =
                (a === b ? 1 : 0) + (field[a][at + steps[2 * b]] - field[a][at + steps[2 * b + 1]]) / 2;
          visit(at, gradient, steps);
        }
      }
    }
  }
}
