// Where the atoms are: a box of whole cells, filled by one grain or several.
import { invert3, multiplyRows } from "../../../numerics/matrix3.ts";
import { forEachRun } from "../../../numerics/mesh/lattice-points.ts";
import { grainOf, ROUNDING, rowTimes, type Lattice, type Site } from "./lattice.ts";

export interface Grain {
  readonly lattice: Lattice;
  /** It holds the sites that are nearer to this point than to that of any other grain. */
  readonly center: readonly number[];
  /** By which it was moved after its sites were chosen. */
  readonly shift: readonly number[];
}

export class Body {
  readonly dimension: number;
  readonly grains: readonly Grain[];
  /** Its rows are the edges of one cell of the box. */
  readonly cell: Float64Array;
  /** The ends of the box, in cells. */
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly periodic: readonly boolean[];
  /** The distance between nearest neighbors, in Å. */
  readonly spacing: number;
  /** For each periodic axis: the period in lattice coordinates, what turns those into the share of a period, and that share at the low face. */
  readonly periods: readonly { axis: number; step: number[]; share: number[]; start: number }[];
  readonly #inverseCell: Float64Array;
  readonly #scratch = [0, 0, 0];

  constructor(grains: readonly Grain[], cell: Float64Array, low: number[], high: number[], periodic: boolean[]) {
    const { lattice } = grains[0];
    [this.grains, this.cell, this.low, this.high, this.periodic] = [grains, cell, low, high, periodic];
    [this.dimension, this.#inverseCell] = [lattice.dimension, invert3(cell)];
    this.spacing = lattice.nearestDistance();
    const toCells = multiplyRows(lattice.basis, this.#inverseCell);
    this.periods = periodic.flatMap((isPeriodic, axis) => {
      const count = high[axis] - low[axis];
      const step = lattice.coordinatesAt(cell.subarray(3 * axis, 3 * axis + 3)).map((x) => count * Math.round(x));
      return isPeriodic
        ? { axis, step, share: [0, 1, 2].map((k) => toCells[3 * k + axis] / count), start: low[axis] / count }
        : [];
    });
  }

  /** The edges of the whole box as rows, in Å. An axis that the mesh lacks has that of one cell. */
  get box(): Float64Array {
    return this.cell.map((x, k) => x * (this.high[Math.floor(k / 3)] - this.low[Math.floor(k / 3)] || 1));
  }

  /** The moves to the box itself and to its neighboring periodic images, along its first `axisCount` axes, in Å. */
  imageShifts(axisCount: number = this.dimension): number[][] {
    let shifts = [[0, 0, 0]];
    for (const { axis } of this.periods.filter((own) => own.axis < axisCount)) {
      const edge = this.box.subarray(3 * axis, 3 * axis + 3);
      shifts = [0, -1, 1].flatMap((turns) => shifts.map((shift) => shift.map((x, k) => x + turns * edge[k])));
    }
    return shifts;
  }

  /** The least and the greatest x, y and z of a box of cells, as far as the mesh has them. */
  boundsOf(low: readonly number[], high: readonly number[]): number[][] {
    const least = low.map(() => 0);
    const most = least.slice();
    for (let axis = 0; axis < low.length; axis++) {
      for (let k = 0; k < low.length; k++) {
        const edge = this.cell[3 * axis + k];
        least[k] += Math.min(low[axis] * edge, high[axis] * edge);
        most[k] += Math.max(low[axis] * edge, high[axis] * edge);
      }
    }
    return [least, most];
  }

  latticeOf(site: Site): Lattice {
    return this.grains[grainOf(site)].lattice;
  }

  positionOf(site: Site): number[] {
    return this.latticeOf(site).positionOf(site);
  }

  positionOfCell(cells: readonly number[]): number[] {
    return rowTimes(cells[0], cells[1] ?? 0, cells[2] ?? 0, this.cell);
  }

  cellsAt(position: ArrayLike<number>): number[] {
    return rowTimes(position[0], position[1] ?? 0, position[2] ?? 0, this.#inverseCell).slice(0, this.dimension);
  }

  /** Moves lattice coordinates, which need not be whole, into the box along its periodic axes. */
  wrapCoordinates(at: number[]): number[] {
    for (let k = 0; k < this.periods.length; k++) {
      const { step, share, start } = this.periods[k];
      const turns = Math.floor(at[0] * share[0] + at[1] * share[1] + at[2] * share[2] - start + 1e-12);
      if (turns !== 0) for (let axis = 0; axis < 3; axis++) at[axis] -= turns * step[axis];
    }
    return at;
  }

  wrap(site: Site): Site {
    if (this.periods.length === 0) return site;
    const { lattice } = this.grains[0];
    const at = this.wrapCoordinates(lattice.coordinatesOf(site, this.#scratch));
    return lattice.siteAt(at[0], at[1], at[2]);
  }

  /** Of each grain's center from a point. */
  centerDistances(position: ArrayLike<number>): number[] {
    return this.grains.map(({ center }) => Math.hypot(...this.low.map((_, k) => position[k] - center[k])));
  }

  /** The position before the grain's shift, in cells; `undefined` if the site lies outside the box or in another grain. */
  cellsOf(site: Site): number[] | undefined {
    const { shift } = this.grains[grainOf(site)];
    const position = this.positionOf(site).map((x, k) => x - shift[k]);
    const cells = this.cellsAt(position);
    if (cells.some((x, k) => !this.periodic[k] && (x < this.low[k] - ROUNDING || x > this.high[k] + ROUNDING)))
      return undefined;
    if (this.grains.length === 1) return cells;
    const distances = this.centerDistances(position);
    const least = Math.min(...distances);
    return distances.findIndex((distance) => distance < least + ROUNDING) === grainOf(site) ? cells : undefined;
  }

  /** In the box of a single grain, with or without those on its far faces that are not periodic. */
  siteCount(isClosed: boolean): number {
    const { low, high, periodic } = this;
    let count = 0;
    this.forEachSiteIn(
      low.map(() => 0),
      low.map(() => 1 - 1e-4),
      (site) => {
        const isOnFace = this.cellsAt(this.positionOf(site)).map((x, axis) => isClosed && !periodic[axis] && x < 1e-6);
        count += isOnFace.reduce((product, own, axis) => product * (high[axis] - low[axis] + Number(own)), 1);
      },
    );
    return count;
  }

  /** Visits the sites within a closed box of cells. */
  forEachSiteIn(low: readonly number[], high: readonly number[], visit: (site: Site) => void): void {
    for (const { lattice, shift } of this.grains) {
      const toCells = multiplyRows(lattice.basis, this.#inverseCell);
      const start = this.cellsAt(lattice.origin.map((x, k) => x - shift[k]));
      const planes = low.flatMap((_, axis) => {
        const normal = [0, 1, 2].map((k) => (Math.abs(toCells[3 * k + axis]) < 1e-12 ? 0 : toCells[3 * k + axis]));
        return [
          ...normal,
          start[axis] - low[axis] + ROUNDING,
          ...normal.map((x) => -x),
          high[axis] - start[axis] + ROUNDING,
        ];
      });
      const corners = cornersOfBox(low, high).map((corner) =>
        lattice.coordinatesAt(this.positionOfCell(corner).map((x, k) => x + shift[k])),
      );
      forEachRun(corners, planes, (from, to, j, k) => {
        for (let site = lattice.siteAt(from, j, k), last = site + to - from; site <= last; site++)
          if (this.grains.length === 1 || this.cellsOf(site)) visit(site);
      });
    }
  }

  /** The site of the body with the least `cost`, among those within a few spacings of a point. */
  nearestSite(
    position: ArrayLike<number>,
    cost: (site: Site, distance: number) => number = (_, distance) => distance,
    radius: number = this.spacing,
  ): Site | undefined {
    let [best, least]: [Site | undefined, number] = [undefined, Infinity];
    for (const { lattice } of this.grains) {
      lattice.forEachSiteNear(position, radius, (site, distance) => {
        const own = cost(site, distance);
        if (own < least - ROUNDING && this.cellsOf(site)) [best, least] = [site, own];
      });
    }
    return best !== undefined || radius > 2 * this.spacing ? best : this.nearestSite(position, cost, 2.5 * radius);
  }
}

export function cornersOfBox(low: readonly number[], high: readonly number[]): number[][] {
  const corners: number[][] = [];
  for (let bits = 0; bits < 1 << low.length; bits++)
    corners.push(low.map((value, axis) => ((bits >> axis) & 1 ? high[axis] : value)));
  return corners;
}
