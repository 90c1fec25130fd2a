// The homogenized energy of a multilattice (Abdulle, Lin and Shapeev, 2012, MATHICSE report 38.2012): the least energy of a site
// over the shifts χ of the kinds of site within their period.
import { maxAbs } from "../../../numerics/arrays.ts";
import { invert } from "../../../numerics/dense.ts";
import type { Bond } from "../problem/interactions.ts";
import type { Problem } from "../problem/problem.ts";
import { centralStiffness, lengthOf } from "./blocks.ts";
import { deformedVectors } from "./bond-list.ts";
import type { ElementLaw } from "./cauchy-born.ts";

const MOST_STEPS = 60;
/** In spacings. */
const [TOLERANCE, LONGEST_STEP] = [1e-13, 0.05];

export class CellProblem implements ElementLaw {
  readonly #bonds: readonly Bond[];
  readonly #deformed: Float64Array;
  readonly #kindCount: number;
  readonly #spacing: number;
  /** The variables are the nine of H, and then three shifts a kind. These are the free ones: the first kind stands still. */
  readonly #free: number[];
  readonly #variables: Float64Array;
  readonly #gradient: Float64Array;
  readonly #out = new Float64Array(3);
  /** The inverse of the shifts' Hessian. It is kept from element to element, as long as it serves. */
  #inverse: number[][] | undefined;

  constructor({ interactions, components, body }: Problem, F: Float64Array) {
    [this.#bonds, this.#kindCount, this.#spacing] = [interactions.bonds[0], interactions.kindCount, body.spacing];
    this.#deformed = deformedVectors(this.#bonds, F);
    [this.#variables, this.#gradient] = [0, 0].map(() => new Float64Array(9 + 3 * this.#kindCount));
    this.#free = [...this.#variables.keys()].filter((k) => k >= 12 && k % 3 < components);
  }

  /** Three numbers a kind, with the mean zero, at the latest H. */
  get shifts(): Float64Array {
    const shifts = this.#variables.slice(9);
    const means = [0, 1, 2].map(
      (axis) => shifts.reduce((sum, x, k) => sum + (k % 3 === axis ? x : 0), 0) / this.#kindCount,
    );
    return shifts.map((x, k) => x - means[k % 3]);
  }

  respond(H: Float64Array, _term: number, stress: Float64Array, tangent?: Float64Array): number {
    this.#variables.set(H);
    const energy = this.#relax();
    for (let k = 0; k < 9; k++) stress[k] = this.#gradient[k];
    if (!tangent) return energy;
    // The Schur complement.
    const [hessian, free] = [this.#hessian(), this.#free];
    const inverse = this.#invertShifts(hessian);
    for (let k = 0; k < 81; k++) {
      const [row, column] = [hessian[Math.floor(k / 9)], hessian[k % 9]];
      tangent[k] = row[k % 9];
      free.forEach((i, a) => free.forEach((j, b) => (tangent[k] -= row[i] * (inverse?.[a][b] ?? NaN) * column[j])));
    }
    return energy;
  }

  /** The length of each bond at the latest H. */
  lengths(): number[] {
    return this.#bonds.map((_, k) =>
      lengthOf(this.#componentOf(k, 0), this.#componentOf(k, 1), this.#componentOf(k, 2)),
    );
  }

  /** Newton's method. Infinity marks a strain at which it finds no shifts. */
  #relax(): number {
    const [variables, gradient, free] = [this.#variables, this.#gradient, this.#free];
    const step = new Float64Array(free.length);
    for (let count = 0, before = Infinity; count < MOST_STEPS; count++) {
      const energy = this.#evaluate();
      const inverse = (this.#inverse ??= this.#invertShifts(this.#hessian()));
      if (!inverse) break;
      for (let a = 0; a < free.length; a++) {
        step[a] = 0;
        for (let b = 0; b < free.length; b++) step[a] += inverse[a][b] * gradient[free[b]];
      }
      const length = maxAbs(step) / this.#spacing;
      if (length < TOLERANCE) return energy;
      for (let a = 0; a < free.length; a++) variables[free[a]] -= step[a] * Math.min(1, LONGEST_STEP / length);
      if (length > before / 10) this.#inverse = undefined;
      before = length;
    }
    variables.fill(0);
    this.#inverse = undefined;
    return Infinity;
  }

  #invertShifts(hessian: Float64Array[]): number[][] | undefined {
    return this.#free.length === 0 ? [] : invert(this.#free.map((i) => this.#free.map((j) => hessian[i][j])));
  }

  #componentOf(bond: number, a: number): number {
    const z = this.#variables;
    const { vector, from, to } = this.#bonds[bond];
    const strained = z[3 * a] * vector[0] + z[3 * a + 1] * vector[1] + z[3 * a + 2] * vector[2];
    return this.#deformed[3 * bond + a] + strained + z[9 + 3 * to + a] - z[9 + 3 * from + a];
  }

  #evaluate(): number {
    const gradient = this.#gradient.fill(0);
    const out = this.#out;
    let energy = 0;
    for (let k = 0; k < this.#bonds.length; k++) {
      const { law, vector, from, to } = this.#bonds[k];
      const x = this.#componentOf(k, 0);
      const y = this.#componentOf(k, 1);
      const z = this.#componentOf(k, 2);
      const r = lengthOf(x, y, z);
      law(r, out, 1);
      energy += out[0];
      for (let a = 0; a < 3; a++) {
        const force = ((a === 0 ? x : a === 1 ? y : z) * out[1]) / (r * this.#kindCount);
        for (let i = 0; i < 3; i++) gradient[3 * a + i] += force * vector[i];
        gradient[9 + 3 * to + a] += force;
        gradient[9 + 3 * from + a] -= force;
      }
    }
    return energy / this.#kindCount;
  }

  #hessian(): Float64Array[] {
    const [out, block] = [this.#out, new Float64Array(9)];
    const hessian = Array.from(this.#variables, () => new Float64Array(this.#variables.length));
    this.#bonds.forEach(({ law, vector, from, to }, k) => {
      const [x, y, z] = [0, 1, 2].map((a) => this.#componentOf(k, a));
      law(lengthOf(x, y, z), out, 2);
      centralStiffness(x, y, z, lengthOf(x, y, z), out[1], out[2], block);
      const factors = [...vector, 1, -1];
      const variableOf = (a: number, i: number): number => (i < 3 ? 3 * a + i : 9 + 3 * (i === 3 ? to : from) + a);
      for (let entry = 0; entry < 9; entry++)
        for (let i = 0; i < 5; i++)
          for (let j = 0; j < 5; j++)
            hessian[variableOf(Math.floor(entry / 3), i)][variableOf(entry % 3, j)] +=
              (block[entry] * factors[i] * factors[j]) / this.#kindCount;
    });
    return hessian;
  }
}
