// The homogenized energy of a multilattice (Abdulle, Lin and Shapeev, 2012, MATHICSE report 38.2012): the least energy of a site
// over the shifts χ of the kinds of site within their period.
import { invert } from "../../../numerics/dense.ts";
import type { Bond } from "../problem/interactions.ts";
import type { Problem } from "../problem/problem.ts";
import { CauchyBorn, type ElementLaw } from "./cauchy-born.ts";

const MOST_STEPS = 60;
/** In spacings. */
const [TOLERANCE, LONGEST_STEP] = [1e-13, 0.05];

/** Second derivatives at one state. Each has a row for each free shift. */
interface Curvatures {
  /** The inverse of the Hessian by the shifts. */
  inverse: Float64Array;
  /** ∂²/∂χ∂H. */
  coupling: Float64Array;
  /** −∂χ/∂H: the product of the two. */
  response: Float64Array;
}

/** out = matrix · vector. It gives the largest magnitude in that. */
function applyRows(matrix: Float64Array, vector: Float64Array, out: Float64Array): number {
  let largest = 0;
  for (let row = 0, entry = 0; row < out.length; row++) {
    let sum = 0;
    for (let k = 0; k < vector.length; k++) sum += matrix[entry++] * vector[k];
    out[row] = sum;
    largest = Math.max(largest, Math.abs(sum));
  }
  return largest;
}

export class CellProblem implements ElementLaw {
  /** The bonds at the latest H and its shifts. */
  readonly crystal: CauchyBorn;
  readonly #bonds: readonly Bond[];
  readonly #unshifted: Float64Array;
  readonly #components: number;
  readonly #spacing: number;
  /** Kind by kind, with a number for each component. The first kind stands still, so the free ones are the rest. */
  readonly #shifts: Float64Array;
  readonly #free: Float64Array;
  readonly #gradient: Float64Array;
  readonly #freeGradient: Float64Array;
  readonly #step: Float64Array;
  readonly #latest = new Float64Array(9);
  /** They are kept from element to element, as long as they serve. */
  #curvatures: Curvatures | undefined;

  constructor({ interactions, components, body }: Problem, F: Float64Array) {
    [this.#bonds, this.#components, this.#spacing] = [interactions.bonds[0], components, body.spacing];
    this.crystal = new CauchyBorn(interactions, 0, F);
    this.#unshifted = this.crystal.deformed.slice();
    [this.#shifts, this.#gradient] = [0, 0].map(() => new Float64Array(components * interactions.kindCount));
    [this.#free, this.#freeGradient] = [this.#shifts.subarray(components), this.#gradient.subarray(components)];
    this.#step = this.#free.slice();
  }

  /** Adds a kind's shift at the latest H, less the mean of all, to a displacement. */
  addShift(kind: number, displacement: number[]): void {
    const shifts = this.#shifts;
    const components = this.#components;
    for (let a = 0; a < components; a++) {
      let sum = 0;
      for (let k = a; k < shifts.length; k += components) sum += shifts[k];
      displacement[a] += shifts[components * kind + a] - (sum * components) / shifts.length;
    }
  }

  respond(H: Float64Array, _term: number, stress: Float64Array, tangent?: Float64Array): number {
    const energy = this.#relax(H, stress);
    if (!tangent) return energy;
    // The Schur complement.
    const found = this.#curvaturesAt(H, stress, tangent);
    if (!found) tangent.fill(NaN);
    for (let row = 0; found && row < found.coupling.length; row += 9)
      for (let k = 0; k < 81; k++)
        tangent[k] -= found.coupling[row + Math.floor(k / 9)] * found.response[row + (k % 9)];
    return energy;
  }

  /** Newton's method, from the shifts that the change of H predicts. Infinity marks a strain at which it finds none. */
  #relax(H: Float64Array, stress: Float64Array): number {
    const latest = this.#latest;
    for (let k = 0; k < 9; k++) latest[k] = H[k] - latest[k];
    if (this.#curvatures) this.#stepBack(applyRows(this.#curvatures.response, latest, this.#step));
    for (let k = 0; k < 9; k++) latest[k] = H[k];
    for (let count = 0, before = Infinity; count < MOST_STEPS; count++) {
      const energy = this.#evaluate(H, stress);
      this.#curvatures ??= this.#curvaturesAt(H, stress, new Float64Array(81));
      if (!this.#curvatures) break;
      const length = applyRows(this.#curvatures.inverse, this.#freeGradient, this.#step);
      if (length < TOLERANCE * this.#spacing) return energy;
      this.#stepBack(length);
      if (length > before / 10) this.#curvatures = undefined;
      before = length;
    }
    this.#shifts.fill(0);
    this.#curvatures = undefined;
    return Infinity;
  }

  #stepBack(length: number): void {
    const step = this.#step;
    const share = Math.min(1, (LONGEST_STEP * this.#spacing) / length);
    for (let k = 0; k < step.length; k++) this.#free[k] -= share * step[k];
  }

  #evaluate(H: Float64Array, stress: Float64Array): number {
    const { deformed, forces } = this.crystal;
    const bonds = this.#bonds;
    const components = this.#components;
    const unshifted = this.#unshifted;
    const shifts = this.#shifts;
    const gradient = this.#gradient;
    for (let k = 0; k < bonds.length; k++) {
      const { from, to } = bonds[k];
      for (let a = 0; a < components; a++)
        deformed[3 * k + a] = unshifted[3 * k + a] + (shifts[components * to + a] - shifts[components * from + a]);
    }
    const energy = this.crystal.respond(H, 0, stress);
    for (let k = 0; k < gradient.length; k++) gradient[k] = 0;
    for (let k = 0; k < bonds.length; k++) {
      const { from, to } = bonds[k];
      for (let a = 0; a < components; a++) {
        gradient[components * to + a] += forces[3 * k + a];
        gradient[components * from + a] -= forces[3 * k + a];
      }
    }
    return energy;
  }

  /** At the shifts of the latest evaluation. `tangent` gets the second derivatives by H with those held. */
  #curvaturesAt(H: Float64Array, stress: Float64Array, tangent: Float64Array): Curvatures | undefined {
    this.crystal.respond(H, 0, stress, tangent);
    const [{ blocks }, components, count] = [this.crystal, this.#components, this.#free.length];
    const hessian = Array.from({ length: count }, () => new Float64Array(count));
    const coupling = new Float64Array(9 * count);
    this.#bonds.forEach(({ vector, from, to }, k) => {
      const ends = [
        { first: components * (to - 1), sign: 1 },
        { first: components * (from - 1), sign: -1 },
      ].filter(({ first }) => first >= 0);
      for (const { first, sign } of ends) {
        for (let a = 0; a < components; a++) {
          for (let b = 0; b < 3; b++) {
            const stiffness = sign * blocks[9 * k + 3 * a + b];
            for (let j = 0; j < 3; j++) coupling[9 * (first + a) + 3 * b + j] += stiffness * vector[j];
            if (b < components) for (const other of ends) hessian[first + a][other.first + b] += other.sign * stiffness;
          }
        }
      }
    });
    const inverse = count === 0 ? [] : invert(hessian);
    if (!inverse) return undefined;
    const response = coupling.map((_, entry) =>
      inverse[Math.floor(entry / 9)].reduce((sum, x, k) => sum + x * coupling[9 * k + (entry % 9)], 0),
    );
    return { inverse: Float64Array.from(inverse.flat()), coupling, response };
  }
}
