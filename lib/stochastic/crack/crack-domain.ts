// The disk of the triangular lattice around a crack, which lies on the negative x axis between two rows.
import { RANGE_MARGIN } from "../triangular-lattice.ts";

/** Lengths are in spacings. The sites are sorted by their distance from the middle. */
export interface CrackDomain {
  /** x and y of each site. */
  readonly sites: Float64Array;
  /** The sites that relax, within R + R*. */
  readonly freeCount: number;
  /** Those that have all their neighbors, within R + 2R*. The rest reach to R + 3R*. */
  readonly innerCount: number;
  /** Two sites for each bond, also across the crack. */
  readonly bonds: Int32Array;
}

export function crackDomain(radius: number, range: number): CrackDomain {
  const pointAt = (column: number, row: number): number[] => [column + row / 2, (row * Math.sqrt(3)) / 2];
  const disk = (reach: number, [x0, y0]: number[]): { column: number; row: number; at: number[]; r: number }[] => {
    const found = [];
    for (let most = Math.ceil(2 * reach) + 1, row = -most; row <= most; row++) {
      for (let column = -most; column <= most; column++) {
        const [x, y] = pointAt(column, row);
        const r = Math.hypot(x - x0, y - y0);
        if (r <= reach) found.push({ column, row, at: [x - x0, y - y0], r });
      }
    }
    return found;
  };
  const steps = disk(range + RANGE_MARGIN, [0, 0]).filter(({ column, row }) => row > 0 || (row === 0 && column > 0));
  const longest = Math.max(range, ...steps.map(({ r }) => r));
  const sites = disk(radius + 3 * longest, [1 / 2, Math.sqrt(3) / 4]).sort((a, b) => a.r - b.r);
  const keyOf = (column: number, row: number): number => row * 2 ** 14 + column;
  const indexOf = new Map(sites.map(({ column, row }, index) => [keyOf(column, row), index]));
  const bonds: number[] = [];
  sites.forEach(({ column, row }, index) => {
    for (const step of steps) {
      const other = indexOf.get(keyOf(column + step.column, row + step.row));
      if (other !== undefined) bonds.push(index, other);
    }
  });
  const [freeCount, innerCount] = [1, 2].map((rings) => sites.findIndex(({ r }) => r > radius + rings * longest));
  return {
    sites: Float64Array.from(sites.flatMap(({ at }) => at)),
    freeCount,
    innerCount,
    bonds: Int32Array.from(bonds),
  };
}
