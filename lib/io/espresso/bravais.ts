import { cellOfParameters } from "../../structure/cell.ts";

/** b/a and c/a, and the cosines of the angles between the axes. */
export interface Shape {
  b: number;
  c: number;
  cosAB: number;
  cosAC: number;
  cosBC: number;
}

/** The cell of an `ibrav` in units of a, as the manual of pw.x defines it since version 6.5. */
// prettier-ignore
export function cellOfIbrav(ibrav: number, { b, c, cosAB, cosAC, cosBC }: Shape): ArrayLike<number> | undefined {
  const halved = (rows: number[]): number[] => rows.map((entry) => entry / 2);
  const [sinAB, sinAC] = [cosAB, cosAC].map((cosine) => Math.sqrt(1 - cosine ** 2));
  const [x, y, z] = [(1 - cosAB) / 2, (1 - cosAB) / 6, (1 + 2 * cosAB) / 3].map(Math.sqrt);
  const [u, v] = [z - 2 * Math.SQRT2 * y, z + Math.SQRT2 * y].map((entry) => entry / Math.sqrt(3));
  switch (ibrav) {
    case 1: return [1, 0, 0, 0, 1, 0, 0, 0, 1];
    case 2: return halved([-1, 0, 1, 0, 1, 1, -1, 1, 0]);
    case 3: return halved([1, 1, 1, -1, 1, 1, -1, -1, 1]);
    case -3: return halved([-1, 1, 1, 1, -1, 1, 1, 1, -1]);
    case 4: return [1, 0, 0, -0.5, Math.sqrt(3) / 2, 0, 0, 0, c];
    case 5: return [x, -y, z, 0, 2 * y, z, -x, -y, z];
    case -5: return [u, v, v, v, u, v, v, v, u];
    case 6: return [1, 0, 0, 0, 1, 0, 0, 0, c];
    case 7: return halved([1, -1, c, 1, 1, c, -1, -1, c]);
    case 8: return [1, 0, 0, 0, b, 0, 0, 0, c];
    case 9: return halved([1, b, 0, -1, b, 0, 0, 0, 2 * c]);
    case -9: return halved([1, -b, 0, 1, b, 0, 0, 0, 2 * c]);
    case 91: return halved([2, 0, 0, 0, b, -c, 0, b, c]);
    case 10: return halved([1, 0, c, 1, b, 0, 0, b, c]);
    case 11: return halved([1, b, c, -1, b, c, -1, -b, c]);
    case 12: return [1, 0, 0, b * cosAB, b * sinAB, 0, 0, 0, c];
    case -12: return [1, 0, 0, 0, b, 0, c * cosAC, 0, c * sinAC];
    case 13: return [0.5, 0, -c / 2, b * cosAB, b * sinAB, 0, 0.5, 0, c / 2];
    case -13: return [0.5, b / 2, 0, -0.5, b / 2, 0, c * cosAC, 0, c * sinAC];
    case 14: return cellOfParameters([1, b, c, ...[cosBC, cosAC, cosAB].map((cosine) => (Math.acos(cosine) * 180) / Math.PI)]);
    default: return undefined;
  }
}
