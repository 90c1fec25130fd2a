// Terms that depend on the deformation of one element.
import type { Mesh } from "../mesh/mesh.ts";
import { grainOf } from "../problem/lattice.ts";
import { Sum, type Blocks } from "./blocks.ts";
import type { ElementLaw } from "./cauchy-born.ts";
import type { Part } from "./part.ts";

/** Writes an element's displacement gradient into `H`. */
export function displacementGradient(mesh: Mesh, element: number, u: Float64Array, H: Float64Array): Float64Array {
  const { size, corners } = mesh;
  const gradients = mesh.gradients();
  const first = 3 * corners[size * element];
  for (let a = 0; a < 3; a++) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let corner = size * element + 1; corner < size * (element + 1); corner++) {
      const difference = u[3 * corners[corner] + a] - u[first + a];
      x += difference * gradients[3 * corner];
      y += difference * gradients[3 * corner + 1];
      z += difference * gradients[3 * corner + 2];
    }
    H[3 * a] = x;
    H[3 * a + 1] = y;
    H[3 * a + 2] = z;
  }
  return H;
}

/** Writes the block of an element's stiffness between two of its corners, which count through the whole mesh. */
export function cornerBlock(
  gradients: Float64Array,
  tangent: Float64Array,
  row: number,
  column: number,
  block: Float64Array,
): Float64Array {
  block.fill(0);
  for (let a = 0; a < 3; a++)
    for (let i = 0; i < 3; i++)
      for (let b = 0; b < 3; b++)
        for (let j = 0; j < 3; j++)
          block[3 * a + b] += gradients[3 * row + i] * tangent[27 * a + 9 * i + 3 * b + j] * gradients[3 * column + j];
  return block;
}

export class ElementPart implements Part {
  /** If set, an element that it passes over keeps its latest stress and energy. */
  isDue: ((element: number) => boolean) | undefined;
  /** How often a stress has been computed. */
  stressCount = 0;
  readonly elements: Int32Array;
  readonly #mesh: Mesh;
  readonly #weights: Float64Array | undefined;
  readonly #laws: readonly ElementLaw[];
  readonly #rows: ReadonlySet<number> | undefined;
  #kept: Float64Array | undefined;

  /** @param laws By grain. @param rows The only nodes that get forces. */
  constructor(
    mesh: Mesh,
    elements: Int32Array,
    weights: Float64Array | undefined,
    laws: readonly ElementLaw[],
    rows?: ReadonlySet<number>,
  ) {
    [this.#mesh, this.elements, this.#weights, this.#laws, this.#rows] = [mesh, elements, weights, laws, rows];
  }

  addGradient(u: Float64Array, gradient: Float64Array): number {
    const [mesh, energy, H, stress] = [this.#mesh, new Sum(), new Float64Array(9), new Float64Array(10)];
    const [{ size, corners }, gradients, { isDue, elements }] = [mesh, mesh.gradients(), this];
    const isFresh = !isDue || !this.#kept;
    const kept = isDue && (this.#kept ??= new Float64Array(10 * elements.length));
    for (let term = 0; term < elements.length; term++) {
      const element = elements[term];
      if (isFresh || isDue(element)) {
        stress[9] = this.#lawOf(element).respond(displacementGradient(mesh, element, u, H), term, stress);
        this.stressCount++;
        kept?.set(stress, 10 * term);
      } else for (let k = 0; k < 10; k++) stress[k] = kept![10 * term + k];
      if (stress[9] === Infinity) return (gradient.fill(NaN), Infinity);
      const weight = this.#weights ? this.#weights[term] : 1;
      energy.add(weight * stress[9]);
      for (let corner = size * element; corner < size * (element + 1); corner++) {
        if (this.#rows && !this.#rows.has(corners[corner])) continue;
        for (let a = 0; a < 3; a++)
          gradient[3 * corners[corner] + a] +=
            weight *
            (stress[3 * a] * gradients[3 * corner] +
              stress[3 * a + 1] * gradients[3 * corner + 1] +
              stress[3 * a + 2] * gradients[3 * corner + 2]);
      }
    }
    return energy.value;
  }

  addStiffness(u: Float64Array, blocks: Blocks): void {
    const [mesh, H, stress, block] = [this.#mesh, new Float64Array(9), new Float64Array(9), new Float64Array(9)];
    const [{ size, corners }, gradients, tangent] = [mesh, mesh.gradients(), new Float64Array(81)];
    this.elements.forEach((element, term) => {
      this.#lawOf(element).respond(displacementGradient(mesh, element, u, H), term, stress, tangent);
      for (let row = size * element; row < size * (element + 1); row++) {
        if (this.#rows && !this.#rows.has(corners[row])) continue;
        for (let column = size * element; column < size * (element + 1); column++)
          blocks.add(
            corners[row],
            corners[column],
            this.#weights?.[term] ?? 1,
            cornerBlock(gradients, tangent, row, column, block),
          );
      }
    });
  }

  #lawOf(element: number): ElementLaw {
    return this.#laws[grainOf(this.#mesh.cornerSites[this.#mesh.size * element])];
  }
}
