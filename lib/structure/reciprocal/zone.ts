import { invert3, multiplyRows, rowsOf3, transpose3, type Vector3 } from "../../numerics/matrix3.ts";
import { facesOf } from "../../numerics/polyhedron.ts";
import { vec } from "../../numerics/vectors.ts";
import { reducingMatrix } from "../reduce-cell.ts";
import type { Periodicity } from "../structure-data.ts";

/** The first Brillouin zone, in 1/Å. That of a sheet is one face, and that of a wire one face with two corners. */
export interface BrillouinZone {
  readonly corners: readonly Vector3[];
  /** The indices of each face's corners, counterclockwise as seen from outside. */
  readonly faces: readonly (readonly number[])[];
}

/** The rows b with a_i · b_j = 2π δ_ij. */
export const reciprocalOf = (cell: ArrayLike<number>): Float64Array =>
  transpose3(invert3(cell)).map((value) => 2 * Math.PI * value);

/** The points nearer to the origin than to any other point of the reciprocal lattice. A sheet's third vector is its normal. */
export function zoneOf(reciprocal: Float64Array, pbc: Periodicity): BrillouinZone {
  const basis = multiplyRows(reducingMatrix(reciprocal, pbc), reciprocal);
  const vectors = Array.from({ length: 27 }, (_, n) => [
    (n % 3) - 1,
    (Math.floor(n / 3) % 3) - 1,
    Math.floor(n / 9) - 1,
  ])
    .filter((n) => n.some(Boolean) && n.every((entry, axis) => entry === 0 || pbc[axis]))
    .map((n) => [...multiplyRows(n, basis)]);
  if (vectors.length === 2) return { corners: rowsOf3(vectors.flat().map((value) => value / 2)), faces: [[0, 1]] };
  const reach = 2 * Math.max(...vectors.map(vec.norm));
  const spaces = vectors.map((vector) => ({ normal: vec.normalize(vector), distance: vec.norm(vector) / 2 }));
  const plane = { normal: vec.normalize(basis.subarray(6)), distance: 0 };
  const polygons = pbc[2] ? facesOf(spaces, reach) : facesOf([plane, ...spaces], reach).slice(0, 1);
  const corners: number[][] = [];
  const indexOf = (corner: number[]): number => {
    const known = corners.findIndex((other) => vec.distance(other, corner) < 1e-7 * reach);
    return known >= 0 ? known : corners.push(corner) - 1;
  };
  const faces = polygons.map((polygon) => [...new Set(polygon.corners.map(indexOf))]).filter((face) => face.length > 2);
  return { corners: rowsOf3(corners.flat()), faces };
}
