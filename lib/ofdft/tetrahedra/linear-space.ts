// Functions that are linear in each tetrahedron and zero on the wall. A function is its values at all nodes.
import { cellGeometry, type SimplexMesh } from "../../numerics/mesh/simplex-mesh.ts";
import type { Subdivision } from "../../numerics/mesh/subdivide.ts";
import { multigrid } from "../../numerics/sparse/multigrid.ts";
import { assemble, type SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";

/** The points with the shares (a, a, a, 1 − 3a) in every order. */
const nearCorners = (a: number): number[] => [0, 1, 2, 3].flatMap((corner) => [a, a, a, a].with(corner, 1 - 3 * a));
const nearEdges = (a: number): number[] =>
  [3, 5, 6, 9, 10, 12].flatMap((bits) => [1, 2, 4, 8].map((bit) => (bits & bit ? a : 0.5 - a)));

/** Exact to degree 2 (Hammer, Marlowe and Stroud, 1956), and to degree 5 (Walkington, 2000). */
const RULES = [
  { shares: nearCorners((5 - Math.sqrt(5)) / 20), weights: [0.25, 0.25, 0.25, 0.25] },
  {
    shares: [
      ...nearCorners(0.3108859192633006),
      ...nearCorners(0.09273525031089123),
      ...nearEdges(0.04550370412564965),
    ],
    weights: [0.1126879257180159, 0.07349304311636196, 0.04254602077708147].flatMap((weight, k) =>
      new Array<number>(k < 2 ? 4 : 6).fill(weight),
    ),
  },
];

export const pointsPerCell = (degree: number): number => RULES[degree > 2 ? 1 : 0].weights.length;

/** What does not change when the nodes move. */
export class Topology {
  readonly cells: Int32Array;
  readonly isOnWall: Uint8Array;
  readonly pattern: SparseMatrix;
  /** For each cell, where its 16 entries are in the pattern. */
  readonly slots: Int32Array;
  readonly subdivisions: readonly Subdivision[];

  constructor(coarse: SimplexMesh, wallFaces: readonly number[], subdivisions: readonly Subdivision[]) {
    const { nodes, cells } = subdivisions.at(-1) ?? coarse;
    [this.cells, this.subdivisions, this.isOnWall] = [cells, subdivisions, new Uint8Array(nodes.length / 3)];
    for (const node of wallFaces) this.isOnWall[node] = 1;
    const rowOf = (entry: number): number => cells[entry >> 2];
    const columnOf = (entry: number): number => cells[((entry >> 4) << 2) + (entry & 3)];
    const { rowStart, columns } = (this.pattern = assemble(nodes.length / 3, (add) => {
      for (let entry = 0; entry < 4 * cells.length; entry++) add(rowOf(entry), columnOf(entry), 0);
    }));
    this.slots = new Int32Array(4 * cells.length).map((_, entry) =>
      columns.indexOf(columnOf(entry), rowStart[rowOf(entry)]),
    );
  }
}

export class LinearSpace {
  readonly topology: Topology;
  readonly mesh: SimplexMesh;
  readonly size: number;
  /** The share of each corner at each point of a cell's quadrature, and the weight of every point of the mesh. */
  readonly shares: Float64Array;
  readonly weights: Float64Array;
  /** K = ∫∇N_i · ∇N_j and M = ∫N_i N_j. Nodes on the wall are coupled to none. */
  readonly stiffness: SparseMatrix;
  readonly mass: SparseMatrix;

  constructor(topology: Topology, nodes: Float64Array, degree: number) {
    const { cells, slots, pattern } = topology;
    const rule = RULES[degree > 2 ? 1 : 0];
    [this.topology, this.mesh, this.size, this.shares] = [
      topology,
      { nodes, cells },
      pattern.size,
      Float64Array.from(rule.shares),
    ];
    this.weights = new Float64Array((cells.length / 4) * rule.weights.length);
    const [gradients, stiffness, mass] = [
      new Float64Array(12),
      new Float64Array(pattern.values.length),
      new Float64Array(pattern.values.length),
    ];
    for (let cell = 0; 4 * cell < cells.length; cell++) {
      const volume = Math.abs(cellGeometry(this.mesh, cell, gradients));
      for (let k = 0; k < rule.weights.length; k++)
        this.weights[cell * rule.weights.length + k] = volume * rule.weights[k];
      for (let i = 0, entry = 16 * cell; i < 12; i += 3) {
        for (let j = 0; j < 12; j += 3, entry++) {
          stiffness[slots[entry]] +=
            volume *
            (gradients[i] * gradients[j] + gradients[i + 1] * gradients[j + 1] + gradients[i + 2] * gradients[j + 2]);
          mass[slots[entry]] += volume * (i === j ? 0.1 : 0.05);
        }
      }
    }
    [this.stiffness, this.mass] = [this.#offWall(stiffness), this.#offWall(mass)];
  }

  /** A function's values at the points of the quadrature. */
  toPoints(nodal: Float64Array, out: Float64Array = new Float64Array(this.weights.length)): Float64Array {
    const [{ cells }, { shares }] = [this.mesh, this];
    for (let first = 0, point = 0; first < cells.length; first += 4) {
      const a = nodal[cells[first]],
        b = nodal[cells[first + 1]],
        c = nodal[cells[first + 2]],
        d = nodal[cells[first + 3]];
      for (let k = 0; k < shares.length; k += 4)
        out[point++] = a * shares[k] + b * shares[k + 1] + c * shares[k + 2] + d * shares[k + 3];
    }
    return out;
  }

  /** ∫ f N_i for each node, from f at the points. */
  load(values: Float64Array, out: Float64Array = new Float64Array(this.size)): Float64Array {
    const [{ cells, isOnWall }, { shares, weights }] = [this.topology, this];
    out.fill(0);
    for (let first = 0, point = 0; first < cells.length; first += 4) {
      let a = 0,
        b = 0,
        c = 0,
        d = 0;
      for (let k = 0; k < shares.length; k += 4, point++) {
        const value = weights[point] * values[point];
        a += value * shares[k];
        b += value * shares[k + 1];
        c += value * shares[k + 2];
        d += value * shares[k + 3];
      }
      out[cells[first]] += a;
      out[cells[first + 1]] += b;
      out[cells[first + 2]] += c;
      out[cells[first + 3]] += d;
    }
    for (let node = 0; node < out.length; node++) if (isOnWall[node]) out[node] = 0;
    return out;
  }

  /** factor · K + ∫ f N_i N_j, from f at the points. */
  matrix(factor: number, values: Float64Array): SparseMatrix {
    const [{ slots }, { shares, weights }] = [this.topology, this];
    const entries = this.stiffness.values.map((value) => factor * value);
    for (let first = 0, point = 0; first < slots.length; first += 16, point += shares.length / 4) {
      for (let i = 0; i < 4; i++) {
        for (let j = 0; j <= i; j++) {
          let sum = 0;
          for (let k = 0; 4 * k < shares.length; k++)
            sum += weights[point + k] * values[point + k] * shares[4 * k + i] * shares[4 * k + j];
          entries[slots[first + 4 * i + j]] += sum;
          if (j < i) entries[slots[first + 4 * j + i]] += sum;
        }
      }
    }
    return this.#offWall(entries);
  }

  /** Replaces a vector by an approximate inverse of a positive matrix times it. */
  inverseOf(matrix: SparseMatrix): (vector: Float64Array) => void {
    const { subdivisions, isOnWall } = this.topology;
    // A node on the wall takes no correction, and passes none on.
    const coarsenings = subdivisions.map(({ parents }) =>
      parents.map((parent, end) => (isOnWall[end >> 1] || isOnWall[parent] ? -1 : parent)),
    );
    const cycle = multigrid(matrix, coarsenings.reverse());
    return (vector) => vector.set(cycle(vector));
  }

  #offWall(values: Float64Array): SparseMatrix {
    const { pattern, isOnWall } = this.topology;
    for (let row = 0; row < pattern.size; row++) {
      for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++)
        if (isOnWall[row] || isOnWall[pattern.columns[k]]) values[k] = Number(row === pattern.columns[k]);
    }
    return { ...pattern, values };
  }
}
