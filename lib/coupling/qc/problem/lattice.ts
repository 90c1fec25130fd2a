// Bravais lattices, and their sites as single numbers.
import { triangularBasis, isWhole } from "../../../numerics/integer-lattice.ts";
import { determinant3, invert3, multiplyRows, scaling3 } from "../../../numerics/matrix3.ts";
import { forEachRun } from "../../../numerics/mesh/lattice-points.ts";
import type { Structure } from "../../../structure/structure.ts";

/** A site of a lattice: its grain and its whole coordinates, packed into one number. */
export type Site = number;

/** From one site to another of the same lattice. */
export interface Step {
  /** In the lattice's basis. */
  readonly coordinates: readonly number[];
  /** In Å, before any deformation. */
  readonly vector: readonly number[];
  /** What it adds to a site. */
  readonly offset: number;
}

/** The bits of a site that hold its coordinates. Those above hold its grain. */
const SITE_BITS = 48;
export const MOST_GRAINS = 32;
/** Lengths that differ by this share count as equal. */
export const ROUNDING = 1e-7;

export const grainOf = (site: Site): number => Math.floor(site * 2 ** -SITE_BITS);

/** One row times a 3 × 3 matrix, without the cost of a typed array. */
export const rowTimes = (x: number, y: number, z: number, m: Float64Array): number[] => [
  x * m[0] + y * m[3] + z * m[6],
  x * m[1] + y * m[4] + z * m[7],
  x * m[2] + y * m[5] + z * m[8],
];

/**
 * A mesh of `dimension` dimensions sees only that many coordinates. In 2.5 dimensions the third basis vector is the period
 * along z, and a site stands for a column of atoms.
 */
export class Lattice {
  readonly dimension: number;
  /** How many basis vectors are real: the components of a displacement. */
  readonly rank: number;
  readonly basis: Float64Array;
  readonly inverse: Float64Array;
  /** The place of the site 0, 0, 0. */
  readonly origin: readonly number[];
  /** No coordinate may reach this. */
  readonly limit: number;
  readonly #zero: Site;
  readonly #scratch = [0, 0, 0];

  constructor(dimension: number, rank: number, basis: Float64Array, grain = 0, origin: readonly number[] = [0, 0, 0]) {
    [this.dimension, this.rank, this.basis, this.inverse, this.origin] = [
      dimension,
      rank,
      basis,
      invert3(basis),
      origin,
    ];
    const limit = (this.limit = 2 ** (SITE_BITS / dimension - 1));
    this.#zero = grain * 2 ** SITE_BITS + this.#offsetOf(limit, limit, limit);
  }

  /** Of one site: in Å, Å² or Å³. */
  get volume(): number {
    return Math.abs(determinant3(this.basis));
  }

  /** Between neighbors, in Å. */
  nearestDistance(): number {
    return Math.hypot(...this.stepsWithin(1.2 * this.volume ** (1 / this.rank))[0].vector);
  }

  siteAt(i: number, j: number, k: number): Site {
    return this.#zero + this.#offsetOf(i, j, k);
  }

  coordinatesOf(site: Site, out: number[] = [0, 0, 0]): number[] {
    const { limit } = this;
    for (let axis = 0; axis < this.dimension; axis++) {
      const rest = Math.floor(site / (2 * limit));
      out[axis] = site - 2 * limit * rest - limit;
      site = rest;
    }
    return out;
  }

  /** In Å. A column is placed within the first period. */
  positionOf(site: Site): number[] {
    const { basis: b, origin } = this;
    const at = this.coordinatesOf(site, this.#scratch);
    const position = [
      origin[0] + at[0] * b[0] + at[1] * b[3] + at[2] * b[6],
      origin[1] + at[0] * b[1] + at[1] * b[4] + at[2] * b[7],
      origin[2] + at[0] * b[2] + at[1] * b[5] + at[2] * b[8],
    ];
    if (this.rank > this.dimension) position[2] -= b[8] * Math.floor(position[2] / b[8] + ROUNDING);
    return position;
  }

  /** The coordinates of any point. */
  coordinatesAt(position: ArrayLike<number>): number[] {
    const { origin } = this;
    const at = rowTimes(
      (position[0] ?? 0) - origin[0],
      (position[1] ?? 0) - origin[1],
      (position[2] ?? 0) - origin[2],
      this.inverse,
    );
    return at.fill(0, this.dimension);
  }

  /** One of each opposite pair of steps up to a length, the shortest first. */
  stepsWithin(range: number): Step[] {
    const [steps, most]: [Step[], number[]] = [[], this.#spanOf(range, this.rank).map(Math.floor)];
    for (let k = 0; k <= most[2]; k++) {
      for (let j = k > 0 ? -most[1] : 0; j <= most[1]; j++) {
        for (let i = k > 0 || j > 0 ? -most[0] : 1; i <= most[0]; i++) {
          const step = this.stepOf([i, j, k]);
          if (Math.hypot(...step.vector) <= range * (1 + ROUNDING)) steps.push(step);
        }
      }
    }
    return steps.sort((a, b) => Math.hypot(...a.vector) - Math.hypot(...b.vector));
  }

  stepOf(coordinates: readonly number[]): Step {
    const [i, j = 0, k = 0] = coordinates;
    return {
      coordinates: [i, j, k],
      vector: [...multiplyRows([i, j, k], this.basis)],
      offset: this.#offsetOf(i, j, k),
    };
  }

  /** How many sites `forEachSiteNear` has to look at. */
  countNear(radius: number): number {
    return this.#spanOf(radius, this.dimension).reduce((count, span) => count * (2 * span + 1), 1);
  }

  /** Visits the sites within `radius` of a point, as the mesh sees them, with their distance. */
  forEachSiteNear(position: ArrayLike<number>, radius: number, visit: (site: Site, distance: number) => void): void {
    const [center, span, b] = [this.coordinatesAt(position), this.#spanOf(radius, this.dimension), this.basis];
    if (center.some((value, axis) => axis < this.dimension && Math.abs(value) >= this.limit)) return;
    const corners = [-1, 1].map((side) => center.map((value, axis) => value + side * span[axis]));
    forEachRun(corners, [], (from, to, j, k) => {
      for (let i = from; i <= to; i++) {
        let squared = 0;
        for (let axis = 0; axis < this.dimension; axis++)
          squared += ((i - center[0]) * b[axis] + (j - center[1]) * b[3 + axis] + (k - center[2]) * b[6 + axis]) ** 2;
        if (squared <= radius * radius * (1 + ROUNDING)) visit(this.siteAt(i, j, k), Math.sqrt(squared));
      }
    });
  }

  #spanOf(radius: number, count: number): number[] {
    const m = this.inverse;
    return [0, 1, 2].map((axis) =>
      axis < count ? radius * (1 + ROUNDING) * Math.hypot(m[axis], m[3 + axis], m[6 + axis]) : 0,
    );
  }

  #offsetOf(i: number, j: number, k: number): number {
    const stride = 2 * this.limit;
    return i + (this.dimension > 1 ? stride * j : 0) + (this.dimension > 2 ? stride * stride * k : 0);
  }
}

/** A crystal's cell, with unit vectors where it is not periodic, and the basis of its lattice, whose last vector lies along the cell's. */
export function bravaisBasis(
  caller: string,
  crystal: Structure,
): { rank: number; cell: Float64Array; basis: Float64Array } {
  const [rank, count] = [crystal.pbc.filter(Boolean).length, crystal.atomCount];
  if (rank === 0 || count === 0 || crystal.pbc.slice(0, rank).includes(false))
    throw new RangeError(`${caller}: the crystal must be periodic along its first one, two or three cell vectors.`);
  const cell = scaling3(1).map((unit, k) => (k < 3 * rank ? crystal.data.cell![k] : unit));
  if (cell.some((value, k) => k < 3 * rank && k % 3 >= rank && Math.abs(value) > ROUNDING))
    throw new RangeError(
      `${caller}: a chain must lie along x, and a sheet in the plane of x and y. Rotate the crystal.`,
    );
  const { positions } = crystal.data;
  const fromFirst = positions.map((value, k) => value - positions[k % 3]);
  const scaled = multiplyRows(fromFirst, invert3(cell)).map((value) => count * value);
  const rows = Array.from({ length: count }, (_, atom) =>
    Array.from(scaled.subarray(3 * atom, 3 * atom + 3), Math.round),
  );
  const whole = triangularBasis([[count, 0, 0], [0, count, 0], [0, 0, count], ...rows]);
  const isFlat = rows.every((row) => row.slice(rank).every((value) => value === 0));
  if (
    new Set(crystal.species).size > 1 ||
    !isFlat ||
    !isWhole(scaled.map((value) => Math.round(1e3 * value) / 1e3)) ||
    Math.round(determinant3(whole)) !== count ** 2
  )
    throw new RangeError(
      `${caller}: ${crystal.formula} is not a Bravais lattice of one element, as fcc and bcc are. For sites of several kinds, see qc.bondNetwork.`,
    );
  return { rank, cell, basis: multiplyRows(whole, cell).map((value) => value / count) };
}
