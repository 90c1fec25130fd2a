// The equations of a mode I crack whose far field moves with its tip (Sinclair, 1975, Philos. Mag. 31, 647; Buze, Woolley and
// Mihai, 2022, SIAM J. Appl. Math., Eq. 5.3). Lengths are in spacings and K is in Griffith's, so all is of order one.
import type { PairFunction } from "../../model/pair-model.ts";
import type { Family } from "../../numerics/energy.ts";
import { assemble, type SparseMatrix } from "../../numerics/sparse/sparse-matrix.ts";
import type { TriangularLattice } from "../triangular-lattice.ts";
import type { CrackDomain } from "./crack-domain.ts";

/**
 * The site m is at m + K û(m − α) + u(m). The unknowns are u of the free sites, the tip α, and last K. The equations are
 * ∂E/∂u = 0 and ∂E/∂α = 0, where the latter sums only over sites with all their neighbors. So the Jacobian is symmetric.
 */
export class FlexibleBoundary implements Family {
  readonly isSymmetric = true;
  /** The index of α. */
  readonly tip: number;
  readonly domain: CrackDomain;
  /** At the latest point, two numbers a site: where it is, and ∂E/∂position in eV a spacing. */
  readonly positions: Float64Array;
  readonly #gradient: Float64Array;
  /** û, ∂û/∂α and ∂²û/∂α², at the tip `#fieldTip`. */
  readonly #field: Float64Array[];
  #fieldTip = NaN;
  /** Where the four blocks of each bond begin in the Jacobian's values, or −1. */
  #layout: { matrix: SparseMatrix; slots: Int32Array } | undefined;
  #slope = new Float64Array();
  readonly #pair: PairFunction;
  readonly #spacing: number;
  readonly #amplitude: number;

  constructor(
    domain: CrackDomain,
    pair: PairFunction,
    { latticeConstant, shearModulus, griffithK }: TriangularLattice,
  ) {
    [this.domain, this.tip, this.#pair, this.#spacing] = [domain, 2 * domain.freeCount, pair, latticeConstant];
    this.#amplitude = griffithK / (4 * Math.sqrt(2 * Math.PI * latticeConstant) * shearModulus);
    [this.positions, this.#gradient, ...this.#field] = Array.from({ length: 5 }, () => domain.sites.slice());
  }

  /** û = √r (3 cos θ/2 − cos 3θ/2, 5 sin θ/2 − sin 3θ/2) / (4 √(2π) μ), around the tip. */
  #aimField(tip: number): void {
    if (tip === this.#fieldTip) return;
    const [{ sites }, [value, slope, curvature], amplitude] = [this.domain, this.#field, this.#amplitude];
    for (let k = 0; k < sites.length; k += 2) {
      const x = sites[k] - tip;
      const y = sites[k + 1];
      const r = Math.sqrt(x * x + y * y);
      // cos and sin of θ/2, each from the formula that keeps its digits.
      const large = Math.sqrt((r + Math.abs(x)) / (2 * r));
      const small = Math.abs(y) / (2 * r * large);
      const c1 = x > 0 ? large : small;
      const s1 = Math.sign(y) * (x > 0 ? small : large);
      const twice = (2 * x) / r;
      const c3 = (twice - 1) * c1;
      const s3 = (twice + 1) * s1;
      const c5 = twice * c3 - c1;
      const s5 = twice * s3 - s1;
      const size = amplitude * Math.sqrt(r);
      value[k] = size * (3 * c1 - c3);
      value[k + 1] = size * (5 * s1 - s3);
      slope[k] = (-size / (2 * r)) * (c1 + c5);
      slope[k + 1] = (size / (2 * r)) * (7 * s1 - s5);
      curvature[k] = (size / (4 * r * r)) * (c3 - 3 * (twice * c5 - c3));
      curvature[k + 1] = (size / (4 * r * r)) * (9 * s3 - 3 * (twice * s5 - s3));
    }
    this.#fieldTip = tip;
  }

  /** Sets `positions`. */
  place(x: Float64Array): void {
    const [{ sites }, { positions, tip }, [field]] = [this.domain, this, this.#field];
    this.#aimField(x[tip]);
    for (let k = 0; k < sites.length; k++) positions[k] = sites[k] + x[tip + 1] * field[k] + (k < tip ? x[k] : 0);
  }

  evaluate(x: Float64Array, residual: Float64Array): void {
    this.place(x);
    const [{ bonds, innerCount }, { positions, tip }, pair, spacing] = [this.domain, this, this.#pair, this.#spacing];
    const gradient = this.#gradient.fill(0);
    for (let b = 0; b < bonds.length; b += 2) {
      const i = 2 * bonds[b];
      const j = 2 * bonds[b + 1];
      const dx = positions[j] - positions[i];
      const dy = positions[j + 1] - positions[i + 1];
      const r = Math.sqrt(dx * dx + dy * dy);
      const tension = (spacing * pair.slope(spacing * r)) / r;
      gradient[i] -= tension * dx;
      gradient[i + 1] -= tension * dy;
      gradient[j] += tension * dx;
      gradient[j + 1] += tension * dy;
    }
    residual.set(gradient.subarray(0, tip));
    residual[tip] = x[tip + 1] * this.#pullAlong(this.#field[1], 0, innerCount);
  }

  /** The energy of all bonds, in eV. Its slope in α has the outermost sites' `edgeForce` in it. */
  energy(x: Float64Array): number {
    this.place(x);
    const [{ bonds }, { positions }] = [this.domain, this];
    // Compensated, since a barrier is a billionth of the sum.
    let [sum, lost] = [0, 0];
    for (let b = 0; b < bonds.length; b += 2) {
      const i = 2 * bonds[b];
      const j = 2 * bonds[b + 1];
      const r = Math.sqrt((positions[j] - positions[i]) ** 2 + (positions[j + 1] - positions[i + 1]) ** 2);
      const term = this.#pair.energy(this.#spacing * r) - lost;
      lost = sum + term - sum - term;
      sum += term;
    }
    return sum;
  }

  /** What the sites that lack neighbors add to ∂E/∂α. It does not depend on u. */
  edgeForce(x: Float64Array): number {
    this.evaluate(x, new Float64Array(this.tip + 1));
    return x[this.tip + 1] * this.#pullAlong(this.#field[1], this.domain.innerCount, this.domain.sites.length / 2);
  }

  jacobian(x: Float64Array): SparseMatrix {
    const [{ bonds, innerCount }, { positions, tip }, pair, spacing] = [this.domain, this, this.#pair, this.#spacing];
    const [[field, slope, curvature], K] = [this.#field, x[tip + 1]];
    const { matrix, slots } = (this.#layout ??= this.#layOut());
    const { rowStart } = matrix;
    const values = new Float64Array(matrix.values.length);
    this.evaluate(x, new Float64Array(tip + 1));
    // The Hessian times ∂û/∂α and times û.
    const [alongSlope, alongField] = [new Float64Array(field.length), new Float64Array(field.length)];
    const stiffness = new Float64Array(4);
    for (let b = 0; b < bonds.length; b += 2) {
      const i = 2 * bonds[b];
      const j = 2 * bonds[b + 1];
      const dx = positions[j] - positions[i];
      const dy = positions[j + 1] - positions[i + 1];
      const r = Math.sqrt(dx * dx + dy * dy);
      const tension = (spacing * pair.slope(spacing * r)) / r;
      const stretch = (spacing * spacing * pair.curvature(spacing * r) - tension) / (r * r);
      stiffness[0] = stretch * dx * dx + tension;
      stiffness[1] = stiffness[2] = stretch * dx * dy;
      stiffness[3] = stretch * dy * dy + tension;
      for (let entry = 0; entry < 4; entry++) {
        const row = entry >> 1;
        const column = entry & 1;
        const bySlope = stiffness[entry] * (slope[j + column] - slope[i + column]);
        const byField = stiffness[entry] * (field[j + column] - field[i + column]);
        alongSlope[i + row] -= bySlope;
        alongSlope[j + row] += bySlope;
        alongField[i + row] -= byField;
        alongField[j + row] += byField;
        for (let block = 0; block < 4; block++) {
          const slot = slots[2 * b + block];
          if (slot < 0) continue;
          const own = block < 2 ? i : j;
          values[rowStart[own + row] + slot + column] += block % 3 === 0 ? stiffness[entry] : -stiffness[entry];
        }
      }
    }
    let [byTip, byK] = [0, 0];
    for (let k = 0; k < 2 * innerCount; k++) {
      byTip += alongSlope[k] * slope[k];
      byK += alongField[k] * slope[k];
      if (k < tip) values[rowStart[k + 1] - 1] = values[rowStart[tip] + k] = K * alongSlope[k];
    }
    values[values.length - 1] = K * (K * byTip + this.#pullAlong(curvature, 0, innerCount));
    this.#slope = alongField.slice(0, tip + 1);
    this.#slope[tip] = K * byK + this.#pullAlong(slope, 0, innerCount);
    return { ...matrix, values };
  }

  /** The Hessian in u alone, in the pattern of the Jacobian. */
  heldTipJacobian(x: Float64Array): SparseMatrix {
    const matrix = this.jacobian(x);
    const { rowStart, values } = matrix;
    for (let k = 0; k < this.tip; k++) values[rowStart[k + 1] - 1] = values[rowStart[this.tip] + k] = 0;
    values[values.length - 1] = Math.abs(values[0]);
    return matrix;
  }

  parameterSlope(_x: Float64Array, slope: Float64Array): void {
    slope.set(this.#slope);
  }

  #pullAlong(field: Float64Array, firstSite: number, endSite: number): number {
    const gradient = this.#gradient;
    let sum = 0;
    for (let k = 2 * firstSite; k < 2 * endSite; k++) sum += gradient[k] * field[k];
    return sum;
  }

  #layOut(): { matrix: SparseMatrix; slots: Int32Array } {
    const [{ bonds }, { tip }] = [this.domain, this];
    const matrix = assemble(tip + 1, (add) => {
      for (let k = 0; k <= tip; k++) {
        add(k, tip, 0);
        add(tip, k, 0);
        if (k < tip) for (let column = 0; column < 2; column++) add(k, (k & ~1) + column, 0);
      }
      for (let end = 0; end < bonds.length; end++) {
        const [i, j] = [2 * bonds[end], 2 * bonds[end ^ 1]];
        if (i < tip && j < tip) for (let entry = 0; entry < 4; entry++) add(i + (entry >> 1), j + (entry & 1), 0);
      }
    });
    const { rowStart, columns } = matrix;
    const slots = new Int32Array(2 * bonds.length).map((_, at) => {
      const i = 2 * bonds[2 * (at >> 2) + ((at >> 1) & 1)];
      const j = 2 * bonds[2 * (at >> 2) + (at & 1)];
      return i < tip && j < tip ? columns.indexOf(j, rowStart[i]) - rowStart[i] : -1;
    });
    return { matrix, slots };
  }
}
