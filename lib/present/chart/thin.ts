// Picks the rows to draw when there are too many for a notebook.
import { extentOf, numbersOf, placeOf, type Channel } from "./channel.ts";

/** The ends of a line, and the lowest and highest point of each stretch between, so that no peak is lost. */
export function thinLine(rows: number[], y: Channel, most: number): number[] {
  if (rows.length <= most) return rows;
  const values = y.values;
  const stretches = Math.max(1, Math.floor((most - 2) / 2));
  const kept = new Set([0]);
  for (let stretch = 0; stretch < stretches; stretch++) {
    let lowest = Math.floor((stretch * rows.length) / stretches);
    let highest = lowest;
    for (let k = lowest, end = Math.floor(((stretch + 1) * rows.length) / stretches); k < end; k++) {
      if (values[rows[k]] < values[rows[lowest]]) lowest = k;
      if (values[rows[k]] > values[rows[highest]]) highest = k;
    }
    kept.add(Math.min(lowest, highest)).add(Math.max(lowest, highest));
  }
  return [...kept.add(rows.length - 1)].map((k) => rows[k]);
}

/** Where each of the rows lies along an axis, from 0 to 1. */
function fractionsOf(channel: Channel, rows: number[]): Float64Array {
  if (channel.type === "nominal") {
    const order = new Map([...new Set(rows.map((row) => channel.values[row]))].map((value, k) => [value, k]));
    return Float64Array.from(rows, (row) => order.get(channel.values[row])! / order.size);
  }
  const [low, high] = extentOf(channel, rows);
  const values = numbersOf(channel);
  return new Float64Array(rows.length).map((_, k) => (placeOf(channel, values[rows[k]]) - low) / (high - low || 1));
}

/**
 * One point from each occupied cell of a coarse grid, so that outliers stay, and then evenly spaced rows, so that
 * dense regions still look dense.
 */
export function thinPoints(rows: number[], x: Channel, y: Channel, most: number): number[] {
  if (rows.length <= most) return rows;
  const cells = Math.max(1, Math.floor(Math.sqrt(most / 2)) - 1);
  const [across, up] = [fractionsOf(x, rows), fractionsOf(y, rows)];
  const firstIn = new Int32Array((cells + 1) ** 2).fill(-1);
  for (let k = rows.length - 1; k >= 0; k--)
    firstIn[Math.floor(across[k] * cells) * (cells + 1) + Math.floor(up[k] * cells)] = k;
  const kept = new Set(firstIn.filter((k) => k >= 0));
  // Steps of the golden ratio do not fall into step with rows that repeat.
  for (let step = 1; kept.size < most; step++) kept.add(Math.floor(((step * 0.6180339887498949) % 1) * rows.length));
  return [...Int32Array.from(kept).sort()].map((k) => rows[k]);
}
