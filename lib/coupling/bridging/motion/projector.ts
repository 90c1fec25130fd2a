import { assemble } from "../../../numerics/sparse/sparse-matrix.ts";
import { SparseSolver, type Factorization } from "../../../numerics/sparse/sparse-solver.ts";
import { interpolate, spread, type Shapes } from "../model/grid.ts";

/** Keeps the matrix, whose diagonal is scaled to one, positive where a few atoms leave a node undetermined. */
const RIDGE = 1e-12;
/** The inverse of NᵀMN falls to about a quarter from one node to the next, so nodes this far apart can share one solution. */
const FAR = 16;

/** The projector P = N (NᵀMN)⁻¹ NᵀM onto the fields of a mesh, for atoms of the masses M. */
export class Projector {
  /** The element of each atom. */
  readonly elements: Int32Array;
  /** Over the nodes that have atoms, and scaled to give NᵀMN a unit diagonal. */
  readonly #shapes: Shapes;
  /** Nodes of one color are far apart. */
  readonly #colors: Int32Array;
  readonly #masses: Float64Array;
  readonly #factors: Factorization | undefined;
  readonly #nodal: Float64Array;
  readonly #column: Float64Array;
  readonly #momenta: Float64Array;

  /** @param nodalMass Is added to the diagonal of NᵀMN. A node for which it is infinite takes no part. */
  constructor(shapes: Shapes, masses: Float64Array, nodalMass: (node: number) => number = () => 0) {
    const numbers = new Map<number, number>();
    const nodes = shapes.nodes.map((node) => numbers.get(node) ?? numbers.set(node, numbers.size).size - 1);
    const added = Array.from(numbers.keys(), nodalMass);
    const diagonal = [...added];
    nodes.forEach((node, k) => (diagonal[node] += masses[k >> 2] * shapes.values[k] ** 2));
    const scales = diagonal.map((value) => (value > 0 ? 1 / Math.sqrt(value) : 0));
    const values = shapes.values.map((value, k) => value * scales[nodes[k]]);
    const matrix = assemble(numbers.size, (add) => {
      scales.forEach((scale, node) => add(node, node, scale > 0 ? added[node] * scale ** 2 + RIDGE : 1));
      nodes.forEach((node, k) => {
        for (let other = k & ~3; other <= (k | 3); other++)
          add(node, nodes[other], masses[k >> 2] * values[k] * values[other]);
      });
    });
    this.elements = shapes.elements;
    this.#shapes = { ...shapes, nodes, values };
    this.#colors = Int32Array.from(
      numbers.keys(),
      (node) => ((node % shapes.columns) % FAR) + FAR * (Math.floor(node / shapes.columns) % FAR),
    );
    this.#masses = masses;
    this.#factors = numbers.size > 0 ? new SparseSolver(matrix).factorize(matrix, true) : undefined;
    this.#nodal = new Float64Array(3 * numbers.size);
    this.#column = new Float64Array(numbers.size);
    this.#momenta = new Float64Array(3 * masses.length);
  }

  /** out = N (NᵀMN)⁻¹ Nᵀ loads, which is M⁻¹Pᵀ loads, along the axes from `first` up to `end`; the others are zero. */
  respond(loads: Float64Array, out: Float64Array, first: number, end: number): void {
    if (!this.#factors) return;
    const [nodal, column] = [this.#nodal, this.#column];
    spread(this.#shapes, loads, nodal.fill(0));
    for (let axis = 0; axis < 3; axis++) {
      for (let node = 0; node < column.length; node++) column[node] = nodal[3 * node + axis];
      const solution = axis >= first && axis < end ? this.#factors.solveRoughly(column) : column.fill(0);
      for (let node = 0; node < column.length; node++) nodal[3 * node + axis] = solution[node];
    }
    interpolate(this.#shapes, nodal, out);
  }

  /** out = P · field. */
  project(field: Float64Array, out: Float64Array, axes: number): void {
    this.respond(timesEach(this.#masses, field, this.#momenta), out, 0, axes);
  }

  /** The diagonal of I − P: how much of each atom's freedom the mesh leaves. */
  freedoms(): Float64Array {
    const { nodes, values } = this.#shapes;
    const freedoms = new Float64Array(this.#masses.length).fill(1);
    const entries = [] as number[][];
    nodes.forEach((node, k) => (entries[this.#colors[node]] ??= []).push(k));
    entries.forEach((own, color) => {
      const inverse = this.#factors!.solveRoughly(Float64Array.from(this.#colors, (other) => Number(other === color)));
      for (const k of own) {
        for (let other = k & ~3; other <= (k | 3); other++)
          freedoms[k >> 2] -= this.#masses[k >> 2] * values[k] * inverse[nodes[other]] * values[other];
      }
    });
    return freedoms;
  }
}

/** Each row of three times its own factor. */
export function timesEach(factors: Float64Array, rows: Float64Array, out: Float64Array): Float64Array {
  for (let row = 0, k = 0; row < factors.length; row++, k += 3) {
    out[k] = factors[row] * rows[k];
    out[k + 1] = factors[row] * rows[k + 1];
    out[k + 2] = factors[row] * rows[k + 2];
  }
  return out;
}
