import { localSpline } from "../../numerics/cubic-spline.ts";
import type { ActionCurves } from "../action/action-curves.ts";
import * as slots from "./path-slots.ts";

/**
 * The curves as the kernel reads them. The action is shifted to end at zero, so that the stress is its exact derivative;
 * the rate is not, so that the energy is that of the potential itself.
 */
export function actionTable({ action, rate, longestSquare }: ActionCurves, cutoff: number): Float32Array {
  const table = new Float32Array(slots.TABLE_BYTES / 4);
  const step = cutoff / slots.INTERVALS;
  const knots = Array.from({ length: slots.INTERVALS + 1 }, (_, k) => k * step);
  for (const [curves, shift, diagonal, offDiagonal] of [
    [action, action.diagonal(cutoff), slots.DIAGONAL, slots.OFF_DIAGONAL],
    [rate, 0, slots.DIAGONAL_RATE, slots.OFF_DIAGONAL_RATE],
  ] as const) {
    const values = knots.map((r) => curves.diagonal(r) - shift);
    table.set(localSpline(0, step, values).coefficients, diagonal / 4);
    const terms = knots.map(curves.offDiagonal);
    for (let k = 0; k < slots.INTERVALS; k++) {
      const [here, rises] = [terms[k], terms[k + 1].map((value, i) => value - terms[k][i])];
      const row = [...here.slice(0, 4), ...rises.slice(0, 4), here[4], rises[4]];
      table.set(row, (offDiagonal + k * slots.OFF_DIAGONAL_ROW) / 4);
    }
  }
  table[slots.LONGEST_SQUARE / 4] = longestSquare;
  return table;
}
