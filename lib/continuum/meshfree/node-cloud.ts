/** A node whose support holds a point: where it lies from the point, and the half-widths of the support. */
export interface Neighbor {
  readonly node: number;
  readonly x: number;
  readonly y: number;
  readonly a: number;
  readonly b: number;
}

export const MOST_NODES = 10_000;

/** The rising values, without those that differ only by rounding. */
function distinct(values: Float64Array): number[] {
  const sorted = values.toSorted();
  return [...sorted].filter((value, k) => k === 0 || value - sorted[k - 1] > 1e-9 * (sorted.at(-1)! - sorted[0]));
}

/** Nodes on a line or in a plane, which may repeat. Each has its own spacing, so that supports follow a graded cloud. */
export class NodeCloud {
  readonly dimension: number;
  /** Of the nodes, along x and y. */
  readonly coordinates: readonly Float64Array[];
  readonly spacings: readonly Float64Array[];
  /** If the nodes form a grid, its lines. */
  readonly lines: readonly number[][] | undefined;
  /** Zero where it does not repeat. */
  readonly #periods: readonly number[];

  /** @param spacing By default, on a grid the larger gap beside a node along each axis; else the mean distance of its four nearest. */
  constructor(
    caller: string,
    points: readonly ArrayLike<number>[],
    periods: readonly number[],
    spacing?: readonly number[],
  ) {
    [this.dimension, this.#periods] = [points[0].length, periods];
    this.coordinates = [0, 1].map((c) => Float64Array.from(points, (point) => point[c] ?? 0));
    const lines = this.coordinates.map(distinct);
    const [xs, ys] = this.coordinates;
    if (new Set(Array.from(xs, (x, k) => `${x} ${ys[k]}`)).size < points.length)
      throw new RangeError(`${caller}: two of the nodes coincide.`);
    this.lines = lines[0].length * lines[1].length === points.length ? lines : undefined;
    const scattered = this.lines || spacing ? undefined : xs.map((_, node) => this.#nearestDistance(node));
    this.spacings = this.coordinates.map((own, c) => {
      if (spacing || scattered) return scattered ?? own.map(() => spacing![c]);
      const [line, period] = [lines[c], periods[c]];
      const wrapped = period > 0 ? line[0] + period - line.at(-1)! : Number(line.length === 1);
      const gaps = [wrapped, ...line.slice(1).map((value, k) => value - line[k]), wrapped];
      return own.map((value) => {
        const k = line.findLastIndex((at) => at <= value);
        return Math.max(gaps[k], gaps[k + 1]);
      });
    });
  }

  #nearestDistance(node: number): number {
    const [[xs, ys], nearest] = [this.coordinates, [Infinity, Infinity, Infinity, Infinity]];
    const wrap = (gap: number, period: number): number => (period > 0 ? gap - period * Math.round(gap / period) : gap);
    for (let other = 0; other < xs.length; other++) {
      const square =
        wrap(xs[other] - xs[node], this.#periods[0]) ** 2 + wrap(ys[other] - ys[node], this.#periods[1]) ** 2;
      if (other !== node && square < nearest[3]) nearest.fill(square, 3).sort((a, b) => a - b);
    }
    const found = nearest.filter(Number.isFinite);
    return found.reduce((sum, square) => sum + Math.sqrt(square), 0) / found.length;
  }

  /** The nodes, and their periodic images, that reach a point when their supports are `reach` spacings wide. */
  around(x: number, y: number, reach: number, isRound: boolean): Neighbor[] {
    const [[xs, ys], [alongX, alongY], [periodX, periodY], near] = [
      this.coordinates,
      this.spacings,
      this.#periods,
      [] as Neighbor[],
    ];
    const firstImage = (gap: number, period: number, width: number): number =>
      period > 0 ? gap - period * Math.floor((gap + width) / period) : gap;
    for (let node = 0; node < xs.length; node++) {
      const a = reach * alongX[node];
      const b = reach * alongY[node];
      for (let dx = firstImage(xs[node] - x, periodX, a); dx < a; dx += periodX || Infinity) {
        if (dx <= -a) continue;
        for (let dy = firstImage(ys[node] - y, periodY, b); dy < b; dy += periodY || Infinity) {
          const square = isRound ? (dx / a) ** 2 + (dy / b) ** 2 : Math.max((dx / a) ** 2, (dy / b) ** 2);
          // A node at the very edge has no weight.
          if (square < 1 - 1e-9) near.push({ node, x: dx, y: dy, a, b });
        }
      }
    }
    return near;
  }
}
