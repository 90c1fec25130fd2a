import { extentOf, placeOf, shortened, type Channel } from "./channel.ts";

export interface Bins {
  readonly count: number;
  indexOf(value: number): number;
  /** The lower edge of a bin; `count` gives the upper edge of the last. */
  edge(index: number): number;
}

/** Bins of equal width along the axis. With `isRound`, the width is 1, 2 or 5 times a power of ten, and `count` is a wish. */
export function evenBins(channel: Channel, rows: readonly number[], wanted: number, isRound: boolean): Bins {
  let [low, high] = extentOf(channel, rows);
  // Values that differ only by rounding are one value.
  if (high - low <= 1e-11 * Math.abs(low))
    [low, high] = [low - (Math.abs(low) || 1) / 100, high + (Math.abs(low) || 1) / 100];
  let [width, count] = [(high - low) / wanted, wanted];
  if (isRound) {
    const decade = 10 ** Math.floor(Math.log10(width));
    width = decade * [1, 2, 5, 10].find((factor) => factor * decade >= width / 1.4)!;
    const isWhole = !channel.isLog && width <= 1 && rows.every((row) => Number.isInteger(channel.values[row]));
    if (isWhole) width = 1;
    low = isWhole ? Math.round(low) - 0.5 : width * Math.floor(low / width);
    count = Math.floor((high - low) / width + 1e-9) + 1;
  }
  return {
    count,
    indexOf: (value) => Math.max(0, Math.min(count - 1, Math.floor((placeOf(channel, value) - low) / width + 1e-9))),
    edge: (index) => shortened(channel.isLog ? 10 ** (low + index * width) : low + index * width) as number,
  };
}

/** A bin around each of the sorted values of a grid. */
export function binsAround({ isLog }: Channel, centers: Float64Array): Bins {
  const indices = new Map([...centers].map((center, index) => [center, index]));
  const places = isLog ? centers.map(Math.log10) : centers;
  const last = places.length - 1;
  const placeAt = (index: number): number =>
    last === 0
      ? places[0] + index
      : index < 0
        ? 2 * places[0] - places[1]
        : index > last
          ? 2 * places[last] - places[last - 1]
          : places[index];
  return {
    count: centers.length,
    indexOf: (value) => indices.get(value)!,
    edge(index) {
      const [below, above] = [placeAt(index - 1), placeAt(index)];
      // A thousandth of a cell is far less than a pixel.
      const step = 10 ** Math.floor(Math.log10(above - below) - 3);
      const middle = step * Math.round((below + above) / (2 * step));
      return shortened(isLog ? 10 ** middle : middle) as number;
    },
  };
}
