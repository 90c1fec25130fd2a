// A preconditioner for the atoms of a thin layer. A network of isotropic springs, which `relax` uses, takes bending to be as
// stiff as stretching, while it is softer by orders of magnitude. Bars that resist only along themselves know the difference.
import type { Calculator } from "../../model/model.ts";
import { vec } from "../../numerics/vectors.ts";
import { assemble, type AddEntry } from "../../numerics/sparse/sparse-matrix.ts";
import { SparseSolver } from "../../numerics/sparse/sparse-solver.ts";
import { findPairs, placeSites, type Geometry, type Pairs } from "../../structure/find-pairs.ts";
import { typicalSpacing } from "../../structure/nearest-neighbors.ts";
import type { Structure } from "../../structure/structure.ts";

/** In bond lengths: bars join second neighbors, which are farther apart in a flat layer. */
const REACH = { thick: 1.45, flat: 1.8 };
/** A flat layer has no thickness to resist bending. An atom resists leaving its neighbors' plane with this share of a bar. */
const PUCKERING = 0.05;
/** Shares of a bar's stiffness: the least across it, and that which holds each atom in place. */
const [LEAST_TENSION, ANCHORING] = [1e-6, 1e-9];
/** The step of the differences of a field's forces, in Å. */
const PROBE = 0.01;

interface Bar {
  first: number;
  /** A site of `pairs`. */
  second: number;
  /** Relative to a bond's. */
  stiffness: number;
}

export class Truss {
  /** Σ k r² over the bars, with a bond's k as 1. Times k ε, it is the trace of ∂E/∂ε under an even strain ε. */
  readonly weight: number = 0;
  readonly #pairs: Pairs;
  readonly #bars: Bar[] = [];
  /** For each atom of a flat layer, the bars of its bonds. */
  readonly #stars: Bar[][] = [];
  #solver: SparseSolver | undefined;

  /** Joins the near atoms of an unstrained layer, whose primitive cell is `unit`. */
  constructor({ data, pbc, atomCount }: Structure, unit: Structure) {
    const bond = typicalSpacing(unit.data, unit.pbc);
    const isFlat = unit.positions.every(([, , z]) => Math.abs(z) < 0.15 * bond);
    const pairs = (this.#pairs = findPairs(data, pbc, REACH[isFlat ? "flat" : "thick"] * bond));
    const at = placeSites(pairs, data);
    for (let first = 0; first < atomCount; first++) {
      for (const second of pairs.partner.subarray(pairs.first[first], pairs.first[first + 1])) {
        const length = Math.hypot(...between(at, first, second));
        const bar = { first, second, stiffness: Math.exp(-3 * Math.max(0, length / bond - 1)) };
        this.#bars.push(bar);
        this.weight += bar.stiffness * length * length;
        if (isFlat && length < 1.2 * bond)
          for (const atom of [first, pairs.owner[second]]) (this.#stars[atom] ??= []).push(bar);
      }
    }
  }

  /**
   * Gives the map from forces to the displacements of the truss.
   * @param bondStiffness In eV/Å².
   * @param strain The mean strain, whose tension resists moves across the bars.
   * @param field A field that acts on each atom alone, and adds its stiffness where that is positive.
   */
  factorize(
    geometry: Geometry,
    fixed: readonly boolean[] | undefined,
    bondStiffness: number,
    strain: number,
    field: Calculator | undefined,
  ): (vector: Float64Array) => void {
    const { owner } = this.#pairs;
    const at = placeSites(this.#pairs, geometry);
    const size = geometry.positions.length;
    const tension = Math.max(LEAST_TENSION, strain);
    const support = field && supportOf(field, geometry);
    const matrix = assemble(size, (addEntry) => {
      const add: AddEntry = (row, column, value) => addEntry(row, column, fixed?.[row] || fixed?.[column] ? 0 : value);
      /** Adds along · u ⊗ u + across · I between two atoms. */
      const addBlock = (i: number, j: number, u: ArrayLike<number>, along: number, across: number): void => {
        for (let p = 0; p < 3; p++)
          for (let q = 0; q < 3; q++) add(3 * i + p, 3 * j + q, along * u[p] * u[q] + (p === q ? across : 0));
      };
      for (let k = 0; k < size; k++) addEntry(k, k, fixed?.[k] ? 1 : ANCHORING * bondStiffness);
      for (const { first, second, stiffness } of this.#bars) {
        const u = between(at, first, second);
        const k = bondStiffness * stiffness;
        const [other, along, across] = [owner[second], k / (u[0] * u[0] + u[1] * u[1] + u[2] * u[2]), k * tension];
        addBlock(first, first, u, along, across);
        addBlock(other, other, u, along, across);
        addBlock(first, other, u, -along, -across);
        addBlock(other, first, u, -along, -across);
      }
      this.#stars.forEach((bars, atom) => {
        if (bars.length < 3) return;
        const [a, b, c] = bars.map(({ first, second }) => between(at, first, second));
        const cross = [vec.cross(a, b), vec.cross(a, c)].sort((p, q) => vec.norm(q) - vec.norm(p))[0];
        const scale = (PUCKERING * bondStiffness) / (vec.dot(cross, cross) + 1e-9);
        const members = [atom, ...bars.map(({ first, second }) => (first === atom ? owner[second] : first))];
        const share = (k: number): number => (k === 0 ? -bars.length : 1);
        members.forEach((i, p) => members.forEach((j, q) => addBlock(i, j, cross, scale * share(p) * share(q), 0)));
      });
      for (let atom = 0; support && 3 * atom < size; atom++) {
        const pull = support.subarray(3 * atom, 3 * atom + 3);
        addBlock(atom, atom, pull, pull[2] > 1e-12 ? 1 / pull[2] : 0, 0);
      }
    });
    const { solveRoughly } = (this.#solver ??= new SparseSolver(matrix)).factorize(matrix, true);
    return (vector) => vector.set(solveRoughly(vector));
  }
}

const between = (at: Float64Array, from: number, to: number): number[] => [
  at[3 * to] - at[3 * from],
  at[3 * to + 1] - at[3 * from + 1],
  at[3 * to + 2] - at[3 * from + 2],
];

/** Each atom's K ẑ. Near a surface, K is k n ⊗ n, which is (K ẑ) ⊗ (K ẑ) / K_zz. */
function supportOf(field: Calculator, { positions, cell }: Geometry): Float64Array {
  const here = field.compute({ positions, cell }, "forces").forces.slice();
  const above = positions.map((value, k) => (k % 3 === 2 ? value + PROBE : value));
  const support = field
    .compute({ positions: above, cell }, "forces")
    .forces.map((force, k) => (here[k] - force) / PROBE);
  // Where K_zz passes through zero, the quotient would be huge.
  for (let k = 0; k < support.length; k += 3)
    if (Math.hypot(support[k], support[k + 1]) > 3 * support[k + 2]) support.fill(0, k, k + 3);
  return support;
}
