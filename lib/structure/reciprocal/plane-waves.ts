import { rowsOf3 } from "../../numerics/matrix3.ts";
import { vec } from "../../numerics/vectors.ts";
import { reciprocalOf } from "./zone.ts";

/**
 * The whole numbers of the reciprocal vectors G with |k + G| below `reach`, in 1/Å. They are in VASP's order: the first
 * index runs fastest, and each from 0 up, then from its lowest to −1.
 */
export function wavesWithin(cell: ArrayLike<number>, k: ArrayLike<number>, reach: number): Int32Array {
  const b = reciprocalOf(cell);
  const [is, js, ls] = rowsOf3(cell).map((vector, axis) => {
    const most = Math.ceil((reach * vec.norm(vector)) / (2 * Math.PI) + Math.abs(k[axis]));
    return Array.from({ length: 2 * most + 1 }, (_, n) => (n > most ? n - 2 * most - 1 : n));
  });
  const found: number[] = [];
  for (const l of ls)
    for (const j of js)
      for (const i of is) {
        let square = 0;
        for (let c = 0; c < 3; c++) square += ((i + k[0]) * b[c] + (j + k[1]) * b[3 + c] + (l + k[2]) * b[6 + c]) ** 2;
        if (square < reach * reach) found.push(i, j, l);
      }
  return Int32Array.from(found);
}
