import { JETS } from "../surface/surface.ts";
import type { Cell, Quadrature } from "./quadrature.ts";

/** A point's jets are the 18 numbers of x, a₁, a₂, a₁,₁, a₂,₂ and a₁,₂. These are where each begins. */
export const [POSITION, TANGENTS, SECONDS, WIDTH] = [0, 3, 9, 3 * JETS];

/**
 * An energy for each unloaded area or length, in eV and Å. It returns its value, or Infinity for a state that is not
 * allowed, and adds its derivatives by the jets to those of the point.
 */
export type Density = (point: SurfacePoint, withTangent: boolean) => number;

/** One point of the deformed surface. The same object visits them all in turn. */
export class SurfacePoint {
  readonly jets: Float64Array = new Float64Array(WIDTH);
  /** The jets of the unloaded surface. */
  readonly rest: Float64Array = new Float64Array(WIDTH);
  readonly normal: Float64Array = new Float64Array(3);
  /** a¹ and a². */
  readonly duals: Float64Array = new Float64Array(6);
  readonly gradient: Float64Array = new Float64Array(WIDTH);
  /** A row for each entry of the gradient. */
  readonly hessian: Float64Array = new Float64Array(WIDTH * WIDTH);
  /** The area over the unloaded one. */
  areaRatio = 1;
  /** Its place in the quadrature. */
  index = 0;
  /** The distance to the nearest body in contact. Contacts lower it. */
  gap = Infinity;

  /** Moves to a point of a cell, whose nodes have the displacements `local`. */
  visit({ rest }: Quadrature, { shapes, width, nodes, firstPoint }: Cell, point: number, local: Float64Array): void {
    const { jets } = this;
    this.index = firstPoint + point;
    this.gap = Infinity;
    for (let jet = 0, from = WIDTH * this.index; jet < WIDTH; jet += 3, from += 3) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let k = 0, at = (JETS * point + jet / 3) * width; k < 3 * nodes.length; k += 3, at++) {
        x += shapes[at] * local[k];
        y += shapes[at] * local[k + 1];
        z += shapes[at] * local[k + 2];
      }
      jets[jet] = x + (this.rest[jet] = rest[from]);
      jets[jet + 1] = y + (this.rest[jet + 1] = rest[from + 1]);
      jets[jet + 2] = z + (this.rest[jet + 2] = rest[from + 2]);
      this.gradient[jet] = this.gradient[jet + 1] = this.gradient[jet + 2] = 0;
    }
    this.findFrame();
  }

  /** Finds the normal, the duals and the area from the jets. */
  findFrame(): void {
    const { jets, normal, duals } = this;
    cross(jets, 3, jets, 6, 1, normal, 0);
    const inverse = 1 / (this.areaRatio = Math.sqrt(dot(normal, 0, normal, 0)));
    for (let c = 0; c < 3; c++) normal[c] *= inverse;
    cross(jets, 6, normal, 0, inverse, duals, 0);
    cross(normal, 0, jets, 3, inverse, duals, 3);
  }

  /** Writes ∂(m·n)/∂a₁ and ∂(m·n)/∂a₂, which are −(m·aᵅ) n, for the vector m at `from`. */
  slopeOfNormal(vectors: Float64Array, from: number, out: Float64Array, to: number): void {
    for (let alpha = 0; alpha < 6; alpha += 3) {
      const along = dot(vectors, from, this.duals, alpha);
      for (let c = 0; c < 3; c++) out[to + alpha + c] = -along * this.normal[c];
    }
  }

  /** Adds the second derivatives of m·n, at a fixed m. */
  addCurvatureOfNormal(m: Float64Array): void {
    const { normal, duals, hessian } = this;
    const across = dot(m, 0, normal, 0);
    for (let alpha = 0; alpha < 6; alpha += 3) {
      for (let beta = 0; beta < 6; beta += 3) {
        const first = dot(m, 0, duals, alpha);
        const second = dot(m, 0, duals, beta);
        const both = across * dot(duals, alpha, duals, beta);
        for (let i = 0; i < 3; i++) {
          const row = (TANGENTS + alpha + i) * WIDTH + TANGENTS + beta;
          for (let j = 0; j < 3; j++)
            hessian[row + j] +=
              normal[i] * (second * duals[alpha + j] - both * normal[j]) + first * duals[beta + i] * normal[j];
        }
      }
    }
  }
}

/** The scalar product of two vectors that begin at `i` and `j`. */
export const dot = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];

/** Writes their vector product, times `factor`, at `k`. */
export function cross(
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
  factor: number,
  out: Float64Array,
  k: number,
): void {
  out[k] = factor * (a[i + 1] * b[j + 2] - a[i + 2] * b[j + 1]);
  out[k + 1] = factor * (a[i + 2] * b[j] - a[i] * b[j + 2]);
  out[k + 2] = factor * (a[i] * b[j + 1] - a[i + 1] * b[j]);
}

/** Calls `visit` at each point of a quadrature, for the displacements `u`. */
export function forEachPoint(quadrature: Quadrature, u: Float64Array, visit: (point: SurfacePoint) => void): void {
  const point = new SurfacePoint();
  for (const cell of quadrature.cells) {
    const local = new Float64Array(3 * cell.nodes.length).map((_, k) => u[3 * cell.nodes[Math.floor(k / 3)] + (k % 3)]);
    for (let k = 0; k < cell.pointCount; k++) {
      point.visit(quadrature, cell, k, local);
      visit(point);
    }
  }
}
